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
	hasTop        bool // it ends under the ceiling, so a path may pass over it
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
// of the Fresnel zone that it blocks most, from a side or from below.
func (v *Viewpoint) metresInside(o *solid, r *ray, widestM float64) (longest, next float64) {
	fromM, toM := v.altitudeM, v.altitudeM+r.riseM
	if r.planM <= nearM {
		if t0, t1 := o.between(fromM, toM); t0 < t1 && o.polygon.touches(v.from.Point) {
			return (t1 - t0) * r.distanceM, (t1 - t0) * r.distanceM
		}
		return 0, 0
	}

	left := Point{-r.along.Y, r.along.X}.times(widestM / r.planM)
	// sample follows a path that bulges sideways or upwards by a share of the zone's radius.
	sample := func(side, up float64) float64 {
		share, start, startM := 0.0, v.from.Point, fromM
		for k := 1; k < len(zoneOutline); k++ {
			at := zoneOutline[k]
			end := v.from.Point.add(r.along.times(at.t)).add(left.times(side * at.radius))
			endM := fromM + r.riseM*at.t + up*at.radius*widestM
			if t0, t1 := o.between(startM, endM); t0 < t1 {
				share += (at.t - zoneOutline[k-1].t) * o.polygon.shareInside(start, end.sub(start), t0, t1)
			}
			start, startM = end, endM
		}
		return share * r.distanceM
	}
	if v.wavelengthM == 0 {
		// A hair to either side settles an edge that lies exactly on the line.
		metres := max(sample(-1, 0), sample(1, 0))
		return metres, metres
	}
	var metres [len(zoneEighths)]float64
	for i, side := range zoneEighths {
		metres[i] = sample(side, 0)
	}
	slices.Sort(metres[:])
	longest, next = metres[len(metres)-1], metres[len(metres)-2]
	if o.hasTop && max(fromM, toM) > o.topM {
		a, b := sample(0, zoneEighths[0]), sample(0, zoneEighths[1])
		longest, next = max(longest, a, b), max(next, min(a, b))
	}
	return longest, next
}

// between gives the part of a line from one altitude to another that is level with the obstacle.
func (o *solid) between(fromM, toM float64) (t0, t1 float64) {
	if fromM == toM {
		if fromM < o.bottomM || fromM >= o.topM {
			return 0, 0
		}
		return 0, 1
	}
	enter, leave := (o.bottomM-fromM)/(toM-fromM), (o.topM-fromM)/(toM-fromM)
	return max(0, min(enter, leave)), min(1, max(enter, leave))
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
