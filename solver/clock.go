package solver

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// A clock paces progress messages and shares out the time before a deadline.
// Without a deadline it has no effect on the result.
type clock struct {
	started, lastSaid time.Time
	deadline          *time.Time
	mu                sync.Mutex
}

// progressEvery keeps a quick run silent.
const progressEvery = 3 * time.Second

func newClock(ctx context.Context) clock {
	now := time.Now()
	if deadline, ok := ctx.Deadline(); ok {
		return clock{started: now, lastSaid: now, deadline: &deadline}
	}
	return clock{started: now, lastSaid: now}
}

// late reports whether the deadline has passed, so that only what is essential may be done.
func (c *clock) late() bool { return c.deadline != nil && time.Now().After(*c.deadline) }

// affordable cuts a sample of cells to what some radios can be traced to in the time left.
func (c *clock) affordable(cells, radios int) int {
	const fewest, perPath = 400, 2 * time.Microsecond
	if c.deadline == nil {
		return cells
	}
	return int(min(int64(cells), max(fewest, int64(time.Until(*c.deadline)/perPath)/int64(radios+1))))
}

// share returns a context that ends once a part of the time left has gone.
func (c *clock) share(ctx context.Context, part float64) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(part*float64(time.Until(deadline))))
}

// leavingTimeToFinish returns the stages' context. Writing up the result takes
// longer on a site whose signals took long.
func (j *job) leavingTimeToFinish(ctx context.Context) (context.Context, context.CancelFunc) {
	if j.clock.deadline == nil {
		return context.WithCancel(ctx)
	}
	left := time.Until(*j.clock.deadline)
	return context.WithTimeout(ctx, left-min(left*2/5, left/25+time.Since(j.clock.started)/2))
}

// say reports progress, unless it did so a moment ago. It is safe for concurrent use.
func (j *job) say(format string, args ...any) {
	c := &j.clock
	c.mu.Lock()
	defer c.mu.Unlock()
	if j.options.Progress != nil && time.Since(c.lastSaid) >= progressEvery {
		c.lastSaid = time.Now()
		j.options.Progress(fmt.Sprintf("%3.0f s: ", time.Since(c.started).Seconds()) + fmt.Sprintf(format, args...))
	}
}
