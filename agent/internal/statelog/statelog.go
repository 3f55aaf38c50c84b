// Package statelog logs when a trouble begins and ends, not each time it is met.
// A router's log is a small ring, and one repeated line wipes out the rest.
package statelog

import (
	"log/slog"
	"maps"
	"slices"
	"time"
)

// quiet is the least time between two warnings about one subject, so that a
// trouble that comes and goes costs two lines an hour.
const quiet = time.Hour

// A Log remembers what it has said. It is for one goroutine.
type Log struct {
	to   *slog.Logger
	said map[string]entry
}

type entry struct {
	warned time.Time
	ended  bool
}

// New returns a log with no troubles.
func New(to *slog.Logger) *Log { return &Log{to: to, said: map[string]entry{}} }

// Update takes every present trouble: a subject, and what is wrong with it.
func (l *Log) Update(troubles map[string]string) {
	for subject, e := range l.said {
		if _, present := troubles[subject]; !present && !e.ended {
			l.to.Info(subject + ": working again")
			e.ended = true
			l.said[subject] = e
		}
		if e.ended && time.Since(e.warned) >= quiet {
			delete(l.said, subject)
		}
	}
	for _, subject := range slices.Sorted(maps.Keys(troubles)) {
		if _, known := l.said[subject]; !known {
			l.to.Warn(subject + ": " + troubles[subject])
			l.said[subject] = entry{warned: time.Now()}
		}
	}
}
