package simulate

import (
	"math"

	"github.com/apscout/apscout/model"
)

// A Score sums up the errors of some predictions.
type Score struct {
	Count, Inside int // Inside: within the 90% interval
	LargestDB     float64
	squares       float64
}

// Add counts one prediction.
func (s *Score) Add(errorDB, sigmaDB float64) {
	s.Count, s.squares, s.LargestDB = s.Count+1, s.squares+errorDB*errorDB, max(s.LargestDB, math.Abs(errorDB))
	if math.Abs(errorDB) <= 1.645*sigmaDB {
		s.Inside++
	}
}

// Merge adds another score's predictions.
func (s *Score) Merge(other Score) {
	*s = Score{s.Count + other.Count, s.Inside + other.Inside, max(s.LargestDB, other.LargestDB), s.squares + other.squares}
}

// RMSEdB is the root of the mean squared error.
func (s Score) RMSEdB() float64 { return math.Sqrt(s.squares / float64(s.Count)) }

// InsideShare is the share of the errors that the 90% interval holds.
func (s Score) InsideShare() float64 { return float64(s.Inside) / float64(s.Count) }

// FloorScore compares a predictor with the truth on a 3 m grid, wherever the
// true signal can be heard: from the installed APs, and from a new one on each
// of some points. Both go by [model.Site.SignalDBm], as the planner does.
func (w *World) FloorScore(p model.Predictor, newAt []model.Point) (installed, added Score) {
	cells := w.Site.Zones[0].Cells(3)
	score := func(s *Score, tx model.Transmitter, trueDBm func(model.Position) float64) {
		field := p.From(tx)
		for _, cell := range cells {
			if to := w.Site.ClientAt(0, cell); trueDBm(to) >= HearingDBm {
				s.Add(w.Site.SignalDBm(&tx, field, to)-trueDBm(to), field.SigmaDB(to))
			}
		}
	}
	for i := range w.Site.APs {
		tx, _ := w.Site.APs[i].Transmitter(w.Site.Band)
		score(&installed, tx, func(to model.Position) float64 { return w.SignalDBm(i, to) })
	}
	for _, at := range newAt {
		like := &w.Site.APs[0]
		tx := like.Hardware.Transmitter(model.Position{Point: at, HeightM: like.Position.HeightM}, w.Site.Band, 0)
		score(&added, tx, func(to model.Position) float64 { return tx.TxPowerDBm + tx.Antenna.GainDBi - w.LossDB(tx.Position, to) })
	}
	return installed, added
}
