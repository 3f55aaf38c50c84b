package agent

import (
	"errors"
	"math"
	"time"

	"github.com/apscout/apscout/agent/internal/metrics"
	"github.com/apscout/apscout/agent/internal/reports"
	"github.com/apscout/apscout/collector"
)

// A status is the reply of /api/v1/status.
type status struct {
	Agent         string            `json:"agent"`
	Version       string            `json:"version,omitempty"`
	Simulated     bool              `json:"simulated,omitempty"`
	UptimeSeconds float64           `json:"uptime_seconds"`
	Interfaces    []interfaceStatus `json:"interfaces"`
	// Problems says in words what is wrong now, by part.
	Problems map[string]string `json:"problems"`
	Store    storeStatus       `json:"store"`
	Site     string            `json:"site,omitempty"`
	Planning bool              `json:"planning"`
	Report   *reports.Summary  `json:"report,omitempty"`
}

type interfaceStatus struct {
	Name         string `json:"name"`
	Address      string `json:"address"`
	Mode         string `json:"mode"`
	SSID         string `json:"ssid,omitempty"`
	FrequencyMHz *int   `json:"frequency_mhz,omitempty"`
	Stations     int    `json:"stations"`
	// ScanHeldBack says why it does not scan as much as it might.
	ScanHeldBack string `json:"scan_held_back,omitempty"`
}

type storeStatus struct {
	Links              int      `json:"links"`
	SizeBytes          int64    `json:"size_bytes"`
	WrittenBytes       int64    `json:"written_bytes"`
	SnapshotAgeSeconds *float64 `json:"snapshot_age_seconds,omitempty"`
	// SnapshotEverySeconds is the most that a power cut can lose at this size.
	SnapshotEverySeconds float64 `json:"snapshot_every_seconds"`
}

func (d *daemon) status() status {
	state, snapshot, stats := d.state.Load(), d.poller.Latest(), d.store.Stats()
	s := status{
		Agent: state.Name, Version: d.Version, Simulated: d.Simulated, UptimeSeconds: math.Round(time.Since(d.start).Seconds()),
		Interfaces: []interfaceStatus{}, Problems: d.health.current(),
		Store: storeStatus{
			Links: stats.Links, SizeBytes: stats.SizeBytes, WrittenBytes: stats.WrittenBytes, SnapshotEverySeconds: math.Round(stats.SnapshotSpacing.Seconds()),
		},
		Site: state.Site, Planning: d.reporter.Planning(), Report: d.reporter.Archive.Latest(),
	}
	if stats.SnapshotAge != nil {
		s.Store.SnapshotAgeSeconds = new(math.Round(stats.SnapshotAge.Seconds()))
	}
	if errors.Is(snapshot.Err, collector.ErrNoWiFi) {
		s.Problems["radios"] = "no radio was found: " + collector.ErrNoWiFi.Error()
	} else if snapshot.Err != nil {
		s.Problems["radios"] = snapshot.Err.Error()
	} else if snapshot.Polls > 0 && len(snapshot.Interfaces) == 0 {
		s.Problems["radios"] = "no radio was found"
	}
	heldBack := map[string]string{}
	for _, scan := range d.scanner.Status() {
		heldBack[scan.Interface] = scan.Reason
	}
	for _, i := range snapshot.Interfaces {
		s.Interfaces = append(s.Interfaces, interfaceStatus{i.Name, i.MAC, string(i.Mode), i.SSID.String(), i.FrequencyMHz, len(i.Stations), heldBack[i.Name]})
	}
	return s
}

func (d *daemon) metricsOptions() metrics.Options {
	s := d.state.Load()
	return metrics.Options{MaxDevices: s.MaxDevices, Keep: s.listed(), NodeExporterNames: s.NodeExporterNames, OpenWrtNames: s.OpenWrtNames}
}

func (d *daemon) agentMetrics() metrics.Agent {
	stats := d.store.Stats()
	m := metrics.Agent{
		Version: d.Version, Errors: d.health.totals(),
		Store: &metrics.Store{Links: stats.Links, SizeBytes: stats.SizeBytes, WrittenBytes: uint64(stats.WrittenBytes)},
	}
	// Each time is put back from now by its age, so that it follows a jump of the clock.
	if stats.SnapshotAge != nil {
		m.Store.LastSnapshot = new(time.Now().Add(-*stats.SnapshotAge))
	}
	if r := d.reporter.Archive.Latest(); r != nil {
		age := max(time.Since(r.GeneratedAt), time.Since(d.start))
		if r.MadeAt != nil {
			age = time.Since(*r.MadeAt)
		}
		m.Report = &metrics.Report{
			Time: time.Now().Add(-age), MissingPeers: r.Missing,
			Links: r.Fit.Links, RMSEBeforeDB: r.Fit.RMSEBeforeDB, RMSEAfterDB: r.Fit.RMSEAfterDB, RMSEHeldOutDB: r.Fit.RMSEHeldOutDB,
			Coverage: r.Coverage, RecommendedCoverage: r.RecommendedCoverage, RecommendedCost: r.RecommendedCost,
			RecommendedAPs: r.RecommendedAPs, MeetsRequirements: r.MeetsRequirements,
		}
	}
	return m
}
