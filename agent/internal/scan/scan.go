// Package scan decides when each radio listens for its neighbours, and where.
//
// A round stays within the radio's band, and asks for one frequency at a time with a pause between.
// Rounds are spaced by the scan interval, give or take a quarter, so that APs do not scan together.
// After a refusal a radio tries again in the next round, and then skips 1, 3 and at most 7 rounds.
// One scan can miss a network that sends fewer than ten beacons a second, as mesh points usually do.
package scan

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"time"

	"github.com/apscout/apscout/agent/internal/poll"
	"github.com/apscout/apscout/agent/internal/statelog"
)

// A Mode says when a radio may scan.
type Mode string

// The modes, from the most careful to the least.
const (
	Off        Mode = "off"         // never
	OwnChannel Mode = "own-channel" // only where it already is
	Idle       Mode = "idle"        // other channels too, while it has no active client
	Always     Mode = "always"      // other channels too, clients or not
)

// ParseMode reads a mode's name in any letter case.
func ParseMode(text string) (Mode, error) {
	mode := Mode(strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(text))))
	switch mode {
	case Off, OwnChannel, Idle, Always:
		return mode, nil
	}
	return "", fmt.Errorf("%q is not a scan mode: use off, own-channel, idle or always", text)
}

// A Scanner is the part of a collector.Source that scanning needs.
type Scanner interface {
	Scan(ctx context.Context, iface string, frequencyMHz int) error
}

// Settings may change while a [Scheduler] runs.
type Settings struct {
	Mode     Mode
	Interval time.Duration // between rounds
	// SiteFrequenciesMHz are those of the site's own APs, which come first.
	SiteFrequenciesMHz []int
	// SiteAddresses holds the site's own BSSIDs. Wherever one is heard becomes a site frequency.
	SiteAddresses map[string]bool
}

// Config sets up a [Scheduler].
type Config struct {
	Source Scanner
	Poller *poll.Poller
	// Settings is asked before each scan.
	Settings func() Settings
	// Listened is told of each finished scan, from Run's goroutine.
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
	// Scanned holds when each frequency, in MHz, was last scanned.
	Scanned map[int]time.Time
	// Done, Busy and Failed count scans since the start, and Deferred those put off for clients.
	Done, Busy, Failed, Deferred uint64
}

const (
	// firstRoundWithin spreads out APs that all start after one power cut.
	firstRoundWithin = 5 * time.Second
	// longestPause is the usual time that a radio gets on its own channel between two scans.
	longestPause = 2 * time.Second
	scanTimeout  = 10 * time.Second
	// maxClientListAge is how old a list of clients may be when a radio leaves its channel.
	maxClientListAge = time.Second
)

// A Scheduler scans one frequency at a time.
type Scheduler struct {
	config    Config
	log       *statelog.Log
	reload    chan struct{}
	listeners map[string]*listener // by interface
	status    atomic.Pointer[[]Status]
}

// New returns a scheduler that has yet to be run.
func New(config Config) *Scheduler {
	s := &Scheduler{config: config, log: statelog.New(config.Log), reload: make(chan struct{}, 1)}
	s.status.Store(new([]Status))
	return s
}

// Run scans in rounds until the context ends, and then returns nil.
func (s *Scheduler) Run(ctx context.Context) error {
	soon := func() time.Duration { return jitter(min(s.config.Settings().Interval, firstRoundWithin)/2, 1) }
	timer := time.NewTimer(soon())
	defer timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-s.reload:
			timer.Reset(soon())
		case <-timer.C:
			s.round(ctx)
			timer.Reset(jitter(s.config.Settings().Interval, 0.25))
		}
	}
}

// Reload starts a round with the present settings soon, and not after the current wait.
func (s *Scheduler) Reload() {
	select {
	case s.reload <- struct{}{}:
	default:
	}
}

// Status lists the interfaces that scan, by name. Callers must not change the list.
func (s *Scheduler) Status() []Status { return *s.status.Load() }

// jitter varies a time by up to a share either way. Two APs that scan together
// are both off their channels, and so would never hear each other.
func jitter(d time.Duration, share float64) time.Duration {
	return time.Duration(float64(d) * (1 + share*(2*rand.Float64()-1)))
}
