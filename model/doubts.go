package model

import (
	"fmt"
	"math"
	"slices"
)

// Doubts says what in the site is probably a slip that changes the advice, such as a length
// in the wrong unit. Each is a sentence that says what to do. A sound site has none.
func (s *Site) Doubts() []string {
	return slices.Concat(s.Checks, s.scaleDoubts(), s.floorDoubts(), s.heightDoubts(), s.strayDoubts(),
		s.trafficDoubts(), s.radioDoubts(), s.unplannedFloors(), s.boxedBuildings())
}

// longRange reports whether the site is modelled as a district, where tall masts and great distances are usual.
func (s *Site) longRange() bool {
	p := &s.Propagation
	return p.FrequencyMHz != nil || p.Model == ModelHata || p.Model == ModelCOST231 || p.Model == ModelTwoRay
}

// drawnBounds holds the walls, obstacles and zones of every floor. It reports false where there are none.
func (s *Site) drawnBounds() (Rect, bool) {
	var all Polygon
	for _, floor := range s.Floors {
		all = append(all, floor.wallCorners()...)
		for _, o := range floor.Obstacles {
			all = append(all, o.Polygon...)
		}
	}
	for _, z := range s.Zones {
		all = append(append(all, z.Polygon...), z.Points...)
	}
	return all.Bounds(), len(all) > 0
}

func (f *Floor) wallCorners() Polygon {
	var corners Polygon
	for _, wall := range f.Walls {
		corners = append(corners, wall.Points...)
	}
	return corners
}

func (r Rect) size() (widthM, depthM float64) { return r.Max.X - r.Min.X, r.Max.Y - r.Min.Y }

// distanceM is 0 for a point inside.
func (r Rect) distanceM(p Point) float64 {
	return math.Hypot(max(r.Min.X-p.X, p.X-r.Max.X, 0), max(r.Min.Y-p.Y, p.Y-r.Max.Y, 0))
}

// scaleDoubts notices a drawing that is not in metres. A campus is wide too, but its walls are short.
func (s *Site) scaleDoubts() []string {
	const (
		smallestSiteM, widestHallM, widestFieldM = 1.5, 400, 2000
		longestUsualWallM                        = 200
	)
	bounds, drawn := s.drawnBounds()
	widthM, depthM := bounds.size()
	narrowM, wideM := min(widthM, depthM), max(widthM, depthM)
	wallM, walled := s.medianWallM()
	indoors := !s.Outdoor && !slices.ContainsFunc(s.Zones, func(z Zone) bool { return z.Outdoor })
	areas := slices.ContainsFunc(s.Zones, func(z Zone) bool { return len(z.Polygon) > 0 })
	size := fmt.Sprintf("The site is drawn %s by %s m", rounded(widthM), rounded(depthM))
	switch {
	case !drawn, s.longRange():
	case (walled || areas) && narrowM > 0 && wideM < smallestSiteM:
		return []string{size + ", which is smaller than a room. Give every coordinate in metres, not in kilometres or degrees."}
	case indoors && walled && narrowM > widestHallM && wallM > longestUsualWallM,
		indoors && !walled && areas && narrowM > widestFieldM && s.CellM <= 1,
		indoors && s.Use != "" && s.Use != useWarehouse && !walled && areas && narrowM > widestHallM:
		return []string{size + `. If its coordinates are in centimetres, millimetres or pixels, give them in metres; if it is open ground, add "outdoor: true".`}
	case areas && s.CellM >= 10 && s.CellM > wideM/2:
		return []string{fmt.Sprintf("%s and cell_m is %.5g, so coverage is judged at only a point or two. Give cell_m in metres, such as 0.5.", size, s.CellM)}
	}
	return nil
}

// medianWallM is the length of a typical straight piece of wall. It reports false where there are too few for a room.
func (s *Site) medianWallM() (float64, bool) {
	var lengthsM []float64
	for _, floor := range s.Floors {
		for _, wall := range floor.Walls {
			for i := 1; i < len(wall.Points); i++ {
				lengthsM = append(lengthsM, wall.Points[i-1].DistanceM(wall.Points[i]))
			}
		}
	}
	if len(lengthsM) < 4 {
		return 0, false
	}
	slices.Sort(lengthsM)
	return lengthsM[len(lengthsM)/2], true
}

// rounded gives three figures, and never an exponent.
func rounded(m float64) string {
	if m >= 100 || m < 0.001 {
		return fmt.Sprintf("%.0f", m)
	}
	return fmt.Sprintf("%.3g", m)
}

// floorDoubts notices storeys that no building has. A tower may have only some of its floors drawn.
func (s *Site) floorDoubts() []string {
	const lowestStoreyM, widestGapM, highestRoofM = 1, 200, 100
	var doubts []string
	for i, floor := range s.Floors {
		if floor.CeilingM != nil && *floor.CeilingM > highestRoofM {
			return []string{fmt.Sprintf("Floor %q has its ceiling %.5g m up. Give ceiling_m in metres, such as 2.7.", floor.Name, *floor.CeilingM)}
		}
		if i == 0 || doubts != nil {
			continue
		}
		if gapM := floor.ElevationM - s.Floors[i-1].ElevationM; gapM <= lowestStoreyM || gapM >= widestGapM {
			doubts = []string{fmt.Sprintf("Floor %q is %s m above %q. Give elevation_m as the floor's height in metres, such as 3 for the one above the ground.",
				floor.Name, rounded(gapM), s.Floors[i-1].Name)}
		}
	}
	return doubts
}

// A mount is an AP, a station or a candidate, for the doubts that they share.
type mount struct {
	name string
	Position
	outdoor, aimed bool
}

