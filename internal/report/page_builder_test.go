package report

import (
	"math"
	"strings"
	"testing"

	"github.com/apscout/apscout/solver"
)

// demanding asks for everything that decides whether a cell is covered.
const demanding = `
propagation: {exponent: 2.6, fade_margin_db: 3}
client: {tx_power_dbm: 14}
hardware:
  - {name: old, cost: 40, generation: 4, tx_power_dbm: 14}
  - {name: new, cost: 120, width_mhz: 40}
  - {name: beam, cost: 90, gain_dbi: 11, beamwidth_deg: 70}
floors:
  - {name: ground, walls: [{material: brick, points: [[12, 0], [12, 14]]}, {material: concrete, points: [[24, 0], [24, 9]]}]}
  - {name: first, walls: [{material: concrete, points: [[15, 0], [15, 14]]}]}
aps: [{floor: ground, at: [3, 3], radios: [{band: 5, frequency_mhz: 5180, tx_power_dbm: 12}]}]
zones:
  - {name: hall, floor: ground, polygon: [[0, 0], [36, 0], [30, 14], [0, 14]], bands: [2.4, 5], weight: 3}
  - {name: fast, floor: ground, polygon: [[20, 0], [34, 0], [34, 8]], min_rate_mbps: 100}
  - {name: roam, floor: first, polygon: [[0, 0], [30, 0], [30, 14], [0, 14]], second_signal_dbm: -78}
  - {name: tills, floor: first, points: [[1.2, 13], [29, 0.4]], min_signal_dbm: -60}
candidates:
  - {floor: ground, at: [18, 7], cost: 50}
  - {floor: ground, at: [28, 4], cost: 70}
  - {floor: ground, at: [6, 9], cost: 30}
  - {floor: first, at: [6, 8], cost: 60}
  - {floor: first, at: [24, 5], cost: 40}
  - {floor: first, at: [17, 11], cost: 55}
`

func planned(t *testing.T, options solver.Options) *Report {
	t.Helper()
	site := parseSite(t, demanding)
	result, err := solver.Solve(t.Context(), site, site.Predictor(), options)
	if err != nil {
		t.Fatal(err)
	}
	return &Report{Band: site.Band, Site: site, Predictor: site.Predictor(), Result: *result}
}

func TestMapsAgreeWithThePlanner(t *testing.T) {
	for name, options := range map[string]solver.Options{"plain": {}, "greenfield": {Greenfield: true}, "confidence": {Confidence: new(0.8)}} {
		t.Run(name, func(t *testing.T) {
			r := planned(t, options)
			a := newPageBuilder(r)
			if len(a.plans) < 4 {
				t.Fatalf("only %d plans", len(a.plans))
			}
			for _, i := range a.plans {
				mapped := map[string]float64{}
				for _, v := range a.floorBands {
					for _, verdict := range a.raster(v, &r.Front[i]).Verdicts() {
						mapped[verdict.Zone.Name] = verdict.Coverage
					}
				}
				for _, zone := range r.Front[i].Zones {
					if got, ok := mapped[zone.Name]; !ok || math.Abs(got-zone.Coverage) > 1e-6 {
						t.Errorf("plan %d, %s: the map covers %g and the planner %g", i, zone.Name, got, zone.Coverage)
					}
				}
			}
			page := written(t, r.WriteHTML)
			checkLinks(t, page)
			if !strings.Contains(page, "Floor “ground”, 2.4 GHz") {
				t.Error("a band has no map")
			}
		})
	}
}

func TestTheMapOfAMoveAgreesWithThePlanner(t *testing.T) {
	site := parseSite(t, `
floors: [{walls: [{material: concrete, points: [[2, 0], [2, 8], [2.2, 8], [2.2, 0]]}, {material: brick, points: [[14, 0], [14, 8]]}]}]
aps: [{name: router, at: [0.5, 0.5]}]
zones: [{polygon: [[0, 0], [22, 0], [22, 8], [0, 8]], coverage: 0.7, min_signal_dbm: -62}]
candidates: [{at: [9, 4]}]`)
	result, err := solver.Solve(t.Context(), site, site.Predictor(), solver.Options{})
	if err != nil || result.Advised == nil {
		t.Fatalf("got %+v, %v", result, err)
	}
	b := newPageBuilder(&Report{Band: site.Band, Site: site, Predictor: site.Predictor(), Result: *result})
	mapped, want := b.raster(b.floorBands[0], b.Answer()).Verdicts()[0].Coverage, result.Advised.Coverage
	if math.Abs(mapped-want) > 1e-6 || want == b.Plan().Coverage {
		t.Errorf("the map covers %g, the move %g, and the purchase that it saves %g", mapped, want, b.Plan().Coverage)
	}
}
