package model

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model/internal/beam"
)

// A Viewpoint is a [Field] that can also say what lies on each path. Each
// goroutine needs its own.
type Viewpoint struct {
	propagator   *Propagator
	from         Position
	origin       plane.Point
	altitudeM    float64
	frequencyMHz float64
	firstMetreDB float64
	wavelengthM  float64
	indexes      []wallIndex // by floor
	partial      fresnelZone
	beams        *beam.Source // shot on first use

	coarseOrigin coarsePoint
	wavelength   int64 // in steps, with wavelengthBits, rounded up
}

// From prepares the paths that start at one position.
func (pr *Propagator) From(at Position, frequencyMHz float64) *Viewpoint {
	if fixed := pr.site.Propagation.FrequencyMHz; fixed != nil {
		frequencyMHz = *fixed
	}
	v := &Viewpoint{
		propagator: pr, frequencyMHz: frequencyMHz, from: at, origin: at.Point.plane(), altitudeM: pr.site.AltitudeM(at),
		firstMetreDB: FreeSpaceLossDB(frequencyMHz), indexes: make([]wallIndex, len(pr.segments)), coarseOrigin: coarse(at.Point.plane()),
	}
	if pr.losses.Fresnel {
		v.wavelengthM = 299.792458 / frequencyMHz
		v.wavelength = fixed.From(v.wavelengthM).Floor(stepBits+wavelengthBits) + 1
	}
	return v
}

// LossDB implements [Field].
func (v *Viewpoint) LossDB(to Position, limitDB float64) float64 { return v.lossDB(to, limitDB, nil) }

// SigmaDB implements [Field], for losses that no measurement has checked.
func (v *Viewpoint) SigmaDB(Position) float64 { return tableSigmaDB }

// Trace overwrites path with what lies on the way to a position, reusing its
// slices, and returns the loss.
func (v *Viewpoint) Trace(to Position, path *Path) float64 {
	*path = Path{Walls: path.Walls[:0], Obstacles: path.Obstacles[:0], Slabs: path.Slabs[:0]}
	return v.lossDB(to, NoLimit, path)
}

// A ray is the straight line from a viewpoint to a receiver.
type ray struct {
	along     plane.Point // on the plan
	planM     float64
	riseM     float64
	distanceM float64
}

func newRay(along plane.Point, riseM float64) ray {
	squaredM2 := along.Dot(along)
	return ray{along, fixed.Sqrt(squaredM2), riseM, fixed.Sqrt(squaredM2 + riseM*riseM)}
}

// offset is the step from the viewpoint to a position.
func (v *Viewpoint) offset(to Position) (along plane.Point, riseM float64) {
	return to.Point.plane().Sub(v.origin), v.propagator.site.AltitudeM(to) - v.altitudeM
}

// A lazyRay is measured on first use, which most paths never come to.
type lazyRay struct {
	to       Position
	ray      ray
	measured bool
}

func (l *lazyRay) from(v *Viewpoint) *ray {
	if !l.measured {
		l.ray, l.measured = newRay(v.offset(l.to)), true
	}
	return &l.ray
}

func (v *Viewpoint) lossDB(to Position, limitDB float64, path *Path) float64 {
	if v.propagator.site.Propagation.Model == ModelRaytrace && !v.propagator.scene().Cancelled() {
		return v.traced(to, path)
	}
	return v.direct(to, limitDB, path)
}

// direct is the loss along the straight line.
func (v *Viewpoint) direct(to Position, limitDB float64, path *Path) float64 {
	pr, r := v.propagator, lazyRay{to: to}
	lossDB := v.firstMetreDB
	if pr.hasExponent { // A caller with a distance law of its own saves the logarithm.
		along, riseM := v.offset(to)
		if squaredM2 := along.Dot(along) + riseM*riseM; squaredM2 > 1 {
			lossDB += pr.spreadingDB * fixed.Log(squaredM2)
		}
	}
	if path != nil {
		path.DistanceM = fixed.Max(1, r.from(v).distanceM)
	}
	if pr.law != nil {
		otherDB := v.outdoorDB(to, fixed.Max(1, r.from(v).distanceM))
		lossDB += otherDB
		if path != nil {
			path.OtherDB = otherDB
		}
	}
	if pr.ignoresWalls {
		return lossDB
	}

	for floor := min(v.from.Floor, to.Floor) + 1; floor <= max(v.from.Floor, to.Floor); floor++ {
		if len(pr.site.Floors[floor].Openings) > 0 && v.throughOpening(floor, r.from(v)) {
			continue
		}
		lossDB += pr.losses.SlabDB[floor]
		if path != nil {
			path.Slabs = append(path.Slabs, floor)
		}
	}
	if lossDB > limitDB {
		return lossDB
	}
	lossDB = v.throughWalls(&r, lossDB, limitDB, path)
	if len(pr.obstacles) == 0 || lossDB > limitDB {
		return lossDB
	}
	return lossDB + v.throughObstacles(r.from(v), limitDB-lossDB, path)
}

