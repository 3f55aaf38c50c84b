package cover

import (
	"slices"
	"sort"
)

// An Archive is the front of the solutions offered to it: it rises in cost and in value.
type Archive []Solution

// within is the number of solutions that cost no more than a sum.
func (a Archive) within(cost int64) int {
	return sort.Search(len(a), func(i int) bool { return a[i].Cost > cost })
}

// Best is the most valuable solution within a budget. The archive must hold one.
func (a Archive) Best(budget int64) Solution { return a[a.within(budget)-1] }

// Wants reports whether a solution with these scores would be kept.
func (a Archive) Wants(cost, value int64) bool {
	n := a.within(cost)
	return n == 0 || a[n-1].Value < value
}

// Offer keeps a solution unless another is as good, and drops those that it beats.
func (a *Archive) Offer(s Solution) bool {
	if !a.Wants(s.Cost, s.Value) {
		return false
	}
	from := a.within(s.Cost - 1)
	to := from
	for to < len(*a) && (*a)[to].Value <= s.Value {
		to++
	}
	*a = slices.Replace(*a, from, to, s)
	return true
}

// Thin drops each solution that adds no more than a tolerance to the one kept
// before it. The last always stays.
func (a Archive) Thin(tolerance int64) Archive {
	var kept Archive
	for i, s := range a {
		if i == 0 || i == len(a)-1 || s.Value > kept[len(kept)-1].Value+tolerance {
			kept = append(kept, s)
		}
	}
	return kept
}
