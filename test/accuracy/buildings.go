package main

import (
	"errors"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/test/accuracy/simulate"
)

// floorScores sums up the error over the floor in many buildings.
type floorScores struct{ tableInstalled, tableAdded, installed, added simulate.Score }

func (s *floorScores) add(w *simulate.World, fitted *calibrate.Model) {
	newAt := w.Anywhere(6)
	installed, added := w.FloorScore(w.Site.Predictor(), newAt)
	s.tableInstalled.Merge(installed)
	s.tableAdded.Merge(added)
	predictor, _ := fitted.Predictor(w.Site)
	installed, added = w.FloorScore(predictor, newAt)
	s.installed.Merge(installed)
	s.added.Merge(added)
}

// crossings counts the pairs of APs that hear each other through the undrawn obstacle.
func crossings(w *simulate.World, links []calibrate.Measurement) int {
	at := map[string]model.Point{}
	for _, ap := range w.Site.APs {
		at[ap.Name] = ap.Position.Point
	}
	pairs := map[[2]string]bool{}
	for _, l := range links {
		if w.Obstructed(at[l.AP], at[l.HeardBy]) {
			pairs[[2]string{min(l.AP, l.HeardBy), max(l.AP, l.HeardBy)}] = true
		}
	}
	return len(pairs)
}

func (b *bench) hiddenObstacles() error {
	const aps, obstacleDB, nearM = 14, 12, 6
	var scores floorScores
	var findable, found, invented, accused int
	for i := range uint64(b.buildings) {
		w := simulate.Office(b.firstSeed+i, aps, simulate.Usual())
		plain, err := fit(w.Site, w.Links())
		if err != nil {
			return err
		}
		if len(plain.Summary.InvisibleObstacles) > 0 {
			invented++
		}
		centre := w.Hide(obstacleDB)
		links := w.Links()
		fitted, err := fit(w.Site, links)
		if err != nil {
			return err
		}
		scores.add(w, fitted)
		if slices.ContainsFunc(plain.Summary.Advice, func(a calibrate.Advice) bool {
			return a.Kind == calibrate.AdviceMisplaced || a.Kind == calibrate.AdviceLopsided || a.Kind == calibrate.AdviceImplausible
		}) {
			accused++
		}
		if crossings(w, links) < 3 {
			continue
		}
		findable++
		if slices.ContainsFunc(fitted.Summary.InvisibleObstacles, func(o calibrate.InvisibleObstacle) bool { return o.At.DistanceM(centre) <= nearM }) {
			found++
		}
	}
	b.row("%d simulated buildings: %d APs, their mutual links only, an undrawn %d dB obstacle", b.buildings, aps, obstacleDB)
	b.row("RMSE over the floor, dB\ttable\tcalibrated\tin 90%% interval")
	b.row("installed APs\t%.2f\t%.2f\t%.1f%%", scores.tableInstalled.RMSEdB(), scores.installed.RMSEdB(), 100*scores.installed.InsideShare())
	b.row("new APs\t%.2f\t%.2f\t%.1f%%", scores.tableAdded.RMSEdB(), scores.added.RMSEdB(), 100*scores.added.InsideShare())
	ratio := max(scores.installed.RMSEdB()/scores.tableInstalled.RMSEdB(), scores.added.RMSEdB()/scores.tableAdded.RMSEdB())
	b.target(ratio <= 0.5, "the error falls to %.2f of the table's, for the worse of the two (0.5 or less)", ratio)
	b.target(5*found >= 4*findable, "obstacle found within %d m in %d of the %d where three or more links cross it, %.0f%% (80%% or more)",
		nearM, found, findable, 100*float64(found)/float64(findable))
	b.target(20*invented < b.buildings, "with no obstacle, one is reported in %d of %d (under 5%%)", invented, b.buildings)
	b.row("With no fault, an AP is called misplaced or lopsided in %d of %d.", accused, b.buildings)
	return nil
}

// fewLinks shows what a small network gains, and what it risks when the table happens to be right.
func (b *bench) fewLinks() error {
	b.row("%d simulated buildings each, with few APs: RMSE over the floor for new APs, dB", b.buildings/4)
	b.row("APs\ttable values\ttable\tcalibrated\tin 90%% interval")
	worse := 0
	for _, aps := range []int{2, 3, 5, 8} {
		for _, table := range []string{"wrong", "right"} {
			mismatch := simulate.Usual()
			if table == "right" {
				mismatch.LeastFactor, mismatch.MostFactor = 1, 1
			}
			var scores floorScores
			for i := range uint64(b.buildings / 4) {
				w := simulate.Office(b.firstSeed+i, aps, mismatch)
				fitted, err := fit(w.Site, w.Links())
				if errors.Is(err, calibrate.ErrNoLinks) {
					continue
				} else if err != nil {
					return err
				}
				if s := &fitted.Summary; s.RMSEHeldOutDB != nil && *s.RMSEHeldOutDB > s.RMSEBeforeDB+0.011 {
					worse++
				}
				scores.add(w, fitted)
			}
			b.row("%d\t%s\t%.2f\t%.2f\t%.1f%%", aps, table, scores.tableAdded.RMSEdB(), scores.added.RMSEdB(), 100*scores.added.InsideShare())
		}
	}
	b.target(worse == 0, "fits that do worse than the table on their held-out links: %d (none)", worse)
	return nil
}
