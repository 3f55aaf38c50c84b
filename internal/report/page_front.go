package report

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A frontSection shows coverage against cost, as a chart and as a table.
type frontSection struct {
	*Report
	Rows []frontRow // of only some plans, where the front is long

	// Places in the chart are percentages of its width and height.
	Grid                  chartGrid
	Curve, Range, Chances []model.Point
	Points                []frontPoint
}

type frontPoint struct {
	frontRow
	At model.Point
}

func (b *pageBuilder) FrontSection() *frontSection {
	if len(b.Front) < 2 {
		return nil
	}
	s := &frontSection{Report: b.Report}
	lowest, hasRanges := 0.95, true
	for _, plan := range b.Front {
		lowest = min(lowest, CoverageOf(&plan))
		hasRanges = hasRanges && plan.Expected != nil
		if hasRanges {
			lowest = min(lowest, plan.Expected.Low)
		}
	}
	// The chance takes the whole axis, so it is drawn only where it tells plans apart.
	hasChances := !slices.ContainsFunc(b.Front, func(plan solver.Plan) bool { return plan.Chance == nil }) &&
		*b.Front[len(b.Front)-1].Chance > *b.Front[0].Chance
	if hasChances {
		lowest = 0
	}
	dearest := b.Front[len(b.Front)-1].Cost
	x, y := newAxis(0, dearest, 5), newAxis(100*lowest, 100, 5)
	x.high = max(dearest, x.step)
	s.Grid = newChartGrid(x, y, b.money, func(percent float64) string { return words.Number(percent, 1) + "%" })

	s.Curve = b.staircase(x, y, func(plan solver.Plan) float64 { return CoverageOf(&plan) })
	if hasChances {
		s.Chances = b.staircase(x, y, func(plan solver.Plan) float64 { return *plan.Chance })
	}
	if hasRanges {
		low := b.staircase(x, y, func(plan solver.Plan) float64 { return plan.Expected.Low })
		high := b.staircase(x, y, func(plan solver.Plan) float64 { return plan.Expected.High })
		slices.Reverse(low)
		s.Range = append(low, high...)
	}
	for _, i := range b.plans {
		s.Rows = append(s.Rows, b.frontRow(i))
	}
	// The recommended plan comes last, so that no other point covers it.
	for _, i := range append(filter(b.plans, func(i int) bool { return i != b.Recommended }), b.Recommended) {
		at := model.Point{X: x.fromLeft(b.Front[i].Cost), Y: y.fromTop(100 * CoverageOf(&b.Front[i]))}
		s.Points = append(s.Points, frontPoint{b.frontRow(i), at})
	}
	return s
}

// staircase traces a share along the front. It rises in steps, since a budget
// between two plans buys only the cheaper.
func (b *pageBuilder) staircase(x, y axis, share func(solver.Plan) float64) []model.Point {
	var corners []model.Point
	for i, plan := range b.Front {
		at := model.Point{X: x.fromLeft(plan.Cost), Y: y.fromTop(100 * share(plan))}
		if i > 0 {
			corners = append(corners, model.Point{X: at.X, Y: corners[len(corners)-1].Y})
		}
		corners = append(corners, at)
	}
	return corners
}

// An axis maps values to percentages of a chart, so that the chart can take any
// shape while its words keep their size.
type axis struct{ low, high, step float64 }

// newAxis covers a range in about as many round steps as asked.
func newAxis(low, high float64, steps int) axis {
	if !(high > low) {
		high = low + 1
	}
	step := floormap.RoundStep((high - low) / float64(steps))
	return axis{step * math.Floor(low/step+1e-9), step * math.Ceil(high/step-1e-9), step}
}

func (a axis) fromLeft(value float64) float64 { return 100 * (value - a.low) / (a.high - a.low) }
func (a axis) fromTop(value float64) float64  { return 100 - a.fromLeft(value) }

type chartGrid struct{ X, Y []tick }

type tick struct {
	Percent float64
	Label   string
}

func newChartGrid(x, y axis, xLabel, yLabel func(float64) string) chartGrid {
	return chartGrid{x.ticks(x.fromLeft, xLabel), y.ticks(y.fromTop, yLabel)}
}

func (a axis) ticks(place func(float64) float64, label func(float64) string) []tick {
	var ticks []tick
	for i := 0.0; a.low+i*a.step < a.high+a.step/1000; i++ {
		value := a.low + i*a.step
		ticks = append(ticks, tick{place(value), label(value)})
	}
	return ticks
}
