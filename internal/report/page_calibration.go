package report

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

const (
	maxEvidence = 5
	maxOddWalls = 6
	maxLeftOut  = 50
)

// LeftOut lists the first of the measurements that calibration could not use.
func (b *pageBuilder) LeftOut() []calibrate.LeftOut { return first(b.Calibration.LeftOut, maxLeftOut) }

// A scatterPlot has predicted against measured levels, in thousandths of its side.
type scatterPlot struct {
	Grid          chartGrid
	Before, After []image.Point
	Sampled       bool
}

func (b *pageBuilder) ScatterPlot() *scatterPlot {
	c := b.Calibration
	if len(c.Sample) == 0 {
		return nil
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, link := range c.Sample {
		low = min(low, link.MeasuredDBm, link.PredictedDBm)
		high = max(high, link.MeasuredDBm, link.PredictedDBm)
	}
	levels := newAxis(low-2, high+2, 8)
	dot := func(measuredDBm, predictedDBm float64) image.Point {
		// A table value far off the chart is drawn on its edge.
		y := min(100, max(0, levels.fromTop(predictedDBm)))
		return image.Pt(int(10*levels.fromLeft(measuredDBm)), int(10*y))
	}
	plot := &scatterPlot{Grid: newChartGrid(levels, levels, words.Signed, words.Signed), Sampled: len(c.Sample) < c.Links}
	for _, link := range c.Sample {
		plot.Before = append(plot.Before, dot(link.MeasuredDBm, link.TableDBm))
		plot.After = append(plot.After, dot(link.MeasuredDBm, link.PredictedDBm))
	}
	return plot
}

// A lossTable compares fitted losses with their table values.
type lossTable struct {
	Of   string
	Rows []lossRow
}

type lossRow struct {
	calibrate.Absorption
	Name, Detail string
}

func (b *pageBuilder) MaterialLosses() lossTable {
	var rows []lossRow
	for _, fit := range b.Calibration.Materials {
		if fit.Band == b.Band {
			rows = append(rows, lossRow{Absorption: fit.Absorption, Name: fit.Material})
		}
	}
	return lossTable{"Material", first(rows, maxRows)}
}

// OddWallLosses lists the walls that differ most from their table values.
func (b *pageBuilder) OddWallLosses() lossTable {
	var rows []lossRow
	for _, fit := range b.Calibration.Walls {
		outline := b.outline(&fit)
		if fit.Band != b.Band || excessLoss(fit.Absorption) == 0 || outline == nil {
			continue
		}
		bounds := model.Polygon(outline).Bounds()
		middle := model.Point{X: (bounds.Min.X + bounds.Max.X) / 2, Y: (bounds.Min.Y + bounds.Max.Y) / 2}
		name := cmp.Or(fit.Name, fmt.Sprintf("%s %d", fit.Part, fit.Index+1))
		rows = append(rows, lossRow{fit.Absorption, name, fit.Material + " at " + coordinates(middle, b.Unit()) + b.floorSuffix(fit.Floor)})
	}
	slices.SortStableFunc(rows, func(a, b lossRow) int { return oddestFirst(a.Absorption, b.Absorption) })
	return lossTable{"Wall", first(rows, maxOddWalls)}
}

// floorSuffix names a floor at the end of a phrase, if the page has several.
func (b *pageBuilder) floorSuffix(name string) string {
	if len(b.Floors) > 1 {
		return ", floor " + quoted(name)
	}
	return ""
}

type obstacleEntry struct {
	calibrate.InvisibleObstacle
	Mark, Diameter, Within, Coordinates string
	Location                            location
	Paths                               []evidenceRow
}

type evidenceRow struct {
	calibrate.Comparison
	Receiver  string
	MissingDB float64
}

func (b *pageBuilder) ObstacleEntries() []obstacleEntry {
	var entries []obstacleEntry
	for i, obstacle := range b.InvisibleObstacles() {
		var paths []evidenceRow
		for _, link := range first(obstacle.Evidence, maxEvidence) {
			// Rounding first makes the row add up as it is shown.
			paths = append(paths, evidenceRow{link, cmp.Or(link.HeardBy, coordinates(link.To, b.Unit())), math.Round(link.PredictedDBm) - math.Round(link.MeasuredDBm)})
		}
		entries = append(entries, obstacleEntry{
			InvisibleObstacle: obstacle, Mark: fmt.Sprint("?", i+1), Diameter: words.Length(2*obstacle.RadiusM, b.Unit()), Within: words.Length(obstacle.WithinM, b.Unit()),
			Coordinates: coordinates(obstacle.At, b.Unit()), Location: b.locator.locate(obstacle.Floor, "", obstacle.At), Paths: paths,
		})
	}
	return entries
}

// calibrationMaps show the fitted walls, the invisible obstacles and the places that the advice names.
type calibrationMaps struct {
	*Report
	Figures      []figure
	SideBySide   bool
	Walls, Steps bool // which symbols they use
}

func (b *pageBuilder) CalibrationMaps() *calibrationMaps {
	steps := filter(b.calibrationAdvice(b.locator), func(s markedAdvice) bool { return s.Mark != "" })
	obstacles := b.ObstacleEntries()
	maps := &calibrationMaps{
		Report:     b.Report,
		SideBySide: len(b.Floors) > 1 && b.Floors[0].Aspect() < wideAspect,
		Walls:      slices.ContainsFunc(b.Calibration.Walls, func(w calibrate.WallFit) bool { return w.Part != calibrate.PartSlab }),
		Steps:      len(steps) > 0,
	}
	if !maps.Walls && len(obstacles) == 0 && !maps.Steps {
		return nil
	}
	for _, floor := range b.Floors {
		m := floor.NewMap(fmt.Sprint("fitted-floor", floor.Index), b.Band)
		m.ShowInstalled, m.ShowStations = true, true
		b.addFittedWalls(m)
		for _, obstacle := range obstacles {
			if obstacle.Floor == floor.Name {
				addObstacle(m, obstacle)
			}
		}
		for _, s := range steps {
			if s.Floor == floor.Name {
				m.Pins = append(m.Pins, floormap.Pin{At: *s.At, Class: "next-step", Mark: s.Mark, Title: s.Text})
			}
		}
		maps.Figures = append(maps.Figures, newFigure(m, "Fitted walls"+b.floorSuffix(floor.Name)))
	}
	return maps
}

func (b *pageBuilder) addFittedWalls(m *floormap.Map) {
	var unknown, same, less, more [][]model.Point
	fitted := map[int]bool{}
	for _, fit := range b.Calibration.Walls {
		outline := b.outline(&fit)
		if fit.Band != b.Band || fit.Floor != m.Base.Name || outline == nil {
			continue
		}
		if fit.Part == calibrate.PartWall {
			fitted[fit.Index] = true
		}
		switch excess := excessLoss(fit.Absorption); {
		case fit.Links == 0:
			unknown = append(unknown, outline)
		case excess > 0:
			more = append(more, outline)
		case excess < 0:
			less = append(less, outline)
		default:
			same = append(same, outline)
		}
	}
	// A wall may have been drawn since the model was fitted.
	for i, wall := range b.Site.Floors[m.Base.Index].Walls {
		if !fitted[i] {
			unknown = append(unknown, wall.Points)
		}
	}
	m.AddLines("fit unknown", unknown)
	m.AddLines("fit", same)
	m.AddLines("fit less", less)
	m.AddLines("fit more", more)
}

// outline is the line of a fitted wall or obstacle, or nil where the site no longer has it.
func (b *pageBuilder) outline(fit *calibrate.WallFit) []model.Point {
	index, ok := b.Site.FloorIndex(fit.Floor)
	if !ok || fit.Index < 0 {
		return nil
	}
	switch floor := &b.Site.Floors[index]; {
	case fit.Part == calibrate.PartWall && fit.Index < len(floor.Walls) && floor.Walls[fit.Index].Material == fit.Material:
		return floor.Walls[fit.Index].Points
	case fit.Part == calibrate.PartObstacle && fit.Index < len(floor.Obstacles) && floor.Obstacles[fit.Index].Material == fit.Material:
		polygon := floor.Obstacles[fit.Index].Polygon
		return slices.Concat(polygon, polygon[:1])
	}
	return nil
}

func addObstacle(m *floormap.Map, obstacle obstacleEntry) {
	var paths [][]model.Point
	for _, link := range obstacle.Evidence {
		paths = append(paths, []model.Point{link.From, link.To})
	}
	m.AddLines("evidence", paths)
	m.AddCircle("disc", obstacle.At, obstacle.RadiusM)
	m.AddCircle("doubt", obstacle.At, obstacle.RadiusM+obstacle.WithinM)
	m.Pins = append(m.Pins, floormap.Pin{At: obstacle.At, Class: "hidden-obstacle", Mark: obstacle.Mark, Title: "Invisible obstacle"})
}
