package dxf

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
)

// clues are lengths in a drawing whose true size is roughly known. Each is 0 where there is none.
type clues struct {
	extent, thickness, room float64
	door                    float64 // the radius of a door's swing
	doorNamed               bool    // a layer or a block says that those are doors
	opening                 float64 // a gap in a wall
	inTens                  bool    // most lengths are whole tens
}

func (c *census) cluesIn(lines []linework.Wall) clues {
	const most = 20_000
	size := linework.CoreBounds(lines).Size()
	lines = slices.Clone(lines)
	slices.SortStableFunc(lines, linework.LongestFirst)
	lines = lines[:min(len(lines), most)]
	// Drawings in a row make a sheet far longer than any of them.
	long, short := max(size.X, size.Y), min(size.X, size.Y)
	found := clues{extent: max(long/3, min(long, 3*short)), thickness: usualThickness(lines), room: usualRoom(lines)}
	found.opening = usualOpening(lines, found.thickness)

	// Handles and hinges are quarter circles too, but far smaller than the leaf.
	leaf := quantile(radii(c.doors), 0.9, 1)
	doors := slices.DeleteFunc(slices.Clone(c.doors), func(s swing) bool { return s.radius < leaf/3 })
	found.door, found.doorNamed = quantile(radii(doors), 0.5, 2), len(doors) >= 2
	if !found.doorNamed {
		// A door hangs on a wall. The rounded corner of a table or a bath is centred well clear of one.
		found.door = quantile(radii(slices.DeleteFunc(sample(c.arcs), func(s swing) bool {
			return s.radius < max(2*found.thickness, found.extent/500) || !s.hangsOn(lines)
		})), 0.5, 3)
	}

	tried := longOnes(lines)
	odd := slices.DeleteFunc(slices.Clone(tried), func(w linework.Wall) bool { return math.Abs(math.Remainder(w.Length(), 10)) < 0.01 })
	found.inTens = len(odd) < len(tried)/2
	return found
}

// misfit is 0 where a unit makes every clue a usual size, and grows with the logarithm of how far they are from
// that. It counts roughly as the negative logarithm of a likelihood. Any clue but the extent may have been
// measured on the wrong thing, such as a corridor between single lines, so each has a cap.
func (c clues) misfit(unitM float64) float64 {
	extent := beyond(c.extent*unitM, 8, 120)
	total := 1.5*extent + extent*extent + min(2.5, beyond(c.room*unitM, 1.5, 12)) + c.doorMisfit(unitM)
	// Panels and linings are thin, but few walls are thicker than a castle's.
	total += min(3, 1.5*beyond(c.thickness*unitM, 0.08, math.Inf(1))+4*beyond(c.thickness*unitM, 0, 0.45))
	if c.door == 0 {
		total += min(2, 1.5*beyond(c.opening*unitM, 0.65, 2.5))
	}
	return total
}

func (c clues) doorMisfit(unitM float64) float64 {
	misfit := 7 * beyond(c.door*unitM, 0.6, 1.2)
	if c.doorNamed {
		return min(7, misfit)
	}
	return min(4.5, misfit)
}

// beyond is the logarithm of the factor by which a length misses a range. It is 0 for no length.
func beyond(lengthM, lowM, highM float64) float64 {
	if lengthM == 0 {
		return 0
	}
	return max(0, math.Log(lowM/lengthM), math.Log(lengthM/highM))
}

// longOnes samples the longer half of some lines, which are sorted longest first.
func longOnes(lines []linework.Wall) []linework.Wall { return sample(lines[:(len(lines)+1)/2]) }

// usualThickness is the median distance from a line to the nearest one beside
// it. It is 0 unless most lines have one close by, as the faces of walls do.
func usualThickness(lines []linework.Wall) float64 {
	var gaps []float64
	tried := longOnes(lines)
	for _, w := range tried {
		frame, length := w.Frame(), w.Length()
		nearest := length / 5
		for _, other := range lines {
			local := frame.Local(other.Segment)
			gap := math.Abs(local.A.Y)
			if gap < nearest && gap > length/5000 && math.Abs(local.Vector().Y) < gap/10 && local.WidthWithin(length) > 2*gap {
				nearest = gap
			}
		}
		if nearest < length/5 {
			gaps = append(gaps, nearest)
		}
	}
	return quantile(gaps, 0.5, max(3, len(tried)*2/3))
}

// usualRoom is how far it is from a line to the next, on its more open side.
func usualRoom(lines []linework.Wall) float64 {
	var widths []float64
	for _, w := range longOnes(lines) {
		frame, x := w.Frame(), 0.43*w.Length() // Off the middle, where another wall often meets it.
		left, right := math.Inf(1), math.Inf(1)
		for _, other := range lines {
			local := frame.Local(other.Segment)
			if (local.A.X < x) == (local.B.X < x) {
				continue
			}
			if y := local.YAt(x); y > x/2000 {
				left = min(left, y)
			} else if y < -x/2000 {
				right = min(right, -y)
			}
		}
		if width := max(left, right); !math.IsInf(width, 1) {
			widths = append(widths, width)
		}
	}
	return quantile(widths, 0.6, 2)
}

// usualOpening is a gap between lines in a row. Doors are among the narrower, but not as narrow as where walls meet.
func usualOpening(lines []linework.Wall, thickness float64) float64 {
	var gaps []float64
	for _, w := range longOnes(lines) {
		frame, length := w.Frame(), w.Length()
		before, after := length, length
		for _, other := range lines {
			local := frame.Local(other.Segment)
			if low, high := min(local.A.X, local.B.X), max(local.A.X, local.B.X); max(math.Abs(local.A.Y), math.Abs(local.B.Y)) < length/1000 {
				if low < -length/1000 {
					before = min(before, -high)
				}
				if high > 1.001*length {
					after = min(after, low-length)
				}
			}
		}
		for _, gap := range []float64{before, after} {
			if gap < length && gap > max(2.2*thickness, length/50) {
				gaps = append(gaps, gap)
			}
		}
	}
	return quantile(gaps, 0.3, 4)
}

// hangsOn reports whether the swing is hinged where one of some lines ends.
func (s swing) hangsOn(lines []linework.Wall) bool {
	return slices.ContainsFunc(lines, func(w linework.Wall) bool {
		return w.A.Sub(s.hinge).Within(s.radius/4) || w.B.Sub(s.hinge).Within(s.radius/4)
	})
}

func radii(swings []swing) []float64 {
	all := make([]float64, len(swings))
	for i, s := range swings {
		all[i] = s.radius
	}
	return all
}

// quantile is 0 where there are too few values.
func quantile(values []float64, share float64, fewest int) float64 {
	if len(values) < fewest {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}
