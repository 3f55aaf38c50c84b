package model

import (
	"math"
	"sync"

	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model/internal/beam"
)

// tableSigmaDB is how far real readings fall from predictions made with table
// values alone. It is wide on purpose: the tables disagree by this much for one wall.
const tableSigmaDB = 10

// A Propagator works out path loss by the site's propagation model, with losses
// of the caller's choosing. It is safe for concurrent use.
type Propagator struct {
	site      *Site
	losses    Losses
	segments  [][]segment           // by floor
	nearby    []func() *plane.Index // by floor, and nil unless it has manyWalls
	obstacles []prism
	scene     func() *beam.Scene // built on first use
	law       outdoorLaw
	// spreadingDB is the loss for each unit in the natural logarithm of the squared distance.
	spreadingDB  float64
	hasExponent  bool
	ignoresWalls bool // log-distance: nothing is in the way
}

// NewPropagator prepares a site's geometry for use with the given losses. For a
// log-distance site it leaves out walls, obstacles and floors.
func NewPropagator(site *Site, losses Losses) *Propagator {
	pr := &Propagator{site: site, losses: losses, law: site.Propagation.law(), ignoresWalls: site.Propagation.Model == ModelLogDistance}
	pr.spreadingDB, pr.hasExponent = 5/math.Ln10*losses.Exponent, losses.Exponent != 0
	pr.scene = sync.OnceValue(pr.newScene)
	pr.nearby = make([]func() *plane.Index, len(site.Floors))
	firstWall := 0
	for i, floor := range site.Floors {
		pr.segments = append(pr.segments, floorSegments(site, i, firstWall, losses.WallDB))
		if segments := pr.segments[i]; len(segments) >= manyWalls {
			pr.nearby[i] = sync.OnceValue(func() *plane.Index { return indexOf(segments) })
		}
		firstWall += len(floor.Walls)
		for _, o := range floor.Obstacles {
			bottomM, topM := site.altitudeRange(i, o.HeightM)
			pr.obstacles = append(pr.obstacles, prism{o.Polygon.plane(), plane.Bounds(o.Polygon.plane()), min(bottomM+o.BottomM, topM), topM, o.HeightM != nil})
		}
	}
	return pr
}

// altitudeRange gives the altitudes between which something of a given height stands on a floor.
func (s *Site) altitudeRange(floor int, heightM *float64) (bottomM, topM float64) {
	bottomM, topM = s.Floors[floor].ElevationM, math.Inf(1)
	switch {
	case heightM != nil:
		topM = bottomM + *heightM
	case floor+1 < len(s.Floors):
		topM = s.Floors[floor+1].ElevationM
	case s.Floors[floor].CeilingM != nil:
		topM = bottomM + *s.Floors[floor].CeilingM
	}
	return bottomM, topM
}

// FreeSpaceLossDB is the loss over the first metre.
func FreeSpaceLossDB(frequencyMHz float64) float64 { return 20*math.Log10(frequencyMHz) - 27.55 }
