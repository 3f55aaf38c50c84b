// Package poll reads the radios in the background, so that no scrape or
// request ever waits for a driver.
package poll

import (
	"cmp"
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/apscout/apscout/collector"
)

// A Reader is the part of a [collector.Source] that polling needs.
type Reader interface {
	Read(context.Context) (collector.Reading, error)
}

// Config sets up a [Poller].
type Config struct {
	Source Reader
	// Interval gives the time between polls. It is asked after each.
	Interval func() time.Duration
	// Timeout bounds one read. The default is 20 s.
	Timeout time.Duration
	// Observe, if set, gets each signal level once, from Run's goroutine.
	Observe func(Observation)
	// Polled, if set, gets each snapshot after its observations.
	Polled func(Snapshot)
	Log    *slog.Logger
}

// A Snapshot is the outcome of a poll. Its holders share it and must not change it.
type Snapshot struct {
	// Time is when the poll ended; zero before the first.
	Time     time.Time
	Duration time.Duration
	// Reading is empty where Err is set.
	collector.Reading
	Err error

	// Polls and Failures count reads since the start.
	Polls, Failures uint64
}

// A Poller reads a source at intervals and holds the latest snapshot.
type Poller struct {
	config  Config
	latest  atomic.Pointer[Snapshot]
	refresh chan chan Snapshot
	fresh   freshness
}

// New returns a poller that has yet to be run.
func New(config Config) *Poller {
	config.Timeout = cmp.Or(config.Timeout, 20*time.Second)
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	p := &Poller{config: config, refresh: make(chan chan Snapshot)}
	p.latest.Store(&Snapshot{})
	return p
}

// Latest returns the newest snapshot without waiting.
func (p *Poller) Latest() Snapshot { return *p.latest.Load() }

// Refresh has Run poll now, and returns that snapshot.
func (p *Poller) Refresh(ctx context.Context) (Snapshot, error) {
	reply := make(chan Snapshot, 1)
	select {
	case p.refresh <- reply:
	case <-ctx.Done():
		return Snapshot{}, ctx.Err()
	}
	select {
	case snapshot := <-reply:
		return snapshot, nil
	case <-ctx.Done():
		return Snapshot{}, ctx.Err()
	}
}

// Run polls at once and then at intervals until the context ends. A failing
// source is reported in the snapshot and never stops it: Run returns nil.
func (p *Poller) Run(ctx context.Context) error {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-timer.C:
			p.poll(ctx)
		case reply := <-p.refresh:
			if p.poll(ctx) {
				reply <- p.Latest()
			}
		}
		timer.Reset(p.config.Interval())
	}
}

// poll reports false if the agent stopped first.
func (p *Poller) poll(ctx context.Context) bool {
	limited, cancel := context.WithTimeout(ctx, p.config.Timeout)
	defer cancel()
	start := time.Now()
	reading, err := p.config.Source.Read(limited)
	if ctx.Err() != nil {
		return false
	}

	previous, now := p.Latest(), time.Now()
	next := Snapshot{Time: now, Duration: now.Sub(start), Err: err, Polls: previous.Polls + 1, Failures: previous.Failures}
	if err != nil {
		next.Failures++
	} else {
		next.Reading = reading
	}
	p.latest.Store(&next)
	if p.config.Observe != nil && err == nil {
		p.fresh.each(next, p.config.Observe)
	}
	if p.config.Polled != nil {
		p.config.Polled(next)
	}
	return true
}
