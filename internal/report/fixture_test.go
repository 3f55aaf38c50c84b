package report

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func parseSite(t testing.TB, text string) *model.Site {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func depotText(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/depot.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// depot is a calibrated report with made-up figures, so that its words are known.
func depot(t testing.TB) *Report {
	site := parseSite(t, depotText(t))
	aps := []solver.NewAP{
		{Candidate: "ceiling", Hardware: "ceiling", At: model.Point{X: 27.5, Y: 9}, HardwareCost: 130, InstallCost: 150},
		{Candidate: "pillar", Hardware: "sector", At: model.Point{X: 44, Y: 10}, HardwareCost: 210, InstallCost: 80, AzimuthDeg: new(315.0)},
		{Candidate: "ceiling", Hardware: "ceiling", At: model.Point{X: 42, Y: 4}, HardwareCost: 130, InstallCost: 150},
	}
	for i := range aps {
		aps[i].Name, aps[i].Floor, aps[i].HeightM = fmt.Sprint("new-", i+1), "ground", 2.7
	}
	plan := func(count int, cost, coverage, warehouse float64) solver.Plan {
		return solver.Plan{
			Cost: cost, Coverage: coverage, MeetsRequirements: warehouse >= 0.9, APs: aps[:count], Chance: new(0.4 * float64(min(count, 2))),
			Expected: &solver.Range{Mean: coverage - 0.04, Low: coverage - 0.09, High: coverage - 0.01},
			Zones: []solver.ZoneResult{
				{Name: "offices", Coverage: 1, Required: 0.95, Met: true},
				{Name: "warehouse", Coverage: warehouse, Required: 0.9, Met: warehouse >= 0.9},
				{Name: "scanners", Coverage: 1, Required: 1, Met: true},
			},
			Channels: []solver.Channel{
				{AP: "reception", Band: 5, Channel: 44, WidthMHz: 20, Now: new(36), Contenders: 1},
				{AP: "new-1", New: true, Band: 5, Channel: 52, WidthMHz: 20, Radar: true},
			},
			Loads: []solver.Load{{AP: "reception", Mbps: 80}, {AP: "meeting room", Mbps: 120, CapacityMbps: new(300.0)}},
		}
	}
	link := calibrate.Comparison{
		AP: "reception", HeardBy: "meeting room", From: model.Point{X: 4, Y: 5}, To: model.Point{X: 5, Y: 19},
		Floor: "ground", Band: 5, MeasuredDBm: -66, TableDBm: -52, PredictedDBm: -55,
	}
	brick := calibrate.Absorption{Material: "brick", Band: 5, LossDB: calibrate.Estimate{Table: 10, Fitted: 16.2, Sigma: 1.5}, Links: 6}
	return &Report{
		SiteName: site.Name, Band: site.Band, Currency: site.Currency, Calibrated: true, Site: site, Predictor: site.Predictor(),
		Result: solver.Result{
			Recommended: 2, LowerBound: 570, ProvedOptimal: true, SampledSpots: 1200,
			Front:     []solver.Plan{plan(0, 0, 0.62, 0.1), plan(1, 280, 0.85, 0.8999), plan(2, 570, 0.974, 0.94), plan(3, 850, 1, 1)},
			FreeFixes: []solver.FreeFix{{AP: "reception", Band: 5, Setting: "tx_power_dbm", From: 14, To: 17, CoverageGain: 0.04, Reason: "covers more"}},
		},
		Calibration: &calibrate.Summary{
			Links: 12, RMSEBeforeDB: 11.2, RMSEAfterDB: 2.1, RMSEHeldOutDB: new(3.4), NewAPSigmaDB: 4.2,
			Materials: []calibrate.MaterialFit{{Absorption: brick}},
			Walls:     []calibrate.WallFit{{Part: calibrate.PartWall, Floor: "ground", Index: 1, Name: "fire wall", Absorption: brick}},
			InvisibleObstacles: []calibrate.InvisibleObstacle{{
				Floor: "ground", At: model.Point{X: 4.5, Y: 12}, RadiusM: 2, LossDB: 11, WithinM: 3, Links: 3, Evidence: []calibrate.Comparison{link},
			}},
			Sample:  []calibrate.Comparison{link},
			LeftOut: []calibrate.LeftOut{{Source: "walk.csv", Line: 7, Reason: "no AP is called lobby"}}, LeftOutCount: 1,
			Advice: []calibrate.Advice{{Kind: calibrate.AdviceMeasure, Text: "Measure in the warehouse.", Floor: "ground", At: &model.Point{X: 40, Y: 20}}},
		},
		Notes:   []string{"A peer did not answer."},
		Changes: []string{"Coverage today fell from 70% to 62%."},
	}
}

func written(t testing.TB, write func(io.Writer) error) string {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// spoken is what is written, as it reads: with no entities, and with a plain space for any gap.
func spoken(t testing.TB, write func(io.Writer) error) string {
	t.Helper()
	return strings.Join(strings.Fields(html.UnescapeString(written(t, write))), " ")
}

// withMove has the depot's answer move an AP in place of its second purchase.
func withMove(r *Report) *Report {
	to := &solver.Destination{Candidate: "pillar", Floor: "ground", At: model.Point{X: 44, Y: 10}, HeightM: 3, NotNeeded: []string{"new-2"}}
	r.Advice = []solver.Advice{{AP: "reception", Action: solver.ActionMove, To: to, Saves: 210, Chance: 0.83}}
	r.Advised = &solver.AdvisedPlan{Plan: r.Front[2]}
	r.Advised.APs, r.Advised.Cost, r.Advised.Chance = r.Front[1].APs, 360, new(0.83)
	r.Advised.Channels = []solver.Channel{{AP: "reception", Band: 5, Channel: 149, WidthMHz: 20, Now: new(36)}}
	return r
}

func wantNone(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%.3000s", part, text)
		}
	}
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}
