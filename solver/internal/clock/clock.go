// Package clock tells a search how much time is left, and paces its progress
// messages. Unless the context ends it has no effect on any result.
package clock

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/apscout/apscout/solver/internal/finding"
)

const (
	// progressEvery keeps a quick run silent.
	progressEvery = 3 * time.Second
	// afterInterrupt is the time that is left once the context has been cancelled.
	afterInterrupt = 250 * time.Millisecond
	overdueAfter   = 150 * time.Millisecond
)

// A Clock times one call of the solver. It is safe for concurrent use.
type Clock struct {
	Timed bool // there is a deadline

	started, deadline time.Time
	progress          func(string)
	interrupted       <-chan struct{}
	// interruptDeadline counts from when an interrupt was first noticed.
	interruptDeadline func() time.Time

	mu           sync.Mutex
	lastProgress time.Time
}

// New starts a clock that runs to the context's deadline. progress may be nil.
func New(ctx context.Context, progress func(string)) *Clock {
	c := &Clock{started: time.Now(), lastProgress: time.Now(), progress: progress}
	c.deadline, c.Timed = ctx.Deadline()
	c.interrupted, c.interruptDeadline = ctx.Done(), sync.OnceValue(func() time.Time { return time.Now().Add(afterInterrupt) })
	return c
}

// left is the time until the deadline, which an interrupt brings near.
func (c *Clock) left() time.Duration {
	left := time.Duration(math.MaxInt64)
	if c.Timed {
		left = time.Until(c.deadline)
	}
	select {
	case <-c.interrupted:
		return min(left, time.Until(c.interruptDeadline()))
	default:
		return left
	}
}

// Late reports whether the deadline has passed, so that only what is essential may be done.
func (c *Clock) Late() bool { return c.left() < 0 }

// Overdue reports whether the deadline is so far past that even what is essential must be cut to the least.
func (c *Clock) Overdue() bool {
	return c.left() < -overdueAfter && time.Since(c.started) > overdueAfter
}

// Fits is how many tasks of some length there is still time for.
func (c *Clock) Fits(each time.Duration) int {
	return int(min(math.MaxInt32, c.left()/each))
}

// AffordableCells cuts a sample of cells to what some radios can be traced to in the time left.
func (c *Clock) AffordableCells(cells, radios int) int {
	const fewest, perPath = 400, 2 * time.Microsecond
	if c.Overdue() {
		return min(cells, fewest/4)
	}
	return min(cells, max(fewest, c.Fits(perPath*time.Duration(radios+1))))
}

// Searching returns a context that ends early enough to write up the result.
// That takes longer on a site whose signals took long to predict.
func (c *Clock) Searching(ctx context.Context) (context.Context, context.CancelFunc) {
	if !c.Timed {
		return context.WithCancel(ctx)
	}
	left := time.Until(c.deadline)
	writeUp := min(left*2/5, left/25+time.Since(c.started)/2)
	return context.WithTimeout(ctx, left-writeUp)
}

// Report tells the user of progress, unless it did so a moment ago.
func (c *Clock) Report(progress finding.Finding) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.progress != nil && time.Since(c.lastProgress) >= progressEvery {
		c.lastProgress = time.Now()
		c.progress(fmt.Sprintf("%3.0f s: %s", time.Since(c.started).Seconds(), progress))
	}
}
