package agent

import (
	"errors"
	"log/slog"
	"maps"
	"sync"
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

// health counts failures, and logs one only when it starts, changes or ends: a
// router's log is a small ring that one repeated line would empty.
type health struct {
	log *slog.Logger

	mu       sync.Mutex
	counts   map[string]uint64
	problems map[string]error
}

func newHealth(log *slog.Logger) *health {
	h := &health{log: log, counts: map[string]uint64{}, problems: map[string]error{}}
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
	before := h.problems[part]
	switch {
	case errors.Is(err, before):
	case err == nil:
		delete(h.problems, part)
		h.log.Info("working again", "part", part)
	default:
		h.counts[part]++
		h.problems[part] = err
		if before == nil || before.Error() != err.Error() {
			h.log.Error("failed", "part", part, "err", err)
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
