package agent

import (
	"errors"
	"log/slog"
	"maps"
	"sync"
	"time"
)

// The parts of the agent whose failures are counted.
const (
	partStore    = "store"
	partSnapshot = "snapshot"
	partReport   = "report"
	partWebhook  = "webhook"
	partReload   = "reload"
	partSite     = "site"
)

// repeatAfter is the least time between two lines about the same failure.
const repeatAfter = time.Hour

// health counts failures, and logs one only when it starts, changes or ends: a
// router's log is a small ring that one repeated line would empty.
type health struct {
	log *slog.Logger

	mu       sync.Mutex
	counts   map[string]uint64
	problems map[string]error
	said     map[string]logged
}

// logged is the last failure of a part that the log was told of.
type logged struct {
	text  string
	at    time.Time
	ended bool
}

func newHealth(log *slog.Logger) *health {
	h := &health{log: log, counts: map[string]uint64{}, problems: map[string]error{}, said: map[string]logged{}}
	// A counter that starts at zero lets an alert see its first step.
	for _, part := range []string{partStore, partSnapshot, partReport, partWebhook, partReload, partSite} {
		h.counts[part] = 0
	}
	return h
}

// note records how a part's latest attempt ended. Told the very same error
// again, it takes that to be the same attempt.
func (h *health) note(part string, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch said := h.said[part]; {
	case errors.Is(err, h.problems[part]):
	case err == nil:
		delete(h.problems, part)
		if !said.ended {
			h.log.Info(part + ": working again")
			h.said[part] = logged{said.text, said.at, true}
		}
	default:
		h.counts[part]++
		h.problems[part] = err
		// Whoever asks for a reload is watching for the answer.
		if said.text != err.Error() || said.ended && time.Since(said.at) >= repeatAfter || part == partReload {
			h.log.Error(part+" failed", "err", err)
			h.said[part] = logged{text: err.Error(), at: time.Now()}
		}
	}
}

// count records failures that need nothing more done about them.
func (h *health) count(part string, n int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.counts[part] += uint64(n)
}

func (h *health) totals() map[string]uint64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	return maps.Clone(h.counts)
}

func (h *health) current() map[string]string {
	h.mu.Lock()
	defer h.mu.Unlock()
	problems := map[string]string{}
	for part, err := range h.problems {
		problems[part] = err.Error()
	}
	return problems
}
