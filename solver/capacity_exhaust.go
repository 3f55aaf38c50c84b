package solver

import (
	"context"
	"slices"
)

const (
	// A shop is searched in full before tabu search if that takes quickWork, and
	// after it, from a lower cost, if that takes patientWork.
	quickWork   = 5e6
	patientWork = 1.5e8
	// mostExhausted is the number of offers past which there is no hope of that.
	mostExhausted = 400
)

// exhaust tries every set that could beat the best, and reports whether the work sufficed.
func (f *fitter) exhaust(ctx context.Context, best fit, work int64) (fit, bool) {
	if len(f.offers) > mostExhausted {
		return best, false
	}
	until := f.work + work
	var from func(set []int, cost int64, next int) bool
	from = func(set []int, cost int64, next int) bool {
		if s := f.measure(set); better(s, best) < 0 {
			best, best.set = s, slices.Clone(set)
		}
		// Offers come spot by spot, so a spot's others lie right behind the one taken.
		for i := next; i < len(f.offers) && len(set) < f.problem.MaxCount; i++ {
			o := &f.offers[i]
			if f.work++; cost+o.cost > f.problem.MaxCost || best.lack == 0 && cost+o.cost >= best.cost {
				continue
			}
			if f.work > until || ctx.Err() != nil || !from(append(set, i), cost+o.cost, slices.Max(f.bySpot[o.spot])+1) {
				return false
			}
		}
		return true
	}
	done := from(nil, 0, 0)
	return best, done
}

// cheapen looks for the best set, and proves it so where the shop is small.
func (f *fitter) cheapen(ctx context.Context, best fit) fit {
	best, done := f.exhaust(ctx, best, quickWork)
	if !done {
		if best = f.economise(ctx, best); best.lack > 0 || best.cost > f.proof.floor {
			best, done = f.exhaust(ctx, best, patientWork)
		}
	}
	// A hop always goes to its fastest parent, and a slower one might have more room.
	if done && best.lack == 0 && !f.partial && ctx.Err() == nil && (f.load == nil || !f.hasWirelessSpots()) {
		f.proof.wholeFloor = best.cost
	}
	return best
}
