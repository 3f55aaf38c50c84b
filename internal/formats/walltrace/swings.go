package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A swing is a door as plans draw it: a leaf standing open, and the quarter circle that it sweeps.
type swing struct{ hinge, open, shut plane.Point }

func (s swing) width() float64 { return s.hinge.Distance(s.open) }

// swings finds doors by their leaves, in pixels. It needs no scale.
func (r *raster) swings(edges []linework.Wall) []swing {
	var found []swing
	for _, e := range edges {
		if e.Length() < 10*r.grain() || e.Length() > r.longerSide()/5 {
			continue
		}
		for _, leaf := range ends(e) {
			for _, side := range []float64{1, -1} {
				s := swing{leaf.A, leaf.B, leaf.A.Add(leaf.Vector().Left().Times(side))}
				same := func(other swing) bool {
					return other.hinge.Distance(s.hinge) < s.width()/3 && other.open.Add(other.shut).Distance(s.open.Add(s.shut)) < s.width()
				}
				if r.hasArc(s.hinge, s.open, side, 0.9) && !slices.ContainsFunc(found, same) {
					found = append(found, s)
				}
			}
		}
	}
	return found
}

// hasArc reports whether a share of a quarter circle is drawn, from a point round a centre. Side 1 is anticlockwise.
func (r *raster) hasArc(centre, from plane.Point, side, share float64) bool {
	const samples = 12
	spoke := plane.Segment{A: centre, B: from}
	radius, allowed := spoke.Length(), int((1-share)*samples)
	slack := 2*r.grain() + 0.15*radius
	for i := range samples {
		// The ends are left out, where the leaf and the wall are.
		out := spoke.Direction().Turned(side * (0.2 + 1.17*float64(i)/(samples-1)))
		if along, ok := r.lineAcross(centre.Add(out.Times(radius-slack)), out, 2*slack); ok {
			// Once found, the arc must go on smoothly.
			radius, slack = radius-slack+along, 2*r.grain()+0.03*radius
		} else if allowed--; allowed < 0 {
			return false
		}
	}
	return true
}

// lineAcross finds how far along a short way a drawn line, with both of its edges, crosses it squarely.
func (r *raster) lineAcross(from, ahead plane.Point, length float64) (along float64, ok bool) {
	entered := math.NaN()
	for ; along <= length; along++ {
		p := from.Add(ahead.Times(along))
		gx, gy := r.gradient(int(p.X), int(p.Y))
		if step(gx, gy) < faintest {
			continue
		}
		switch g := (plane.Point{X: float64(gx), Y: float64(gy)}); {
		case math.Abs(g.Cross(ahead)) > 0.36*math.Abs(g.Dot(ahead)):
		case g.Dot(ahead) < 0:
			entered = along
		case along > entered:
			return (entered + along) / 2, true
		}
	}
	return 0, false
}

// withSwings adds the doors that are drawn between two walls and have not been found as gaps.
func (s *sheet) withSwings(walls []linework.Wall) []linework.Wall {
	const jambM = 0.4
	for _, drawn := range s.swings {
		standing := s.indexed(walls)
		shut := linework.Wall{Segment: plane.Segment{A: drawn.hinge, B: drawn.shut}, Kind: door}.Scaled(s.pixelM)
		shut.Thickness = 0.1
		if width := shut.Length(); width > 0.5 && width < 1.4 && standing.covers(shut.A, jambM) && standing.covers(shut.B, jambM) &&
			linework.TotalLength(standing.uncovered(shut, 0.15)) > 0.7*width && !standing.covers(shut.At(0.5), 0.1) {
			walls = append(walls, squared(shut, s.mainAngle, 0.1))
		}
	}
	return walls
}
