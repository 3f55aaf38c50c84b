package plane

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// A Polygon is an area; its last corner joins its first.
type Polygon []Point

// edge is the side that leaves corner i.
func (g Polygon) edge(i int) Segment { return Segment{g[i], g[(i+1)%len(g)]} }

// Edges lists the sides that have a length, in order.
func (g Polygon) Edges() []Segment {
	if len(g) == 0 {
		return nil
	}
	return Segments(append(slices.Clip(g), g[0]))
}

// Area is positive where the corners run anticlockwise.
func (g Polygon) Area() float64 {
	twice := 0.0
	for i := 2; i < len(g); i++ {
		twice += g[i-1].Sub(g[0]).Cross(g[i].Sub(g[0]))
	}
	return twice / 2
}

// CrossingsAtY yields the x of each edge that crosses a horizontal line.
func (g Polygon) CrossingsAtY(y float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for i := range g {
			e := g.edge(i)
			if (e.A.Y > y) != (e.B.Y > y) && !yield(e.A.X+(y-e.A.Y)/(e.B.Y-e.A.Y)*(e.B.X-e.A.X)) {
				return
			}
		}
	}
}

// Contains reports whether p is inside, by the even-odd rule. A point on an
// edge that two polygons share belongs to exactly one of them.
func (g Polygon) Contains(p Point) bool {
	inside := false
	for x := range g.CrossingsAtY(p.Y) {
		if p.X < x {
			inside = !inside
		}
	}
	return inside
}

// Near reports whether p is inside, or less than a margin from the outline.
func (g Polygon) Near(p Point, margin float64) bool {
	for i := range g {
		if g.edge(i).Distance(p) < margin {
			return true
		}
	}
	return g.Contains(p)
}

// ShareInside is how much of a segment lies inside, between the shares t0 and t1 of its length.
func (g Polygon) ShareInside(s Segment, t0, t1 float64) float64 {
	var buffer [8]float64
	crossings, along := buffer[:0], s.Vector()
	previous := g[len(g)-1].Sub(s.A)
	for _, corner := range g {
		current := corner.Sub(s.A)
		if u, v := along.Cross(previous), along.Cross(current); (u > 0) != (v > 0) {
			at := Segment{previous, current}.At(u / (u - v))
			crossings = append(crossings, at.Dot(along)/along.Dot(along))
		}
		previous = current
	}
	slices.Sort(crossings)
	share := 0.0
	for i := 0; i+1 < len(crossings); i += 2 {
		share += max(0, min(t1, crossings[i+1])-max(t0, crossings[i]))
	}
	return share
}

// SelfCrossing finds two edges that cut through each other, by their first corners.
func (g Polygon) SelfCrossing() (first, second int, found bool) {
	// Edges that follow each other lie together, so most runs of them can be passed over whole.
	const run = 64
	var runs []Rect
	for from := 0; from < len(g) && len(g) > run; from += run {
		end := min(from+run, len(g))
		runs = append(runs, Bounds(append(slices.Clone(g[from:end]), g[end%len(g)])))
	}
	for i := range g {
		a, b := g[i], g[(i+1)%len(g)]
		for j := i + 2; j < len(g); j++ {
			if j%run == 0 && runs[j/run].misses(a, b) {
				j += run - 1
			} else if g.edge(i).crosses(g.edge(j)) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// misses reports whether two points lie beyond the same side of a rectangle.
func (r Rect) misses(a, b Point) bool {
	return max(a.X, b.X) < r.Min.X || min(a.X, b.X) > r.Max.X || max(a.Y, b.Y) < r.Min.Y || min(a.Y, b.Y) > r.Max.Y
}

// IsSimple reports whether the polygon has an area and no edges that cross.
func (g Polygon) IsSimple() bool {
	_, _, crossed := g.SelfCrossing()
	return !crossed && math.Abs(g.Area()) >= 1e-4
}

// compareDiagonally orders points from the lower left. The axis is skewed so that no two corners of a grid tie.
func compareDiagonally(p, q Point) int { return cmp.Compare(p.X+p.Y*1.01, q.X+q.Y*1.01) }

// Simplified is the polygon without the corners that stand out by less than tolerance.
func (g Polygon) Simplified(tolerance float64) Polygon {
	if len(g) < 3 {
		return g
	}
	// The ends of a line always stay, so start at a true corner.
	start := slices.Index(g, slices.MinFunc(g, compareDiagonally))
	line := Simplify(slices.Concat(g[start:], g[:start+1]), tolerance)
	return line[:len(line)-1]
}

// Hull is the smallest convex polygon round some points, by Andrew's monotone chain.
func Hull(points []Point) Polygon {
	points = slices.Clone(points)
	slices.SortFunc(points, func(p, q Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) })
	var hull Polygon
	for range 2 {
		var side []Point
		for _, p := range points {
			for n := len(side); n >= 2 && side[n-1].Sub(side[n-2]).Cross(p.Sub(side[n-2])) <= 0; n-- {
				side = side[:n-1]
			}
			side = append(side, p)
		}
		hull = append(hull, side[:max(0, len(side)-1)]...)
		slices.Reverse(points)
	}
	return hull
}
