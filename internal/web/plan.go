package web

import (
	"net/http"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A Planner makes reports from the saved site and walk. Whoever has one also
// serves its newest page at /api/v1/reports/latest/html.
type Planner interface {
	// Request asks for a report now, and does not wait.
	Request()
	Status() PlanStatus
	// Latest returns the newest report, or nil. Its Model is set where it is calibrated.
	Latest() *report.Report
}

// A PlanStatus is what a [Planner] is doing.
type PlanStatus struct {
	Planning bool `json:"planning"`
	// ID rises with each report; it is 0 before the first.
	ID int `json:"id"`
	// Problem says why the last attempt failed.
	Problem string `json:"problem,omitempty"`
}

type planState struct {
	PlanStatus
	Report *digest `json:"report"`
	// Stale is set where the site or the walk has changed since the report.
	Stale bool `json:"stale"`
}

// A digest is what the page shows of a report outside the report's own page.
type digest struct {
	GeneratedAt *time.Time `json:"generated_at"`
	Calibrated  bool       `json:"calibrated"`
	Simulated   bool       `json:"simulated"`
	Headline    string     `json:"headline"`
	// Title is the headline without its cost.
	Title string `json:"title"`
	// CoverageNow is that of the installed APs.
	CoverageNow float64 `json:"coverage_now"`
	// Options has the report's answer, and then the other way where there are moves: with them, or without.
	Options   []option           `json:"options"`
	FreeFixes int                `json:"free_fixes"`
	Advice    []calibrate.Advice `json:"advice"`
	Checks    []string           `json:"checks"`
}

// An option is one set of suggestions.
type option struct {
	trial
	// Outlook is nil where the report does not give all of it.
	Outlook *outlook `json:"outlook"`
}

// A reportCache spares each request the reading of the stored report.
type reportCache struct {
	mu     sync.Mutex
	id     int
	digest *digest
	// kept is only what it takes to predict and to judge as the report did.
	kept *report.Report
}

func (l *reportCache) from(planner Planner) (*digest, *report.Report) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if id := planner.Status().ID; id != l.id {
		l.id, l.digest, l.kept = id, nil, nil
		if r := planner.Latest(); r != nil && r.Recommended >= 0 && r.Recommended < len(r.Front) {
			l.digest = digestOf(r)
			l.kept = &report.Report{Result: r.Result, Model: r.Model, Reported: r.Reported, Contradictions: r.Contradictions, Checkup: r.Checkup}
			l.kept.Front, l.kept.Recommended = []solver.Plan{*r.Plan()}, 0
		}
	}
	return l.digest, l.kept
}

func optionsOf(r *report.Report) []option {
	buying := option{trialOf(r.Plan(), nil), new(outlookOf(r.Plan()))}
	moves := slices.ContainsFunc(r.Advice, func(a solver.Advice) bool { return a.To != nil })
	switch {
	case r.Advised != nil && moves:
		return []option{{trialOf(r.Answer(), r.Advice), new(outlookOf(r.Answer()))}, buying}
	case r.Advised != nil:
		return []option{{trialOf(r.Answer(), r.Advice), new(outlookOf(r.Answer()))}}
	case !moves:
		return []option{buying}
	}
	moving := trialOf(r.Plan(), r.Advice)
	moving.APs = slices.DeleteFunc(moving.APs, func(ap solver.NewAP) bool {
		return slices.ContainsFunc(r.Advice, func(a solver.Advice) bool { return a.To != nil && slices.Contains(a.To.NotNeeded, ap.Name) })
	})
	return []option{buying, {trial: moving}}
}

func trialOf(plan *solver.Plan, advice []solver.Advice) trial {
	t := trial{APs: append([]solver.NewAP{}, plan.APs...), Moves: map[string]*solver.Destination{}}
	for _, a := range advice {
		t.Moves[a.AP] = a.To
	}
	for _, c := range plan.Channels {
		t.Channels = append(t.Channels, plannedChannel{c.AP, c.New, c.Band, c.FrequencyMHz, c.WidthMHz, c.Now})
	}
	return t
}

func digestOf(r *report.Report) *digest {
	d := &digest{
		GeneratedAt: r.GeneratedAt, Calibrated: r.Calibrated, Simulated: r.Simulated, Headline: r.Headline(), Title: r.Title(), Options: optionsOf(r),
		CoverageNow: report.CoverageOf(&r.Front[0]), FreeFixes: r.FixCount(), Advice: []calibrate.Advice{}, Checks: append([]string{}, r.Checks...),
	}
	if r.Calibration != nil {
		d.Advice = append(d.Advice, r.Calibration.Advice...)
	}
	return d
}

func (a *app) planState(settings Settings) planState {
	s := planState{PlanStatus: a.Planner.Status()}
	s.Report, _ = a.latest.from(a.Planner)
	if s.Report == nil || s.Report.GeneratedAt == nil {
		return s
	}
	for _, path := range []string{settings.SitePath, settings.WalkPath, settings.WalkPath + walk.BackupSuffix} {
		info, err := os.Stat(path)
		// A date in the future is from before the clock was set, and no new report could catch up with it.
		dated := err == nil && time.Until(info.ModTime()) < time.Second
		if dated && info.ModTime().Truncate(time.Second).After(*s.Report.GeneratedAt) {
			s.Stale = true
		}
	}
	return s
}

// CanPlan reports whether enough of a site is drawn to say where WiFi is wanted.
func CanPlan(site *model.Site) bool {
	completed, _ := site.Completed()
	return len(completed.Zones) > 0
}

func (a *app) requestPlan(*http.Request) (any, error) {
	site, err := ReadSite(a.Settings().SitePath)
	if err != nil {
		return nil, err
	}
	if !CanPlan(site) {
		return nil, refuse("there is nothing to plan yet: draw the walls, or mark where you need WiFi")
	}
	before := a.Planner.Status()
	a.Planner.Request()
	return before, nil
}
