package walltrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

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

// looseEnds lists the ends of pieces that meet no other.
func (s set) looseEnds(margin float64) (loose []plane.Point) {
	for _, w := range s.all {
		for _, p := range []plane.Point{w.A, w.B} {
			if !slices.ContainsFunc(s.near(plane.Segment{A: p, B: p}), func(other linework.Wall) bool { return other != w && covers(other, p, margin) }) {
				loose = append(loose, p)
			}
		}
	}
	return loose
}

// touching groups the pieces whose bodies come within a margin of each other.
func (s *sheet) touching(pieces []linework.Wall, margin float64) [][]linework.Wall {
	index, joined := s.indexed(pieces).index, newGroups(len(pieces))
	for i, w := range pieces {
		for _, k := range index.Near(w.Segment) {
			if k < i && touch(w, pieces[k], margin) {
				joined.join(i, k)
			}
		}
	}
	var all [][]linework.Wall
	for _, members := range joined.members() {
		all = append(all, pick(pieces, members))
	}
	return all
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

// apartFrom drops the pieces that lie in some walls.
func (s *sheet) apartFrom(pieces, walls []linework.Wall) []linework.Wall {
	index := s.NewIndex(walls, thickestM)
	return slices.DeleteFunc(slices.Clone(pieces), func(w linework.Wall) bool {
		return shareCovered(w, pick(walls, index.Near(w.Segment)), w.Thickness/2+s.grainM) > 0.6
	})
}
