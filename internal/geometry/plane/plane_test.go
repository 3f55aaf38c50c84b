package plane

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
)

// Corners on a coarse grid make shared edges and corners common, and polygons may cross themselves.
func TestSubtractKeepsWhatIsLeft(t *testing.T) {
	shape := rapid.Custom(func(t *rapid.T) Polygon {
		var g Polygon
		for _, n := range rapid.SliceOfN(rapid.IntRange(0, 143), 3, 6).Draw(t, "corners") {
			g = append(g, Point{float64(n % 12), float64(n / 12)}.Times(3))
		}
		return g
	})
	tried, gaveUp := 0, 0
	proptest.Check(t, func(t *rapid.T) {
		from, holes := shape.Draw(t, "from"), rapid.SliceOfN(shape, 0, 3).Draw(t, "holes")
		parts, ok := Subtract(from, holes...)
		if tried++; !ok {
			gaveUp++
			return
		}
		onEdge := func(p Point) bool { // Rounding may move an edge over a sample.
			return slices.ContainsFunc(append(holes, from), func(g Polygon) bool {
				return slices.ContainsFunc(g.Edges(), func(e Segment) bool { return e.Distance(p) < 0.002 })
			})
		}
		for i := range 900 {
			p := Point{float64(i%30)*1.1 + 0.137, float64(i/30)*1.1 + 0.291}
			has := func(g Polygon) bool { return g.Contains(p) }
			if slices.ContainsFunc(parts, has) != (has(from) && !slices.ContainsFunc(holes, has)) && !onEdge(p) {
				t.Fatalf("%v is on the wrong side of %v", p, parts)
			}
		}
	})
	if gaveUp > tried/50 {
		t.Errorf("gave up on %d of %d", gaveUp, tried)
	}
}

func TestSubtractHoles(t *testing.T) {
	var holes []Polygon
	for i := range 9 {
		corner := Point{float64(2 + 5*(i%3)), float64(2 + 5*(i/3))}
		holes = append(holes, Rect{corner, corner.Add(Point{2, 2})}.Polygon())
	}
	parts, ok := Subtract(Rect{Max: Point{16, 16}}.Polygon(), holes...)
	if !ok || len(parts) != 1 || parts[0].Area() != 256-36 {
		t.Errorf("got %v, %v", parts, ok)
	}
}

func TestChainKeepsEverySegmentOnce(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		var segments []Segment
		want := map[Segment]int{}
		for _, n := range rapid.SliceOf(rapid.IntRange(0, 255)).Draw(t, "segments") {
			s := Segment{Point{float64(n & 3), float64(n >> 2 & 3)}, Point{float64(n >> 4 & 3), float64(n >> 6)}}
			if segments = append(segments, s); s.A != s.B {
				want[s], want[Segment{s.B, s.A}] = 1, 1
			}
		}
		for _, line := range Chain(segments) {
			for _, s := range Segments(line) {
				want[s]--
				want[Segment{s.B, s.A}]--
			}
		}
		for s, left := range want {
			if left != 0 {
				t.Fatalf("%v is there %d times", s, 1-left)
			}
		}
	})
}

func TestACrossingIsFoundAnywhereInALongOutline(t *testing.T) {
	const corners = 200
	for swapped := range corners {
		ring := make(Polygon, corners)
		for i := range ring {
			ring[i].Y, ring[i].X = math.Sincos(2 * math.Pi * float64(i) / corners)
		}
		if _, _, found := ring.SelfCrossing(); found {
			t.Fatal("a circle crosses itself")
		}
		next := (swapped + 1) % corners
		ring[swapped], ring[next] = ring[next], ring[swapped]
		if _, _, found := ring.SelfCrossing(); !found {
			t.Errorf("nothing is found with corners %d and %d swapped", swapped, next)
		}
	}
}

func TestAnIndexFindsWhatTryingAllWould(t *testing.T) {
	rect := rapid.Custom(func(t *rapid.T) Rect {
		xy := rapid.SliceOfN(rapid.Float64Range(-50, 50), 4, 4).Draw(t, "corners")
		return Bounds([]Point{{xy[0], xy[1]}, {xy[2], xy[3]}})
	})
	proptest.Check(t, func(t *rapid.T) {
		rects, asked := rapid.SliceOfN(rect, 0, 100).Draw(t, "rects"), rect.Draw(t, "asked")
		found := slices.Collect(NewIndex(rects).Overlapping(asked))
		for i, r := range rects {
			if slices.Contains(found, i) != r.Overlaps(asked) {
				t.Fatalf("%v and %v: found %v", r, asked, found)
			}
		}
	})
}
