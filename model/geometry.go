package model

import (
	"encoding/json"
	"math"
	"slices"
)

// nearM is the distance under which two things are in the same place. It hides
// rounding, so that moving or turning a site changes no result.
const nearM = 1e-7

// A Point is a place on a floor plan. In JSON it is [x, y].
type Point struct{ X, Y float64 }

// MarshalJSON implements [json.Marshaler].
func (p Point) MarshalJSON() ([]byte, error) { return json.Marshal([2]float64{p.X, p.Y}) }

// UnmarshalJSON implements [json.Unmarshaler].
func (p *Point) UnmarshalJSON(data []byte) error {
	var xy [2]float64
	if err := json.Unmarshal(data, &xy); err != nil {
		return err
	}
	p.X, p.Y = xy[0], xy[1]
	return nil
}

// DistanceM is the distance to q on the plan.
func (p Point) DistanceM(q Point) float64 { return q.sub(p).length() }

// AzimuthDeg is the direction of q, clockwise from +y, from 0 up to 360.
func (p Point) AzimuthDeg(q Point) float64 {
	return math.Mod(math.Atan2(q.X-p.X, q.Y-p.Y)*180/math.Pi+360, 360)
}

func (p Point) sub(q Point) Point     { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) add(q Point) Point     { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) times(k float64) Point { return Point{p.X * k, p.Y * k} }
func (p Point) dot(q Point) float64   { return p.X*q.X + p.Y*q.Y }
func (p Point) cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }
func (p Point) length() float64       { return math.Sqrt(p.dot(p)) }

// distanceToSegment is how far p lies from the nearest point of ab.
func (p Point) distanceToSegment(a, b Point) float64 {
	along := b.sub(a)
	t := 0.0
	if squared := along.dot(along); squared > 0 {
		t = min(1, max(0, p.sub(a).dot(along)/squared))
	}
	return p.DistanceM(a.add(along.times(t)))
}

// A Position is a place in the building.
type Position struct {
	Point   Point
	Floor   int     // index into [Site.Floors]
	HeightM float64 // above that floor
}

// A Rect is an upright rectangle.
type Rect struct{ Min, Max Point }

// Grow returns r with a margin added on every side.
func (r Rect) Grow(marginM float64) Rect {
	margin := Point{marginM, marginM}
	return Rect{r.Min.sub(margin), r.Max.add(margin)}
}

// Polygon returns the corners of r.
func (r Rect) Polygon() Polygon {
	return Polygon{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}}
}

// A Polygon is an area; its last corner joins its first.
type Polygon []Point

// Bounds is the smallest rectangle that holds every corner.
func (g Polygon) Bounds() Rect {
	if len(g) == 0 {
		return Rect{}
	}
	r := Rect{g[0], g[0]}
	for _, p := range g[1:] {
		r.Min = Point{min(r.Min.X, p.X), min(r.Min.Y, p.Y)}
		r.Max = Point{max(r.Max.X, p.X), max(r.Max.Y, p.Y)}
	}
	return r
}

// AreaM2 is the area enclosed.
func (g Polygon) AreaM2() float64 {
	twice := 0.0
	for i := 2; i < len(g); i++ {
		twice += g[i-1].sub(g[0]).cross(g[i].sub(g[0]))
	}
	return math.Abs(twice) / 2
}

// Contains reports whether p is inside. A point on an edge that two polygons
// share belongs to exactly one of them.
func (g Polygon) Contains(p Point) bool {
	inside := false
	for i, b := range g {
		if x, ok := edgeAtY(g[(i+len(g)-1)%len(g)], b, p.Y); ok && p.X < x {
			inside = !inside
		}
	}
	return inside
}

// edgeAtY gives the x at which an edge crosses a horizontal line.
func edgeAtY(a, b Point, y float64) (float64, bool) {
	if (a.Y > y) == (b.Y > y) {
		return 0, false
	}
	return a.X + (y-a.Y)/(b.Y-a.Y)*(b.X-a.X), true
}

// Cells lists the centres of the grid cells inside, row by row. Centres lie at
// (i + 0.5) * cellM. An area too small to hold one gets its middle instead.
// Check [Polygon.CellsAtMost] first where the size is not known to be sane.
func (g Polygon) Cells(cellM float64) []Point {
	var cells []Point
	var xs []float64
	r := g.Bounds()
	for row := math.Ceil(r.Min.Y/cellM - 0.5); (row+0.5)*cellM < r.Max.Y; row++ {
		y := (row + 0.5) * cellM
		xs = xs[:0]
		for i, b := range g {
			if x, ok := edgeAtY(g[(i+len(g)-1)%len(g)], b, y); ok {
				xs = append(xs, x)
			}
		}
		slices.Sort(xs)
		for i := 0; i+1 < len(xs); i += 2 {
			for column := math.Ceil(xs[i]/cellM - 0.5); (column+0.5)*cellM < xs[i+1]; column++ {
				cells = append(cells, Point{(column + 0.5) * cellM, y})
			}
		}
	}
	if len(cells) == 0 && len(g) > 0 {
		var sum Point
		for _, p := range g {
			sum = sum.add(p)
		}
		return []Point{sum.times(1 / float64(len(g)))}
	}
	return cells
}

// CellsAtMost bounds the length of [Polygon.Cells] without building it.
func (g Polygon) CellsAtMost(cellM float64) float64 {
	perimeterM := 0.0
	for i, b := range g {
		perimeterM += b.DistanceM(g[(i+1)%len(g)])
	}
	return g.AreaM2()/(cellM*cellM) + perimeterM/cellM + 1
}

// selfCrossing finds two edges that cut through each other, by their first corners.
func (g Polygon) selfCrossing() (first, second int, found bool) {
	for i, a := range g {
		b := g[(i+1)%len(g)]
		for j := i + 2; j < len(g); j++ {
			c, d := g[j], g[(j+1)%len(g)]
			if straddles(a, b, c, d) && straddles(c, d, a, b) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// straddles reports whether c and d lie clearly on either side of the line ab.
func straddles(a, b, c, d Point) bool {
	along := b.sub(a)
	u, v, near := along.cross(c.sub(a)), along.cross(d.sub(a)), nearM*along.length()
	return min(u, v) < -near && max(u, v) > near
}
