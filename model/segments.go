package model

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// sameLineM is how close two walls must be along their length to be one wall drawn twice.
const sameLineM = 1e-3

// A segment is one straight piece of a wall.
type segment struct {
	plane.Segment
	bottomM, topM float64
	lossDB        float64
	wall          int

	// These are for the coarse geometry. A path between the two altitudes is surely level with it.
	coarseA, coarseB coarsePoint
	bottom, top      fixed.Number
	fixedLossDB      fixed.Number
}

func (s *segment) setCoarse() {
	const margin = fixed.One >> 16
	s.coarseA, s.coarseB = coarse(s.A), coarse(s.B)
	s.fixedLossDB = fixed.From(s.lossDB)
	s.bottom, s.top = fixed.From(s.bottomM)+margin, fixed.From(s.topM)-margin
}

// floorSegments cuts a floor's walls into straight pieces. Where walls lie on
// top of each other, as when two rooms are each drawn whole, only the one that
// absorbs most is kept.
func floorSegments(site *Site, floor, firstWall int, wallDB []float64) []segment {
	all := make([]segment, 0, len(site.Floors[floor].Walls))
	for i, wall := range site.Floors[floor].Walls {
		bottomM, topM := site.altitudeRange(floor, wall.HeightM)
		for _, piece := range plane.Segments(Polygon(wall.Points).plane()) {
			if piece.Length() > nearM {
				all = append(all, segment{Segment: piece, bottomM: bottomM, topM: topM, lossDB: wallDB[firstWall+i], wall: firstWall + i})
			}
		}
	}
	// Table values decide, so that fitting the losses never changes which wall is kept.
	tableDB := make([]float64, len(site.Floors[floor].Walls))
	for i, wall := range site.Floors[floor].Walls {
		tableDB[i] = site.Materials[wall.Material].LossDB.In(site.Band)
	}
	slices.SortStableFunc(all, func(p, q segment) int { return cmp.Compare(tableDB[q.wall-firstWall], tableDB[p.wall-firstWall]) })

	index, kept := indexOf(all), make([]segment, 0, len(all))
	var stronger []int
	for i, s := range all {
		stronger = stronger[:0]
		for k := range index.Overlapping(s.bounds()) {
			if k < i && all[k].inLineWith(&s) {
				stronger = append(stronger, k)
			}
		}
		slices.Sort(stronger)
		pieces := []segment{s}
		for _, k := range stronger {
			pieces = all[k].cutFrom(pieces)
		}
		kept = append(kept, pieces...)
	}
	for i := range kept {
		kept[i].setCoarse()
	}
	return kept
}

func (s *segment) bounds() plane.Rect { return plane.Bounds([]plane.Point{s.A, s.B}).Grow(sameLineM) }

func indexOf(segments []segment) *plane.Index {
	bounds := make([]plane.Rect, len(segments))
	for i := range segments {
		bounds[i] = segments[i].bounds()
	}
	return plane.NewIndex(bounds)
}

func (s *segment) inLineWith(other *segment) bool {
	along := s.Vector()
	limit := sameLineM * sameLineM * along.Dot(along)
	u, v := along.Cross(other.A.Sub(s.A)), along.Cross(other.B.Sub(s.A))
	return u*u <= limit && v*v <= limit
}

// cutFrom removes s from pieces that lie on its line.
func (s *segment) cutFrom(pieces []segment) []segment {
	var rest []segment
	for _, p := range pieces {
		lengthM, ahead := p.Length(), p.Direction()
		near, far := s.A, s.B
		if ahead.Dot(far.Sub(near)) < 0 {
			near, far = far, near
		}
		startM, endM := ahead.Dot(near.Sub(p.A)), ahead.Dot(far.Sub(p.A))
		if min(endM, lengthM)-max(startM, 0) <= nearM || p.bottomM >= s.topM {
			rest = append(rest, p)
			continue
		}
		before, above, after := p, p, p
		if startM > nearM {
			before.B, above.A = near, near
			rest = append(rest, before)
		}
		if lengthM-endM > nearM {
			after.A, above.B = far, far
			rest = append(rest, after)
		}
		if p.topM > s.topM {
			above.bottomM = s.topM
			rest = append(rest, above)
		}
	}
	return rest
}
