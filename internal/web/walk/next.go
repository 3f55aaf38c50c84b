package walk

import (
	"math"
	"sync"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

const (
	// nearM is how close a point must be to a suggested spot to have answered it.
	nearM        = 2.5
	suggestions  = 3
	spotsPerZone = 150
	// clearM keeps a spot off a wall, so that it is plain which room is meant.
	clearM = 1.2
)

// A Spot is a place worth measuring next.
type Spot struct {
	Floor string      `json:"floor"`
	At    model.Point `json:"at"`
	Why   string      `json:"why"`
}

// Next suggests a few spots on each floor: first those that the last
// calibration asked for and nobody has been to, then the furthest from any point or AP.
func (l *Log) Next(advice []calibrate.Advice, places Places) []Spot {
	site, spots := l.site, []Spot{}
	for floor := range site.Floors {
		var known []model.Point
		for _, row := range l.Rows {
			if row.At != nil && row.At.Floor == floor && (len(known) == 0 || known[len(known)-1] != row.At.Point) {
				known = append(known, row.At.Point)
			}
		}
		name, limit := site.Floors[floor].Name, len(spots)+suggestions
		for _, a := range advice {
			if a.Kind == calibrate.AdviceMeasure && a.At != nil && a.Floor == name && len(spots) < limit && nearestM(*a.At, known) > nearM {
				spots = append(spots, Spot{name, *a.At, "A reading there would teach the model most."})
				known = append(known, *a.At)
			}
		}
		for _, ap := range site.APs {
			if ap.Position.Floor == floor {
				known = append(known, ap.Position.Point)
			}
		}
		for len(spots) < limit {
			at, ok := furthest(places[floor], known, site.Floors[floor].Walls)
			if !ok {
				break
			}
			spots = append(spots, Spot{name, at, "Nothing has been measured near there."})
			known = append(known, at)
		}
	}
	return spots
}

// Places are where a spot may be, by floor.
type Places [][]model.Point

// PlacesIn finds each floor's outline, which takes a router a while.
func PlacesIn(site *model.Site) Places {
	site, _ = site.Completed()
	places := make(Places, len(site.Floors))
	for floor := range places {
		places[floor] = placesOn(site, floor)
	}
	return places
}

// placesOn samples a floor's zones coarsely, less what an indoor one has beyond the walls.
func placesOn(site *model.Site, floor int) (places []model.Point) {
	outline := sync.OnceValue(func() []model.Polygon { return site.Outline(floor) })
	for _, zone := range site.Zones {
		if zone.Floor == floor {
			areaM2 := zone.Polygon.Bounds().Polygon().AreaM2()
			stepM := max(1, math.Ceil(math.Sqrt(areaM2/spotsPerZone)))
			cells := zone.Cells(stepM)
			if !zone.Outdoor {
				cells = plane.MostlyWithin(cells, outline())
			}
			places = append(places, cells...)
		}
	}
	return places
}

func nearWall(p model.Point, walls []model.Wall) bool {
	for _, wall := range walls {
		for i, b := range wall.Points[1:] {
			piece := plane.Segment{A: plane.Point(wall.Points[i]), B: plane.Point(b)}
			if piece.Distance(plane.Point(p)) < clearM {
				return true
			}
		}
	}
	return false
}

func furthest(places, known []model.Point, walls []model.Wall) (best model.Point, found bool) {
	bestM := nearM
	for _, place := range places {
		if distanceM := nearestM(place, known); distanceM > bestM && !nearWall(place, walls) {
			best, bestM, found = place, distanceM, true
		}
	}
	return best, found
}

func nearestM(p model.Point, others []model.Point) float64 {
	squared := math.Inf(1)
	for _, q := range others {
		squared = min(squared, (p.X-q.X)*(p.X-q.X)+(p.Y-q.Y)*(p.Y-q.Y))
	}
	return math.Sqrt(squared)
}
