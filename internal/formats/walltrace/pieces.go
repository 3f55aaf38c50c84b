package walltrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// The kinds of piece. The first three go from the least like a wall.
const (
	single = iota // one thin line
	double        // lines side by side
	solid         // filled with the walls' own ink
	door
	window
)

// gapBetween is the least distance between the middle lines of two pieces that do not cross.
func gapBetween(a, b linework.Wall) float64 {
	return min(a.Distance(b.A), a.Distance(b.B), b.Distance(a.A), b.Distance(a.B))
}

// touch reports whether two pieces come within a margin of each other, or cross.
func touch(a, b linework.Wall, margin float64) bool {
	parts := func(a, b linework.Wall) bool {
		return (a.Vector().Cross(b.A.Sub(a.A)) < 0) != (a.Vector().Cross(b.B.Sub(a.A)) < 0)
	}
	return gapBetween(a, b) < max(a.Thickness, b.Thickness)/2+margin || parts(a, b) && parts(b, a)
}

// beside gives how far to the left of w another piece runs, if it does so for most of w's length.
func beside(w, other linework.Wall) (offset float64, ok bool) {
	local := w.Frame().Local(other.Segment)
	return local.YAt(w.Length() / 2), w.SineTo(other) < 0.1 && local.WidthWithin(w.Length()) > 0.7*w.Length()
}

// covers reports whether a point is in the body of a piece, or within a margin of it.
func covers(w linework.Wall, p plane.Point, margin float64) bool {
	ahead, p := w.Direction(), p.Sub(w.At(0.5))
	return math.Abs(ahead.Cross(p)) <= w.Thickness/2+margin && math.Abs(ahead.Dot(p)) <= w.Length()/2+margin
}

// shareCovered is how much of a piece's middle line lies in the bodies of some others.
func shareCovered(w linework.Wall, others []linework.Wall, margin float64) float64 {
	const samples = 10
	covered := 0.0
	for i := range samples {
		p := w.At((float64(i) + 0.5) / samples)
		if slices.ContainsFunc(others, func(other linework.Wall) bool { return covers(other, p, margin) }) {
			covered++
		}
	}
	return covered / samples
}

// ends gives a piece twice, running towards each of its ends.
func ends(w linework.Wall) [2]plane.Segment { return [2]plane.Segment{w.Reversed(), w.Segment} }

func pick(pieces []linework.Wall, indices []int) []linework.Wall {
	picked := make([]linework.Wall, len(indices))
	for i, k := range indices {
		picked[i] = pieces[k]
	}
	return picked
}

func rightwards(s plane.Segment) plane.Segment {
	if s.A.X > s.B.X {
		return s.Reversed()
	}
	return s
}

func scaled(pieces []linework.Wall, k float64) []linework.Wall {
	for i, w := range pieces {
		pieces[i] = w.Scaled(k)
	}
	return pieces
}

// A sample is a value with its weight.
type sample struct{ value, weight float64 }

// quantile is the value under which a share of the weight lies, or 0 with no samples.
func quantile(samples []sample, share float64) float64 {
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.value, b.value) })
	rest := 0.0
	for _, s := range samples {
		rest += share * s.weight
	}
	for _, s := range samples {
		if rest -= s.weight; rest <= 0 {
			return s.value
		}
	}
	return 0
}

// thicknessAt is a quantile of the thickness of the pieces of at least some length.
func thicknessAt(pieces []linework.Wall, share, leastLength float64) float64 {
	var samples []sample
	for _, w := range pieces {
		if w.Length() >= leastLength {
			samples = append(samples, sample{w.Thickness, w.Length()})
		}
	}
	return quantile(samples, share)
}
