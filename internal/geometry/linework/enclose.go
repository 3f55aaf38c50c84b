package linework

import (
	"math"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// An Enclosure is what some lines close in, in their own unit.
type Enclosure struct {
	Largest, Total float64 // areas: of the largest patch, and of all
	// Bounding is the share of the lines' length that lies in or round the patches.
	Bounding float64
	// Dividing is the length of the lines well inside the patches, over that of their outlines.
	Dividing float64
}

// Enclose measures what some lines enclose, with gaps of up to a length closed.
func Enclose(lines []Wall, gap float64) Enclosure {
	const coarsest, finest = 100, 400 // cells across
	upright := Upright(lines)
	bounds := plane.Bounds(Ends(upright))
	extent := max(bounds.Size().X, bounds.Size().Y)
	if len(lines) < 3 || !(extent > 0) {
		return Enclosure{}
	}
	cell := min(max(gap/6, extent/finest), extent/coarsest)
	cells := func(length float64) int { return int(math.Ceil(length / cell)) }
	radius := cells(min(gap, extent) / 2)
	origin := bounds.Grow((float64(radius) + 3.5) * cell).Min
	drawn := NewMask(cells(bounds.Size().X)+2*radius+8, cells(bounds.Size().Y)+2*radius+8)
	for _, w := range upright {
		drawn.draw(plane.Segment{A: w.A.Sub(origin).Times(1 / cell), B: w.B.Sub(origin).Times(1 / cell)})
	}

	// Eroding and then dilating removes the bare lines, and pairs of them.
	inside := drawn.closed(radius).eroded(2).dilated(2)
	area := inside.countWithin(inside)
	e := Enclosure{
		Total:    float64(area) * cell * cell,
		Bounding: float64(drawn.countWithin(inside)) / float64(drawn.countWithin(drawn)),
		Dividing: float64(drawn.countWithin(inside.eroded(4))) / float64(max(1, area-inside.countWithin(inside.eroded(1)))),
	}
	for i := range inside.Cells {
		if inside.Cells[i] != 0 {
			e.Largest = max(e.Largest, float64(len(inside.flood(i)))*cell*cell)
		}
	}
	return e
}

// Upright turns walls so that most run along an axis.
func Upright(walls []Wall) []Wall { return turned(walls, -MainAngle(walls)) }

func turned(walls []Wall, radians float64) []Wall {
	out := make([]Wall, len(walls))
	for i, w := range walls {
		out[i] = Wall{plane.Segment{A: w.A.Turned(radians), B: w.B.Turned(radians)}, w.Thickness, w.Kind}
	}
	return out
}

func (m *Mask) eroded(radius int) *Mask { return m.dilated(0).inverted().dilated(radius).inverted() }