// outdoorDB is what an outdoor law adds to the site's own exponent. A fitted
// exponent then corrects the law's slope.
func (v *Viewpoint) outdoorDB(to Position, distanceM float64) float64 {
	site := v.propagator.site
	a, b := site.aboveGroundM(v.from), site.aboveGroundM(to)
	return v.propagator.law(v.frequencyMHz, distanceM, max(a, b), min(a, b)) - v.firstMetreDB - 10*site.Propagation.Exponent/math.Ln10*fixed.Log(distanceM)
}

// throughOpening reports whether a ray meets a floor's slab where it has a hole.
func (v *Viewpoint) throughOpening(floor int, r *ray) bool {
	f := &v.propagator.site.Floors[floor]
	if r.riseM == 0 {
		return false
	}
	return f.openAt(v.origin.Add(r.along.Times((f.ElevationM - v.altitudeM) / r.riseM)))
}

func (f *Floor) openAt(p plane.Point) bool {
	return slices.ContainsFunc(f.Openings, func(g Polygon) bool { return g.plane().Near(p, nearM) })
}

// manyPartialWalls is where it pays to see whether those found already exceed the limit.
const manyPartialWalls = 8

// throughWalls adds the walls on a path to its loss so far, until that is over a limit.
func (v *Viewpoint) throughWalls(exact *lazyRay, lossDB, limitDB float64, path *Path) float64 {
	// Among very many walls the near ones mostly put a path over the limit, and the rest need never be indexed.
	if floor := v.from.Floor; v.propagator.nearby[floor] != nil && limitDB < NoLimit {
		for withinM := max(firstReachM, v.indexes[floor].reachM); withinM < exact.from(v).planM; withinM *= 2 {
			if leastDB := v.throughWallsWithin(withinM, exact, lossDB, limitDB, nil); leastDB > limitDB {
				return leastDB
			}
		}
	}
	return v.throughWallsWithin(math.MaxFloat64, exact, lossDB, limitDB, path)
}

// throughWallsWithin may pass over the walls beyond some distance.
func (v *Viewpoint) throughWallsWithin(withinM float64, exact *lazyRay, lossDB, limitDB float64, path *Path) float64 {
	to := exact.to
	r := v.coarseRayTo(to)
	v.partial.reset()
	for floor := min(v.from.Floor, to.Floor); floor <= max(v.from.Floor, to.Floor); floor++ {
		index := &v.indexes[floor]
		index.extendTo(v, floor, exact, withinM)
		for _, i := range index.towards(v, &r) {
			s := &index.walls[i]
			if !r.reaches(s) {
				break
			}
			m := r.meets(s)
			if m == misses {
				continue
			}
			if m == unsure && !v.blocksWhole(s.segment, exact.from(v)) {
				if len(v.partial.walls) >= manyPartialWalls && lossDB+v.partial.meanDB.Float() > limitDB+pastLimitDB {
					return lossDB + v.partial.meanDB.Float()
				}
				continue
			}
			if path != nil {
				path.Walls = append(path.Walls, Crossing{Index: s.wall, Amount: 1})
			}
			if lossDB += s.lossDB; lossDB > limitDB {
				return lossDB
			}
		}
	}
	if len(v.partial.walls) > 0 {
		lossDB += v.partial.lossDB(path)
	}
	return lossDB
}

// blocksWhole reports whether a wall blocks a whole path. It leaves one that blocks a part in v.partial.
func (v *Viewpoint) blocksWhole(s *segment, r *ray) bool {
	if r.planM <= nearM {
		return false
	}
	perPlanM := fixed.Inverse(r.planM)
	ahead := r.along.Times(perPlanM)
	a, b := s.A.Sub(v.origin), s.B.Sub(v.origin)
	sideA, sideB := ahead.Cross(a), ahead.Cross(b)
	if sideA > sideB {
		a, b, sideA, sideB = b, a, sideB, sideA
	}
	if sideB-sideA < nearM {
		return false
	}
	// t is where along the path the wall comes closest to it.
	tA, tB := ahead.Dot(a)*perPlanM, ahead.Dot(b)*perPlanM
	t := tA + (tB-tA)*fixed.Min(1, fixed.Max(0, sideA*fixed.Inverse(sideA-sideB)))
	if t*r.planM < nearM || (1-t)*r.planM < nearM {
		return false
	}
	if z := v.altitudeM + t*r.riseM + nearM; z < s.bottomM || z >= s.topM {
		return false
	}
	// The square of the first Fresnel zone's radius is zoneScale * t * (1 - t).
	zoneScale := v.wavelengthM * r.distanceM
	return v.partial.add(shareBefore(sideA, tA, zoneScale), shareBefore(sideB, tB, zoneScale), s)
}
