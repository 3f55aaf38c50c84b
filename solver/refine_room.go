package solver

import (
	"math"

	"github.com/apscout/apscout/model"
)

const (
	// An AP keeps this far from walls, where a model would let it serve both
	// sides, and from the edges of mounting areas and forbidden regions.
	wallClearanceM = 0.2
	edgeClearanceM = 0.05
)

// A room is where in a mounting area an AP may stand.
type room struct {
	area      model.Polygon
	forbidden []model.Polygon
	walls     [][2]model.Point
}

// roomIn describes the part of a candidate's area that lies within a rectangle.
func (j *job) roomIn(c *model.Candidate, within model.Rect) room {
	r := room{area: c.Polygon}
	within = within.Grow(1)
	matters := func(g model.Polygon) bool {
		b := g.Bounds()
		return b.Max.X > within.Min.X && b.Min.X < within.Max.X && b.Max.Y > within.Min.Y && b.Min.Y < within.Max.Y
	}
	for _, region := range j.site.Forbidden {
		if region.Floor == c.Floor && matters(region.Polygon) {
			r.forbidden = append(r.forbidden, region.Polygon)
		}
	}
	for _, w := range j.site.Floors[c.Floor].Walls {
		for i := 1; i < len(w.Points); i++ {
			if matters(w.Points[i-1 : i+1]) {
				r.walls = append(r.walls, [2]model.Point(w.Points[i-1:i+1]))
			}
		}
	}
	return r
}

// trespassM is how far a point is from being allowed, for an ℓ1 penalty.
func (r *room) trespassM(at model.Point) (sum float64) {
	sum = max(0, edgeClearanceM-depthM(r.area, at))
	for _, region := range r.forbidden {
		sum += max(0, edgeClearanceM+depthM(region, at))
	}
	for _, w := range r.walls {
		sum += max(0, wallClearanceM-offSegmentM(at, w[0], w[1]))
	}
	return sum
}

// depthM is how far a point lies inside a polygon; outside, it is negative.
func depthM(g model.Polygon, p model.Point) float64 {
	nearest := math.Inf(1)
	for i, a := range g {
		nearest = min(nearest, offSegmentM(p, a, g[(i+1)%len(g)]))
	}
	if g.Contains(p) {
		return nearest
	}
	return -nearest
}

func offSegmentM(p, a, b model.Point) float64 {
	dx, dy, t := b.X-a.X, b.Y-a.Y, 0.0
	if a != b {
		t = max(0, min(1, ((p.X-a.X)*dx+(p.Y-a.Y)*dy)/(dx*dx+dy*dy)))
	}
	return p.DistanceM(model.Point{X: a.X + t*dx, Y: a.Y + t*dy})
}
