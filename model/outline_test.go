package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
)

const (
	closedL = "{material: brick, points: [[0, 0], [30, 0], [30, 6], [6, 6], [6, 30], [0, 30], [0, 0]]}"
	// gappedL has a door and a window.
	gappedL = "{material: brick, points: [[1, 0], [30, 0], [30, 6], [20, 6]]}, {material: brick, points: [[17, 6], [6, 6], [6, 30], [0, 30], [0, 0]]}"
	hut     = "{material: wood, points: [[50, 0], [56, 0], [56, 5], [50, 5], [50, 0]]}"
)

func TestASiteWithNoZonesIsPlannedWithinItsWalls(t *testing.T) {
	for name, c := range map[string]struct {
		site    string
		areasM2 []float64
	}{
		"a closed wall":      {"floors: [{walls: [" + closedL + "]}]", []float64{324}},
		"doors and windows":  {"floors: [{walls: [" + gappedL + "]}]", []float64{324}},
		"two buildings":      {"floors: [{walls: [" + closedL + ", " + hut + "]}]", []float64{324, 30}},
		"a narrow yard":      {"floors: [{walls: [{material: brick, points: [[0, 0], [5, 0], [5, 14], [7, 14], [7, 0], [12, 0], [12, 20], [0, 20], [0, 0]]}]}]", []float64{212}},
		"trees beside it":    {"floors: [{walls: [" + closedL + "], obstacles: [{material: trees, polygon: [[20, 20], [25, 20], [25, 25]]}]}]", []float64{324}},
		"one room of a hall": {"floors: [{walls: [" + hut + "]}]\naps: [{name: a, at: [20, 25]}]", []float64{900}},
		"huts on a campsite": {"outdoor: true\nfloors: [{walls: [" + closedL + ", " + hut + "]}]", []float64{1680}},
	} {
		site, err := model.ParseSite("site.yaml", []byte(c.site))
		if err != nil {
			t.Fatal(name, err)
		}
		site, _ = site.Completed()
		if !slices.EqualFunc(site.Zones, c.areasM2, func(z model.Zone, areaM2 float64) bool { return math.Abs(z.Polygon.AreaM2()-areaM2) < 0.5 }) {
			t.Errorf("%s: the zones are %v", name, site.Zones)
		}
	}
}

func TestWhatAPlanWouldLeaveOutOrTakeInIsDoubted(t *testing.T) {
	const (
		floors = "floors: [{name: ground, walls: [" + closedL + "]}, {name: first, elevation_m: 3, "
		zone   = "\nzones: [{name: wing, floor: ground, polygon: [[0, 0], [30, 0], [30, 6], [0, 6]]}]"
		box    = "floors: [{walls: [" + gappedL + "]}]\nzones: [{name: all, polygon: [[0, 0], [30, 0], [30, 30], [0, 30]]"
	)
	for site, want := range map[string]string{
		floors + "walls: [" + closedL + "]}]" + zone:             `Floor "first" has no zone`,
		floors + "image: {file: a.png, metres_per_pixel: 0.1}}]": `Floor "first" has no zone`,
		floors + "walls: [" + closedL + "]}]":                    "",
		floors + "}]" + zone:                                     "",
		box + "}]":                                               `About 65% of zone "all" lies outside the walls`,
		box + ", outdoor: true}]":                                "",
	} {
		if got := doubtsOf(t, site); !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%s\ngot %q, want %q", site, got, want)
		}
	}
}
