package solver

import (
	"testing"

	"github.com/apscout/apscout/model"
)

// The lattice here has points on the wall, from where one AP would seem to serve both rooms.
func TestNoAPIsPutInsideAWall(t *testing.T) {
	site, err := model.ParseSite("site.yaml", []byte(`
materials: {vault: {loss_db: 60}}
floors: [{walls: [{material: vault, points: [[7.5, -9], [7.5, 19]]}]}]
zones: [{polygon: [[0, 0], [7, 0], [7, 10], [0, 10]]}, {polygon: [[8, 0], [15, 0], [15, 10], [8, 10]]}]
candidates: [{polygon: [[0, 0], [15, 0], [15, 10], [0, 10]], cost: 100}]`))
	if err != nil {
		t.Fatal(err)
	}
	for _, method := range Methods() {
		result, err := Solve(t.Context(), site, site.Predictor(), Options{Method: method, Cheapest: true})
		if err != nil {
			t.Fatal(err)
		}
		if plan := result.Front[0]; len(plan.APs) < 2 && plan.MeetsRequirements {
			t.Errorf("%s serves both rooms with %+v", method, plan.APs)
		}
	}
}
