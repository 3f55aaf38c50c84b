package web

import (
	"encoding/json"
	"math"
	"net/http"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

const longHall = `floors: [{name: ground, walls: [{material: concrete, points: [[20, -9], [20, 19]]}, {material: concrete, points: [[40, -9], [40, 19]]}]}]
aps: [{name: hall, at: [8, 5], fixed: true, radios: [{band: 5, tx_power_dbm: 20}]}]
zones: [{name: all, polygon: [[0, 0], [60, 0], [60, 10], [0, 10]]}]
cell_m: 2
`

type storedPlanner struct {
	idlePlanner
	report *report.Report
}

func (*storedPlanner) Status() PlanStatus       { return PlanStatus{ID: 1} }
func (p *storedPlanner) Latest() *report.Report { return p.report }

// planned gives a rig whose report has been through JSON, as an agent's has.
func planned(t *testing.T, site string, evidence pipeline.Evidence) (*rig, sitefile.Document, []option) {
	r, planner := newRig(t, site), &storedPlanner{}
	made := must(pipeline.Run(t.Context(), pipeline.Request{Site: must(ReadSite(r.SitePath)), Evidence: evidence, Options: solver.Options{Seed: 1, Chance: 0.7}}))
	if err := json.Unmarshal(must(json.Marshal(made)), &planner.report); err != nil {
		t.Fatal(err)
	}
	if made.Model != nil {
		planner.report.Model = must(calibrate.ParseModel("model", must(json.Marshal(made.Model))))
	}
	r.router = server.NewRouter(func() server.Access { return r.Access })
	Mount(r.router, Config{Settings: func() Settings { return r.Settings }, Limits: RouterLimits, Planner: planner})
	return r, ask[siteBody](r, "GET /web/site", nil).Document, ask[state](r, "GET /web/state", nil).Plan.Report.Options
}

func TestAnUnmovedSuggestionGetsTheReportsFiguresAndKeepsThemOnceAdopted(t *testing.T) {
	measured := pipeline.Evidence{
		Radios:   []pipeline.Radio{{RadioReport: solver.RadioReport{AP: "hall", FrequencyMHz: 5180}, TxPowerDBm: new(3.0), Country: "DE"}},
		NoiseDBm: map[model.Band][]float64{model.Band5GHz: {-88}},
	}
	for x := 1.0; x < 30; x += 2 {
		at := model.Position{Point: model.Point{X: x, Y: 2}, HeightM: 1}
		measured.Measurements = append(measured.Measurements, calibrate.Measurement{AP: "hall", At: &at, TxPowerDBm: new(3.0), RSSIdBm: new(-58 - math.Abs(x-8) + 7*math.Sin(x))})
	}
	for name, evidence := range map[string]pipeline.Evidence{"estimated": {}, "measured": measured} {
		// With no country, the planner turns this type down.
		r, document, options := planned(t, longHall+"hardware: [{name: long-range}]", evidence)
		want := *options[0].Outlook
		got := ask[verdict](r, "POST /web/try", object{"document": document, "trial": options[0]})
		if diff := cmp.Diff(want, got.outlook); diff != "" || len(got.Installed) == 0 || *want.Chance >= solver.MaxChance {
			t.Errorf("%s: %d APs with a chance of %v\n%s", name, len(got.Installed), *want.Chance, diff)
		}
		for _, ap := range got.Installed {
			document["aps"] = append(document["aps"].([]any), ap)
		}
		want.Cost = 0
		if diff := cmp.Diff(want, ask[verdict](r, "POST /web/try", object{"document": document}).outlook); diff != "" {
			t.Errorf("%s, adopted:\n%s", name, diff)
		}
	}
}

func TestAReportedPowerStandsUntilThePageSetsAnother(t *testing.T) {
	reported := pipeline.Evidence{Radios: []pipeline.Radio{{RadioReport: solver.RadioReport{AP: "hall", FrequencyMHz: 5180}, TxPowerDBm: new(3.0)}}}
	r, document, _ := planned(t, longHall, reported)
	request := object{"document": document, "area": [][]int{{0, 0}, {60, 10}}}
	for stated, want := range map[float64]radioInUse{20: {3, 36}, 11: {11, 36}} {
		document["aps"] = []object{{"name": "hall", "at": []int{8, 5}, "radios": []object{{"band": 5, "tx_power_dbm": stated}}}}
		if got := ask[preview](r, "POST /web/preview", request).Bands[1].Radios[0]; *got != want {
			t.Errorf("with %g dBm stated, got %+v", stated, got)
		}
	}
}

func TestATrialThatMakesNoSenseIsRefused(t *testing.T) {
	newRig(t, room).refused("POST /web/try", object{}, http.StatusBadRequest, "no plan")
	r, document, _ := planned(t, longHall, pipeline.Evidence{})
	for cause, tried := range map[string]object{
		"out of range": {"aps": []object{{"floor": "ground", "hardware": "basic", "at": []float64{1e30, 0}}}},
		"the floor":    {"aps": []object{{"floor": "attic", "hardware": "basic"}}},
		"the type":     {"aps": []object{{"floor": "ground", "hardware": "gone"}}},
		"the AP":       {"moves": object{"gone": nil}},
	} {
		request := object{"document": document, "trial": tried, "floor": "ground", "layer": "rate", "area": [][]int{{0, 0}, {60, 10}}}
		r.refused("POST /web/try", request, http.StatusBadRequest, cause)
		if cause != "out of range" && len(ask[preview](r, "POST /web/preview", request).Map.Readings.APs) != 1 {
			t.Errorf("the map does not do without %s", cause)
		}
	}
	r.refused("POST /web/preview", object{"document": document, "layer": "x", "area": [][]int{{0, 0}, {1, 1}}}, http.StatusBadRequest, "no layer")
}
