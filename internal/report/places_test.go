package report

import (
	"fmt"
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
		{"ground", 2, 3, "Floor “ground”, middle left of the map: 2 m from the left wall, 3 m from the bottom wall"},
		{"ground", 9.9, 6.5, "Floor “ground”, zone “desk”: against the right wall, 1.5 m from the top wall"},
		{"yard", -30, 40, "Floor “yard”, top left of the map: 50 m from AP “gate” towards the top left"},
		{"yard", 0.5, 0, "Floor “yard”, middle right of the map: next to AP “gate”"},
	} {
		if got := strings.ReplaceAll(newLocator(r).locate(c.floor, "", model.Point{X: c.x, Y: c.y}).String(), "\u00a0", " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// The hotel has six rooms on each side of a corridor, a doorway in one partition, one drawn with both its faces, and a shed beside it.
func TestRoomsAreCountedFromTheNearerEndOfTheirBuilding(t *testing.T) {
	l := newLocator(&Report{Site: parseSite(t, `
show_lengths_in: ft
floors:
  - walls:
      - {material: brick, points: [[0, 0], [24, 0], [24, 12], [0, 12], [0, 0]]}
      - {material: brick, points: [[-9, 0], [-5, 0], [-5, 12], [-9, 12], [-9, 0]]}
      - {material: drywall, points: [[0, 5], [24, 5]]}
      - {material: drywall, points: [[0, 7], [24, 7]]}
      - {material: drywall, points: [[4, 0], [4, 2]]}
      - {material: drywall, points: [[4, 3], [4, 5]]}
      - {material: drywall, points: [[7.8, 0], [7.8, 5], [8, 5], [8, 0]]}
      - {material: drywall, points: [[12, 0], [12, 5]]}
      - {material: drywall, points: [[16, 0], [16, 5]]}
      - {material: drywall, points: [[20, 0], [20, 5]]}`)})
	for at, want := range map[model.Point]string{
		{X: 9, Y: 2.5}:   "3rd room from the left along the bottom: 3 ft 3 in from the left wall, 8 ft 2 in from the bottom wall",
		{X: 17, Y: 1}:    "2nd room from the right along the bottom:",
		{X: 23, Y: 1}:    "Bottom right room:",
		{X: 10, Y: 11}:   "Top room: 33 ft from the left wall",
		{X: -2.5, Y: 10}: "Top left of the map:",
	} {
		if got := strings.ReplaceAll(l.locate(l.site.Floors[0].Name, "", at).String(), "\u00a0", " "); !strings.HasPrefix(got, want) {
			t.Errorf("%v: got %q, want %q", at, got, want)
		}
	}
}

func TestRacksAreCountedInAHall(t *testing.T) {
	text := "floors:\n- walls: [{material: metal, points: [[0, 0], [40, 0], [40, 30], [0, 30], [0, 0]]}]\n  obstacles:\n"
	for y := 3; y < 30; y += 5 {
		text += fmt.Sprintf("  - {material: shelving, polygon: [[5, %d], [35, %[1]d], [35, %d], [5, %[2]d]]}\n", y, y+1)
	}
	l := newLocator(&Report{Site: parseSite(t, text)})
	for at, want := range map[model.Point]string{
		{X: 9, Y: 11}:    "Past the 2nd obstacle from the bottom:",
		{X: 30, Y: 23.5}: "Over the 2nd obstacle from the top:",
		{X: 9, Y: 1}:     "Along the bottom side:",
		{X: 2, Y: 16}:    "Middle left of the map:",
	} {
		if got := l.locate(l.site.Floors[0].Name, "", at).String(); !strings.HasPrefix(got, want) {
			t.Errorf("%v: got %q, want %q", at, got, want)
		}
	}
}

func TestAnAPThatIsToMoveIsNoLandmark(t *testing.T) {
	for _, mark := range newLocator(withMove(depot(t))).landmarks {
		wantNone(t, mark.name, "reception")
	}
}
