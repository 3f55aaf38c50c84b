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

// A set is pieces that can be searched by place.
type set struct {
	all   []linework.Wall
	index *linework.Index
}

func (s *sheet) indexed(pieces []linework.Wall) set {
	return set{pieces, s.NewIndex(pieces, thickestM*0.6)}
}

// near lists the pieces whose bodies may reach a segment, and some others.
func (s set) near(to plane.Segment) []linework.Wall { return pick(s.all, s.index.Near(to)) }

// covers reports whether a point is in one of the pieces, or within a margin of it.
func (s set) covers(p plane.Point, margin float64) bool {
	return slices.ContainsFunc(s.near(plane.Segment{A: p, B: p}), func(w linework.Wall) bool { return covers(w, p, margin) })
}

// uncovered gives the parts of a piece that no piece of the set runs along.
func (s set) uncovered(w linework.Wall, margin float64) (parts []linework.Wall) {
	frame, lengthM := w.Frame(), w.Length()
	hidden := []plane.Segment{{A: plane.Point{X: lengthM}, B: plane.Point{X: lengthM}}}
	for _, other := range s.near(w.Segment) {
		local := rightwards(frame.Local(other.Segment))
		middle := (max(local.A.X, 0) + min(local.B.X, lengthM)) / 2
		if w.SineTo(other) < 0.2 && local.WidthWithin(lengthM) > 0 && math.Abs(local.YAt(middle)) < (w.Thickness+other.Thickness)/2+margin {
			hidden = append(hidden, local)
		}
	}
	slices.SortFunc(hidden, func(a, b plane.Segment) int { return cmp.Compare(a.A.X, b.A.X) })
	from := 0.0
	for _, h := range hidden {
		if h.A.X > from+0.1 {
			w.A, w.B = frame.World(from, 0), frame.World(h.A.X, 0)
			parts = append(parts, w)
		}
		from = max(from, h.B.X)
	}
	return parts
}

// linesAlong is how many of the pieces mostly run along a wall, within its thickness. It is 0 if they leave much of it bare.
func (s set) linesAlong(w linework.Wall, margin float64) int {
	const parts = 20
	var counts [parts]int
	frame, lengthM := w.Frame(), w.Length()
	for _, line := range s.near(w.Segment) {
		if w.SineTo(line) > 0.1 {
			continue
		}
		local := frame.Local(line.Segment)
		for part := range parts {
			x := (float64(part) + 0.5) / parts * lengthM
			if (local.A.X < x) != (local.B.X < x) && math.Abs(local.YAt(x)) < w.Thickness/2+margin {
				counts[part]++
			}
		}
	}
	slices.Sort(counts[:])
	if counts[parts/5] == 0 {
		return 0
	}
	return counts[parts/2]
}

// hit finds the nearest piece that a ray crosses, and how far off it is. That is +Inf for none.
func hit(pieces []linework.Wall, from, ahead plane.Point) (piece int, distance float64) {
	piece, distance = -1, math.Inf(1)
	for i, w := range pieces {
		a, b := ahead.Cross(w.A.Sub(from)), ahead.Cross(w.B.Sub(from))
		if (a < 0) != (b < 0) {
			if d := ahead.Dot(w.At(a / (a - b)).Sub(from)); d > 0 && d < distance {
				piece, distance = i, d
			}
		}
	}
	return piece, distance
}

// exposed reports whether a piece looks out of the building that the set's walls make.
func (s set) exposed(w linework.Wall) bool {
	for _, side := range []plane.Point{w.Direction().Left(), w.Direction().Left().Times(-1)} {
		open := 0
		for _, turn := range []float64{-0.6, -0.3, 0, 0.3, 0.6} {
			if piece, _ := hit(s.all, w.At(0.5).Add(side.Times(w.Thickness/2+0.1)), side.Turned(turn)); piece < 0 {
				open++
			}
		}
		if open >= 2 {
			return true
		}
	}
	return false
}

func rightwards(s plane.Segment) plane.Segment {
	if s.A.X > s.B.X {
		return s.Reversed()
	}
	return s
}

func totalLength(pieces []linework.Wall) (sum float64) {
	for _, w := range pieces {
		sum += w.Length()
	}
	return sum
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

// groups is a union-find forest.
type groups []int

func newGroups(count int) groups {
	g := make(groups, count)
	for i := range g {
		g[i] = i
	}
	return g
}

func (g groups) root(i int) int {
	for ; g[i] != i; i = g[i] {
		g[i] = g[g[i]]
	}
	return i
}

func (g groups) join(a, b int) { g[g.root(a)] = g.root(b) }

// members lists each group, in the order of their first members.
func (g groups) members() [][]int {
	var all [][]int
	place := map[int]int{}
	for i := range g {
		if _, seen := place[g.root(i)]; !seen {
			place[g.root(i)], all = len(all), append(all, nil)
		}
		all[place[g.root(i)]] = append(all[place[g.root(i)]], i)
	}
	return all
}
