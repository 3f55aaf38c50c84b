package dxf

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A shape is what some lines look like. It is judged before their unit is known, so it goes by proportions alone.
type shape struct {
	linework.Enclosure
	lines     []linework.Wall // the longest, first to last
	bounds    plane.Rect
	typical   float64 // half of all length is in lines longer than this
	thickness float64 // between pairs of lines; 0 where most stand alone
	joined    float64 // the share of the length that ends on other lines, as walls do and grids do not
}

func shapeOf(layers ...[]linework.Wall) *shape {
	const most = 4000
	// Circles are tags, lamps and pillars.
	lines := slices.DeleteFunc(slices.Concat(layers...), func(w linework.Wall) bool { return w.Kind == circlePiece })
	lines = linework.WithoutStrays(lines, func(diagonal float64) float64 { return 20 * diagonal })
	if len(lines) == 0 {
		return &shape{}
	}
	slices.SortStableFunc(lines, linework.LongestFirst)
	lines = slices.Clone(lines[:min(len(lines), most)])
	s := &shape{lines: lines, bounds: boundsOf(lines), thickness: usualThickness(lines)}
	for i, left := 0, linework.TotalLength(lines)/2; left > 0 && i < len(lines); i++ {
		s.typical = lines[i].Length()
		left -= s.typical
	}
	// Doors and windows are shorter than most walls.
	s.Enclosure = linework.Enclose(lines, 0.75*s.typical)
	s.joined = s.endingOn(s)
	// The lines of a grid, or of a border and its title block, run side by side too.
	if s.isGrid() || s.thickness > min(s.bounds.Size().X, s.bounds.Size().Y)/12 || s.pieces() < 5 {
		s.thickness = 0
	}
	return s
}

func boundsOf(lines []linework.Wall) plane.Rect { return plane.Bounds(linework.Ends(lines)) }

// sample takes some items, evenly spread.
func sample[T any](items []T) []T {
	const enough = 150
	var some []T
	for i := 0; i < len(items); i += len(items)/enough + 1 {
		some = append(some, items[i])
	}
	return some
}

// endingOn is the share of the shape's length that is in lines which end on one of another's, and do not run through many.
func (s *shape) endingOn(other *shape) float64 {
	const mostCrossings = 3
	hair := min(s.typical, other.typical) / 50
	reach := max(hair, min(other.thickness, 5*hair))
	var ending, all float64
	for _, w := range sample(s.lines) {
		frame, length := w.Frame(), w.Length()
		meets, crossings := false, 0
		for _, line := range other.lines {
			local := frame.Local(line.Segment)
			low, high := min(local.A.Y, local.B.Y), max(local.A.Y, local.B.Y)
			if low > reach || high < -reach || high-low < math.Abs(local.Vector().X)/20 {
				continue
			}
			meets = meets || line.Distance(w.A) <= reach || line.Distance(w.B) <= reach
			if x := local.At(local.A.Y / (local.A.Y - local.B.Y)).X; low < -hair && high > hair && x > 0 && x < length {
				crossings++
			}
		}
		if all += length; meets && crossings <= mostCrossings {
			ending += length
		}
	}
	return ending / max(all, math.SmallestNonzeroFloat64)
}

// isBare reports whether the shape is an outline with little inside: a hall, or the border of a sheet or a plot.
func (s *shape) isBare() bool { return s.Dividing < 0.15 }

// isOpen reports whether much of the shape encloses nothing.
func (s *shape) isOpen() bool { return s.Bounding < 0.6 }

func (s *shape) isGrid() bool { return s.joined < 0.5 }

// pieces is how many lines of its typical length the shape would take.
func (s *shape) pieces() float64 {
	return linework.TotalLength(s.lines) / max(s.typical, math.SmallestNonzeroFloat64)
}

// merit is the width of what the shape encloses, counted for more the more it is drawn as walls are.
func (s *shape) merit() float64 {
	const fewestInAPlan = 15
	merit := math.Sqrt(s.Largest) * s.joined * s.joined * min(1, s.pieces()/fewestInAPlan)
	if s.isBare() {
		merit /= 5
	}
	if s.thickness > 0 {
		merit *= 2.5
	}
	return merit
}

// hinging is the share of some doors that hang where one of the shape's lines ends.
func (s *shape) hinging(doors []swing) float64 {
	hung := 0.0
	for _, door := range doors {
		if door.hangsOn(s.lines) {
			hung++
		}
	}
	return hung / float64(max(len(doors), 3))
}

// surrounds reports whether the shape reaches round most of another.
func (s *shape) surrounds(other *shape) bool {
	area, within := s.bounds.Grow(s.bounds.Size().Length()/50), 0.0
	for _, w := range other.lines {
		if area.Overlaps(plane.Rect{Min: w.At(0.5), Max: w.At(0.5)}) {
			within += w.Length()
		}
	}
	return within > 0.7*linework.TotalLength(other.lines)
}
