package model

import (
	"math"
	"slices"
)

const (
	// hairM is how far beside the straight line a path is sampled where there is no Fresnel zone.
	hairM = 1e-6
	// grazeM is the depth over which an obstacle's loss for entering builds up,
	// so that touching its edge or corner costs nothing.
	grazeM = 0.05
)

// zoneEighths are the middles of eight upright strips of equal area across a unit disc.
var zoneEighths = [...]float64{-0.773, -0.514, -0.299, -0.098, 0.098, 0.299, 0.514, 0.773}

// zoneOutline is the Fresnel zone's radius along a path, as a share of its widest.
var zoneOutline = [...]struct{ t, radius float64 }{{0, 0}, {0.2, 0.9}, {0.8, 0.9}, {1, 0}}

// A solid is an obstacle with the altitudes that it spans.
type solid struct {
	polygon       Polygon
	bounds        Rect
	bottomM, topM float64
}

func (v *Viewpoint) throughObstacles(r *ray, path *Path) float64 {
	if len(v.m.obstacles) == 0 {
		return 0
	}
	from := v.from.Point
	widestM := max(hairM, math.Sqrt(v.wavelengthM*r.distanceM)/2)
	reach := Polygon{from, from.add(r.along)}.Bounds().Grow(widestM)
	lossDB := 0.0
	for i := range v.m.obstacles {
		o := &v.m.obstacles[i]
		if o.bounds.Min.X > reach.Max.X || o.bounds.Max.X < reach.Min.X ||
			o.bounds.Min.Y > reach.Max.Y || o.bounds.Max.Y < reach.Min.Y {
			continue
		}
		size := o.bounds.Max.sub(o.bounds.Min).times(0.5)
		halfWidth := math.Abs(r.along.X)*size.Y + math.Abs(r.along.Y)*size.X
		if math.Abs(r.along.cross(o.bounds.Min.add(size).sub(from))) > halfWidth+widestM*r.planM && r.planM > nearM {
			continue
		}
		longest, next := v.metresInside(o, r, widestM)
		if longest == 0 {
			continue
		}
		c := Crossing{Index: i, Amount: (longest + next) / 2, Share: (min(1, longest/grazeM) + min(1, next/grazeM)) / 2}
		lossDB += c.Share*v.m.losses.ObstacleDB[i] + c.Amount*v.m.losses.ObstacleDBPerM[i]
		if path != nil {
			path.Obstacles = append(path.Obstacles, c)
		}
	}
	return lossDB
}

// metresInside gives the length of path inside an obstacle, for the two eighths
// of the Fresnel zone that it blocks most. Each eighth is sampled by one bent path.
func (v *Viewpoint) metresInside(o *solid, r *ray, widestM float64) (longest, next float64) {
	t0, t1 := 0.0, 1.0
	if r.riseM != 0 {
		enter, leave := (o.bottomM-v.altitudeM)/r.riseM, (o.topM-v.altitudeM)/r.riseM
		t0, t1 = max(0, min(enter, leave)), min(1, max(enter, leave))
	} else if v.altitudeM < o.bottomM || v.altitudeM >= o.topM {
		return 0, 0
	}
	from := v.from.Point
	if t0 >= t1 || r.planM <= nearM && !o.polygon.touches(from) {
		return 0, 0
	}
	if r.planM <= nearM {
		return (t1 - t0) * r.distanceM, (t1 - t0) * r.distanceM
	}

	left := Point{-r.along.Y, r.along.X}.times(widestM / r.planM)
	if v.wavelengthM == 0 {
		// A sample on either side settles an edge that lies exactly on the line.
		metres := r.distanceM * max(
			o.polygon.shareInside(from.add(left), r.along, t0, t1),
			o.polygon.shareInside(from.sub(left), r.along, t0, t1))
		return metres, metres
	}
	var shares [len(zoneEighths)]float64
	for i, offset := range zoneEighths {
		start := from
		for k := 1; k < len(zoneOutline); k++ {
			t, span := zoneOutline[k-1].t, zoneOutline[k].t-zoneOutline[k-1].t
			end := from.add(r.along.times(t + span)).add(left.times(offset * zoneOutline[k].radius))
			shares[i] += span * o.polygon.shareInside(start, end.sub(start), max(0, (t0-t)/span), min(1, (t1-t)/span))
			start = end
		}
	}
	slices.Sort(shares[:])
	return r.distanceM * shares[len(shares)-1], r.distanceM * shares[len(shares)-2]
}

// touches reports whether p is inside or on the outline.
func (g Polygon) touches(p Point) bool {
	for i, a := range g {
		if p.distanceToSegment(a, g[(i+1)%len(g)]) < nearM {
			return true
		}
	}
	return g.Contains(p)
}

// shareInside is how much of the line a + t*along lies inside, for t from t0 to t1.
func (g Polygon) shareInside(a, along Point, t0, t1 float64) float64 {
	var room [8]float64
	ts := room[:0]
	previous := g[len(g)-1].sub(a)
	for _, corner := range g {
		current := corner.sub(a)
		if u, v := along.cross(previous), along.cross(current); (u > 0) != (v > 0) {
			at := previous.add(current.sub(previous).times(u / (u - v)))
			ts = append(ts, at.dot(along)/along.dot(along))
		}
		previous = current
	}
	slices.Sort(ts)
	share := 0.0
	for i := 0; i+1 < len(ts); i += 2 {
		share += max(0, min(t1, ts[i+1])-max(t0, ts[i]))
	}
	return share
}
