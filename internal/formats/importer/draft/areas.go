package draft

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

const (
	maxCorners = 2000
	// maxEdgePairs holds the checking and cutting of all polygons to a few seconds.
	maxEdgePairs = 3e8
	// reachM is added round APs and walls that are all there is to go by.
	reachM = 5
	// smallestZoneM2 drops the slivers that cutting leaves.
	smallestZoneM2 = 0.5
	// enclosed is the best that a guessed zone can go by.
	enclosed = "what their walls enclose"
)

func (f *finisher) finishAreas(floor *Floor, names Names) error {
	var obstacles []Obstacle
	for _, o := range floor.Obstacles {
		m := floor.underCeiling(o.Construction)
		m.BottomM = max(0, m.BottomM)
		// The file keeps heights to a centimetre.
		if m.BottomM > 0 && m.BottomM > *cmp.Or(m.TopM, floor.HeightM, new(1000.0))-0.02 {
			f.LeftOut.Name("Obstacles that start above their top or the ceiling", m.Material.Name)
			continue
		}
		for _, part := range f.mend(o.Polygon) {
			obstacles = append(obstacles, Obstacle{part, m})
		}
	}
	floor.Obstacles = obstacles
	floor.Openings, floor.Excluded = f.mend(floor.Openings...), f.mend(floor.Excluded...)

	floor.Zones = f.cutZones(floor.Zones, floor.Excluded)
	if len(floor.Zones) == 0 {
		floor.Zones = f.cutZones(f.guessZones(floor), floor.Excluded)
	}
	for i := range floor.Zones {
		z := &floor.Zones[i]
		z.Name = names.Claim(z.Name, "area")
		z.MinSignalDBm = f.inRange(z.MinSignalDBm, -150, 0, "requirements", z.Name)
		z.SecondSignalDBm = f.inRange(z.SecondSignalDBm, -150, 0, "requirements", z.Name)
		z.MinRateMbps = f.inRange(z.MinRateMbps, 0.01, 1e5, "requirements", z.Name)
		if f.inRange(&z.DemandMbps, 0, 1e8, "requirements", z.Name) == nil {
			z.DemandMbps = 0
		}
	}
	if f.edgePairs > maxEdgePairs {
		return errors.New("its areas are too many or too intricate")
	}
	return nil
}

// afford reports whether there is time left to compare some edges with each other.
func (f *finisher) afford(edges int) bool {
	const overhead = 100
	f.edgePairs += math.Pow(float64(edges+overhead), 2)
	return f.edgePairs <= maxEdgePairs
}

// mend returns polygons that a site file accepts. One that crosses itself becomes several.
func (f *finisher) mend(polygons ...plane.Polygon) []plane.Polygon {
	var mended []plane.Polygon
	for _, drawn := range polygons {
		var g plane.Polygon
		for _, p := range drawn {
			g = append(g, p.Rounded())
		}
		g = slices.Compact(g)
		if len(g) > 1 && g[0] == g[len(g)-1] {
			g = g[:len(g)-1]
		}
		if slices.ContainsFunc(g, func(p plane.Point) bool { return !p.Within(maxCoordinateM) }) {
			g = nil
		}
		for toleranceM := 0.01; len(g) > maxCorners && f.afford(len(g)/10); toleranceM *= 4 {
			g = g.Simplified(toleranceM)
		}
		if !f.afford(len(g)) {
			return nil
		}
		if g.IsSimple() {
			mended = append(mended, g)
		} else if parts, ok := f.subtract(g, nil); ok && len(parts) > 0 {
			mended = append(mended, parts...)
		} else {
			f.LeftOut.Count("Areas that enclose nothing, or are too tangled to mend", 1)
		}
	}
	return mended
}

func (f *finisher) subtract(from plane.Polygon, holes []plane.Polygon) ([]plane.Polygon, bool) {
	edges := len(from)
	for _, hole := range holes {
		edges += len(hole)
	}
	if !f.afford(2 * edges) {
		return nil, false
	}
	parts, ok := plane.Subtract(from, holes...)
	for _, part := range parts {
		ok = f.afford(len(part)) && ok && len(part) <= 2*maxCorners
	}
	return parts, ok
}

