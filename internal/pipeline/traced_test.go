package pipeline

import (
	"fmt"
	"testing"
)

// A metal screen splits a room with hard walls. Only reflections get round it.
func TestTheTracerFindsThatOneAPIsEnough(t *testing.T) {
	const room = `
propagation: {model: %s, reflections: 1}
hardware: [{name: basic, cost: 60}]
floors: [{walls: [{material: concrete, points: [[0, 0], [20, 0], [20, 8], [0, 8], [0, 0]]}, {material: metal, points: [[10, 1.5], [10, 6.5]]}]}]
zones: [{points: [[2, 4], [18, 4]], min_signal_dbm: -66, coverage: 1}]
candidates: [{name: west, polygon: [[1, 3], [5, 3], [5, 5], [1, 5]]}, {name: east, polygon: [[15, 3], [19, 3], [19, 5], [15, 5]]}]`
	for model, want := range map[string]int{"multiwall": 2, "raytrace": 1} {
		r := run(t, fmt.Sprintf(room, model), Evidence{})
		if plan := r.Front[r.Recommended]; len(plan.APs) != want || !plan.MeetsRequirements {
			t.Errorf("%s: %+v, want %d APs", model, plan, want)
		}
		if model == "raytrace" && (r.ProvedOptimal || !noted(r, "ray tracer chose")) {
			t.Errorf("proved %v, notes %q", r.ProvedOptimal, r.Notes)
		}
	}
}
