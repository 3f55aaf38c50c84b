package walltrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
)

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

// coarsestPenM is the pixel beyond which the two faces of a partition blur into one heavy line.
const coarsestPenM = 0.03

// penOf is the width of a black line with as much ink as the line behind an edge. It is about 0 for the edge of a fill.
func (s *sheet) penOf(e linework.Wall) float64 {
	const samples = 7
	frame := e.Frame()
	var inks []sample
	for i := range samples {
		at := func(grains float64) float64 {
			return float64(s.under(frame.World(e.Length()*(float64(i)+0.5)/samples, grains*s.grainM).Times(1 / s.pixelM)))
		}
		floor, ink := max(1, min(max(at(-1.5), at(-2.5)), max(at(2.5), at(3.5), at(7)))), 0.0
		for depth := -1.0; depth < 4 && (depth < 2 || at(depth) <= at(depth-0.5) && at(depth) < floor/2); depth += 0.25 {
			ink += max(0, 1-at(depth)/floor) / 4
		}
		inks = append(inks, sample{ink * s.grainM, 1})
	}
	return quantile(inks, 0.5)
}

// heavyEdges gives the edges of the heavier lines, where a plan is drawn with
// two pens. Architects keep the heavier one for what is cut through: the walls.
func (s *sheet) heavyEdges(edges []linework.Wall) (heavy []linework.Wall) {
	const heavier, strongTint, mostTinted = 1.25, 90, 0.3
	if s.grainM > coarsestPenM {
		return nil
	}
	inks := make([]sample, len(edges))
	tintedM := 0.0
	for i, e := range edges {
		// Short strokes are mostly letters, whose pen says nothing.
		if inks[i].value = s.penOf(e); e.Length() >= 1 {
			inks[i].weight = e.Length()
		}
		if p := s.profileOf(e); math.Abs(p.left-p.right) > strongTint && inks[i].value < s.grainM/4 {
			tintedM += inks[i].weight
		}
	}
	light, dark, ok := twoClasses(slices.Clone(inks))
	if !ok || dark < heavier*light || tintedM > mostTinted*linework.TotalLength(edges) {
		return nil
	}
	for i, e := range edges {
		if inks[i].value > (light+dark)/2 {
			heavy = append(heavy, e)
		}
	}
	return heavy
}

// twoClasses parts some samples by Otsu's method, and gives the mean of each part. Neither has under a fifth of the weight.
func twoClasses(samples []sample) (low, high float64, ok bool) {
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.value, b.value) })
	ceiling := quantile(samples, 0.9) // A few very large values would be a class of their own.
	var weight, sum, lowWeight, lowSum, best float64
	for _, s := range samples {
		weight, sum = weight+s.weight, sum+s.weight*min(s.value, ceiling)
	}
	for _, s := range samples {
		lowWeight, lowSum = lowWeight+s.weight, lowSum+s.weight*min(s.value, ceiling)
		if lowWeight <= weight/5 || lowWeight >= weight*4/5 {
			continue
		}
		below, above := lowSum/lowWeight, (sum-lowSum)/(weight-lowWeight)
		if spread := lowWeight * (weight - lowWeight) * (above - below) * (above - below); spread > best {
			low, high, best = below, above, spread
		}
	}
	return low, high, best > 0
}
