package model

import (
	"math/bits"
	"slices"

	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	sectors = 256
	// indexAfterPaths is how many paths a viewpoint follows before an index pays for
	// itself. Calibration often wants only a few from each.
	indexAfterPaths = 24
	// manyWalls on a floor are too many for each viewpoint to sort.
	manyWalls = 2000
	// firstReachM is how far round a viewpoint such a floor is first indexed.
	firstReachM = 8
)

// A wallIndex lists one floor's walls by their direction from a viewpoint, so
// that a path meets only the few walls that lie its way, nearest first.
type wallIndex struct {
	asked   int
	reachM  float64 // how far from the viewpoint it holds every wall, on a floor with many
	walls   []coarseWall
	all     []int32 // these and the entries index walls
	entries []int32
	starts  []int32 // where each sector begins in entries
}

// extendTo makes sure that the index holds every wall that a ray may touch within some distance.
// Of a floor with very many it takes only those nearby, since most viewpoints never look at the rest.
func (x *wallIndex) extendTo(v *Viewpoint, floor int, exact *lazyRay, withinM float64) {
	segments, nearby := v.propagator.segments[floor], v.propagator.nearby[floor]
	if nearby == nil {
		if x.all == nil {
			every := make([]int, len(segments))
			for i := range every {
				every[i] = i
			}
			x.fill(v, segments, every)
		}
		return
	}
	r := exact.from(v)
	// The Fresnel zone's radius is at most √(λd)/2, which is under λ + d/16.
	if neededM := min(withinM, r.planM+1+v.wavelengthM+r.distanceM/16); neededM > x.reachM {
		const growth = 1.6
		*x = wallIndex{asked: x.asked, reachM: growth * neededM}
		x.fill(v, segments, slices.Collect(nearby().Overlapping(plane.Rect{Min: v.origin, Max: v.origin}.Grow(x.reachM))))
	}
}

// fill takes the chosen segments, nearest first.
func (x *wallIndex) fill(v *Viewpoint, segments []segment, chosen []int) {
	// Plain integers sort several times as fast as anything with a comparison.
	const indexBits = 22
	keys := make([]int64, len(chosen))
	for i, k := range chosen {
		keys[i] = v.coarseWall(&segments[k]).nearest<<indexBits | int64(k)
	}
	slices.Sort(keys)
	x.walls, x.all = make([]coarseWall, len(keys)), make([]int32, len(keys))
	for i, key := range keys {
		x.walls[i], x.all[i] = v.coarseWall(&segments[key&(1<<indexBits-1)]), int32(i)
	}
}

// towards lists the walls that may touch a ray or its Fresnel zone.
func (x *wallIndex) towards(v *Viewpoint, r *coarseRay) []int32 {
	// The index allows for the zone of a path up to 60° steep; steeper ones are short on the plan.
	if r.steep {
		return x.all
	}
	if x.starts == nil {
		x.asked++
		if x.asked < indexAfterPaths {
			return x.all
		}
		x.build(v)
	}
	sector := sectorOf(int64(r.along.x), int64(r.along.y))
	return x.entries[x.starts[sector]:x.starts[sector+1]]
}

func (x *wallIndex) build(v *Viewpoint) {
	type arc struct{ first, count int }
	arcs := make([]arc, len(x.walls))
	x.starts = make([]int32, sectors+1)
	for i := range x.walls {
		first, count := x.walls[i].sectors(v.wavelength)
		arcs[i] = arc{first, count}
		for k := range count {
			x.starts[(first+k)%sectors+1]++
		}
	}
	for sector := range sectors {
		x.starts[sector+1] += x.starts[sector]
	}
	x.entries = make([]int32, x.starts[sectors])
	next := slices.Clone(x.starts)
	for _, i := range x.all {
		for k := range arcs[i].count {
			sector := (arcs[i].first + k) % sectors
			x.entries[next[sector]] = i
			next[sector]++
		}
	}
}

// sectors gives the run of sectors whose paths a wall may touch.
func (w *coarseWall) sectors(wavelength int64) (first, count int) {
	// At distance d the zone's radius is under sqrt(2 λ d), for the slopes that use the index.
	// Rounding moves the wall's ends, and the ray as it passes them, by a few steps more.
	const rounding, sineBits = 6, 10
	reach := rootAbove(2*wavelength*w.nearest>>wavelengthBits+1) + rounding
	if 10*reach > 7*w.nearest { // also where the wall touches the viewpoint
		return 0, sectors
	}
	// Each end is turned outwards by an angle whose sine is at least reach/nearest.
	sine := reach<<sineBits/w.nearest + 1
	cosine := 1<<sineBits - sine*sine>>sineBits - 1
	turned := func(p coarsePoint, sine int64) int {
		return sectorOf(int64(p.x)*cosine-int64(p.y)*sine, int64(p.y)*cosine+int64(p.x)*sine)
	}
	first, last := turned(w.a, -sine), turned(w.b, sine)
	return first, (last-first+sectors)%sectors + 1
}

// sectorOf numbers directions anticlockwise. The sectors are equal steps round a diamond, which needs no trigonometry.
func sectorOf(x, y int64) int {
	const quarter = sectors / 4
	up, size := max(y, -y), max(x, -x)+max(y, -y)
	// Routers divide only 32 bits by themselves.
	excess := max(0, bits.Len64(uint64(size))-24)
	turn := min(int(int32(up>>excess)*quarter/int32(size>>excess)), quarter-1)
	if x < 0 {
		turn = 2*quarter - 1 - turn
	}
	if y < 0 {
		turn = sectors - 1 - turn
	}
	return turn
}
