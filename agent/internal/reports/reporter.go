package reports

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/internal/fleet/evidence"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/solver"
)

// A Reporter makes a report soon after it starts, again while the evidence is
// still growing, and then on schedule. It waits on timers and never on the date.
type Reporter struct {
	Archive *archive.Archive

	daemon   *daemon.Daemon
	command  []string
	requests chan struct{}
	planning atomic.Bool
}

// New returns a reporter that has yet to be run. The command starts a process
// that calls [Serve]; without one, jobs run in this process.
func New(d *daemon.Daemon, command []string) *Reporter {
	return &Reporter{Archive: archive.Open(d.Store), daemon: d, command: command, requests: make(chan struct{}, 1)}
}

// Request asks for a report now, or as soon as the current one is done.
func (r *Reporter) Request() {
	select {
	case r.requests <- struct{}{}:
	default:
	}
}

// Planning reports whether a job is under way.
func (r *Reporter) Planning() bool { return r.planning.Load() }

// Run reports until the context ends. No failure stops it.
func (r *Reporter) Run(ctx context.Context) error {
	var posts sync.WaitGroup
	defer posts.Wait()
	posts.Go(func() { r.reportCheckups(ctx) })
	s := schedule{start: time.Now()}
	for {
		var tick <-chan time.Time
		if state := r.daemon.State(); state.SiteFile != nil {
			tick = time.After(s.pause(time.Now(), settingsOf(state)))
		}
		select {
		case <-ctx.Done():
			return nil
		case <-r.requests:
			s = schedule{start: time.Now(), requested: true}
		case <-tick:
		}
		state := r.daemon.State()
		if state.SiteFile == nil {
			continue
		}
		own := evidence.FromLinks(state.SiteFile.Site, []links.Set{r.daemon.Links(false)})
		beyond, due := s.due(time.Now(), settingsOf(state), evidence.Heard(own))
		if !due {
			continue
		}
		outcome, summary, err := r.make(ctx, beyond, state.KeepReports)
		if ctx.Err() != nil {
			return nil
		}
		r.daemon.Health.Note(daemon.PartReport, err)
		s.done(time.Now(), settingsOf(state), outcome, summary.Calibrated, err)
		if err == nil && outcome.Made && state.Webhook != "" {
			posts.Go(func() {
				if err := r.postReport(ctx, state.Config, summary); ctx.Err() == nil {
					r.daemon.Health.Note(daemon.PartWebhook, err)
				}
			})
		}
	}
}

func (r *Reporter) make(ctx context.Context, beyond *Outcome, keep int) (outcome Outcome, summary archive.Summary, err error) {
	r.planning.Store(true)
	defer r.planning.Store(false)

	job := r.nextJob(beyond)
	if job.Dir, err = r.Archive.Prepare(); err != nil {
		return outcome, summary, fmt.Errorf("prepare a report: %w", err)
	}
	defer os.RemoveAll(job.Dir)
	if len(r.command) > 0 {
		outcome, err = spawn(ctx, r.command, job)
	} else {
		outcome, err = Execute(ctx, job)
	}
	if err != nil || !outcome.Made {
		return outcome, summary, err
	}
	if summary, err = r.Archive.Add(job.Dir, outcome.Missing, keep); err != nil {
		return outcome, summary, fmt.Errorf("keep the report: %w", err)
	}
	r.daemon.Log.Info("made a report", "id", summary.ID, "links", summary.Fit.Links, "advice", summary.Answer)
	for _, warning := range outcome.Warnings {
		r.daemon.Log.Warn("the report is incomplete", "id", summary.ID, "why", warning)
	}
	return outcome, summary, nil
}

func (r *Reporter) nextJob(beyond *Outcome) Job {
	err := r.daemon.RereadSite()
	s := r.daemon.State()
	job := Job{
		Surveys: SurveyPaths(s.Config), Own: r.daemon.Links(false), Remote: s.Remote(), OnlyBeyond: beyond,
		Budget: s.Budget, Chance: *cmp.Or(s.Chance, new(solver.DefaultChance)), Confidence: s.Confidence,
		TimeLimit: s.ReportTimeLimit, MemoryBytes: s.ReportMemoryBytes,
	}
	if s.SiteFile != nil {
		job.SitePath, job.SiteText = s.Site, s.SiteFile.Text
	}
	if err != nil {
		job.Notes = []string{fmt.Sprintf("This report uses the site file as it was before its last edit (%v).", err)}
	}
	return job
}

// WalkPath is where the web page keeps its survey.
func WalkPath(c daemon.Config) string { return filepath.Join(c.DataDir, "walk.csv") }

// SurveyPaths lists the survey files that reports and exports read.
func SurveyPaths(c daemon.Config) []string {
	if path := WalkPath(c); walk.Exists(path) && !slices.Contains(c.Surveys, path) {
		return append(slices.Clip(c.Surveys), path)
	}
	return c.Surveys
}
