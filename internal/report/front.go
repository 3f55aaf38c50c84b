package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

// A frontRow sums up one plan of the front, for the terminal and the page.
type frontRow struct {
	Index  int
	Plan   *solver.Plan
	Answer bool // it is the one that the report gives

	Action, Cost, Coverage, Expected, Chance, Verdict string
	Score                                             string // of an objective other than coverage
	Unserved                                          string // empty where every plan carries all the traffic
}

func (r *Report) frontRow(index int) frontRow {
	plan := &r.Front[index]
	row := frontRow{
		Index: index, Plan: plan, Answer: plan == r.Answer(), Coverage: words.WholePercent(CoverageOf(plan)),
		Action: r.action(plan), Cost: r.money(plan.Cost), Expected: expectedRange(plan), Chance: chanceOf(plan), Verdict: r.verdict(index),
	}
	if plan.Expected == nil {
		row.Coverage += " on paper"
	}
	switch {
	case plan.Score != nil && r.Objective == "rate":
		row.Score = words.Number(*plan.Score, 1) + " Mbit/s"
	case plan.Score != nil:
		row.Score = words.Number(*plan.Score, 1) + " dB"
	}
	switch {
	case plan.UnservedMbps > 0:
		row.Unserved = unservedMbps(plan)
	case slices.ContainsFunc(r.Front, func(p solver.Plan) bool { return p.UnservedMbps > 0 }):
		row.Unserved = "none"
	}
	return row
}

// unservedMbps rounds up, so that a little never reads as none.
func unservedMbps(plan *solver.Plan) string {
	return words.Number(math.Ceil(plan.UnservedMbps-1e-6), 0) + " Mbit/s"
}

// ScoreName heads the scores. It is empty where the objective is coverage.
func (r *Report) ScoreName() string {
	if r.Plan().Score == nil {
		return ""
	}
	return "Mean " + strings.ReplaceAll(r.Objective, "-", " ")
}

// verdict is a word or two on a plan of the front.
func (r *Report) verdict(index int) string {
	plan := &r.Front[index]
	switch {
	case plan == r.Answer() && (!plan.MeetsRequirements || r.lacksChance()):
		return "best compromise"
	case plan == r.Answer():
		return "recommended"
	case plan == r.today():
		return "today"
	case index == r.Recommended:
		return "best with no move"
	case r.Cheapest != nil && index == *r.Cheapest:
		return "cheapest on paper"
	case plan.MeetsRequirements && index < r.Recommended:
		return "enough on paper"
	case plan.MeetsRequirements:
		return "more margin"
	case plan.Coverage >= r.Plan().Coverage && slices.ContainsFunc(plan.Zones, func(z solver.ZoneResult) bool { return !z.Met }):
		// Its coverage alone would make it look like the better buy.
		return "a zone falls short"
	}
	return ""
}

// choosePlans picks at most limit plans of the front, in order: always its two
// ends, the recommended one and the cheapest, then whichever lies farthest from those picked.
func (r *Report) choosePlans(limit int) []int {
	last := len(r.Front) - 1
	costRange := max(r.Front[last].Cost-r.Front[0].Cost, math.SmallestNonzeroFloat64)
	coverageRange := max(math.Abs(r.Front[last].Coverage-r.Front[0].Coverage), 0.01)
	distance := func(a, b *solver.Plan) float64 {
		return math.Abs(a.Cost-b.Cost)/costRange + math.Abs(a.Coverage-b.Coverage)/coverageRange
	}
	chosen := slices.Compact([]int{0, *cmp.Or(r.Cheapest, &r.Recommended), r.Recommended, last})
	for len(chosen) < min(limit, len(r.Front)) {
		next, farthest := 0, -1.0
		for i := range r.Front {
			nearest := math.Inf(1)
			for _, k := range chosen {
				nearest = min(nearest, distance(&r.Front[i], &r.Front[k]))
			}
			if nearest > farthest && !slices.Contains(chosen, i) {
				next, farthest = i, nearest
			}
		}
		chosen = append(chosen, next)
	}
	slices.Sort(chosen)
	return chosen
}