// cutZones takes the excluded areas out of zones, and shares a zone's demand
// among its parts by their size.
func (f *finisher) cutZones(zones []Zone, excluded []plane.Polygon) []Zone {
	var cut []Zone
	for _, z := range zones {
		var parts []plane.Polygon
		for _, g := range f.mend(z.Polygon) {
			holes := slices.DeleteFunc(slices.Clone(excluded), func(hole plane.Polygon) bool { return !plane.Bounds(g).Overlaps(plane.Bounds(hole)) })
			if len(holes) == 0 {
				parts = append(parts, g)
			} else if rest, ok := f.subtract(g, holes); ok {
				parts = append(parts, slices.DeleteFunc(rest, func(g plane.Polygon) bool { return g.Area() < smallestZoneM2 })...)
			} else {
				f.LeftOut.Name("Exclusion areas too intricate to cut from a zone", z.Name)
				parts = append(parts, g)
			}
		}
		totalM2 := 0.0
		for _, g := range parts {
			totalM2 += math.Abs(g.Area())
		}
		for _, g := range parts {
			part := z
			part.Polygon = g
			part.DemandMbps = z.DemandMbps * math.Abs(g.Area()) / totalM2
			cut = append(cut, part)
		}
	}
	return cut
}

// guessZones covers the building, as nearly as the floor shows where it is.
func (f *finisher) guessZones(floor *Floor) []Zone {
	outlines, how := floor.outlines()
	if how != enclosed && len(outlines) > 0 && len(floor.Extent)+len(floor.APs) == 0 {
		f.Checks.Say("The walls enclose no building, so some are probably missing, and the zone is a guess. Look at the map, and draw what it lacks.")
	}
	var zones []Zone
	for _, outline := range outlines {
		zones = append(zones, Zone{Name: "all of " + floor.Name, Polygon: outline})
	}
	if len(zones) > 0 {
		f.GuessedZones = true
		f.Assumed.Name("Floors with no coverage area need -67 dBm over 95% of "+how, floor.Name)
	}
	return zones
}

// buildings are the outlines that a plan would find in the floor's walls.
func (floor *Floor) buildings() []plane.Polygon {
	var walls []model.Wall
	for _, l := range floor.Polylines {
		wall := model.Wall{}
		for _, p := range l.Points {
			wall.Points = append(wall.Points, model.Point(p))
		}
		walls = append(walls, wall)
	}
	var outlines []plane.Polygon
	for _, found := range (&model.Site{Floors: []model.Floor{{Walls: walls}}}).Outline(0) {
		var outline plane.Polygon
		for _, p := range found {
			outline = append(outline, plane.Point(p))
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

func (floor *Floor) outlines() (_ []plane.Polygon, how string) {
	walls, outlines := floor.wallPieces(), floor.buildings()
	points, outside := linework.Ends(walls), 0
	for _, ap := range floor.APs {
		points = append(points, ap.At)
		if !slices.ContainsFunc(outlines, func(g plane.Polygon) bool { return g.Near(ap.At, 1) }) {
			outside++
		}
	}
	enclosedM2 := 0.0
	for _, g := range outlines {
		enclosedM2 += math.Abs(g.Area())
	}
	// Where only a lift shaft or a few rooms are drawn, they are not the building.
	const minShare = 0.05
	hull, planM2 := plane.Hull(points), math.Abs(floor.Extent.Area())
	enough := func(areaM2 float64) bool { return areaM2 >= 4 && (areaM2 >= minShare*planM2 || len(walls) >= 20) }
	switch {
	case enough(enclosedM2) && outside <= len(floor.APs)/4:
		return outlines, enclosed
	case len(walls) >= 3 && enough(hull.Area()):
		return []plane.Polygon{hull}, "the area spanned by their walls and APs"
	case planM2 >= 1:
		return []plane.Polygon{floor.Extent}, "the whole floor plan"
	case len(points) == 0:
		return nil, ""
	}
	return []plane.Polygon{plane.Bounds(points).Grow(reachM).Polygon()}, "a rectangle round their walls and APs"
}
