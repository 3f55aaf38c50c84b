package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

const (
	// Mounting areas get a spot for every few cells, within these bounds in all.
	cellsPerSpot       = 4
	minSpots, maxSpots = 150, 3000
	// minSpacingM is as exactly as anyone mounts an AP.
	minSpacingM = 0.5
	// maxDirections is for an antenna with a very narrow beam.
	maxDirections = 36
)

// A spot is a place for at most one AP.
type spot struct {
	candidate int
	at        model.Position
	// sampled is set where the spot, or its antennas' directions, stand for a
	// range of possibilities.
	sampled bool
}

// listSpots gives the candidates' spots outside forbidden regions, and the names
// of the candidates that those leave no room.
func listSpots(site *model.Site, cells int) (spots []spot, forbidden []string) {
	areaM2 := 0.0
	for _, c := range site.Candidates {
		areaM2 += c.Polygon.AreaM2()
	}
	spacingM := max(minSpacingM, math.Sqrt(areaM2/float64(spotsInAreas(cells))))
	// A round spacing gives coordinates that are easy to read.
	spacingM = math.Ceil(spacingM*5) / 5

	type likeness struct {
		at       model.Position
		cost     float64
		wireless bool
	}
	seen := map[likeness]bool{}
	for i := range site.Candidates {
		c := &site.Candidates[i]
		free := func(p model.Point) bool { return !isForbidden(site, c.Floor, p) }
		var points []model.Point
		switch {
		case c.At == nil:
			points = offWalls(site, c, pointsIn(c.Polygon, spacingM, free), free)
		case free(*c.At):
			points = []model.Point{*c.At}
		}
		if len(points) == 0 {
			forbidden = append(forbidden, c.Name)
		}
		sampled := c.At == nil || c.HeightRangeM != nil || c.AzimuthDeg == nil &&
			slices.ContainsFunc(site.Hardware, func(h model.Hardware) bool { return aimed(h) && permits(c, h) })
		for _, p := range points {
			at := model.Position{Point: p, Floor: c.Floor, HeightM: c.HeightM}
			// Overlapping areas would offer the same spot twice.
			if key := (likeness{at, c.Cost, c.Wireless}); c.At == nil && len(c.Hardware) == 0 && c.AzimuthDeg == nil {
				if seen[key] {
					continue
				}
				seen[key] = true
			}
			spots = append(spots, spot{i, at, sampled})
		}
	}
	return spots, forbidden
}

func spotsInAreas(cells int) int { return max(minSpots, min(cells/cellsPerSpot, maxSpots)) }

// pointsIn spreads points over an area, about so far apart. Where the area is
// too thin or too small for the lattice, it tries a finer one and keeps a point
// for each square of the first.
func pointsIn(area model.Polygon, spacingM float64, free func(model.Point) bool) []model.Point {
	square := func(p model.Point) model.Point {
		return model.Point{X: math.Floor(p.X / spacingM), Y: math.Floor(p.Y / spacingM)}
	}
	var points []model.Point
	taken := map[model.Point]bool{}
	add := func(p model.Point) {
		// Centimetres are all that a plan shows, unless the area is thinner than that.
		if round := (model.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100}); area.Contains(round) {
			p = round
		}
		if !taken[square(p)] && area.Contains(p) && free(p) {
			taken[square(p)], points = true, append(points, p)
		}
	}
	const mostCells = 1 << 20
	for _, finer := range []float64{1, 3, 9, 81} {
		if area.CellsAtMost(spacingM/finer) > mostCells {
			break
		}
		// A wide area is served well by the first lattice; a corridor may fall between its lines.
		if finer > 9 && len(points) > 0 || finer > 1 && float64(len(points)) > area.CellsAtMost(spacingM)/2 {
			break
		}
		for _, p := range area.Cells(spacingM / finer) {
			add(p)
		}
	}
	return points
}

// offWalls moves to one side the points that fall on a wall. There the model
// would let an AP serve both sides of it for nothing.
func offWalls(site *model.Site, c *model.Candidate, points []model.Point, free func(model.Point) bool) []model.Point {
	kept := points[:0]
	for _, p := range points {
		for _, step := range []model.Point{{}, {X: 0.2, Y: 0.1}, {X: -0.2, Y: -0.1}, {X: -0.1, Y: 0.2}, {X: 0.02, Y: -0.04}} {
			q := model.Point{X: p.X + step.X, Y: p.Y + step.Y}
			if q != p {
				q = model.Point{X: math.Round(q.X*100) / 100, Y: math.Round(q.Y*100) / 100}
			}
			if !site.Floors[c.Floor].OnWall(q) && (q == p || c.Polygon.Contains(q) && free(q)) {
				kept = append(kept, q)
				break
			}
		}
	}
	return kept
}

func isForbidden(site *model.Site, floor int, p model.Point) bool {
	return slices.ContainsFunc(site.Forbidden, func(r model.Region) bool { return r.Floor == floor && r.Polygon.Contains(p) })
}

// permits reports whether a candidate takes a type of hardware.
func permits(c *model.Candidate, h model.Hardware) bool {
	return len(c.Hardware) == 0 || slices.Contains(c.Hardware, h.Name)
}

// antennas lists those of a type's radios.
func antennas(h model.Hardware) []model.Antenna {
	var list []model.Antenna
	for _, band := range model.Bands() {
		if radio, ok := h.InBand(band); ok {
			list = append(list, radio.Antenna)
		}
	}
	return list
}

// aimed reports whether a type of hardware must be given a direction.
func aimed(h model.Hardware) bool { return slices.ContainsFunc(antennas(h), model.Antenna.Directional) }

// beamwidthDeg is the width of a type's narrowest beam, between its half-power directions.
func beamwidthDeg(h model.Hardware) float64 {
	narrowest := 360.0
	for _, a := range antennas(h) {
		if a.Pattern == nil {
			narrowest = min(narrowest, cmp.Or(a.BeamwidthDeg, 360))
			continue
		}
		var gains [360]float64
		for deg := range gains {
			gains[deg] = a.GainAtDBi(float64(deg))
		}
		halfPower := slices.Max(gains[:]) - 3
		narrowest = min(narrowest, float64(len(slices.DeleteFunc(gains[:], func(g float64) bool { return g < halfPower }))))
	}
	return narrowest
}

// directions is how many to try for an aimed type. Half a beam apart, none is
// more than 0.75 dB from the best.
func directions(h model.Hardware) int {
	return int(min(maxDirections, 4*math.Ceil(180/beamwidthDeg(h))))
}

// placementsAt lists every type of hardware at a spot, in every direction worth
// trying, at full power.
func placementsAt(site *model.Site, s spot) []placement {
	c := &site.Candidates[s.candidate]
	var placements []placement
	for i, h := range site.Hardware {
		if !permits(c, h) {
			continue
		}
		p := placement{candidate: s.candidate, hardware: i, at: s.at, maxPowerDBm: fullPower}
		if !aimed(h) {
			placements = append(placements, p)
			continue
		}
		if c.AzimuthDeg != nil {
			p.azimuthDeg = *c.AzimuthDeg
			placements = append(placements, p)
			continue
		}
		n := directions(h)
		for k := range n {
			p.azimuthDeg = math.Round(360 * float64(k) / float64(n))
			placements = append(placements, p)
		}
	}
	return placements
}
