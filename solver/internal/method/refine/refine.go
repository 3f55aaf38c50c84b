// Package refine moves APs off the spots: anywhere in their mounting areas, and
// to any height, direction and power that their candidates allow.
package refine

import (
	"cmp"
	"context"
	"slices"

	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/method"
	"github.com/apscout/apscout/solver/internal/parallel"
	"github.com/apscout/apscout/solver/internal/problem"
)

// An Optimiser is a [method.Method] that moves one AP at a time.
type Optimiser string

// The optimisers. With both, DIRECT looks widely and Nelder-Mead goes on from its best point.
const (
	DIRECT     Optimiser = "direct"
	NelderMead Optimiser = "nelder-mead"
	Both       Optimiser = "both"
)

const (
	// minPaths is the least effort of refinement, in paths predicted. A large site
	// gets a quarter of what listing its choices took.
	minPaths = 1.2e7
	// refinedFront is the most designs of the front that are refined.
	refinedFront = 12
	// savingsTried is how many ways to save are tried side by side, and
	// movedToMend the most APs that move to make up for one.
	savingsTried = 4
	movedToMend  = 8
)

// Run first looks for savings, and then improves the best design and some others on the front.
func (o Optimiser) Run(ctx context.Context, s *method.State) {
	if !s.Problem.HasSampledSpots() {
		if o != Both {
			s.Findings = append(s.Findings, finding.NothingToRefine{Method: string(o)})
		}
		return
	}
	s.Clock.Report(finding.Refining{})
	saving, cancel := deadline.Share(ctx, 0.6)
	defer cancel()
	o.save(saving, s)

	// The best design comes first, in case time runs out.
	ranking := s.Ranking()
	chosen := []*evaluate.Score{ranking.Best()}
	if !s.Cheapest {
		others := slices.DeleteFunc(ranking.Front(), func(score *evaluate.Score) bool { return score == chosen[0] })
		chosen = append(chosen, lists.Spread(others, refinedFront)...)
	}
	parallel.Each(len(chosen), func(i int) {
		share := 0.3
		if i > 0 {
			share /= float64(len(chosen) - 1)
		}
		*chosen[i] = *o.newMover(s.Problem, share).polish(ctx, chosen[i])
	})
	s.Interrupted = s.Interrupted || saving.Err() != nil
}

// Shift is the [method.Method] that only looks for savings. Stations that were placed one
// at a time overlap and leave slivers, and one fewer often does once they have shifted.
type Shift struct{}

// Run leaves the designs that are there as they are.
func (Shift) Run(ctx context.Context, s *method.State) {
	if s.Problem.HasSampledSpots() {
		NelderMead.save(ctx, s)
		s.Interrupted = s.Interrupted || ctx.Err() != nil
	}
}

// asGood reports whether a design comes at least as near to each requirement as another.
func asGood(s, other *evaluate.Score) bool {
	return s.Shortfall <= other.Shortfall && s.Deficit <= other.Deficit && s.UnservedKbps <= other.UnservedKbps
}

// save adds designs that do as well as the best with an AP fewer, or a cheaper
// one, because the others have moved to make up for it.
func (o Optimiser) save(ctx context.Context, s *method.State) {
	p, best := s.Problem, s.Ranking().Best()
	// A place between the spots may serve what none of them does.
	if best.Deficit > 0 && len(best.Design) > 0 {
		perfect := &evaluate.Score{}
		mended := o.newMover(p, 0.15).mend(ctx, best.Design, lists.UpTo[int](len(best.Design)), perfect)
		if asGood(mended, best) && mended.Deficit < best.Deficit {
			best = mended
			s.Add(best.Design)
		}
	}
	// With a shortfall the budget or the count is the limit, and money is not to be saved.
	for best.Shortfall == 0 && ctx.Err() == nil {
		savings := savingsOf(s, best)
		mended := make([]*evaluate.Score, len(savings))
		parallel.Each(len(savings), func(i int) {
			design := savings[i].design
			mended[i] = o.newMover(p, 0.4/savingsTried).mend(ctx, design, slotsNear(p, design, savings[i].gone), best)
		})
		mended = slices.DeleteFunc(mended, func(m *evaluate.Score) bool { return !asGood(m, best) || !m.Feasible })
		if len(mended) == 0 {
			return
		}
		best = slices.MinFunc(mended, func(a, b *evaluate.Score) int { return cmp.Compare(a.Cost, b.Cost) })
		s.Add(best.Design)
	}
}

// A saving is a design with one AP gone, or exchanged for a cheaper type.
type saving struct {
	design  problem.Design
	gone    *problem.AP
	deficit int
}

// savingsOf lists the savings that do least harm: as many removals as exchanges.
func savingsOf(s *method.State, best *evaluate.Score) []saving {
	p, e := s.Problem, evaluate.IgnoringDemand(s.Problem)
	var removals, exchanges []saving
	consider := func(list *[]saving, design problem.Design, gone *problem.AP) {
		if design.Cost() >= s.Bounds.Demand && design.Cost() < best.Cost && !e.Check(design).Infeasible {
			*list = append(*list, saving{design, gone, e.Score(design).Deficit})
		}
	}
	for slot, ap := range best.Design {
		consider(&removals, best.Design.Without(ap), ap)
		cheaper := p.PlacementsAt(problem.Spot{Candidate: ap.Candidate, At: ap.At})
		for i := range cheaper {
			cheaper[i].Link = ap.Link
		}
		cheaper = slices.DeleteFunc(cheaper, func(at problem.Placement) bool { return p.CostOf(at) >= ap.Cost })
		// One direction is enough for each type, since it will be turned.
		cheaper = slices.CompactFunc(cheaper, func(a, b problem.Placement) bool { return a.Hardware == b.Hardware })
		for _, at := range p.Screen(ap.At, cheaper...).Placements {
			consider(&exchanges, best.Design.Replacing(slot, p.AP(at)), ap)
		}
	}
	byDeficit := func(a, b saving) int { return a.deficit - b.deficit }
	slices.SortStableFunc(removals, byDeficit)
	slices.SortStableFunc(exchanges, byDeficit)
	removals = removals[:min(len(removals), max(savingsTried/2, savingsTried-len(exchanges)))]
	return append(removals, exchanges[:min(len(exchanges), savingsTried-len(removals))]...)
}

// slotsNear indexes the few APs nearest to one.
func slotsNear(p *problem.Problem, design problem.Design, to *problem.AP) []int {
	slots := lists.UpTo[int](len(design))
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(p.ApartM(design[a].At, to.At), p.ApartM(design[b].At, to.At)) })
	return slots[:min(len(slots), movedToMend)]
}
