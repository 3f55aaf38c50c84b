// Package sorts sorts with one compiled routine for every type. The sorts of
// package slices are compiled anew for each, which adds up on a router's flash.
package sorts

import (
	"sort"
)

// Sort is [slices.SortFunc].
func Sort[S ~[]E, E any](s S, cmp func(a, b E) int) {
	sort.Slice(s, func(i, j int) bool { return cmp(s[i], s[j]) < 0 })
}

// Stable is [slices.SortStableFunc].
func Stable[S ~[]E, E any](s S, cmp func(a, b E) int) {
	sort.SliceStable(s, func(i, j int) bool { return cmp(s[i], s[j]) < 0 })
}
