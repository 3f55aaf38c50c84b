// Package metrics turns the agent's state into Prometheus metrics at scrape
// time, so that a station that has left is gone from the next scrape.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/poll"
	"github.com/apscout/apscout/agent/internal/scan"
	"github.com/apscout/apscout/agent/internal/store"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/fleet/usage"
)

// DefaultMaxDevices is the cap where an [Agent] gives none.
const DefaultMaxDevices = 256

// An Agent is all that one scrape shows.
type Agent struct {
	Options
	Name, Version string
	Simulated     bool
	Radios        poll.Snapshot
	Scans         []scan.Status
	// Errors counts failures since the start by part, such as "store" or "report".
	Errors map[string]uint64
	Store  store.Stats
	Report *archive.Summary // the newest; nil before the first
	Memory links.Set        // see [store.Store.Memory]
	// Usage is by interface.
	Usage   map[string]*usage.Week
	Checkup *checkup.Result // nil before the first
}

// Options choose the series.
type Options struct {
	// MaxDevices caps the stations that get series, and the neighbours likewise.
	MaxDevices int
	// Keep holds the site's own addresses, which are the last to be left out.
	Keep map[string]bool
	// NodeExporterNames and OpenWrtNames add the names of those exporters.
	NodeExporterNames, OpenWrtNames bool
}

// An exporter is the [prometheus.Collector] of all the agent's metrics.
type exporter func() Agent

// Describe sends nothing, since the options choose the families at each scrape.
func (exporter) Describe(chan<- *prometheus.Desc) {}

func (current exporter) Collect(out chan<- prometheus.Metric) {
	agent := current()
	shown := capped(agent.Radios.Interfaces, agent.Options)

	collectProcess(out)
	collectPolls(out, agent.Radios)
	collectRadios(out, shown, agent.Radios)
	if agent.NodeExporterNames {
		collectNodeExporter(out, shown)
	}
	if agent.OpenWrtNames {
		collectOpenWrt(out, shown)
	}
	collectScans(out, agent.Scans)
	collectMemory(out, agent.Memory, shown)
	collectAgent(out, agent)
	collectUsage(out, agent.Usage)
	collectCheckup(out, agent.Checkup)
}

// These bound the memory that anyone who can reach /metrics can make the agent use.
const (
	scrapesAtOnce     = 1
	scrapeBufferBytes = 1 << 20
)

// Handler serves /metrics in the text format, which every scraper takes. A bad
// metric costs only itself. It does without promhttp, whose other formats take
// 400 kB of a router's flash, and whose gzip a megabyte of memory for each reply.
// It calls current at each scrape, and that must not wait.
func Handler(current func() Agent) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(exporter(current))

	return server.NewQueue(scrapesAtOnce, scrapeBufferBytes).Handle(func(w http.ResponseWriter, _ *http.Request) {
		families, _ := registry.Gather() // It returns all that did not fail.
		w.Header().Set("Content-Type", string(expfmt.NewFormat(expfmt.TypeTextPlain)))
		for _, family := range families {
			if _, err := expfmt.MetricFamilyToText(w, family); err != nil {
				return
			}
		}
	})
}
