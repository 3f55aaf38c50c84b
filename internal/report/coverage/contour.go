package coverage

import (
	"math"

	"github.com/apscout/apscout/model"
)

// A tracer follows contours by marching squares.
type tracer struct {
	grid   *grid
	values []float32
	// least is the least share of a step between an inside node and its contour.
	least float64
	// left marks the inside nodes whose edge to the left has been crossed.
	left []bool
}

// contours outlines the nodes whose value is zero or more. NaN marks a node that
// is off the map; a contour passes halfway to it.
func (g *grid) contours(values []float32, least float64) []model.Polygon {
	t := tracer{grid: g, values: values, least: least, left: make([]bool, len(values))}
	var rings []model.Polygon
	for row := range g.rows {
		for column := range g.columns {
			if !t.left[row*g.columns+column] && t.value(column, row) >= 0 && !(t.value(column-1, row) >= 0) {
				rings = append(rings, t.ring(column, row))
			}
		}
	}
	return rings
}

func (t *tracer) value(column, row int) float32 {
	if column < 0 || row < 0 || column >= t.grid.columns || row >= t.grid.rows {
		return float32(math.NaN())
	}
	return t.values[row*t.grid.columns+column]
}

// ring walks once round a contour. It stands on an inside node (x, y) and faces
// (dx, dy), towards an outside one; the contour runs between the two.
func (t *tracer) ring(column, row int) model.Polygon {
	var ring model.Polygon
	x, y, dx, dy := column, row, -1, 0
	for {
		share := 0.5
		if in, out := t.value(x, y), t.value(x+dx, y+dy); out < 0 {
			share = max(t.least, float64(in/(in-out)))
		}
		ring = append(ring, t.grid.at(float64(x)+share*float64(dx), float64(y)+share*float64(dy)))
		if dx == -1 {
			t.left[y*t.grid.columns+x] = true
		}
		sideX, sideY := -dy, dx
		switch {
		case t.value(x+sideX+dx, y+sideY+dy) >= 0:
			x, y, dx, dy = x+sideX+dx, y+sideY+dy, -sideX, -sideY
		case t.value(x+sideX, y+sideY) >= 0:
			x, y = x+sideX, y+sideY
		default:
			dx, dy = sideX, sideY
		}
		if x == column && y == row && dx == -1 {
			return simplify(ring, t.grid.stepM()/8)
		}
	}
}

// simplify drops the corners that lie within a tolerance of the line through
// their neighbours (Douglas and Peucker), which makes a map several times smaller.
func simplify(ring model.Polygon, toleranceM float64) model.Polygon {
	if len(ring) <= 4 {
		return ring
	}
	ring = append(ring, ring[0])
	var kept model.Polygon
	// ends holds the far ends of the stretches still to do, nearest last.
	for start, ends := 0, []int{len(ring) - 1, len(ring) / 2}; len(ends) > 0; {
		end := ends[len(ends)-1]
		if corner, ok := farthest(ring[start:end+1], toleranceM); ok {
			ends = append(ends, start+corner)
			continue
		}
		kept = append(kept, ring[start])
		start, ends = end, ends[:len(ends)-1]
	}
	return kept
}

// farthest finds the point that strays most from the segment between the first
// and the last, if that is more than a tolerance.
func farthest(line []model.Point, toleranceM float64) (int, bool) {
	a, b := line[0], line[len(line)-1]
	dx, dy := b.X-a.X, b.Y-a.Y
	squared := max(dx*dx+dy*dy, math.SmallestNonzeroFloat64)
	found, most := 0, toleranceM*toleranceM
	for i := 1; i < len(line)-1; i++ {
		x, y := line[i].X-a.X, line[i].Y-a.Y
		along := min(1, max(0, (x*dx+y*dy)/squared))
		if x, y = x-along*dx, y-along*dy; x*x+y*y > most {
			found, most = i, x*x+y*y
		}
	}
	return found, found > 0
}
