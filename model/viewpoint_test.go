package model_test

import (
	"fmt"
	"math"
	"testing"
)

func TestSignalFollowsTheStatedFormula(t *testing.T) {
	site := mustParse(t, `
band: 2.4
client: {height_m: 1, gain_dbi: -2}
propagation: {exponent: 2.5, fresnel: false, fade_margin_db: 4}
hardware: [{name: h, cost: 1, tx_power_dbm: 17, gain_dbi: 3}]
floors: [{walls: [{material: brick, points: [[5, -9], [5, 9]]}]}]
aps: [{at: [0, 0], height_m: 4, hardware: h}]`)
	tx, _ := site.APs[0].Transmitter(site.Band)
	field := site.Predictor().From(tx)
	firstMetre := 20*math.Log10(2440) - 27.55
	wantNear(t, "behind the wall", site.SignalDBm(&tx, field, at(12, 4, 1)), 17+3-2-firstMetre-25*math.Log10(13)-6-4, 1e-9)
	wantNear(t, "nearer than a metre", site.SignalDBm(&tx, field, at(0, 0, 3.9)), 17+3-2-firstMetre-4, 1e-9)
}

func TestWallsAreCountedOnce(t *testing.T) {
	tests := []struct {
		name, walls string
		wantDB      float64
	}{
		{"one wall", `{material: a, points: [[5, -9], [5, 9]]}`, 10},
		{"two walls", `{material: a, points: [[5, -9], [5, 9]]}, {material: b, points: [[7, -9], [7, 9]]}`, 14},
		{"through a joint", `{material: a, points: [[5, -9], [5, 0], [5, 9]]}`, 10},
		{"beside a joint", `{material: a, points: [[5, -9], [5, 0.1]]}, {material: a, points: [[5, 0.1], [5, 9]]}`, 10},
		{"into a corner", `{material: a, points: [[9, -4], [5, 0], [9, 4]]}`, 10},
		{"joint of two materials", `{material: b, points: [[5, -9], [5, 0]]}, {material: a, points: [[5, 0], [5, 9]]}`, 10},
		{"drawn twice", `{material: a, points: [[5, -9], [5, 9]]}, {material: a, points: [[5, 9], [5, -9]]}`, 10},
		{"overlap keeps the stronger", `{material: b, points: [[5, -9], [5, 9]]}, {material: a, points: [[5, -2], [5, 2]]}`, 10},
		{"beside an overlap", `{material: b, points: [[5, -9], [5, 9]]}, {material: a, points: [[5, 2], [5, 12]]}`, 4},
		{"above a low overlap", `{material: b, points: [[5, -9], [5, 9]]}, {material: a, height_m: 0.5, points: [[5, -9], [5, 9]]}`, 4},
		{"no length", `{material: a, points: [[5, 0], [5, 0]]}`, 0},
		{"along the path", `{material: a, points: [[2, 0], [8, 0]]}`, 0},
		{"mounted on it", `{material: a, points: [[0, -9], [0, 9]]}`, 0},
		{"beyond the receiver", `{material: a, points: [[11, -9], [11, 9]]}`, 0},
		{"lower than the path", `{material: a, height_m: 0.9, points: [[5, -9], [5, 9]]}`, 0},
	}
	for _, test := range tests {
		for _, fresnel := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/fresnel=%v", test.name, fresnel), func(t *testing.T) {
				site := mustParse(t, fmt.Sprintf(`{propagation: {fresnel: %v}, materials: {a: {loss_db: 10}, b: {loss_db: 4}},
					floors: [{walls: [%s]}]}`, fresnel, test.walls))
				wantNear(t, "there", excessDB(site, at(0, 0, 1), at(10, 0, 1)), test.wantDB, 1e-9)
				wantNear(t, "back", excessDB(site, at(10, 0, 1), at(0, 0, 1)), test.wantDB, 1e-9)
			})
		}
	}
}

func TestFresnelLossGrowsToAQuarterOfTheZone(t *testing.T) {
	radiusM := math.Sqrt(299.792458 / 2440 * 20 * 20 / 40)
	// The chord of a circle at each distance from its centre cuts off this share of it.
	for edge, share := range map[float64]float64{1.01: 0, 0.8: 0.05204, 0.6: 0.14238, 0.404: 0.25, 0: 0.5, -0.5: 0.8045} {
		site := mustParse(t, fmt.Sprintf(`{band: 2.4, floors: [{walls: [{material: concrete, points: [[20, %f], [20, 9]]}]}]}`, edge*radiusM))
		wantNear(t, fmt.Sprint("edge at ", edge), excessDB(site, at(0, 0, 1), at(40, 0, 1)), 12*min(1, 4*share), 0.005)

		site.Propagation.Fresnel = false
		if got := excessDB(site, at(0, 0, 1), at(40, 0, 1)); edge > 0 && got > 1e-9 {
			t.Errorf("without the zone, a wall beside the line costs %g dB", got)
		}
	}
}

