package coverage

import (
	"math"

	"github.com/apscout/apscout/model"
)

// Nodes are the points behind a floor's colours: row by row, from the lower left.
type Nodes struct {
	First   model.Point `json:"first"`
	StepM   float64     `json:"step_m"`
	Columns int         `json:"columns"`
	Rows    int         `json:"rows"`
}

// Nodes describes the floor's first Columns × Rows samples.
func (f *Floor) Nodes() Nodes { return Nodes{f.points[0], f.grid.stepM(), f.grid.columns, f.grid.rows} }

// At is where a client stands at a sample.
func (f *Floor) At(sample int) model.Position { return f.site.ClientAt(f.index, f.points[sample]) }

// Outlines gives the edges of the nodes whose margin is zero or more, as [Raster.Outlines] does. NaN is outside.
func (f *Floor) Outlines(margins []float32) []model.Polygon { return f.grid.contours(margins, 0) }

// Listen tells hear a transmitter's signal at each sample where that reaches some level.
// Weaker paths are given up early, so the higher the level, the sooner it is done.
func (f *Floor) Listen(tx *model.Transmitter, leastDBm func(sample int) float64, hear func(sample int, signalDBm float64, field model.Field)) {
	field := f.predictor.From(*tx)
	for i := range f.points {
		to := f.At(i)
		sentDBm := tx.TxPowerDBm + f.site.GainDBi(tx, to) + f.site.Client.GainDBi
		limitDB := sentDBm - f.site.Propagation.FadeMarginDB - leastDBm(i)
		if math.IsInf(limitDB, -1) {
			continue
		}
		lossDB := field.LossDB(to, limitDB)
		if lossDB > limitDB {
			continue
		}
		signalDBm := sentDBm - lossDB - f.site.Propagation.FadeMarginDB
		if f.sigmas > 0 {
			signalDBm -= f.sigmas * field.SigmaDB(to)
		}
		hear(i, signalDBm, field)
	}
}
