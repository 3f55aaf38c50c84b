package web

import (
	"bytes"
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
)

// A LocalPlanner is a [Planner] that works in this process and keeps only its
// newest report, in memory. It is for a laptop; an agent has its own.
type LocalPlanner struct {
	prepare   func() (pipeline.Request, error)
	timeLimit time.Duration
	requests  chan struct{}

	mu     sync.Mutex
	status PlanStatus
	report *report.Report
	page   []byte
}

// NewLocalPlanner returns a planner that has yet to be run. It asks prepare for each job.
func NewLocalPlanner(timeLimit time.Duration, prepare func() (pipeline.Request, error)) *LocalPlanner {
	return &LocalPlanner{prepare: prepare, timeLimit: timeLimit, requests: make(chan struct{}, 1)}
}

// Request implements [Planner].
func (p *LocalPlanner) Request() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.status.Planning, p.status.Problem = true, ""
	select {
	case p.requests <- struct{}{}:
	default:
	}
}

// Status implements [Planner].
func (p *LocalPlanner) Status() PlanStatus {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.status
}

// Latest implements [Planner].
func (p *LocalPlanner) Latest() *report.Report {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.report
}

// Run answers requests until the context ends.
func (p *LocalPlanner) Run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.requests:
		}
		r, page, err := p.plan(ctx)
		p.mu.Lock()
		p.status.Planning, p.status.Problem = len(p.requests) > 0, ""
		if err != nil {
			p.status.Problem = err.Error()
		} else {
			p.status.ID, p.report, p.page = p.status.ID+1, r, page
		}
		p.mu.Unlock()
	}
}

func (p *LocalPlanner) plan(ctx context.Context) (*report.Report, []byte, error) {
	// The report is as old as what it was made from.
	started := time.Now().UTC().Truncate(time.Second)
	request, err := p.prepare()
	if err != nil {
		return nil, nil, err
	}
	if before := p.Latest(); before != nil {
		request.Previous = before.Model
	}
	ctx, cancel := context.WithTimeout(ctx, p.timeLimit)
	defer cancel()
	r, err := pipeline.Run(ctx, request)
	if err != nil {
		return nil, nil, err
	}
	r.GeneratedAt, r.ForBrowser = &started, true
	var page bytes.Buffer
	err = r.WriteHTML(&page)
	return r, page.Bytes(), err
}

// Mount serves the newest report where an agent would.
func (p *LocalPlanner) Mount(router *server.Router) {
	handle := func(pattern string, send func(w http.ResponseWriter, r *report.Report, page []byte)) {
		router.Handle(pattern, func(w http.ResponseWriter, _ *http.Request) {
			p.mu.Lock()
			r, page := p.report, p.page
			p.mu.Unlock()
			if r == nil {
				server.Fail(w, http.StatusNotFound, "no plan has been made yet")
				return
			}
			send(w, r, page)
		})
	}
	handle("GET /api/v1/reports/latest", func(w http.ResponseWriter, r *report.Report, _ []byte) { server.Reply(w, http.StatusOK, r) })
	handle("GET /api/v1/reports/latest/html", func(w http.ResponseWriter, _ *report.Report, page []byte) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Security-Policy", report.ContentSecurityPolicy()+"; sandbox allow-scripts allow-downloads allow-modals")
		_, _ = w.Write(page)
	})
}