func (s *Site) mounts() []mount {
	var all []mount
	for _, ap := range s.APs {
		all = append(all, mount{fmt.Sprintf("AP %q", ap.Name), ap.Position, ap.Outdoor || ap.Hardware.Outdoor, ap.Hardware.Antenna.Directional()})
	}
	for _, st := range s.Stations {
		all = append(all, mount{name: fmt.Sprintf("Station %q", st.Name), Position: st.Position, outdoor: s.Outdoor})
	}
	for _, c := range s.Candidates {
		m := mount{fmt.Sprintf("Candidate %q", c.Name), Position{Floor: c.Floor, HeightM: c.HeightM}, c.Outdoor, c.AzimuthDeg != nil}
		if box := c.Polygon.Bounds(); c.At == nil {
			m.Point = Point{(box.Min.X + box.Max.X) / 2, (box.Min.Y + box.Max.Y) / 2}
		} else {
			m.Point = *c.At
		}
		all = append(all, m)
	}
	return all
}

// firstOf words a doubt about the first mount that has it, and counts the others.
func firstOf(mounts []mount, doubted func(mount) bool, sentence func(name string, first mount) string) []string {
	mounts = slices.DeleteFunc(mounts, func(m mount) bool { return !doubted(m) })
	switch len(mounts) {
	case 0:
		return nil
	case 1:
		return []string{sentence(mounts[0].name, mounts[0])}
	}
	return []string{sentence(fmt.Sprintf("%s (like %d more)", mounts[0].name, len(mounts)-1), mounts[0])}
}

// heightDoubts notices heights in feet or centimetres, and those counted from the ground on an upper floor.
func (s *Site) heightDoubts() []string {
	const (
		tallestRoomM, tallestHallM, tallestMastM = 7.5, 30, 120
		tallestClientM, tallestOutdoorClientM    = 4, 30
	)
	if s.longRange() {
		return nil
	}
	bounds, _ := s.drawnBounds()
	mastM := max(tallestMastM, bounds.Min.DistanceM(bounds.Max)/10)
	walls := make([]Rect, len(s.Floors))
	for i := range s.Floors {
		walls[i] = s.Floors[i].wallCorners().Bounds()
	}
	within := func(floor int, p Point) bool { return walls[floor].Polygon().Contains(p) }
	tooHigh := func(m mount) bool {
		floor, above := &s.Floors[m.Floor], m.Floor+1
		switch use, _ := s.useAt(m.Floor, m.Point); {
		case m.outdoor || !within(m.Floor, m.Point):
			return m.HeightM > mastM
		case above < len(s.Floors) && within(above, m.Point) &&
			!slices.ContainsFunc(s.Floors[above].Openings, func(hole Polygon) bool { return hole.Contains(m.Point) }):
			return s.AltitudeM(m.Position) > s.Floors[above].ElevationM+underCeilingM
		case floor.CeilingM != nil && m.HeightM <= *floor.CeilingM:
			return false
		case presetFor(use).roomsFirst || use == "home":
			return m.HeightM > tallestRoomM
		}
		return m.HeightM > tallestHallM
	}
	doubts := firstOf(s.mounts(), tooHigh, func(name string, m mount) string {
		advice := `Give height_m in metres above its own floor, such as 2.7`
		if !m.outdoor && m.HeightM <= mastM {
			advice += `, or "outdoor: true" if it is on a mast`
		}
		return fmt.Sprintf("%s is %.5g m up. %s.", name, m.HeightM, advice)
	})
	_, walled := s.medianWallM()
	if heightM := s.Client.HeightM; heightM > tallestOutdoorClientM || heightM > tallestClientM && walled && !s.Outdoor && s.Use != useWarehouse {
		doubts = append(doubts, fmt.Sprintf("Clients are taken to be %.5g m up. Give the client's height_m in metres, such as 1.", heightM))
	}
	return doubts
}

// trafficDoubts notices a traffic file in another unit, or from another origin.
func (s *Site) trafficDoubts() []string {
	const doorstepM = 5
	bounds, drawn := s.drawnBounds()
	var doubts []string
	for _, floor := range s.Floors {
		outside := 0
		for _, t := range floor.Traffic {
			if bounds.distanceM(t.At) > max(doorstepM, s.CellM) {
				outside++
			}
		}
		if drawn && 2*outside > len(floor.Traffic) {
			doubts = append(doubts, fmt.Sprintf("%d of the %d points in %q lie outside every wall and zone. Give them in metres, from the site's origin.",
				outside, len(floor.Traffic), floor.TrafficFile))
		}
	}
	return doubts
}

// strayDoubts notices what is placed far from all that is drawn. A mast or the
// wired end of a wireless link may rightly be much further away than an indoor AP.
func (s *Site) strayDoubts() []string {
	const gardenM, linkM = 50, 5000
	bounds, drawn := s.drawnBounds()
	if !drawn || s.longRange() {
		return nil
	}
	_, walled := s.medianWallM()
	linked := slices.ContainsFunc(s.Candidates, func(c Candidate) bool { return c.Wireless }) ||
		slices.ContainsFunc(s.APs, func(ap AP) bool { return ap.Wireless })
	acrossM := bounds.Min.DistanceM(bounds.Max)
	stray := func(m mount) bool {
		reachM := float64(gardenM)
		switch {
		case m.aimed || linked:
			reachM = linkM
		case m.outdoor || !walled:
			reachM = 6 * gardenM
		}
		return bounds.distanceM(m.Point) > max(reachM, acrossM)
	}
	return firstOf(s.mounts(), stray, func(name string, m mount) string {
		return fmt.Sprintf("%s is at (%.0f, %.0f), %s m from every wall and zone. Give its place in metres, from the same origin as theirs.",
			name, m.Point.X, m.Point.Y, rounded(bounds.distanceM(m.Point)))
	})
}
