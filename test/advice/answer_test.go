package advice_test

import (
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/solver"
)

// said is what is written, with a single space for each gap.
func said(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text strings.Builder
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func planText(t *testing.T, text string) *report.Report {
	t.Helper()
	site, err := pipeline.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return planSite(t, site, solver.Options{Chance: solver.DefaultChance})
}

func TestAMoveThatLeadsHasItsOwnChanceAndChannels(t *testing.T) {
	r := planWithKeys(t, "move-router", "")
	answer := r.Answer()
	if answer == r.Plan() || len(answer.APs) > 0 || *answer.Chance != r.Advice[0].Chance || !answer.MeetsRequirements {
		t.Fatalf("the answer is %+v", answer)
	}
	// Beside the APs that it saves, the router would have to be retuned. Alone it need not be.
	if len(answer.Channels) != 1 || answer.Channels[0].AP != "router" || r.FixCount() > 0 || !r.Plan().Channels[0].Retune {
		t.Errorf("the channels are %+v, and with no move %+v", answer.Channels, r.Plan().Channels)
	}
	if text := said(t, r.WriteText); !regexp.MustCompile(`1\. Move .* 2\. Measure.* 3\. Perhaps later\. Buy only if`).MatchString(text) {
		t.Errorf("got %s", text)
	}
}

func TestASharedChannelIsNotRepeatedBesideTheChangesThatMendIt(t *testing.T) {
	r := planWithAgents(t, "eight-at-80", "", nil)
	shared := func(f checkup.Finding) bool { return f.Kind == checkup.SharedChannel }
	if !slices.ContainsFunc(r.Checkup.Findings, shared) || slices.ContainsFunc(r.CheckupAlarms(), shared) || r.FixCount() == 0 {
		t.Errorf("with %d changes, it shows %+v", r.FixCount(), r.CheckupAlarms())
	}
	if text := said(t, r.WriteDetails); !strings.Contains(text, "No link passes through the wall at") {
		t.Errorf("the site's one wall is not named: %s", text)
	}
}

func TestAFullMeshIsToldOfAWiderChannelOnlyWhereItLacksOne(t *testing.T) {
	for width, told := range map[string]bool{"20": true, "80": false} {
		r := planText(t, `
hardware: [{name: node, cost: 50, width_mhz: `+width+`}]
floors: [{walls: [{material: concrete, points: [[10, 0], [10, 8]]}]}]
aps: [{name: router, at: [8, 4], hardware: node, fixed: true}]
zones: [{polygon: [[10, 0], [20, 0], [20, 8], [10, 8]], min_signal_dbm: -50, coverage: 0.5, demand_mbps: 900}]
candidates: [{at: [14, 4], wired: false}]`)
		if text := said(t, r.WriteText); !strings.Contains(text, "Run a cable") || strings.Contains(text, "width_mhz: 80") != told {
			t.Errorf("at %s MHz: %s", width, text)
		}
	}
}

// Importers leave such numbers behind, from feet or from milliwatts.
func TestEveryNumberIsRounded(t *testing.T) {
	r := planText(t, `
use: office
cell_m: 0.914400000000001
noise_dbm: -92.123456789
propagation: {fade_margin_db: 1.23456789}
client: {height_m: 1.0668000000001}
hardware: [{name: odd, cost: 99.99999, tx_power_dbm: 20.103456789, gain_dbi: 4.2000001}]
floors: [{walls: [{material: concrete, points: [[20.33333, 0], [20.33333, 12.33333]]}]}]
aps: [{name: router, at: [3.33333, 3.14159], hardware: odd, height_m: 2.7432000001}]
zones:
  - {polygon: [[0, 0], [20.33333, 0], [20.33333, 12.33333]], min_signal_dbm: -66.66666, min_rate_mbps: 33.33333, coverage: 0.93333}
  - {polygon: [[20.33333, 0], [61.12345, 0], [61.12345, 12.33333]], second_signal_dbm: -71.11111}
candidates: [{at: [15.55555, 6.66666], cost: 33.33333, height_m: 3.55555}, {at: [60.11111, 1.11111], wired: false}]`)
	page := regexp.MustCompile(`<(style|script).*?</(style|script)>|<[^>]*>`).ReplaceAllString(said(t, r.WriteHTML), " ")
	for _, text := range []string{said(t, r.WriteDetails), page, r.Summary} {
		if found := regexp.MustCompile(`.{0,40}\d(\.\d{3}|e[+-]\d)\d*`).FindAllString(text, -1); len(found) > 0 {
			t.Errorf("not rounded: %q", found)
		}
	}
}
