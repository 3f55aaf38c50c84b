package calibrate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/calibrate/internal/lsq"
	"github.com/apscout/apscout/model"
)

// fewLinks is the size under which the fit can afford more rounds, and needs them.
const fewLinks = 2500

// outlierSigmas is how far out a reading may be before it counts for less.
const outlierSigmas = 3

func spotOf(site *model.Site, from, to model.Position, band int, p *path) krige.Spot {
	return krige.At(to.Point.X-from.Point.X, to.Point.Y-from.Point.Y, site.AltitudeM(to)-site.AltitudeM(from), band, p.behind())
}

// settle alternates between fitting the unknowns and learning from the result
// how much they vary, how noisy readings are, and which to doubt.
func (f *fit) settle(ctx context.Context, rounds int) error {
	for range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		f.standInForUnheard()
		f.descend(3)
		f.beliefs.revise(&f.unknowns, f.values, f.factor.InverseDiagonal())
		f.whitener.Learn(&f.kernel, f.drawResiduals())
		f.doubtOutliers()
	}
	f.standInForUnheard()
	f.descend(4)
	return nil
}

// tempered gives the noise that the unknowns are fitted under. The kernel alone
// would size a wall by the step at the edge of its shadow, between readings side
// by side. Real shadows are blurred and never quite where the drawing has them,
// so that comes out too small. A dense survey's noise is therefore taken as
// larger and less correlated, which sizes a wall by all that lies behind it.
func (f *fit) tempered() []krige.Reading {
	const halfDense = 20 // readings of one AP
	const addedShare, scaleDrop = 2.4, 0.45
	readings := f.whitener.Readings
	if f.literal || !f.surveyed() {
		return readings
	}
	readings = slices.Clone(readings)
	counts := make([]float64, len(f.nodes))
	for _, l := range f.used {
		if l.to == surveyed {
			counts[l.anchor]++
		}
	}
	variance := f.kernel.Variance()
	for i, l := range f.used {
		if r, dense := &readings[i], counts[l.anchor]/(counts[l.anchor]+halfDense); l.to == surveyed {
			r.Extra += addedShare * dense * variance * square(l.distrust)
			r.Scale *= 1 - scaleDrop*dense
		}
	}
	return readings
}

// surveyed reports whether there is enough of a survey to map.
func (p *problem) surveyed() bool { return p.lattice.stepM > 0 }

// drawResiduals gives the residuals under some draws of the unknowns. With few
// links the fit absorbs much of the noise, and the draws put that back.
func (f *fit) drawResiduals() [][]float64 {
	random := rand.New(rand.NewPCG(1, 1))
	draws := make([][]float64, min(max(2000/len(f.used), 1), 40))
	change := make([]float64, len(f.keys))
	for d := range draws {
		for i := range change {
			change[i] = random.NormFloat64()
		}
		f.factor.Correlate(change)
		draws[d] = make([]float64, len(f.used))
		for i, row := range f.rows {
			draws[d][i] = f.residuals[i] + lsq.Dot(row, change)
		}
	}
	return draws
}

// doubtOutliers widens the noise of a reading that its neighbours contradict,
// until it is outlierSigmas out. The further out, the less it then pulls.
func (f *fit) doubtOutliers() {
	f.whitener.Update(&f.kernel, f.whitener.Readings)
	weighted := make([]float64, len(f.used))
	f.whitener.Weigh(f.residuals, weighted)
	sigma := math.Sqrt(f.kernel.Variance())
	for i, precision := range f.whitener.Precisions() {
		l, r := f.used[i], &f.whitener.Readings[i]
		if !l.heard {
			continue
		}
		r.Extra = max(0, square(weighted[i]/precision/outlierSigmas)-max(1/precision-r.Extra, 0))
		// The two directions of a link vouch for each other, so it is also judged as a whole.
		if l.to != surveyed {
			r.Scale = max(l.distrust, math.Abs(f.residuals[i])/sigma/outlierSigmas)
		}
	}
}

// standInForUnheard replaces "below the limit" by the normal observation that
// has the same pull and curvature. Far below the limit that says nothing.
func (f *fit) standInForUnheard() {
	const (
		// missChance is that of a scan missing an AP that is in range, or of the AP being off.
		missChance = 0.02
		// limitSigmaDB is how soft a receiver's limit is; doubtSigmaDB, how wrong an early fit may be.
		limitSigmaDB, doubtSigmaDB = 2, 10
		silentVariance             = 1e6
	)
	below := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	variance := f.kernel.Variance()
	sigma := math.Sqrt(variance + limitSigmaDB*limitSigmaDB)
	for i, l := range f.used {
		if l.heard {
			continue
		}
		levelDBm := f.levelDBm(l)
		z := min(max((l.levelDBm-levelDBm)/sigma, -20), 5)
		ratio := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / below(z)
		plausible := below((l.levelDBm - levelDBm) / max(sigma, doubtSigmaDB))
		weight := ratio * (z + ratio) / (sigma * sigma) * plausible / (plausible + missChance*(1-plausible))
		f.targetDBm[i] = levelDBm - sigma/(z+ratio)
		f.whitener.Readings[i].Extra = min(1/weight-variance, silentVariance)
	}
}
