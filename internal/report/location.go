package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// A locator puts a spot into words by which it can be found on the floor. Left, right,
// top and bottom are as on the map, since a site need not say where north is.
type locator struct {
	site *model.Site // nil for a report that was read from JSON
	// landmarks are the APs and fixed devices that stay where they are.
	landmarks []landmark
	outlines  map[int][]model.Polygon // by floor, as far as they were needed
}

type landmark struct {
	name string
	at   model.Position
}

func newLocator(r *Report) *locator {
	l := &locator{site: r.Site, outlines: map[int][]model.Polygon{}}
	if r.Site == nil {
		return l
	}
	for _, ap := range r.Site.APs {
		if !r.Greenfield && r.adviceFor(ap.Name) == nil {
			l.landmarks = append(l.landmarks, landmark{"AP " + quoted(ap.Name), ap.Position})
		}
	}
	for _, station := range r.Site.Stations {
		l.landmarks = append(l.landmarks, landmark{quoted(station.Name), station.Position})
	}
	return l
}

// A location names an area, from the floor down to the room, and distances within it.
type location struct{ area, distances []string }

// String gives a sentence without its full stop, or nothing.
func (l location) String() string {
	parts := []string{strings.Join(l.area, ", "), strings.Join(l.distances, ", ")}
	return words.Capital(strings.Join(filter(parts, func(part string) bool { return part != "" }), ": "))
}

// locate takes the name of the spot's candidate too, which may be empty.
func (l *locator) locate(floorName, candidate string, at model.Point) (found location) {
	if l.site == nil {
		return location{[]string{"floor " + quoted(floorName)}, []string{"at " + coordinates(at, "m")}}
	}
	floor, ok := l.site.FloorIndex(floorName)
	if !ok {
		return location{}
	}
	if len(l.site.Floors) > 1 {
		found.area = append(found.area, "floor "+quoted(floorName))
	}
	walls := l.site.Floors[floor].Walls
	sight := [2]sightLine{look(walls, at, across), look(walls, at, upwards)}
	found.area = append(found.area, l.area(floor, at, sight)...)
	// A candidate's name helps where the site file gave it one, and it is a single spot.
	if i := slices.IndexFunc(l.site.Candidates, func(c model.Candidate) bool { return c.Name == candidate }); i >= 0 &&
		l.site.Candidates[i].At != nil && candidate != fmt.Sprint("candidate ", i+1) {
		found.area = append(found.area, "at "+quoted(candidate))
	}

	for axis, line := range sight {
		if text := line.nearestWall(sides[axis], l.site.ShowLengthsIn); text != "" && !slices.Contains(found.distances, text) {
			found.distances = append(found.distances, text)
		}
	}
	if len(found.distances) < 2 {
		found.distances = append(found.distances, l.fromLandmark(floor, at))
	}
	return found
}

// area names the zone, and the room or the part of the map where the zone is too large to do.
func (l *locator) area(floor int, at model.Point, sight [2]sightLine) (names []string) {
	bounds, _ := l.site.Bounds(floor)
	zone := zoneAt(l.site, floor, at, bounds.Polygon().AreaM2())
	if zone != nil {
		names = append(names, "zone "+quoted(zone.Name))
	}
	const mostRoomsWorth = 1.5 // a zone of about one room names it
	if roomM2 := sight[across].spanM() * sight[upwards].spanM(); zone != nil && zone.Polygon.AreaM2() <= mostRoomsWorth*roomM2 {
		return names
	}
	if room := l.room(floor, at, sight); room != "" {
		return append(names, room)
	}
	return append(names, cmp.Or(amongObstacles(l.site.Floors[floor].Obstacles, at), partOf(bounds, at)+" of the map"))
}

