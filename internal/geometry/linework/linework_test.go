package linework

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/internal/proptest"
)

func pt(x, y float64) plane.Point              { return plane.Point{X: x, Y: y} }
func segment(a, b plane.Point) plane.Segment   { return plane.Segment{A: a, B: b} }
func rectangle(a, b plane.Point) plane.Polygon { return plane.Rect{Min: a, Max: b}.Polygon() }

func polygon(xys ...float64) plane.Polygon {
	var g plane.Polygon
	for xy := range slices.Chunk(xys, 2) {
		g = append(g, pt(xy[0], xy[1]))
	}
	return g
}

func moved(segments []plane.Segment, turn float64, shift plane.Point) []plane.Segment {
	var out []plane.Segment
	for _, s := range segments {
		out = append(out, segment(s.A.Turned(turn).Add(shift), s.B.Turned(turn).Add(shift)))
	}
	return out
}

func lines(segments ...[]plane.Segment) []Wall {
	var walls []Wall
	for _, s := range slices.Concat(segments...) {
		walls = append(walls, Wall{Segment: s})
	}
	return walls
}

func sameLines(got []Wall, want []plane.Segment, tolerance float64) bool {
	return len(got) == len(want) && !slices.ContainsFunc(want, func(w plane.Segment) bool {
		return !slices.ContainsFunc(got, func(g Wall) bool {
			return max(g.A.Distance(w.A), g.B.Distance(w.B)) < tolerance || max(g.A.Distance(w.B), g.B.Distance(w.A)) < tolerance
		})
	})
}

// Two rooms drawn by their faces, with a doorway between them, at any angle and thickness.
func TestCentrelinesOfRooms(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		o, i := rapid.Float64Range(0.05, 0.3).Draw(t, "outer half"), rapid.Float64Range(0.04, 0.15).Draw(t, "inner half")
		turn, shift := rapid.Float64Range(0, 7).Draw(t, "turn"), pt(rapid.Float64Range(-900, 900).Draw(t, "x"), 3)
		outside := rectangle(pt(-o, -o), pt(10+o, 6+o))
		inside := polygon(o, o, 4-i, o, 4-i, 2, 4+i, 2, 4+i, o, 10-o, o, 10-o, 6-o, 4+i, 6-o, 4+i, 3, 4-i, 3, 4-i, 6-o, o, 6-o)
		want := append(rectangle(pt(0, 0), pt(10, 6)).Edges(), segment(pt(4, 0), pt(4, 2)), segment(pt(4, 3), pt(4, 6)))
		got, err := Centrelines(lines(moved(outside.Edges(), turn, shift), moved(inside.Edges(), turn, shift)), 0.65)
		if err != nil || !sameLines(got, moved(want, turn, shift), 0.002) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestCentrelines(t *testing.T) {
	level := func(ys ...float64) (all []plane.Segment) {
		for _, y := range ys {
			all = append(all, segment(pt(0, y), pt(8, y)))
		}
		return all
	}
	room := rectangle(pt(0, 0), pt(5, 4)).Edges()
	for name, c := range map[string]struct{ drawn, want []plane.Segment }{
		"single lines stay":   {room, room},
		"drawn twice":         {slices.Concat(room, room), room},
		"a cavity wall":       {level(0, 0.1, 0.2, 0.3), level(0.15)},
		"a corridor":          {level(0, 0.2, 1.2, 1.4), level(0.1, 1.3)},
		"a box for each wall": {rectangle(pt(0, 0), pt(8, 0.2)).Edges(), level(0.1)},
		"a face in bits":      {append(level(0), plane.Segments(polygon(0, 0.2, 1, 0.2, 1.1, 0.2, 8, 0.2))...), level(0.1)},
	} {
		if got, err := Centrelines(lines(c.drawn), 0.65); err != nil || !sameLines(got, c.want, 1e-6) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAHeapIsRefused(t *testing.T) {
	var heap []plane.Segment
	for i := range 5000 {
		heap = append(heap, segment(pt(float64(i)/5000, 0), pt(3, 0).Turned(float64(i))))
	}
	if _, err := Centrelines(lines(heap), 0.65); !errors.Is(err, ErrTooDense) {
		t.Errorf("got %v", err)
	}
}

func TestOutlines(t *testing.T) {
	ell := polygon(0, 0, 30, 0, 30, 10, 12, 10, 12, 24, 0, 24)
	yard := polygon(0, 0, 40, 0, 40, 25, 28, 25, 28, 10, 12, 10, 12, 25, 0, 25)
	for name, c := range map[string]struct {
		walls   []plane.Segment
		areasM2 []float64
	}{
		"an L":                   {ell.Edges(), []float64{468}},
		"an open yard":           {yard.Edges(), []float64{760}},
		"a hall with a wide way": {plane.Segments(polygon(20, 0, 40, 0, 40, 30, 0, 30, 0, 0, 12, 0)), []float64{1200}},
		"a porch":                {polygon(0, 0, 4, 0, 4, 2, 8, 2, 8, 0, 12, 0, 12, 9, 0, 9).Edges(), []float64{100}},
		"a wide window":          {plane.Segments(polygon(4.5, 0, 5, 0, 5, 3, 0, 3, 0, 0, 0.7, 0)), []float64{15}},
		"a room with no front":   {append(polygon(0, 0, 4, 0, 4, 5, 7, 5, 7, 0, 12, 0, 12, 9, 0, 9).Edges(), segment(pt(4, 5), pt(4, 9))), []float64{108}},
		"a fence":                {append(ell.Edges(), segment(pt(0, 0), pt(-15, 0))), []float64{468}},
		"two buildings":          {append(ell.Edges(), rectangle(pt(50, 0), pt(60, 10)).Edges()...), []float64{468, 100}},
		"loose walls":            {[]plane.Segment{segment(pt(0, 0), pt(9, 0)), segment(pt(20, 20), pt(20, 29)), segment(pt(40, 0), pt(49, 0))}, nil},
	} {
		for _, turn := range []float64{0, 0.4} {
			got := Outlines(lines(moved(c.walls, turn, pt(7, -3))))
			if !slices.EqualFunc(got, c.areasM2, func(g plane.Polygon, areaM2 float64) bool { return math.Abs(g.Area()-areaM2) < 0.5 && len(g) <= 8 }) {
				t.Errorf("%s, turned by %g: got %v", name, turn, got)
			}
		}
	}
}
