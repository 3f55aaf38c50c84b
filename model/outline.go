package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	// assumedReachM is added round a floor that has APs and no walls.
	assumedReachM = 5
	// besideWallM is how far outside a wall something still belongs to the building.
	besideWallM = 1
)

// Outline gives the buildings that a floor's walls enclose, largest first, across
// their doors and windows. It is nil where they enclose nothing.
func (s *Site) Outline(floor int) []Polygon {
	f := &s.Floors[floor]
	if shell, ok := f.shell(); ok {
		return []Polygon{shell}
	}
	var pieces []linework.Wall
	for _, wall := range f.Walls {
		for _, piece := range plane.Segments(Polygon(wall.Points).plane()) {
			pieces = append(pieces, linework.Wall{Segment: piece})
		}
	}
	var outlines []Polygon
	for _, found := range linework.Outlines(pieces) {
		outline := make(Polygon, len(found))
		for i, p := range found {
			outline[i] = Point(p.Rounded())
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

// shell finds one closed wall round all the others, which leaves nothing to guess.
func (f *Floor) shell() (Polygon, bool) {
	const mostCorners = 500 // since each is compared with every other
	var largest Polygon
	for _, wall := range f.Walls {
		n := len(wall.Points) - 1
		if ring := Polygon(wall.Points[:max(n, 0)]); n >= 3 && n <= mostCorners && wall.Points[0] == wall.Points[n] && ring.AreaM2() > largest.AreaM2() {
			largest = ring
		}
	}
	outside := func(p Point) bool { return !largest.plane().Near(p.plane(), besideWallM) }
	return slices.Clone(largest), largest != nil && largest.plane().IsSimple() && !slices.ContainsFunc(f.wallCorners(), outside)
}

// wholeFloor is what needs WiFi where no zone says: the outline, or else a rectangle round the drawing.
func (s *Site) wholeFloor(floor int) (areas []Polygon, outlined bool) {
	if !s.Outdoor {
		if outlines := s.Outline(floor); outlines != nil && s.isTheBuilding(floor, outlines) {
			return outlines, true
		}
	}
	bounds, drawn := s.Bounds(floor)
	if !drawn {
		return nil, false
	}
	if s.Floors[floor].wallCorners().Bounds().Polygon().AreaM2() < 1 {
		bounds = bounds.Grow(assumedReachM)
	}
	return []Polygon{bounds.Polygon()}, false
}

// isTheBuilding reports whether some outlines hold most of what stands indoors. Where
// they do not, only a few rooms have their walls drawn.
func (s *Site) isTheBuilding(floor int, outlines []Polygon) bool {
	var indoors []Point
	for _, m := range s.mounts() {
		if m.Floor == floor && !m.outdoor {
			indoors = append(indoors, m.Point)
		}
	}
	for _, o := range s.Floors[floor].Obstacles {
		if o.Material != "trees" && o.Material != "building" {
			indoors = append(indoors, o.Polygon[0])
		}
	}
	all := len(indoors)
	outside := slices.DeleteFunc(indoors, func(p Point) bool {
		return slices.ContainsFunc(outlines, func(g Polygon) bool { return g.plane().Near(p.plane(), besideWallM) })
	})
	return len(outside) <= all/2
}

// unplannedFloors notices a floor that is drawn and gets no WiFi.
func (s *Site) unplannedFloors() []string {
	var names []string
	for i, floor := range s.Floors {
		planned := slices.ContainsFunc(s.Zones, func(z Zone) bool { return z.Floor == i }) || floor.TrafficFile != ""
		if len(s.Zones) == 0 {
			_, planned = s.Bounds(i)
		}
		if !planned && (floor.Image != nil || len(floor.Walls) > 0) {
			names = append(names, fmt.Sprintf("%q", floor.Name))
		}
	}
	switch {
	case len(names) == 0, len(names) == len(s.Floors):
		return nil
	case len(names) == 1:
		return []string{fmt.Sprintf("Floor %s has no zone, so the plan leaves it out. Give it one if it needs WiFi.", names[0])}
	}
	return []string{fmt.Sprintf("Floors %s have no zone, so the plan leaves them out. Give them one if they need WiFi.", someOf(names))}
}

// boxedBuildings notices an indoor zone that is the rectangle round a building of another shape.
func (s *Site) boxedBuildings() []string {
	const mostOutside = 0.15
	for floor := range s.Floors {
		walls := s.Floors[floor].wallCorners().Bounds()
		i := slices.IndexFunc(s.Zones, func(z Zone) bool {
			box := z.Polygon.Bounds()
			return z.Floor == floor && !z.Outdoor && len(z.Polygon) == 4 && max(box.Min.DistanceM(walls.Min), box.Max.DistanceM(walls.Max)) < besideWallM
		})
		if i < 0 {
			continue
		}
		zoneM2, outlines := s.Zones[i].Polygon.AreaM2(), s.Outline(floor)
		if len(outlines) != 1 || outlines[0].Bounds().Polygon().AreaM2() < (1-mostOutside)*zoneM2 || !s.isTheBuilding(floor, outlines) {
			continue
		}
		if outside := 1 - outlines[0].AreaM2()/zoneM2; outside > mostOutside {
			return []string{fmt.Sprintf("About %g%% of zone %q lies outside the walls, and is planned as if indoors. Redraw the zone along the walls, or draw the walls that are missing.",
				5*math.Round(20*outside), s.Zones[i].Name)}
		}
	}
	return nil
}
