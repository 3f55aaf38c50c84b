package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// Walls end close to the path's ends and to its line, at every scale, as that is where rounding tells.
func TestCoarseGeometryNeverContradictsTheExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	near := func(p plane.Point, scaleM float64) plane.Point {
		return p.Add(plane.Point{X: scaleM * math.Pow(10, -4*random.Float64())}.Turned(2 * math.Pi * random.Float64()))
	}
	var settled [unsure + 1]int
	for range 1000 {
		scaleM := math.Pow(10, 1+5.5*math.Pow(random.Float64(), 3))
		site := &Site{Floors: []Floor{{}}}
		from := near(plane.Point{}, maxCoordinateM/3)
		to := Position{Point: Point(near(from, scaleM)), HeightM: 1}
		v := NewPropagator(site, Losses{Fresnel: random.IntN(2) == 0}).From(Position{Point: Point(from), HeightM: 1 + 3*random.Float64()}, 30*math.Pow(200, random.Float64()))
		r, exact := v.coarseRayTo(to), newRay(v.offset(to))
		end := func() plane.Point {
			return near(from.Add(exact.along.Times([]float64{0, 1, 3*random.Float64() - 1}[random.IntN(3)])), scaleM)
		}
		for range 50 {
			segments := []segment{{Segment: plane.Segment{A: end(), B: end()}, topM: 2 + 8*random.Float64()}}
			s := &segments[0]
			s.setCoarse()
			v.partial.reset()
			whole := v.blocksWhole(s, &exact)
			touches := whole || len(v.partial.walls) > 0

			index := wallIndex{asked: indexAfterPaths}
			index.fill(v, segments, []int{0})
			listed := slices.Contains(index.towards(v, &r), 0) && r.reaches(&index.walls[0])
			m := r.meets(&index.walls[0])
			if touches && (!listed || m == misses) || !whole && m == blocks {
				t.Fatalf("from %v to %v, wall %v: listed %v and meeting %d, but touches %v and whole %v", from, to, s.Segment, listed, m, touches, whole)
			}
			settled[m]++
		}
	}
	if slices.Min(settled[:]) < 1000 {
		t.Errorf("too few of some meeting: %v", settled)
	}
}
