package problem

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/finding"
)

const (
	// Mounting areas get a spot for every few cells, within these bounds in all.
	cellsPerSpot       = 4
	minSpots, maxSpots = 150, 3000
	// MinSpacingM is as exactly as anyone mounts an AP.
	MinSpacingM = 0.5
	// maxDirections is for an antenna with a very narrow beam.
	maxDirections = 36
)

// A Spot is a place for at most one AP.
type Spot struct {
	Candidate int
	At        model.Position
	// Sampled is set where the spot, or its antennas' directions, stand for a
	// range of possibilities.
	Sampled bool
}

// HasSampledSpots reports whether an AP could do better by leaving its spot, or by turning.
func (p *Problem) HasSampledSpots() bool {
	return slices.ContainsFunc(p.Spots, func(s Spot) bool { return s.Sampled })
}

// listSpots lays out the candidates' spots, outside the forbidden regions.
func (p *Problem) listSpots() {
	site, areaM2 := p.Site, 0.0
	for _, c := range site.Candidates {
		areaM2 += c.Polygon.AreaM2()
	}
	spacingM := roundSpacingM(areaM2, float64(spotsInAreas(p.CellCount)))

	type spotKey struct {
		at       model.Position
		cost     float64
		wireless bool
		hardware string
	}
	var forbidden finding.ForbiddenCandidates
	seen := map[spotKey]bool{}
	for i := range site.Candidates {
		c := &site.Candidates[i]
		free := func(at model.Point) bool { return !p.Forbidden(c.Floor, at) }
		var points []model.Point
		switch {
		case c.At == nil:
			points = p.clearOfWalls(c, offWalls(site, c, pointsIn(c.Polygon, spacingM, free), free))
		case free(*c.At):
			points = []model.Point{*c.At}
		}
		if len(points) == 0 {
			forbidden = append(forbidden, c.Name)
		}
		sampled := c.At == nil || c.HeightRangeM != nil || c.AzimuthDeg == nil &&
			slices.ContainsFunc(site.Hardware, func(h model.Hardware) bool { return Directional(h) && Permits(c, h) })
		for _, point := range points {
			at := model.Position{Point: point, Floor: c.Floor, HeightM: c.HeightM}
			// Overlapping areas would offer the same spot twice.
			if key := (spotKey{at, c.Cost, c.Wireless, strings.Join(c.Hardware, "\n")}); c.At == nil && c.AzimuthDeg == nil {
				if seen[key] {
					continue
				}
				seen[key] = true
			}
			p.Spots = append(p.Spots, Spot{i, at, sampled})
		}
	}
	if len(forbidden) > 0 {
		p.Findings = append(p.Findings, forbidden)
	}
	if slices.ContainsFunc(site.Candidates, func(c model.Candidate) bool { return c.RoomsFirst }) {
		p.preferRooms()
	}
}

// roundSpacingM spaces about so many spots over an area, at coordinates that are easy to read.
func roundSpacingM(areaM2, spots float64) float64 {
	return math.Ceil(max(MinSpacingM, math.Sqrt(areaM2/spots))*5) / 5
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
			taken[square(p)] = true
			points = append(points, p)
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
	kept, onWall := points[:0], wallFinder(site.Floors[c.Floor].Walls)
	for _, p := range points {
		for _, step := range []model.Point{{}, {X: 0.2, Y: 0.1}, {X: -0.2, Y: -0.1}, {X: -0.1, Y: 0.2}, {X: 0.02, Y: -0.04}} {
			q := model.Point{X: p.X + step.X, Y: p.Y + step.Y}
			if q != p {
				q = model.Point{X: math.Round(q.X*100) / 100, Y: math.Round(q.Y*100) / 100}
			}
			if !onWall(q) && (q == p || c.Polygon.Contains(q) && free(q)) {
				kept = append(kept, q)
				break
			}
		}
	}
	return kept
}

// clearOfWalls steps points away from walls by the candidate's clearance, and drops those
// that cannot. An area too thin for any, such as a strip along a wall, keeps them all.
func (p *Problem) clearOfWalls(c *model.Candidate, points []model.Point) []model.Point {
	if c.ClearanceM == 0 {
		return points
	}
	area := p.MountingArea(c, c.Polygon.Bounds())
	area.roomsOnly = false
	stepM := math.Ceil(c.ClearanceM*10) / 10
	var kept []model.Point
	for _, from := range points {
		for _, step := range [][2]float64{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
			to := model.Point{X: math.Round((from.X+step[0]*stepM)*100) / 100, Y: math.Round((from.Y+step[1]*stepM)*100) / 100}
			crowded := func(other model.Point) bool { return other.DistanceM(to) < MinSpacingM/2 }
			if area.ViolationM(to) == 0 && !slices.ContainsFunc(kept, crowded) {
				kept = append(kept, to)
				break
			}
		}
	}
	if len(kept) == 0 {
		return points
	}
	return kept
}

// Forbidden reports whether a point lies where no AP may go.
func (p *Problem) Forbidden(floor int, at model.Point) bool {
	return slices.ContainsFunc(p.Site.Forbidden, func(r model.Region) bool { return r.Floor == floor && r.Polygon.Contains(at) })
}

// Permits reports whether a candidate takes a type of hardware.
func Permits(c *model.Candidate, h model.Hardware) bool {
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

// Directional reports whether a type of hardware must be given a direction.
func Directional(h model.Hardware) bool {
	return slices.ContainsFunc(antennas(h), model.Antenna.Directional)
}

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

// Directions is how many to try for a directional type. Half a beam apart, none is
// more than 0.75 dB from the best.
func Directions(h model.Hardware) int {
	return int(min(maxDirections, 4*math.Ceil(180/beamwidthDeg(h))))
}

// PlacementsAt lists every type of hardware at a spot, in every direction worth
// trying, at full power.
func (p *Problem) PlacementsAt(s Spot) []Placement {
	c := &p.Site.Candidates[s.Candidate]
	var placements []Placement
	for i, h := range p.Site.Hardware {
		add := func(azimuthDeg float64) {
			placements = append(placements, Placement{At: s.At, Candidate: s.Candidate, Hardware: i, AzimuthDeg: azimuthDeg, MaxPowerDBm: FullPower})
		}
		switch {
		case !Permits(c, h):
		case !Directional(h):
			add(0)
		case c.AzimuthDeg != nil:
			add(*c.AzimuthDeg)
		default:
			n := Directions(h)
			for k := range n {
				add(math.Round(360 * float64(k) / float64(n)))
			}
		}
	}
	return placements
}

// wallFinder is [model.Floor.OnWall] for many points.
func wallFinder(walls []model.Wall) func(model.Point) bool {
	const marginM = 0.01
	bounds := make([]plane.Rect, len(walls))
	for i, wall := range walls {
		b := model.Polygon(wall.Points).Bounds()
		bounds[i] = plane.Rect{Min: plane.Point(b.Min), Max: plane.Point(b.Max)}
	}
	index := plane.NewIndex(bounds)
	return func(p model.Point) bool {
		for i := range index.Overlapping(plane.Rect{Min: plane.Point(p), Max: plane.Point(p)}.Grow(marginM)) {
			if floor := (model.Floor{Walls: walls[i : i+1]}); floor.OnWall(p) {
				return true
			}
		}
		return false
	}
}
