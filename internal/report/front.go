package report

import (
	"math"
	"slices"
)

// choosePlans picks at most limit plans of the front, in order: always its two
// ends and the recommended one, then whichever lies farthest from those picked.
func (r *Report) choosePlans(limit int) []int {
	last := len(r.Front) - 1
	chosen := slices.Compact([]int{0, r.Recommended, last})
	costs := max(r.Front[last].Cost-r.Front[0].Cost, math.SmallestNonzeroFloat64)
	coverages := max(math.Abs(r.Front[last].Coverage-r.Front[0].Coverage), 0.01)
	for len(chosen) < min(limit, len(r.Front)) {
		next, farthest := 0, -1.0
		for i, plan := range r.Front {
			nearest := math.Inf(1)
			for _, k := range chosen {
				nearest = min(nearest, math.Abs(plan.Cost-r.Front[k].Cost)/costs+math.Abs(plan.Coverage-r.Front[k].Coverage)/coverages)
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
