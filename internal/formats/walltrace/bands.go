package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
)

// pairM is the most between the faces of a wall drawn in outline. A desk or a counter is deeper.
const pairM = 0.5

// bands makes one piece of edges that run side by side, whatever lies between
// them: paper, hatching, a tint, or the ink of one line.
func (s *sheet) bands(widestM float64) []linework.Wall {
	// Short edges are mostly letters, and the hatching inside walls.
	faces := slices.DeleteFunc(slices.Clone(s.edges.all), func(e linework.Wall) bool { return e.Length() < 0.3 })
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

// A profile is the greys met across a band.
type profile struct {
	left, middle, right float64
	// inkM is the width of a black line with as much ink.
	inkM float64
}

// profileOf takes medians along a band, which pass over what crosses it.
func (s *sheet) profileOf(w linework.Wall) profile {
	const samples = 9
	frame, reachM := w.Frame(), w.Thickness/2+2*s.grainM
	var greys [4][]sample
	for i := range samples {
		at := func(asideM float64) float64 {
			return float64(s.under(frame.World(w.Length()*(float64(i)+0.5)/samples, asideM).Times(1 / s.pixelM)))
		}
		floor, inkM := max(1, min(at(reachM), at(-reachM))), 0.0
		for asideM := -reachM; asideM < reachM; asideM += s.pixelM / 2 {
			inkM += max(0, 1-at(asideM)/floor) * s.pixelM / 2
		}
		for k, value := range []float64{at(reachM), at(0), at(-reachM), inkM} {
			greys[k] = append(greys[k], sample{value, 1})
		}
	}
	return profile{quantile(greys[0], 0.5), quantile(greys[1], 0.5), quantile(greys[2], 0.5), quantile(greys[3], 0.5)}
}

// rankLines raises the single lines that stand for walls: those of a heavier
// pen than the rest, and the long borders of rooms that are filled with colour.
func (s *sheet) rankLines(bands []linework.Wall) {
	const heavier, tint, roomSideM = 1.35, 40, 2.5
	profiles := make([]profile, len(bands))
	var pens []sample
	for i, w := range bands {
		if w.Kind == single && w.Length() >= 0.5 {
			profiles[i] = s.profileOf(w)
			pens = append(pens, sample{profiles[i].inkM, 1})
		}
	}
	heavyM := max(heavier*quantile(pens, 0.6), 0.9*s.grainM)
	for i, p := range profiles {
		switch {
		case p.inkM >= heavyM && bands[i].Length() >= 1:
			bands[i].Kind, bands[i].Thickness = solid, p.inkM
		case bands[i].Length() >= roomSideM && (math.Abs(p.left-p.right) > tint || p.middle > max(p.left, p.right)+tint/2):
			bands[i].Kind, bands[i].Thickness = double, max(bands[i].Thickness, 0.1)
		}
	}
}
