package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/fixed"
)

// The Fresnel rule is from Kazakovtsev, "Wireless coverage optimization based
// on data provided by built-in measurement tools": loss grows with the blocked
// share of the first zone up to a quarter, and is whole above that.
//
// For several walls this is taken as the mean loss over the worst-blocked
// quarter of the zone. That equals the paper's rule for one wall, counts a wall
// drawn in pieces once, and never lets an added wall raise the signal.
const wholeLossShare = fixed.One / 4

// shareBefore is the share of the zone that lies to the right of a wall's end.
// That is sideM to the left of the path, a share t of the way along.
func shareBefore(sideM, t, zoneScale float64) fixed.Number {
	if math.Abs(sideM) < nearM {
		return fixed.One / 2
	}
	radiusSquared, sideSquared := zoneScale*t*(1-t), sideM*sideM
	switch {
	case sideSquared < radiusSquared:
		halfChordM := fixed.Sqrt(radiusSquared - sideSquared)
		return fixed.One/2 + fixed.From((sideM*halfChordM*fixed.Inverse(radiusSquared)+fixed.Atan2(sideM, halfChordM))*(1/math.Pi))
	case math.Signbit(sideM):
		return 0
	}
	return fixed.One
}

// A fresnelZone gathers the walls that block a part of one path's zone.
type fresnelZone struct {
	walls  []partialWall
	edges  []fixed.Number
	strips []strip
	// meanDB is the loss over the whole zone, which that over its worst quarter is never under.
	meanDB fixed.Number
}

// A partialWall blocks the zone between two shares of its area.
type partialWall struct {
	from, to fixed.Number
	segment  *segment
}

func (w *partialWall) blocks(s strip) bool { return w.from <= s.from && s.from < w.to }

// A strip is a part of the zone that the same walls block throughout.
type strip struct{ from, share, lossDB fixed.Number }

func (z *fresnelZone) reset() { z.walls, z.meanDB = z.walls[:0], 0 }

// add keeps a wall that blocks a part of the zone, between two shares of its area.
func (z *fresnelZone) add(a, b fixed.Number, s *segment) (whole bool) {
	if a == 0 && b == fixed.One {
		return true
	}
	if a != b {
		z.walls = append(z.walls, partialWall{min(a, b), max(a, b), s})
		z.meanDB += (a - b).Abs().Mul(s.fixedLossDB)
	}
	return false
}

// lossDB is the loss from the gathered walls. It adds their shares to path, if there is one.
func (z *fresnelZone) lossDB(path *Path) float64 {
	worst := z.worstQuarter()
	lossDB := 0.0
	for _, w := range z.walls {
		var share fixed.Number
		for _, s := range worst {
			if w.blocks(s) {
				share += s.share
			}
		}
		if share == 0 {
			continue
		}
		amount := (share * (fixed.One / wholeLossShare)).Float()
		lossDB += amount * w.segment.lossDB
		if path != nil {
			path.Walls = append(path.Walls, Crossing{Index: w.segment.wall, Amount: amount})
		}
	}
	return lossDB
}

func (z *fresnelZone) worstQuarter() []strip {
	z.edges, z.strips = z.edges[:0], z.strips[:0]
	for _, w := range z.walls {
		z.edges = append(z.edges, w.from, w.to)
	}
	slices.Sort(z.edges)
	for i := 1; i < len(z.edges); i++ {
		s := strip{from: z.edges[i-1], share: z.edges[i] - z.edges[i-1]}
		blocked := false
		for _, w := range z.walls {
			if w.blocks(s) {
				s.lossDB += w.segment.fixedLossDB
				blocked = true
			}
		}
		if blocked && s.share > 0 {
			z.strips = append(z.strips, s)
		}
	}
	slices.SortStableFunc(z.strips, func(a, b strip) int { return cmp.Compare(b.lossDB, a.lossDB) })
	left := wholeLossShare
	for i := range z.strips {
		if z.strips[i].share >= left {
			z.strips[i].share = left
			return z.strips[:i+1]
		}
		left -= z.strips[i].share
	}
	return z.strips
}
