// Package deadline shares out the time before a context's deadline.
package deadline

import (
	"context"
	"time"
)

// Share returns a context that ends once a part, from 0 to 1, of the time left
// has gone. Where ctx has no deadline, neither has the result.
func Share(ctx context.Context, part float64) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(part*float64(time.Until(deadline))))
}

// Await runs work that has no partial result, and that may be slow to notice the
// end of the context. It then returns at once, and leaves the work to stop by itself.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}

// Extend returns a context that ends some time after ctx does.
func Extend(ctx context.Context, by time.Duration) (context.Context, context.CancelFunc) {
	extended, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(by, cancel) })
	return extended, func() {
		stop()
		cancel()
	}
}
