package model

import (
	"cmp"
	"math"
	"slices"
)

const (
	fanSectors = 256
	// fanAfter is how many paths a viewpoint follows before an index pays for
	// itself. Calibration often wants only a few from each.
	fanAfter = 24
)

// A fan indexes one floor's walls by their direction from a viewpoint, so that
// a path meets only the few walls that lie its way, nearest first.
type fan struct {
	asked   int
	all     []fanEntry
	entries []fanEntry
	starts  []int32 // where each sector begins in entries
}

type fanEntry struct {
	segment  int32
	nearestM float32 // never more than the wall's true distance
}

// towards lists the walls that may touch a ray or its Fresnel zone.
func (f *fan) towards(v *Viewpoint, segments []segment, r *ray) []fanEntry {
	if f.all == nil {
		f.all = make([]fanEntry, len(segments))
		for i, s := range segments {
			f.all[i] = fanEntry{int32(i), float32(v.from.Point.distanceToSegment(s.a, s.b) * 0.9999)}
		}
		slices.SortStableFunc(f.all, func(p, q fanEntry) int { return cmp.Compare(p.nearestM, q.nearestM) })
	}
	// The index allows for the zone of a path up to 60° steep; steeper ones are short on the plan.
	if r.distanceM > 2*r.planM {
		return f.all
	}
	if f.starts == nil {
		if f.asked++; f.asked < fanAfter {
			return f.all
		}
		f.build(v, segments)
	}
	sector := sectorOf(r.along)
	return f.entries[f.starts[sector]:f.starts[sector+1]]
}

func (f *fan) build(v *Viewpoint, segments []segment) {
	type arc struct{ first, count int }
	arcs := make([]arc, len(f.all))
	f.starts = make([]int32, fanSectors+1)
	for i, entry := range f.all {
		s := &segments[entry.segment]
		first, count := sectorsOf(s.a.sub(v.from.Point), s.b.sub(v.from.Point), float64(entry.nearestM), v.wavelengthM)
		arcs[i] = arc{first, count}
		for k := range count {
			f.starts[(first+k)%fanSectors+1]++
		}
	}
	for sector := range fanSectors {
		f.starts[sector+1] += f.starts[sector]
	}
	f.entries = make([]fanEntry, f.starts[fanSectors])
	next := slices.Clone(f.starts)
	for i, entry := range f.all {
		for k := range arcs[i].count {
			sector := (arcs[i].first + k) % fanSectors
			f.entries[next[sector]] = entry
			next[sector]++
		}
	}
}

// sectorsOf gives the run of sectors whose paths a wall from a to b may touch.
func sectorsOf(a, b Point, nearestM, wavelengthM float64) (first, count int) {
	// At distance d the zone's radius is under sqrt(2 λ d), for the slopes that use the index.
	sine := math.Sqrt(2*wavelengthM/nearestM) + 2*nearM/nearestM
	if !(sine < 0.7) { // also where the wall touches the viewpoint
		return 0, fanSectors
	}
	if a.cross(b) < 0 {
		a, b = b, a
	}
	cosine := math.Sqrt(1 - sine*sine)
	first = sectorOf(Point{a.X*cosine + a.Y*sine, a.Y*cosine - a.X*sine})
	last := sectorOf(Point{b.X*cosine - b.Y*sine, b.Y*cosine + b.X*sine})
	return first, (last-first+fanSectors)%fanSectors + 1
}

// sectorOf numbers directions anticlockwise. The sectors are equal steps round
// a diamond, which needs no trigonometry: many routers have no floating-point unit.
func sectorOf(d Point) int {
	turn := d.Y / (math.Abs(d.X) + math.Abs(d.Y))
	switch {
	case d.X < 0:
		turn = 2 - turn
	case d.Y < 0:
		turn += 4
	}
	return min(int(turn*fanSectors/4), fanSectors-1)
}
