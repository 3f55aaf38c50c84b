package model

import (
	"cmp"
	"math"
	"slices"
)

// The Fresnel rule is from Kazakovtsev, "Wireless coverage optimization based
// on data provided by built-in measurement tools": loss grows with the blocked
// share of the first zone up to a quarter, and is whole above that.
//
// For several walls this is taken as the mean loss over the worst-blocked
// quarter of the zone. That equals the paper's rule for one wall, counts a wall
// drawn in pieces once, and never lets an added wall raise the signal.
const wholeLossShare = 0.25

// acrossZone places a wall's end across the zone, from -1 at one edge to 1 at
// the other. It lies sideM off the path, a share t of the way along.
func acrossZone(sideM, t, zoneScale float64) float64 {
	if math.Abs(sideM) < nearM {
		return 0
	}
	if radiusSquared := zoneScale * t * (1 - t); sideM*sideM < radiusSquared {
		return sideM / math.Sqrt(radiusSquared)
	}
	return math.Copysign(1, sideM)
}

// areaBefore is the share of a unit disc to the left of x.
func areaBefore(x float64) float64 { return 0.5 + (x*math.Sqrt(1-x*x)+math.Asin(x))/math.Pi }

// A fresnelZone gathers the walls that block a part of one path's zone.
type fresnelZone struct {
	walls  []partialWall
	edges  []float64
	strips []strip
}

// A partialWall blocks the zone between two shares of its area.
type partialWall struct {
	from, to float64
	segment  *segment
}

// A strip is a part of the zone that the same walls block throughout.
type strip struct{ middle, share, lossDB float64 }

func (z *fresnelZone) reset() { z.walls = z.walls[:0] }

func (z *fresnelZone) add(left, right float64, s *segment) {
	if left != right {
		z.walls = append(z.walls, partialWall{areaBefore(min(left, right)), areaBefore(max(left, right)), s})
	}
}

// lossDB is the loss from the gathered walls. It adds their shares to path, if there is one.
func (z *fresnelZone) lossDB(path *Path) float64 {
	if len(z.walls) == 0 {
		return 0
	}
	worst := z.worstQuarter()
	lossDB := 0.0
	for _, w := range z.walls {
		amount := 0.0
		for _, s := range worst {
			if w.from < s.middle && s.middle < w.to {
				amount += s.share / wholeLossShare
			}
		}
		lossDB += amount * w.segment.lossDB
		if path != nil && amount > 0 {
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
		s := strip{middle: (z.edges[i-1] + z.edges[i]) / 2, share: z.edges[i] - z.edges[i-1]}
		blocked := false
		for _, w := range z.walls {
			if w.from < s.middle && s.middle < w.to {
				s.lossDB += w.segment.lossDB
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
