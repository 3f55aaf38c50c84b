package report

import (
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
)

func TestSpotsCanBeFound(t *testing.T) {
	r := &Report{Site: parseSite(t, `
floors:
  - {name: ground, walls: [{material: brick, points: [[0, 0], [10, 0], [10, 8], [0, 8], [0, 0]]}]}
  - {name: yard}
aps: [{name: gate, floor: yard, at: [0, 0]}]
zones:
  - {name: all, floor: ground, polygon: [[0, 0], [10, 0], [10, 8], [0, 8]]}
  - {name: desk, floor: ground, polygon: [[7, 5], [10, 5], [10, 8], [7, 8]]}`)}
	for _, c := range []struct {
		floor string
		x, y  float64
		want  string
	}{
		{"ground", 2, 3, "Floor “ground”, middle left of the map: 2 m from the left wall and 3 m from the bottom wall"},
		{"ground", 9.9, 6.5, "Floor “ground”, zone “desk”: against the right wall and 1.5 m from the top wall"},
		{"yard", -30, 40, "Floor “yard”, top left of the map: 50 m from AP “gate”, towards the top left"},
		{"yard", 0.5, 0, "Floor “yard”, middle right of the map: next to AP “gate”"},
	} {
		if got := strings.ReplaceAll(r.locate(c.floor, model.Point{X: c.x, Y: c.y}).String(), "\u00a0", " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