// amongObstacles counts racks and the like from the nearer end of their rows. It is empty where there are too few to make rows.
func amongObstacles(obstacles []model.Obstacle, at model.Point) (text string) {
	most := 3
	for axis := range sides {
		var counts [2]int
		var under *model.Obstacle
		for i, obstacle := range obstacles {
			box := obstacle.Polygon.Bounds()
			low, lowAside := project(box.Min, at, axis)
			high, highAside := project(box.Max, at, axis)
			switch {
			case lowAside > 0 || highAside < 0:
			case high < 0:
				counts[0]++
			case low > 0:
				counts[1]++
			default:
				under = &obstacles[i]
			}
		}
		end := 0
		if counts[1] < counts[0] {
			end = 1
		}
		if counts[0]+counts[1] < most {
			continue
		}
		switch most = counts[0] + counts[1]; {
		case under != nil && under.Name != "":
			text = "over " + quoted(under.Name)
		case under != nil:
			text = fmt.Sprintf("over the %s obstacle from the %s", words.Ordinal(counts[end]+1), sides[axis][end])
		case counts[end] == 0:
			text = "along the " + sides[axis][end] + " side"
		default:
			text = fmt.Sprintf("past the %s obstacle from the %s", words.Ordinal(counts[end]), sides[axis][end])
		}
	}
	return text
}

// room counts the rooms from the nearer ends of the building. It is empty in the open, and in a building of one room.
func (l *locator) room(floor int, at model.Point, sight [2]sightLine) string {
	if math.IsInf(sight[across].spanM()+sight[upwards].spanM(), 0) {
		return ""
	}
	walls := l.wallsOfBuilding(floor, at)
	var counts [2][2]int
	for axis := range counts {
		// A line of sight may pass through a doorway, so the room is crossed at several places.
		aside := sight[1-axis]
		for _, share := range []float64{0.2, 0.5, 0.8} {
			from := at
			if shiftM := share*aside.spanM() - aside[0][0]; axis == across {
				from.Y += shiftM
			} else {
				from.X += shiftM
			}
			line := look(walls, from, axis)
			counts[axis] = [2]int{max(counts[axis][0], len(line[0])), max(counts[axis][1], len(line[1]))}
		}
	}
	// nearer gives the room's number from the nearer end, or 0 where it spans the building.
	nearer := func(axis int) (int, string) {
		switch n := counts[axis]; {
		case n[0]+n[1] <= 2:
			return 0, ""
		case n[1] < n[0]:
			return n[1], sides[axis][1]
		default:
			return n[0], sides[axis][0]
		}
	}
	column, side := nearer(across)
	row, end := nearer(upwards)
	switch {
	case column == 0 && row == 0:
		return ""
	case column == 0 && row == 1:
		return end + " room"
	case column == 1 && row == 0:
		return side + "most room"
	case column == 0:
		return words.Ordinal(row) + " room from the " + end
	case column == 1 && row == 1:
		return end + " " + side + " room"
	}
	text := words.Ordinal(column) + " room from the " + side
	switch row {
	case 0:
		return text
	case 1:
		return text + " along the " + end
	}
	return text + " and " + words.Ordinal(row) + " from the " + end
}

// wallsOfBuilding has none for a spot outdoors, or among more rooms than anyone would count.
func (l *locator) wallsOfBuilding(floor int, at model.Point) []model.Wall {
	const mostWalls = 5000
	if len(l.site.Floors[floor].Walls) > mostWalls {
		return nil
	}
	if _, known := l.outlines[floor]; !known {
		l.outlines[floor] = l.site.Outline(floor)
	}
	for _, outline := range l.outlines[floor] {
		if outline.Contains(at) {
			within := outline.Bounds().Grow(1).Polygon()
			return filter(l.site.Floors[floor].Walls, func(w model.Wall) bool { return slices.ContainsFunc(w.Points, within.Contains) })
		}
	}
	return nil
}

// The axes of the map, and the names of their two ends.
const across, upwards = 0, 1

var sides = [2][2]string{across: {"left", "right"}, upwards: {"bottom", "top"}}

// A sightLine has the distances to the walls on a line through a spot, towards each end of an axis, the nearest first.
type sightLine [2][]float64

// project gives how far a point is along a line of sight, and how far aside.
func project(p, from model.Point, axis int) (along, aside float64) {
	if axis == across {
		return p.X - from.X, p.Y - from.Y
	}
	return p.Y - from.Y, p.X - from.X
}

