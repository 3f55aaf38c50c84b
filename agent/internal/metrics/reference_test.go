package metrics

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/apscout/apscout/agent/internal/scan"
	"github.com/apscout/apscout/collector"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/internal/manual"
)

// everything has a series of every metric.
func everything() Agent {
	var day usage.Day
	var evidence usage.Evidence
	day.InUseSeconds[0] = 1
	for _, field := range usage.DayFields {
		*field.Of(&day) = 1
	}
	for _, field := range usage.EvidenceFields {
		*field.Of(&evidence) = 1
	}
	s := full()
	agent := s.agent
	agent.Name, agent.Radios = "hall", s.snapshot
	agent.Radios.Interfaces[0].Neighbors[0].WidthMHz = new(80)
	agent.Radios.Interfaces[0].Channels = []collector.Channel{{FrequencyMHz: 5180}}
	agent.Scans = []scan.Status{{Interface: "wlan0", LastSuccess: new(time.Now()), Scanned: map[int]time.Time{5180: time.Now()}}}
	agent.Report.Chance = new(0.8)
	agent.Usage = map[string]*usage.Week{"wlan0": {Days: []usage.Day{day}, Symptoms: map[usage.Symptom]usage.Evidence{"weak": evidence}}}
	agent.Checkup = &checkup.Result{Findings: []checkup.Finding{{}}}
	return agent
}

func TestReferenceListsEveryMetric(t *testing.T) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(exporter(everything))
	families, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	lines := map[string]string{}
	for _, family := range families {
		var labels []string
		for _, label := range family.GetMetric()[0].GetLabel() {
			labels = append(labels, label.GetName())
		}
		if name := family.GetName(); strings.HasPrefix(name, "apscout_") {
			lines[name] = fmt.Sprintf("- `%s`: %s\n", strings.TrimSuffix(name+"{"+strings.Join(labels, ",")+"}", "{}"), family.GetHelp())
		}
	}
	sources, _ := filepath.Glob("*.go")
	for _, source := range sources {
		code, _ := os.ReadFile(source)
		for _, declared := range regexp.MustCompile(`(?:gauge|counter)\("(apscout_\w+)"`).FindAllSubmatch(code, -1) {
			if lines[string(declared[1])] == "" {
				t.Errorf("everything has no series of %s", declared[1])
			}
		}
	}
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(lines)) {
		text.WriteString(lines[name])
	}
	manual.Holds(t, "metrics.md", "metrics", text.String())
}
