package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

// Differences below these are within what one day's readings move a plan by.
const (
	notableCoverage = 0.01
	notableErrorDB  = 1
	notableMoveM    = 2
)

// maxListed is how many links or places one sentence names.
const maxListed = 8

// changes says in sentences how a report differs from the one before.
func changes(before, now *report.Report) []string {
	found := slices.Concat(clientsGain(before, now), secondStage(before, now), calibrationChanges(before.Calibration, now.Calibration))
	if was, is := recommended(before), recommended(now); was != nil && is != nil {
		if from, to := report.CoverageOf(&before.Front[0]), report.CoverageOf(&now.Front[0]); math.Abs(to-from) >= notableCoverage {
			found = append(found, fmt.Sprintf("The coverage of the installed APs is now put at %s; it was %s.",
				words.WholePercent(to), words.WholePercent(from)))
		}
		found = append(found, planChanges(was, is, now.Currency)...)
	}
	if len(found) == 0 {
		return []string{"Nothing of note has changed since the last report."}
	}
	return found
}

func clientsGain(before, now *report.Report) []string {
	if before.GeneratedAt == nil || now.GeneratedAt == nil {
		return nil
	}
	if text := now.Clients.Since(before.Clients, now.GeneratedAt.Sub(*before.GeneratedAt)); text != "" {
		return []string{text}
	}
	return nil
}

// recommended is the plan that a report answers with, or nil for a damaged one.
func recommended(r *report.Report) *solver.Plan {
	if r.Recommended < 0 || r.Recommended >= len(r.Front) {
		return nil
	}
	return r.Answer()
}

func calibrationChanges(before, now *calibrate.Summary) []string {
	switch {
	case before == nil && now == nil:
		return nil
	case before == nil:
		return []string{fmt.Sprintf("The plan now rests on %s; the last one rested on table values.", words.Count(now.Links, "measured link"))}
	case now == nil:
		return []string{"The plan now rests on table values; the last one rested on measurements."}
	}
	var found []string
	if now.Links != before.Links {
		found = append(found, fmt.Sprintf("Calibration used %s; last time it used %d.", words.Count(now.Links, "link"), before.Links))
	}
	if from, to := before.RMSEHeldOutDB, now.RMSEHeldOutDB; from != nil && to != nil && math.Abs(*to-*from) >= notableErrorDB {
		found = append(found, fmt.Sprintf("The error on held-out links went from %.1f to %.1f dB.", *from, *to))
	}
	sameObstacle := func(a, b calibrate.InvisibleObstacle) bool {
		return a.Floor == b.Floor && a.At.DistanceM(b.At) <= max(a.RadiusM+b.RadiusM, a.WithinM, b.WithinM)
	}
	for _, o := range unmatched(now.InvisibleObstacles, before.InvisibleObstacles, sameObstacle) {
		found = append(found, fmt.Sprintf("Something undrawn now seems to absorb %.0f dB near (%.0f, %.0f) on floor %s.", o.LossDB, o.At.X, o.At.Y, o.Floor))
	}
	for _, o := range unmatched(before.InvisibleObstacles, now.InvisibleObstacles, sameObstacle) {
		found = append(found, fmt.Sprintf("The undrawn obstacle near (%.0f, %.0f) on floor %s no longer shows.", o.At.X, o.At.Y, o.Floor))
	}
	var moved []string
	for _, advice := range now.Advice {
		if advice.Kind == calibrate.AdviceChanged && advice.DB != nil {
			moved = append(moved, fmt.Sprintf("%s to %s by %+.0f dB", advice.AP, advice.HeardBy, *advice.DB))
		}
	}
	if len(moved) > 0 {
		found = append(found, fmt.Sprintf("Signal levels changed: %s.", words.List(moved, maxListed)))
	}
	return found
}

func planChanges(before, now *solver.Plan, currency string) []string {
	var found []string
	price := func(p *solver.Plan) string {
		if len(p.APs) == 0 {
			return "nothing"
		}
		return words.Count(len(p.APs), "AP") + " for " + words.Money(p.Cost, currency)
	}
	if price(before) != price(now) {
		found = append(found, fmt.Sprintf("The advice is now to buy %s; it was to buy %s.", price(now), price(before)))
	}
	if !before.MeetsRequirements && now.MeetsRequirements {
		found = append(found, "The recommended plan now meets every requirement.")
	} else if before.MeetsRequirements && !now.MeetsRequirements {
		found = append(found, "The recommended plan no longer meets every requirement.")
	}
	if added := places(now.APs, before.APs); added != "" {
		found = append(found, fmt.Sprintf("Newly recommended: %s.", added))
	}
	if dropped := places(before.APs, now.APs); dropped != "" {
		found = append(found, fmt.Sprintf("No longer recommended: %s.", dropped))
	}
	return found
}

// places lists the APs that match none of the others.
func places(aps, others []solver.NewAP) string {
	var names []string
	for _, ap := range unmatched(aps, others, func(a, b solver.NewAP) bool {
		return a.Hardware == b.Hardware && a.Floor == b.Floor && a.At.DistanceM(b.At) <= notableMoveM
	}) {
		names = append(names, fmt.Sprintf("%s at (%.1f, %.1f) on floor %s", ap.Hardware, ap.At.X, ap.At.Y, ap.Floor))
	}
	return words.List(names, maxListed)
}

// unmatched pairs items with others, each once, and returns the items left over.
func unmatched[T any](items, others []T, same func(T, T) bool) []T {
	var left []T
	others = slices.Clone(others)
	for _, item := range items {
		if i := slices.IndexFunc(others, func(other T) bool { return same(item, other) }); i >= 0 {
			others = slices.Delete(others, i, i+1)
		} else {
			left = append(left, item)
		}
	}
	return left
}
