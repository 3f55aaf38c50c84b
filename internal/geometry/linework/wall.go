// Package linework turns the lines of a drawing into walls: it makes one wall
// of several drawn lines, closes corners, and finds a building's outline.
package linework

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// A Wall is a straight piece of wall, by its middle line.
type Wall struct {
	plane.Segment
	Thickness float64 // 0 for a single line
	Kind      int     // the caller's own; where walls become one, that of the longest
}

// Scaled is the wall in a unit 1/k times as long.
func (w Wall) Scaled(k float64) Wall {
	return Wall{plane.Segment{A: w.A.Times(k), B: w.B.Times(k)}, w.Thickness * k, w.Kind}
}

// SineTo is the sine of the angle between two walls, without its sign.
func (w Wall) SineTo(other Wall) float64 { return math.Abs(w.Direction().Cross(other.Direction())) }

// LongestFirst orders walls for sorting.
func LongestFirst(a, b Wall) int { return cmp.Compare(b.Length(), a.Length()) }

// TotalLength adds up the walls' lengths.
func TotalLength(walls []Wall) (length float64) {
	for _, w := range walls {
		length += w.Length()
	}
	return length
}

// Ends lists both ends of every wall.
func Ends(walls []Wall) []plane.Point {
	ends := make([]plane.Point, 0, 2*len(walls))
	for _, w := range walls {
		ends = append(ends, w.A, w.B)
	}
	return ends
}

// CoreBounds leaves out the outermost twentieth of the walls' ends on each
// side, so that strays in a drawing cannot stretch it.
func CoreBounds(walls []Wall) plane.Rect {
	if len(walls) == 0 {
		return plane.Rect{}
	}
	var xs, ys []float64
	for _, p := range Ends(walls) {
		xs, ys = append(xs, p.X), append(ys, p.Y)
	}
	slices.Sort(xs)
	slices.Sort(ys)
	first := len(xs) / 20
	last := len(xs) - 1 - first
	return plane.Rect{Min: plane.Point{X: xs[first], Y: ys[first]}, Max: plane.Point{X: xs[last], Y: ys[last]}}
}

// WithoutStrays drops the walls further from the middle of the drawing than reach gives for its diagonal.
func WithoutStrays(walls []Wall, reach func(diagonal float64) float64) []Wall {
	core := CoreBounds(walls)
	middle, limit := core.Centre(), reach(core.Size().Length())
	return slices.DeleteFunc(slices.Clone(walls), func(w Wall) bool {
		return !w.A.Sub(middle).Within(limit) || !w.B.Sub(middle).Within(limit)
	})
}

// MainAngle is the direction, in radians and within an eighth of a turn of the
// x axis, that most of the walls' length runs along or square to.
func MainAngle(walls []Wall) float64 {
	// Four times the angle makes the four square directions one.
	quadruple := func(w Wall) float64 { return 4 * w.Vector().Angle() }
	const bins = 90
	var lengths [bins]float64
	for _, w := range walls {
		bin := int(math.Round(quadruple(w)/(2*math.Pi)*bins)) + 3*bins
		for near, weight := range []float64{1, 2, 1} {
			lengths[(bin+near-1)%bins] += weight * w.Length()
		}
	}
	peak := float64(slices.Index(lengths[:], slices.Max(lengths[:]))) * 2 * math.Pi / bins
	var sum plane.Point
	for _, w := range walls {
		if angle := quadruple(w); math.Abs(math.Remainder(angle-peak, 2*math.Pi)) < 3*math.Pi/bins {
			sum = sum.Add(plane.Point{X: w.Length()}.Turned(angle))
		}
	}
	return sum.Angle() / 4
}
