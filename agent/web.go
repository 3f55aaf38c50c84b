package agent

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/agent/internal/reports"
	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/collector"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/web"
)

// maxWebPartBytes bounds what the daemon itself unpacks of a report. With a
// larger model, the editor's map falls back on table values.
const maxWebPartBytes = 2 << 20

// mountWeb adds the web page's routes.
func (p *planner) mountWeb(router *server.Router) {
	web.Mount(router, web.Config{
		Settings: p.webSettings, Limits: web.RouterLimits, Planner: webPlanner{p}, Radios: webRadios{p}, Saved: p.siteSaved, PeersChanged: p.Reloaded,
		Confine: reports.PageJobs(p.command),
	})
}

func (p *planner) webSettings() web.Settings {
	s := p.daemon.State()
	settings := web.Settings{
		SitePath: cmp.Or(s.Site, daemon.DefaultSite(s.Config)), WalkPath: reports.WalkPath(s.Config),
		Listen: p.daemon.Address().String(), Access: s.Access, Remote: s.Remote(), PeersFile: daemon.PeersFile(s.Config), Hostapd: s.Hostapd(),
	}
	if s.MayMulticast() {
		settings.BrowseFrom = p.daemon.Address().AddrPort().Addr().Unmap()
	}
	return settings
}

func (p *planner) siteSaved() {
	canPlan := func() bool {
		s := p.daemon.State().SiteFile
		return s != nil && web.CanPlan(s.Site)
	}
	could := canPlan()
	_ = p.daemon.RereadSite() // It notes its own failure.
	// The schedule sleeps while there is no site. Later saves are too many to plan each.
	if !could && canPlan() {
		p.reporter.Request()
	}
}

type webRadios struct{ *planner }

func (r webRadios) Name() string { return r.daemon.State().Name }

func (r webRadios) Read(ctx context.Context) (collector.Reading, error) {
	return r.daemon.ReadRadios(ctx)
}

func (r webRadios) Machine() web.Machine {
	snapshot, status := r.daemon.Poller.Latest(), r.daemon.Status()
	m := web.Machine{Reading: snapshot.Reading, BusyShare: snapshot.BusyShare, Links: r.daemon.Links(true)}
	delete(status.Problems, daemon.PartReport) // It is shown with the plan.
	for _, part := range slices.Sorted(maps.Keys(status.Problems)) {
		m.Problems = append(m.Problems, fmt.Sprintf("%s, %s: %s.", status.Agent, part, status.Problems[part]))
	}
	return m
}

type webPlanner struct{ *planner }

func (p webPlanner) Request() {
	_ = p.daemon.RereadSite() // A text editor may have made the first site file.
	p.reporter.Request()
}

func (p webPlanner) Status() web.PlanStatus {
	s := web.PlanStatus{Planning: p.reporter.Planning(), Problem: p.daemon.Health.Problems()[daemon.PartReport]}
	if latest := p.reporter.Archive.Latest(); latest != nil {
		s.ID = latest.ID
	}
	return s
}

func (p webPlanner) Latest() *report.Report {
	id, r := p.Status().ID, new(report.Report)
	data, err := p.reporter.Archive.Read(id, archive.PartJSON, maxWebPartBytes)
	if err != nil || json.Unmarshal(data, r) != nil {
		return nil
	}
	if data, err := p.reporter.Archive.Read(id, archive.PartModel, maxWebPartBytes); err == nil && r.Calibrated {
		r.Model, _ = calibrate.ParseModel("the stored model", data)
	}
	return r
}