func TestObstacles(t *testing.T) {
	site := mustParse(t, `
materials: {hedge: {loss_db_per_m: 0.5}, shaft: {loss_db: 30}}
floors:
  - obstacles:
      - {material: hedge, height_m: 5, polygon: [[10, -10], [30, -10], [30, 10], [25, 10], [25, -5], [15, -5], [15, 10], [10, 10]]}
      - {material: shaft, polygon: [[-12, -2], [-8, -2], [-8, 2], [-12, 2]]}`)
	wantNear(t, "both arms", excessDB(site, at(0, 0, 1), at(40, 0, 1)), 5, 1e-6)
	wantNear(t, "ending inside", excessDB(site, at(0, 0, 1), at(12, 0, 1)), 1, 1e-6)
	wantNear(t, "over the top", excessDB(site, at(0, 0, 6), at(40, 0, 6)), 0, 1e-6)
	wantNear(t, "rising over the second arm", excessDB(site, at(0, 0, 1), at(40, 0, 9)), 2.5*math.Hypot(40, 8)/40, 1e-6)
	wantNear(t, "a loss for entering", excessDB(site, at(0, 0, 1), at(-20, 0, 1)), 30, 1e-6)

	if got := excessDB(site, at(0, -10.3, 1), at(40, -10.3, 1)); got <= 0 || got >= 10 {
		t.Errorf("an obstacle in a part of the Fresnel zone costs %g dB, want a part of 10", got)
	}
	if got := excessDB(site, at(0, 2.3, 1), at(-20, 2.3, 1)); got <= 0 || got >= 30 {
		t.Errorf("a shaft in a part of the Fresnel zone costs %g dB, want a part of 30", got)
	}
}

func TestRaisedObstacle(t *testing.T) {
	site := mustParse(t, `
materials: {leaves: {loss_db_per_m: 0.5}}
floors: [{obstacles: [{material: leaves, bottom_m: 5, height_m: 12, polygon: [[10, -10], [30, -10], [30, 10], [10, 10]]}]}]`)
	wantNear(t, "under it", excessDB(site, at(0, 0, 1), at(40, 0, 1)), 0, 1e-6)
	wantNear(t, "through it", excessDB(site, at(0, 0, 8), at(40, 0, 8)), 10, 1e-6)
	wantNear(t, "dropping out of it", excessDB(site, at(0, 0, 9), at(40, 0, 1)), 5*math.Hypot(40, 8)/40, 1e-6)
}

func TestFloors(t *testing.T) {
	const building = `
floors:
  - {name: top, elevation_m: 6, slab: wood}
  - {name: ground, elevation_m: 0, walls: [{material: brick, points: [[2, -9], [2, 9]]}, {material: metal, points: [[9, -9], [9, 9]]}]}
  - {name: first, elevation_m: 3, walls: [{material: drywall, points: [[8, -9], [8, 9]]}]}
`
	site := mustParse(t, building)
	wantNear(t, "straight up", excessDB(site, at(0, 0, 1), on(1, at(0, 0, 1))), 20, 1e-9)
	wantNear(t, "two floors up", excessDB(site, at(0, 0, 1), on(2, at(0, 0, 1))), 24, 1e-9)
	// The path meets the brick downstairs, and is upstairs by the time it reaches the metal.
	wantNear(t, "slanting", excessDB(site, at(0, 0, 1), on(1, at(10, 0, 1))), 10+20+3, 1e-9)

	open := mustParse(t, building+"propagation: {model: log-distance}")
	wantNear(t, "log-distance", excessDB(open, at(0, 0, 1), on(1, at(10, 0, 1))), 0, 1e-9)
}

func TestAStairwellLetsSignalThrough(t *testing.T) {
	site := mustParse(t, `floors: [{name: down}, {name: up, openings: [{polygon: [[4, -1], [6, -1], [6, 1], [4, 1]]}]}]`)
	wantNear(t, "through the opening", excessDB(site, at(0, 0, 2), on(1, at(10, 0, 1))), 0, 1e-9)
	wantNear(t, "beside it", excessDB(site, at(0, 0, 2), on(1, at(10, 5, 1))), 20, 1e-9)
}

func TestAnAPOnAWallIsWarnedOf(t *testing.T) {
	const site = "floors: [{walls: [{points: [[0, 0], [9, 9]]}]}]\naps: [{name: hall, at: [3, %g]}]"
	if on, beside := mustParse(t, fmt.Sprintf(site, 3.0)).Warnings(), mustParse(t, fmt.Sprintf(site, 3.1)).Warnings(); len(on) != 1 || len(beside) != 0 {
		t.Errorf("on the wall: %q; beside it: %q", on, beside)
	}
}
