package walltrace

import (
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
)

// pairM is the most between the faces of a wall drawn in outline. A desk or a counter is deeper.
const pairM = 0.5

// bands makes one piece of edges that run side by side, whatever lies between
// them: paper, hatching, a tint, or the ink of one line.
func (s *sheet) bands(edges []linework.Wall, widestM float64) []linework.Wall {
	// Short edges are mostly letters, and the hatching inside walls.
	faces := slices.DeleteFunc(slices.Clone(edges), func(e linework.Wall) bool { return e.Length() < 0.3 })
	bands := s.Pair(faces, widestM)
	for i, w := range bands {
		bands[i].Kind = single
		if w.Thickness >= max(s.thinnestM+s.grainM, 2.9*s.grainM) {
			bands[i].Kind = double
		}
	}
	bands = slices.DeleteFunc(bands, func(w linework.Wall) bool { return w.Length() < w.Thickness })
	// A ragged line comes in bits, whose direction shows only as they are joined.
	for _, aside := range []float64{1.2, 2.5} {
		bands = s.Merge(bands, max(0.05, aside*s.grainM), max(0.45, 8*s.grainM))
	}
	index := s.indexed(bands)
	return slices.DeleteFunc(slices.Clone(bands), func(w linework.Wall) bool {
		larger := slices.DeleteFunc(index.near(w.Segment), func(other linework.Wall) bool { return other.Length() < 2*w.Length() })
		return shareCovered(w, larger, s.grainM) > 0.75
	})
}
