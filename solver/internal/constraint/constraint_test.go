package constraint_test

import (
	"math"
	"slices"
	"testing"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/problem"
)

// spacing keeps each new AP some metres from the others. It is the example in docs/dev/code.md.
type spacing struct{ leastM float64 }

func (spacing) Screen(*problem.Shortlist) {}

func (s spacing) Check(n *constraint.Network) {
	var crowded []*problem.AP
	for i, ap := range n.APs {
		near := func(other *problem.AP) bool { return other.At.Point.DistanceM(ap.At.Point) < s.leastM }
		if ap.Installed == nil && slices.ContainsFunc(n.APs[:i], near) {
			crowded = append(crowded, ap)
		}
	}
	n.Drop(crowded...)
}

// southOf keeps new APs under a line.
type southOf struct{ yM float64 }

func (c southOf) Screen(s *problem.Shortlist) {
	if len(s.Placements) > 0 && s.Placements[0].At.Point.Y > c.yM {
		s.Violation = s.Placements[0].At.Point.Y - c.yM
		s.Placements = nil
	}
}

func (southOf) Check(*constraint.Network) {}

// The traffic draws three APs into one small room.
const lectureRoom = `
cell_m: 1
hardware: [{name: ap, cost: 100, tx_power_dbm: 17, capacity_mbps: 100}]
zones: [{polygon: [[12, 6], [18, 6], [18, 12], [12, 12]], demand_mbps: 280}]
candidates: [{polygon: [[0, 0], [30, 0], [30, 18], [0, 18]]}]`

func solve(t *testing.T, method string) *solver.Result {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte(lectureRoom))
	if err != nil {
		t.Fatal(err)
	}
	result, err := solver.Solve(t.Context(), site, site.Predictor(), solver.Options{Method: method, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestEveryMethodKeepsANewConstraint(t *testing.T) {
	for name, c := range map[string]struct {
		constraint.Constraint
		// spareM is negative for a plan that breaks it.
		spareM func(aps []solver.NewAP) float64
	}{
		"between APs": {spacing{12}, func(aps []solver.NewAP) float64 {
			leastM := math.Inf(1)
			for i, ap := range aps {
				for _, other := range aps[:i] {
					leastM = min(leastM, ap.At.DistanceM(other.At))
				}
			}
			return leastM - 12
		}},
		"on each AP": {southOf{4}, func(aps []solver.NewAP) float64 {
			northmost := 0.0
			for _, ap := range aps {
				northmost = max(northmost, ap.At.Y)
			}
			return 4 - northmost
		}},
	} {
		t.Run(name, func(t *testing.T) {
			if free := solve(t, "auto"); c.spareM(free.Front[free.Recommended].APs) >= 0 {
				t.Fatal("the site keeps the constraint without being asked to")
			}
			constraint.Add(t, c.Constraint)
			for _, method := range solver.Methods() {
				result := solve(t, method)
				if best := result.Front[result.Recommended]; !best.MeetsRequirements || len(best.APs) != 3 {
					t.Errorf("%s recommends %+v, want three APs that carry the traffic", method, best)
				}
				for _, plan := range result.Front {
					if c.spareM(plan.APs) < 0 {
						t.Errorf("%s breaks it with %+v", method, plan.APs)
					}
				}
			}
		})
	}
}
