package plane

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// An Index finds which of n rectangles overlap another, in about √n steps.
type Index struct {
	rects []Rect
	tiles []tile
}

// A tile is some rectangles that lie together.
type tile struct {
	bounds  Rect
	members []int
}

// NewIndex cuts the rectangles into upright strips, and each strip into tiles, as the leaves of a packed R-tree are.
func NewIndex(rects []Rect) *Index {
	x, order := &Index{rects: rects}, make([]int, len(rects))
	for i := range order {
		order[i] = i
	}
	cuts := 1 + int(math.Pow(float64(len(rects)), 0.25))
	slices.SortFunc(order, func(i, k int) int { return cmp.Compare(rects[i].Min.X+rects[i].Max.X, rects[k].Min.X+rects[k].Max.X) })
	for strip := range slices.Chunk(order, 1+len(order)/cuts) {
		slices.SortFunc(strip, func(i, k int) int { return cmp.Compare(rects[i].Min.Y+rects[i].Max.Y, rects[k].Min.Y+rects[k].Max.Y) })
		for members := range slices.Chunk(strip, 1+len(strip)/cuts) {
			bounds := rects[members[0]]
			for _, i := range members {
				bounds = Bounds([]Point{bounds.Min, bounds.Max, rects[i].Min, rects[i].Max})
			}
			x.tiles = append(x.tiles, tile{bounds, members})
		}
	}
	return x
}

// Overlapping gives the places of the rectangles that overlap one, in no order.
func (x *Index) Overlapping(r Rect) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, t := range x.tiles {
			if !t.bounds.Overlaps(r) {
				continue
			}
			for _, i := range t.members {
				if x.rects[i].Overlaps(r) && !yield(i) {
					return
				}
			}
		}
	}
}
