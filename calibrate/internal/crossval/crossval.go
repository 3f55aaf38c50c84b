// Package crossval tests a fit on links that are held out of it. It shrinks a
// fit that does worse there than the table, and sizes sigma to the errors seen.
package crossval

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/apscout/apscout/calibrate/internal/fitted"
	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/calibrate/internal/regression"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/model"
)

// A Result is a fit that has passed cross-validation.
type Result struct {
	*regression.Fit
	Posterior *regression.Posterior
	Model     *fitted.Model
	// HeldOut predicts links from the other places. It is empty where there are too few.
	HeldOut []regression.Prediction
}

// Validate holds out places, to judge installed APs, and then whole APs, to judge new ones.
func Validate(ctx context.Context, f *regression.Fit) (*Result, error) {
	const toleranceDB = 0.005
	// With this many groups held out, their evidence counts as much as the default.
	const priorPlaces, priorAPs = 10, 4
	posterior := f.Posterior()
	places, err := holdOut(ctx, f, posterior, byPlace(f))
	if err != nil {
		return nil, err
	}
	// The links that were heard are the lucky ones, and by themselves would favour a hopeful table.
	if fittedDB, tableDB := f.RMSEdB(slices.Concat(places.predictions, places.unheard)); fittedDB > tableDB+toleranceDB && f.CanShrink() {
		if f, err = f.Shrink(ctx); err != nil {
			return nil, err
		}
		return Validate(ctx, f)
	}
	aps, err := holdOut(ctx, f, posterior, byAP(f))
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m := f.Record(posterior)
	m.TransferWeight = aps.transferWeight(priorAPs)
	for i, p := range aps.predictions {
		aps.predictions[i].PredictedDBm += m.TransferWeight * p.TransferDB
	}
	m.Variances.InstalledScale = places.sigmaScale(m.Variances, priorPlaces)
	m.Variances.NewScale = aps.sigmaScale(m.Variances, priorAPs)
	widenEstimated(&m.Variances, f.HeardPaths())
	return &Result{f, posterior, m, places.predictions}, nil
}

// widenEstimated allows for the variances of noise, radios and places being estimates
// themselves. Errors then follow Student's t, whose 90% interval is wider than a normal's.
func widenEstimated(v *fitted.Variances, paths int) {
	const priorDegrees = 2
	factor := num.Square(studentQuantile(float64(priorDegrees+paths), 0.95) / num.Z90)
	v.Radio *= factor
	v.Place *= factor
	for i := range v.Kernel {
		v.Kernel[i] *= factor
	}
}

// studentQuantile is for a probability above one half. gonum's distuv has it too, but links all of BLAS and LAPACK.
func studentQuantile(degrees, p float64) float64 {
	x := mathext.InvRegIncBeta(degrees/2, 0.5, 2*(1-p))
	return math.Sqrt(degrees * (1 - x) / x)
}

// A grouping says which links are held out together. A link between two APs may be in two groups.
type grouping func(*regression.Link) (a, b uint64)

// byPlace groups survey points in blocks, as the next point along says too much of this one.
func byPlace(f *regression.Fit) grouping {
	const blocksAcross, minBlockM = 14, 2
	var points model.Polygon
	for _, l := range f.Links {
		points = append(points, l.Far.Point)
	}
	bounds := points.Bounds()
	blockM := max(minBlockM, bounds.Min.DistanceM(bounds.Max)/blocksAcross)
	return func(l *regression.Link) (uint64, uint64) {
		if l.To != scene.Surveyed {
			return l.PathID, l.PathID
		}
		at := l.Far.Point
		block := num.Hash(float64(l.Far.Floor), math.Floor((at.X-bounds.Min.X)/blockM), math.Floor((at.Y-bounds.Min.Y)/blockM))
		return block, block
	}
}

// byAP groups links by where their APs are, so that radios on one mast go together.
func byAP(f *regression.Fit) grouping {
	mast := func(node int) uint64 {
		at := f.Nodes[node].Position
		return num.Hash(float64(at.Floor), at.Point.X, at.Point.Y)
	}
	return func(l *regression.Link) (uint64, uint64) {
		if l.BetweenAPs {
			return mast(l.From), mast(l.To)
		}
		return mast(l.Anchor), mast(l.Anchor)
	}
}

// heldOut has the predictions for some groups, each made without its fold.
type heldOut struct {
	predictions, unheard []regression.Prediction
	groups               int
}

// folds gives how many folds to split the groups into, and how many of those to try.
func folds(groups, links int) (count, tried int) {
	switch {
	case groups < 3:
		return 1, 0
	case links <= 100: // a small fit misses each link that is held out
		return min(groups, 10), min(groups, 10)
	case links > 10_000: // a large survey gives a steady figure sooner
		return min(groups, 5), 2
	}
	return min(groups, 5), min(groups, 5)
}

func holdOut(ctx context.Context, f *regression.Fit, posterior *regression.Posterior, groupsOf grouping) (heldOut, error) {
	const maxPerFold = 600
	foldOf := map[uint64]int{} // from 1, as groups with nothing heard are in none
	for _, l := range f.Links {
		if a, b := groupsOf(l); l.Heard {
			foldOf[a], foldOf[b] = 0, 0
		}
	}
	count, tried := folds(len(foldOf), len(f.Links))
	for i, group := range slices.Sorted(maps.Keys(foldOf)) {
		foldOf[group] = 1 + i%count
	}
	h := heldOut{groups: len(foldOf) * tried / count}
	for fold := 1; fold <= tried; fold++ {
		if err := ctx.Err(); err != nil {
			return h, err
		}
		held := func(l *regression.Link) bool {
			a, b := groupsOf(l)
			return foldOf[a] == fold || foldOf[b] == fold
		}
		for _, p := range f.Without(held).Predict(num.Evenly(num.Filter(f.Links, held), maxPerFold), posterior) {
			if p.Heard {
				h.predictions = append(h.predictions, p)
			} else {
				h.unheard = append(h.unheard, p)
			}
		}
	}
	return h, nil
}

// transferWeight regresses the errors on the residuals transferred from other
// APs. With few groups to go by, it stays near the usual weight.
func (h heldOut) transferWeight(priorGroups int) float64 {
	const usual, most = 0.8, 1.25
	var products, squares float64
	for _, p := range h.predictions {
		products += p.TransferDB * p.ErrorDB()
		squares += num.Square(p.TransferDB)
	}
	if squares == 0 {
		return usual
	}
	weight := usual + (products/squares-usual)*float64(h.groups)/float64(h.groups+priorGroups)
	return min(max(weight, 0), most)
}

// sigmaScale bisects for the factor on sigma that makes the 90% interval hold
// 90% of the errors. With few groups to go by, it stays near 1.
func (h heldOut) sigmaScale(v fitted.Variances, priorGroups int) float64 {
	trusted := num.Filter(h.predictions, func(p regression.Prediction) bool { return !p.Downweighted })
	if len(trusted) == 0 {
		return 1
	}
	low, high := 0.5, 3.0
	for range 12 {
		scale := math.Sqrt(low * high)
		v.NewScale, v.InstalledScale = scale, scale
		inside := num.Filter(trusted, func(p regression.Prediction) bool { return math.Abs(p.ErrorDB()) <= num.Z90*v.SigmaDB(p.Variance) })
		if 10*len(inside) >= 9*len(trusted) {
			high = scale
		} else {
			low = scale
		}
	}
	return math.Pow(high, float64(h.groups)/float64(h.groups+priorGroups))
}
