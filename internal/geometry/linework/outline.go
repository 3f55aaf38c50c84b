package linework

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	// doorM is the widest gap in the walls that is always bridged.
	doorM = 1.6
	// A gap of up to windowM is bridged where a wall stops short at it, or else if it
	// is under roomMouth of the way round what it closes off. That leaves out a porch.
	windowM   = 5
	roomMouth = 0.22
	// A gap of up to hallM is bridged if it is under hallMouth. That leaves out a yard.
	hallM     = 20
	hallMouth = 0.13
	// An enclosure narrower or smaller than these is a fence or a pillar.
	narrowestM = 1
	smallestM2 = 4
)

// Outlines finds the buildings that some walls enclose, largest first. Doors,
// windows and missing stretches of wall are bridged. It returns none where the
// outlines would leave out much of the walls' length.
func Outlines(walls []Wall) []plane.Polygon {
	walls = WithoutStrays(walls, func(diagonalM float64) float64 { return 2*diagonalM + 50 })
	if len(walls) < 3 {
		return nil
	}
	// Square steps on a grid keep square corners, so the grid follows the building.
	angle := MainAngle(walls)
	upright := turned(walls, -angle)
	bounds := plane.Bounds(Ends(upright))
	cellM := max(0.2, max(bounds.Size().X, bounds.Size().Y)/400)
	cells := func(metres float64) int { return int(math.Ceil(metres / cellM)) }
	margin := cells(hallM/2) + 3
	origin := bounds.Grow((float64(margin) + 0.5) * cellM).Min
	drawn := NewMask(cells(bounds.Max.X-origin.X)+margin+1, cells(bounds.Max.Y-origin.Y)+margin+1)
	for i, w := range upright {
		upright[i].Segment = plane.Segment{A: w.A.Sub(origin).Times(1 / cellM), B: w.B.Sub(origin).Times(1 / cellM)}
		drawn.draw(upright[i].Segment)
	}
	jambs, none := drawn.looseEnds(upright), NewMask(drawn.Width, drawn.Height)

	inside := drawn.closed(cells(doorM / 2))
	inside.fillPockets(cells(windowM/3.0), roomMouth, jambs)
	inside.fillPockets(cells(windowM/2.0), roomMouth, jambs)
	inside.fillPockets(cells(hallM/4), hallMouth, none)
	inside.fillPockets(cells(hallM/2), hallMouth, none)
	// Eroding and then dilating removes all that is too narrow.
	radius := cells(narrowestM / 2.0)
	inside = inside.eroded(radius).dilated(radius)
	if drawn.countWithin(inside.dilated(1)) < drawn.countWithin(drawn)*3/4 {
		return nil
	}

	ends := Ends(walls)
	var outlines []plane.Polygon
	for contour := range inside.Contours() {
		if contour.Area()*cellM*cellM < smallestM2 {
			continue
		}
		outline := contour.Simplified(1.1)
		for i, p := range outline {
			outline[i] = p.Times(cellM).Add(origin).Turned(angle)
		}
		if snapped := snapTo(outline, ends, 3*cellM).Simplified(cellM / 2); snapped.IsSimple() {
			outline = snapped
		}
		outlines = append(outlines, outline)
	}
	slices.SortStableFunc(outlines, func(a, b plane.Polygon) int { return cmp.Compare(b.Area(), a.Area()) })
	return outlines
}

// draw sets the cells under a segment.
func (m *Mask) draw(s plane.Segment) {
	steps := 2*int(s.Length()) + 3
	for step := range steps + 1 {
		p := s.At(float64(step) / float64(steps))
		m.Cells[int(p.Y)*m.Width+int(p.X)] = 1
	}
}

// looseEnds marks the cells round each end of a drawn wall that meets no other.
func (m *Mask) looseEnds(walls []Wall) *Mask {
	const radius = 2
	loose := NewMask(m.Width, m.Height)
	for _, end := range Ends(walls) {
		// Going round a loose end, one crosses only its own wall.
		x, y, crossings := int(end.X)-radius, int(end.Y)-radius, 0
		for _, step := range sides {
			for range 2 * radius {
				if !m.At(x, y) && m.At(x+step[0], y+step[1]) {
					crossings++
				}
				x, y = x+step[0], y+step[1]
			}
		}
		if crossings <= 1 {
			loose.Cells[int(end.Y)*m.Width+int(end.X)] = 1
		}
	}
	return loose.dilated(radius)
}

// countWithin counts the cells that are set in both masks.
func (m *Mask) countWithin(other *Mask) (count int) {
	for i, cell := range m.Cells {
		count += int(cell & other.Cells[i])
	}
	return count
}

// closed sets every cell that a square of a radius cannot reach from outside.
func (m *Mask) closed(radius int) *Mask {
	outside := NewMask(m.Width, m.Height)
	for _, cell := range m.dilated(radius).inverted().flood(0) {
		outside.Cells[cell] = 1
	}
	return outside.dilated(radius).inverted()
}

// fillPockets sets the patches that closing by a radius adds, if their mouths touch
// a jamb or are less than a share of the way round them.
func (m *Mask) fillPockets(radius int, mouthShare float64, jambs *Mask) {
	closed, pockets := m.closed(radius), NewMask(m.Width, m.Height)
	for i, cell := range closed.Cells {
		pockets.Cells[i] = cell &^ m.Cells[i]
	}
	for i := range pockets.Cells {
		if pockets.Cells[i] == 0 {
			continue
		}
		pocket := pockets.flood(i)
		mouth, walled, framed := 0.0, 0.0, false
		for _, cell := range pocket {
			for _, step := range sides {
				if x, y := int(cell)%m.Width+step[0], int(cell)/m.Width+step[1]; m.At(x, y) {
					walled++
				} else if !closed.At(x, y) {
					mouth++
					framed = framed || jambs.At(x, y)
				}
			}
		}
		if framed || mouth < mouthShare*(mouth+walled) {
			for _, cell := range pocket {
				m.Cells[cell] = 1
			}
		}
	}
}

// snapTo moves each corner to the nearest of some points, if one is within reach.
func snapTo(g plane.Polygon, points []plane.Point, reach float64) plane.Polygon {
	snapped := slices.Clone(g)
	for i, corner := range g {
		nearest := reach
		for _, p := range points {
			if d := corner.Distance(p); d < nearest {
				snapped[i], nearest = p, d
			}
		}
	}
	return slices.Compact(snapped)
}
