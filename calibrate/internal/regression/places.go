package regression

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/fitted"
	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/model"
)

// Some places hear every AP worse than others: a stairwell, a room full of people.
// This place effect is fitted on three nested lattices, and holds for new APs too.
const (
	// minSurveyedSpots is the fewest that can tell a place from a link.
	minSurveyedSpots = 12
	maxLatticeSide   = 200
	maxLatticePoints = 150
)

// latticeSteps is the spacing of each lattice, in steps of the finest.
var latticeSteps = [...]float64{1, 3, 9}

// A lattice is where the place effect is fitted. The zero value has no points.
type lattice struct {
	stepM  float64 // of the finest level
	origin model.Point
}

// HasSurvey reports whether there is enough of a survey to map.
func (p *problem) HasSurvey() bool { return p.lattice.stepM > 0 }

// newLattice is as fine as the survey allows and the time affords.
func newLattice(links []*Link) lattice {
	spots := map[model.Position]bool{}
	var points model.Polygon
	for _, l := range links {
		if l.To == scene.Surveyed && !spots[l.At] {
			spots[l.At] = true
			points = append(points, l.At.Point)
		}
	}
	if len(spots) < minSurveyedSpots {
		return lattice{}
	}
	bounds := points.Bounds()
	diagonalM := bounds.Min.DistanceM(bounds.Max)
	for t := (lattice{max(1, diagonalM/maxLatticeSide), bounds.Min}); ; t.stepM *= 1.25 {
		used := map[key]bool{}
		for at := range spots {
			t.corners(finePlace, at, func(k key, _ float64) { used[k] = true })
		}
		if len(used) <= min(maxLatticePoints, len(spots)) || t.stepM > diagonalM {
			return t
		}
	}
}

func (t lattice) allCorners(at model.Position, add func(key, float64)) {
	for level := finePlace; level <= coarsePlace && t.stepM > 0; level++ {
		t.corners(level, at, add)
	}
}

// corners lists the points of one lattice round a position, each with its bilinear weight.
func (t lattice) corners(level effect, at model.Position, add func(key, float64)) {
	stepM := t.stepM * latticeSteps[level-finePlace]
	x, y := (at.Point.X-t.origin.X)/stepM, (at.Point.Y-t.origin.Y)/stepM
	if x < 0 || y < 0 || x > maxLatticeSide || y > maxLatticeSide {
		return // a station outside the survey
	}
	for corner := range 4 {
		column, row := math.Floor(x)+float64(corner%2), math.Floor(y)+float64(corner/2)
		if weight := (1 - math.Abs(x-column)) * (1 - math.Abs(y-row)); weight > 1e-3 {
			add(key{effect: level, id: int32(at.Floor), x: int32(column), y: int32(row)}, weight)
		}
	}
}

func (t lattice) metres(x, y float64) model.Point {
	return model.Point{X: t.origin.X + x*t.stepM, Y: t.origin.Y + y*t.stepM}
}

// placeMap is nil for a floor that was not surveyed.
//
// The lattices give the value at each surveyed point. Between and beyond those,
// their shapes would show through, so the rest is kriged.
func (f *Fit) placeMap(floor int, bins map[key][]fitted.ResidualBin) *fitted.PlaceMap {
	const marginSteps, nearest = 12, 12
	const manyParts = 2000 // Looking for them between the places is then most of a small fit's time.
	known := num.Filter(f.keys, func(k key) bool { return k.effect == finePlace && int(k.id) == floor })
	if len(known) == 0 {
		return nil
	}
	shuffled := func(k key) uint64 { return num.Hash(float64(k.x), float64(k.y)) }
	slices.SortFunc(known, func(a, b key) int { return cmp.Compare(shuffled(a), shuffled(b)) })
	var points model.Polygon // in steps
	var readings []krige.Reading
	gainsDB, views := make([]float64, len(known)), make([]*scene.View, len(known))
	tracer := f.WithoutRays().TableTracer(scene.BandIndex(f.Site.Band))
	for i, k := range known {
		x, y := float64(k.x), float64(k.y)
		points = append(points, model.Point{X: x, Y: y})
		readings = append(readings, krige.Plain(krige.At(x, y, 0, 0, 0)))
		views[i] = tracer.View(f.Site.ClientAt(floor, f.lattice.metres(x, y)), f.Site.Band.MHz())
		f.lattice.allCorners(views[i].From, func(k key, weight float64) { gainsDB[i] += weight * f.value(k) })
	}
	kernel := krige.Rooms(f.effectVariance[finePlace], f.effectVariance[middlePlace], f.effectVariance[coarsePlace])
	cursor := krige.NewMap(kernel, readings, gainsDB).Cursor(nearest)
	bounds := points.Bounds().Grow(marginSteps)
	low, high := bounds.Min, bounds.Max
	m := &fitted.PlaceMap{Origin: f.lattice.metres(low.X, low.Y), StepM: f.lattice.stepM, Columns: int(high.X-low.X) + 1}
	var between scene.Path
	for y := low.Y; y <= high.Y; y++ {
		for x := low.X; x <= high.X; x++ {
			gainDB, variance := cursor.PredictAmongWalls(krige.At(x, y, 0, 0, 0), func(i int) uint64 {
				if f.Hurried && len(f.Parts) > manyParts {
					return 0
				}
				views[i].Trace(f.Site.ClientAt(floor, f.lattice.metres(x, y)), &between)
				return between.Walls()
			})
			taper := min(1, min(x-low.X, high.X-x, y-low.Y, high.Y-y)/(marginSteps/2))
			m.GainDB = append(m.GainDB, num.Round(taper*gainDB))
			m.Known = append(m.Known, num.Round(taper*max(0, 1-variance/kernel.Variance())))
		}
	}
	for i, p := range points {
		at := int(p.Y-low.Y)*m.Columns + int(p.X-low.X)
		m.GainDB[at], m.Known[at] = num.Round(gainsDB[i]), 1
		for _, bin := range bins[known[i]] {
			bin.Point = at
			m.Bins = append(m.Bins, bin)
		}
	}
	return m
}

// binResiduals gathers each AP's survey residuals round the points of the finest lattice.
func (f *Fit) binResiduals() map[key][]fitted.ResidualBin {
	const priorReadings = 0.5 // of a residual of zero
	if !f.HasSurvey() {
		return nil
	}
	all, variance := map[key][]fitted.ResidualBin{}, f.Kernel.Variance()
	for i, l := range f.Links {
		if l.To != scene.Surveyed || !l.Heard || l.Downweighted || !f.mapped(i) {
			continue
		}
		f.lattice.corners(finePlace, l.At, func(k key, weight float64) {
			if bins := all[k]; len(bins) == 0 || bins[len(bins)-1].Node != l.Anchor {
				all[k] = append(bins, fitted.ResidualBin{Node: l.Anchor})
			}
			bin := &all[k][len(all[k])-1]
			weight *= variance / (variance + f.whitener.Readings[i].Nugget)
			bin.WeightedDB += weight * f.Residuals[i]
			bin.Weight += weight
		})
	}
	for _, bins := range all {
		for i, bin := range bins {
			total := bin.Weight + priorReadings
			bins[i].WeightedDB, bins[i].Weight = num.Round(bin.WeightedDB/total), num.Round(bin.Weight/total)
		}
	}
	return all
}
