// Package scan decides when each radio listens for its neighbours, and where.
package scan

import (
	"context"
	"log/slog"
	"time"

	"github.com/apscout/apscout/agent/internal/poll"
)

// A Scanner is the part of a collector.Source that scanning needs.
type Scanner interface {
	Scan(ctx context.Context, iface string, frequencyMHz int) error
}

// A Poller gives the state of the radios. [poll.Poller] is one.
type Poller interface {
	Refresh(context.Context) (poll.Snapshot, error)
}

// Settings may change while a [Scheduler] runs.
type Settings struct {
	Mode     Mode
	Interval time.Duration // between rounds
	// SiteFrequenciesMHz are those of the site's own APs, which come first.
	SiteFrequenciesMHz []int
}

// Config sets up a [Scheduler].
type Config struct {
	Source Scanner
	Poller Poller
	// Settings is asked before each scan.
	Settings func() Settings
	// Listened, if set, is told of each finished scan, from Run's goroutine.
	Listened func(Listen)
	Log      *slog.Logger
}

// A Listen is a finished scan. A transmitter on its frequency that is not in
// Heard was listened for and not heard.
type Listen struct {
	Time         time.Time
	Interface    string
	Receiver     string // the address of Interface
	FrequencyMHz int
	Heard        []string // BSSIDs
}

// A Status is how scanning goes on one interface.
type Status struct {
	Interface string
	// Reason says in words what holds scanning back; empty if nothing does.
	Reason      string
	LastSuccess *time.Time
	// Done, Busy and Failed count scans since the start, and Deferred those put off for clients.
	Done, Busy, Failed, Deferred uint64
}

// A Scheduler scans one frequency at a time.
type Scheduler struct{ config Config }

// New returns a scheduler that has yet to be run.
func New(config Config) *Scheduler { return &Scheduler{config: config} }

// Run scans until the context ends, and then returns nil.
func (s *Scheduler) Run(ctx context.Context) error {
	<-ctx.Done()
	return nil
}

// Reload has Run look at its settings now, and not after the current wait.
func (s *Scheduler) Reload() {}

// Status lists the interfaces that scan, by name.
func (s *Scheduler) Status() []Status { return nil }
