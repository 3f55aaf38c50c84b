package calibrate

import (
	"math"

	"github.com/apscout/apscout/model"
)

// Some places hear every AP worse than others: a stairwell, a room full of
// people. That is fitted on three nested lattices, and holds for new APs too.
const (
	latticeLevels = 3
	latticeRatio  = 3
	// minSurveyedSpots is the fewest that can tell a place from a link.
	minSurveyedSpots = 12
	maxLatticeSide   = 200
)

const maxLatticePoints = 300

// A lattice is where the place effect is fitted. The zero value has no points.
type lattice struct {
	stepM  float64 // of the finest level
	origin model.Point
}

// newLattice is as fine as the survey allows and the time affords.
func newLattice(links []*link) lattice {
	spots := map[model.Position]bool{}
	var points model.Polygon
	for _, l := range links {
		if l.to == surveyed && !spots[l.at] {
			spots[l.at], points = true, append(points, l.at.Point)
		}
	}
	if len(spots) < minSurveyedSpots {
		return lattice{}
	}
	bounds := points.Bounds()
	t := lattice{max(1, bounds.Min.DistanceM(bounds.Max)/maxLatticeSide), bounds.Min}
	for ; ; t.stepM *= 1.25 {
		used := map[key]bool{}
		for at := range spots {
			t.level(0, at, func(k key, _ float64) { used[k] = true })
		}
		if len(used) <= min(maxLatticePoints, len(spots)) || t.stepM > bounds.Min.DistanceM(bounds.Max) {
			return t
		}
	}
}

func levelSteps(level int) int { return int(math.Pow(latticeRatio, float64(level))) }

// corners lists the lattice points round a position, each with its weight.
func (t lattice) corners(at model.Position, add func(key, float64)) {
	for level := 0; level < latticeLevels && t.stepM > 0; level++ {
		t.level(level, at, add)
	}
}

func (t lattice) level(level int, at model.Position, add func(key, float64)) {
	stepM := t.stepM * float64(levelSteps(level))
	x, y := (at.Point.X-t.origin.X)/stepM, (at.Point.Y-t.origin.Y)/stepM
	if x < 0 || y < 0 || x > maxLatticeSide || y > maxLatticeSide {
		return // a station outside the survey
	}
	for corner := range 4 {
		column, row := math.Floor(x)+float64(corner%2), math.Floor(y)+float64(corner/2)
		if weight := (1 - math.Abs(x-column)) * (1 - math.Abs(y-row)); weight > 1e-3 {
			add(key{role: rolePlace + role(level), id: int32(at.Floor), x: int32(column), y: int32(row)}, weight)
		}
	}
}

// A placeMap is one floor's fitted place effect, with every level summed.
type placeMap struct {
	Origin  model.Point `json:"origin"`
	StepM   float64     `json:"step_m"`
	Columns int         `json:"columns"`
	// GainDB is added to a client's signal. Known is the share of the place
	// effect's variance that the survey has removed there. Both go row by row.
	GainDB []float64 `json:"gain_db"`
	Known  []float64 `json:"known"`
}

// read interpolates GainDB or Known. Outside the map both are zero.
func (m *placeMap) read(values []float64, at model.Point) float64 {
	x, y := (at.X-m.Origin.X)/m.StepM, (at.Y-m.Origin.Y)/m.StepM
	if !(x > 0 && y > 0 && x < float64(m.Columns-1) && y < float64(len(values))) {
		return 0
	}
	column, row := int(x), int(y)
	if row+1 >= len(values)/m.Columns {
		return 0
	}
	x, y = x-float64(column), y-float64(row)
	low, high := values[row*m.Columns+column:], values[(row+1)*m.Columns+column:]
	a, b := low[0]+x*(low[1]-low[0]), high[0]+x*(high[1]-high[0])
	return a + y*(b-a)
}

// placeVariance is that of the place effect where nothing was surveyed. Weights
// between lattice points have squares that sum to 4/9 on average.
func (f *fit) placeVariance() float64 {
	if f.lattice.stepM == 0 {
		return 0
	}
	return (f.beliefs.ofRole[rolePlace] + f.beliefs.ofRole[rolePlaceMiddle] + f.beliefs.ofRole[rolePlaceCoarse]) * 4 / 9
}

// placeMap is nil for a floor that was not surveyed.
func (f *fit) placeMap(floor int) *placeMap {
	onFloor := func(k key) bool { return k.role >= rolePlace && k.role <= rolePlaceCoarse && int(k.id) == floor }
	var corners model.Polygon // in steps of the finest level
	for _, k := range filter(f.keys, onFloor) {
		steps := float64(levelSteps(int(k.role - rolePlace)))
		corners = append(corners, model.Point{X: steps * float64(k.x-1), Y: steps * float64(k.y-1)}, model.Point{X: steps * float64(k.x+1), Y: steps * float64(k.y+1)})
	}
	if len(corners) == 0 {
		return nil
	}
	bounds, t := corners.Bounds(), f.lattice
	m := &placeMap{
		Origin: model.Point{X: t.origin.X + bounds.Min.X*t.stepM, Y: t.origin.Y + bounds.Min.Y*t.stepM},
		StepM:  t.stepM, Columns: int(bounds.Max.X-bounds.Min.X) + 1,
	}
	size := m.Columns * (int(bounds.Max.Y-bounds.Min.Y) + 1)
	m.GainDB, m.Known = make([]float64, size), make([]float64, size)
	for i, k := range f.keys {
		if !onFloor(k) {
			continue
		}
		steps := levelSteps(int(k.role - rolePlace))
		centre := (int(k.y)*steps-int(bounds.Min.Y))*m.Columns + int(k.x)*steps - int(bounds.Min.X)
		for dy := -steps; dy <= steps; dy++ {
			for dx := -steps; dx <= steps; dx++ {
				weight := float64((steps-max(dx, -dx))*(steps-max(dy, -dy))) / float64(steps*steps)
				m.GainDB[centre+dy*m.Columns+dx] += weight * f.values[i]
				m.Known[centre+dy*m.Columns+dx] += weight * f.beliefs.ofRole[k.role] * 4 / 9 / f.placeVariance()
			}
		}
	}
	for i := range size {
		m.GainDB[i], m.Known[i] = rounded(m.GainDB[i]), rounded(m.Known[i])
	}
	return m
}