func look(walls []model.Wall, at model.Point, axis int) (line sightLine) {
	for _, wall := range walls {
		for i := 1; i < len(wall.Points); i++ {
			alongA, asideA := project(wall.Points[i-1], at, axis)
			alongB, asideB := project(wall.Points[i], at, axis)
			if asideA*asideB > 0 || asideA == asideB {
				continue
			}
			if m := alongA + (alongB-alongA)*asideA/(asideA-asideB); m > 0 {
				line[1] = append(line[1], m)
			} else {
				line[0] = append(line[0], -m)
			}
		}
	}
	const thickestWallM = 0.7 // A drawing may give both faces of a wall.
	for end := range line {
		slices.Sort(line[end])
		line[end] = slices.CompactFunc(line[end], func(a, b float64) bool { return math.Abs(a-b) < thickestWallM })
	}
	return line
}

// spanM is the distance between the nearest wall at each end, or infinite where one end is open.
func (s sightLine) spanM() float64 {
	if len(s[0]) == 0 || len(s[1]) == 0 {
		return math.Inf(1)
	}
	return s[0][0] + s[1][0]
}

// nearestWall is empty where none is near enough to measure from.
func (s sightLine) nearestWall(sides [2]string, unit string) string {
	const reachM, touchingM = 80, 0.25
	side, nearestM := "", math.Inf(1)
	for end, distancesM := range s {
		if len(distancesM) > 0 && distancesM[0] < nearestM {
			side, nearestM = sides[end], distancesM[0]
		}
	}
	switch {
	case nearestM < 1e-6:
		return "on the wall"
	case nearestM < touchingM:
		return "against the " + side + " wall"
	case nearestM <= reachM:
		return words.Length(nearestM, unit) + " from the " + side + " wall"
	}
	return ""
}

// partOf names the part of a rectangle that holds a point.
func partOf(bounds model.Rect, at model.Point) string {
	third := func(value, low, high float64, names [3]string) string {
		switch {
		case value < low+(high-low)/3:
			return names[0]
		case value > high-(high-low)/3:
			return names[2]
		}
		return names[1]
	}
	return third(at.Y, bounds.Min.Y, bounds.Max.Y, [3]string{"bottom", "middle", "top"}) +
		third(at.X, bounds.Min.X, bounds.Max.X, [3]string{" left", "", " right"})
}

// zoneAt is the smallest zone round a point, unless that spans so much of the
// floor that its name does not help to find the point.
func zoneAt(site *model.Site, floor int, at model.Point, floorM2 float64) *model.Zone {
	var found *model.Zone
	leastM2 := 0.6 * floorM2
	spanM2 := func(zone *model.Zone) float64 { return zone.Polygon.Bounds().Polygon().AreaM2() }
	for i := range site.Zones {
		if zone := &site.Zones[i]; zone.Floor == floor && zone.Polygon.Contains(at) && spanM2(zone) < leastM2 {
			found, leastM2 = zone, spanM2(zone)
		}
	}
	return found
}

// fromLandmark measures from the nearest on the floor. With none in reach, it gives coordinates.
func (l *locator) fromLandmark(floor int, at model.Point) string {
	const reachM = 60
	var nearest *landmark
	nearestM, unit := float64(reachM), l.site.ShowLengthsIn
	for i, mark := range l.landmarks {
		if m := mark.at.Point.DistanceM(at); mark.at.Floor == floor && m < nearestM {
			nearest, nearestM = &l.landmarks[i], m
		}
	}
	switch {
	case nearest == nil:
		return "at " + coordinates(at, unit)
	case nearestM < 1:
		return "next to " + nearest.name
	}
	return fmt.Sprintf("%s from %s towards the %s", words.Length(nearestM, unit), nearest.name, direction(nearest.at.Point.AzimuthDeg(at)))
}

func direction(azimuthDeg float64) string {
	names := [...]string{"top", "top right", "right", "bottom right", "bottom", "bottom left", "left", "top left"}
	return names[int(math.Round(math.Remainder(azimuthDeg, 360)/45)+8)%8]
}

// coordinates are those along the map's edges.
func coordinates(at model.Point, unit string) string {
	return "x\u00a0" + words.Coordinate(at.X, unit) + ", y\u00a0" + words.Coordinate(at.Y, unit)
}

// Unit is the one that lengths are shown in.
func (r *Report) Unit() string {
	if r.Site == nil {
		return "m"
	}
	return r.Site.ShowLengthsIn
}
