package simulate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// yard is a site of Kazakovtsev's kind: 120 by 80 m of open ground on 2.4 GHz,
// with three long barriers and five APs. Open ground shadows less than a building.
func yard(seed uint64) *World {
	random, size := rand.New(rand.NewPCG(seed, 2)), model.Point{X: 120, Y: 80}
	near := func(x, y float64) model.Point {
		return model.Point{X: x + 10*random.Float64() - 5, Y: y + 10*random.Float64() - 5}
	}
	walls := []Wall{{near(40, 0), near(40, 55), "brick"}, {near(80, 0), near(80, 50), "concrete"}, {near(50, 62), near(115, 62), "wood"}}
	aps := []model.Point{near(20, 25), near(60, 25), near(15, 65), near(100, 25), near(85, 74)}
	return New(random, model.Band2GHz, size, walls, aps,
		Mismatch{LeastFactor: 1.4, MostFactor: 1.9, Exponent: 0.05, ShadowingDB: 1, FadingDB: 1, RadioDB: 1, ReadingDB: 0.5})
}

// TwoRounds follows the paper's course in a simulated yard. Three APs and six
// clients are measured; then two more APs are installed, and all five are
// measured with six more clients. It gives the largest error, over all five APs
// at ten spots that are never measured: with table values, and after each round.
func TwoRounds(ctx context.Context, seed uint64) (largestDB [3]float64, err error) {
	w := yard(seed)
	clients, checks := w.Anywhere(12), w.Survey(w.Anywhere(10))
	first := slices.DeleteFunc(slices.Concat(w.Links(), w.Survey(clients[:6])), func(m calibrate.Measurement) bool {
		return m.AP > "ap3" || m.HeardBy > "ap3"
	})
	for round, measured := range [][]calibrate.Measurement{nil, first, slices.Concat(w.Links(), w.Survey(clients))} {
		var fitted *calibrate.Model
		if round > 0 {
			if fitted, err = calibrate.Fit(ctx, w.Site, measured, calibrate.Options{}); err != nil {
				return largestDB, err
			}
		}
		var score Score
		predictions, _ := fitted.Predict(w.Site, checks)
		for i, check := range checks {
			if check.RSSIdBm != nil {
				score.Add(predictions[i].SignalDBm-*check.RSSIdBm, predictions[i].SigmaDB)
			}
		}
		largestDB[round] = score.LargestDB
	}
	return largestDB, nil
}
