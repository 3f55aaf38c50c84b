package report

import (
	"fmt"
	"math"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

// chanceOf is empty for a plan that was not judged.
func chanceOf(plan *solver.Plan) string {
	if plan.Chance == nil {
		return ""
	}
	return odds(*plan.Chance)
}

// odds never says 0%, since some errors are beyond any model.
func odds(chance float64) string {
	if chance < 0.01 {
		return "under 1%"
	}
	return words.WholePercent(chance)
}

// lacksChance reports whether the answer has less than the chance asked.
func (r *Report) lacksChance() bool {
	return r.Answer().Chance != nil && *r.Answer().Chance < r.ChanceAsked-1e-9
}

func (r *Report) chanceDetail() string {
	const text = "that every zone gets what it asks for"
	switch plan, today := r.Answer(), r.today(); {
	case r.Advised == nil && plan.MeetsRequirements && r.lacksChance():
		return text + "; no plan found has " + words.Percent(r.ChanceAsked)
	case today != nil && today != plan && today.MeetsRequirements && today.Chance != nil:
		// Where today's network will do on paper, only its chance explains a change.
		return text + "; today\u00a0" + chanceOf(today)
	}
	return text
}

// CoverageOf is the one figure given for a plan: what to expect in the real building. Only a
// plan that was not judged has the one on paper. A few very bad worlds may pull a mean out of its range.
func CoverageOf(plan *solver.Plan) float64 {
	if e := plan.Expected; e != nil {
		return min(max(e.Mean, e.Low), e.High)
	}
	return plan.Coverage
}

// expectedRange is where a plan's real coverage should fall; empty if that is unknown.
func expectedRange(plan *solver.Plan) string {
	if plan.Expected == nil {
		return ""
	}
	low, high := words.WholePercent(plan.Expected.Low), words.WholePercent(plan.Expected.High)
	if low == high {
		return low
	}
	return low + " to " + high
}

// Certainty says what the answer's figures rest on.
func (r *Report) Certainty() []string {
	texts := []string{r.evidence()}
	if r.Answer().Expected != nil {
		texts = append(texts, "The chance and the coverage allow for that error, and real coverage should fall in its likely range nine times in ten. "+
			"The maps and the zones' figures are on paper: they take the prediction as exact.")
	}
	if r.Confidence != nil {
		texts = append(texts, fmt.Sprintf("A spot counts as covered only with a %s chance or better.", words.Percent(*r.Confidence)))
	}
	if walk := r.WalkSaves; walk != nil && r.Advised == nil {
		texts = append(texts, fmt.Sprintf("Of the cost, %s is a margin for what has not been measured. A walk survey would show how much of that is needed.", r.money(walk.AtMost)))
	}
	return filter(texts, func(text string) bool { return text != "" })
}

// evidence says how far off a prediction may be.
func (r *Report) evidence() string {
	c := r.Calibration
	switch {
	case !r.Calibrated:
		return "Walls have table values, so the real signal may be off by 10 dB or more."
	case c == nil:
		return ""
	}
	text := "Calibrated on " + words.Count(c.Links, "measurement")
	if c.NewAPSigmaDB > 0 {
		text += fmt.Sprintf("; a new AP's real signal will typically differ from the prediction by %s dB, %s, and one time in ten by over %s dB",
			words.Number(c.NewAPSigmaDB, 0), wallEquivalent(c.NewAPSigmaDB), words.Number(1.645*c.NewAPSigmaDB, 0))
	}
	return text + "."
}

// wallEquivalent likens a difference in signal to something that an admin knows.
func wallEquivalent(dB float64) string {
	switch {
	case dB < 4.5:
		return "about what a plasterboard wall takes"
	case dB < 8:
		return "about what two plasterboard walls take"
	case dB < 13:
		return "about what a brick wall takes"
	}
	return "more than a brick wall takes"
}

// Proof says whether a purchase that is cheaper than the cheapest found could do on paper.
func (r *Report) Proof() string {
	plan := r.Plan()
	if r.Cheapest != nil {
		plan = &r.Front[*r.Cheapest]
	}
	if !plan.MeetsRequirements || len(plan.APs) == 0 {
		return ""
	}
	// The result's bound holds anywhere; the plan's gap only for the spots that were tried.
	among, leastCost := "", r.LowerBound
	if r.SampledSpots > 0 {
		among = fmt.Sprintf(" among the %s tried", words.Count(r.SampledSpots, "spot"))
		leastCost = max(leastCost, math.Floor(plan.Cost*(1-plan.Gap)+1e-6))
	}
	switch cost := r.money(plan.Cost); {
	case r.ProvedOptimal || plan.Cost <= r.LowerBound:
		return fmt.Sprintf("No purchase under %s meets every requirement: that is proved on paper.", cost)
	case plan.Proved && among != "":
		return fmt.Sprintf("No purchase under %s%s meets every requirement: that is proved on paper.", cost, among)
	case leastCost > 0 && leastCost < plan.Cost:
		return fmt.Sprintf("A purchase under %s may do on paper, but none%s can cost less than %s.", cost, among, r.money(leastCost))
	default:
		return fmt.Sprintf("A purchase under %s may do on paper.", cost)
	}
}
