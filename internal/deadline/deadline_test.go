package deadline

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestWorkThatIgnoresItsContextIsLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		extended, cancel := Extend(ctx, time.Second)
		defer cancel()
		start, never := time.Now(), make(chan int)
		defer close(never)
		for i, ctx := range []context.Context{ctx, extended} {
			_, err := Await(ctx, func() (int, error) { return <-never, nil })
			if !errors.Is(err, ctx.Err()) || err == nil || time.Since(start) != time.Duration(i+1)*time.Second {
				t.Errorf("got %v after %v", err, time.Since(start))
			}
		}
	})
}
