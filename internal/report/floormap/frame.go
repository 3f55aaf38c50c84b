// Package floormap draws a floor as SVG: its picture and walls, the signal over
// it, and pins. style/map.css gives the drawing its look.
package floormap

import (
	"math"
	"strconv"

	"github.com/apscout/apscout/model"
)

// Sizes are in the units of the SVG view box. Whole units are fine enough for a
// screen or a print, and keep paths short.
const (
	viewWidth     = 2000
	maxPlotHeight = 3000
	marginLeft    = 110
	marginRight   = 60
	marginTop     = 60
	marginBottom  = 170
)

// A frame places an area of a floor in the view box.
type frame struct {
	area      model.Rect
	unitsPerM float64
	left      float64
	height    int // of the view box
}

func newFrame(area model.Rect) frame {
	const plotWidth = viewWidth - marginLeft - marginRight
	widthM, heightM := area.Max.X-area.Min.X, area.Max.Y-area.Min.Y
	f := frame{area: area, unitsPerM: min(plotWidth/widthM, maxPlotHeight/heightM)}
	f.left = marginLeft + (plotWidth-widthM*f.unitsPerM)/2
	f.height = marginTop + f.units(heightM) + marginBottom
	return f
}

func (f *frame) units(metres float64) int {
	// The limit keeps a stray point from overflowing a 32-bit int.
	return int(math.Round(min(1e8, max(-1e8, metres*f.unitsPerM))))
}

func (f *frame) place(p model.Point) (x, y int) {
	return f.units(p.X - f.area.Min.X + f.left/f.unitsPerM), marginTop + f.units(f.area.Max.Y-p.Y)
}

// A path is SVG path data, in relative steps.
type path struct {
	frame *frame
	data  []byte
	x, y  int
}

func (p *path) String() string { return string(p.data) }

// line adds an open line. One of no length is a dot, given round caps.
func (p *path) line(points ...model.Point) {
	if len(points) == 0 {
		return
	}
	p.data = append(p.data, 'm')
	p.step(p.frame.place(points[0]))
	bare := len(p.data)
	for _, point := range points[1:] {
		if x, y := p.frame.place(point); x != p.x || y != p.y {
			p.step(x, y)
		}
	}
	if len(p.data) == bare {
		p.data = append(p.data, "h0"...)
	}
}

func (p *path) rings(rings ...model.Polygon) *path {
	for _, ring := range rings {
		if len(ring) > 0 {
			p.line(ring...)
			p.data = append(p.data, 'z')
			p.x, p.y = p.frame.place(ring[0])
		}
	}
	return p
}

func (p *path) step(x, y int) {
	for _, n := range [2]int{x - p.x, y - p.y} {
		if n >= 0 && p.data[len(p.data)-1] != 'm' {
			p.data = append(p.data, ' ')
		}
		p.data = strconv.AppendInt(p.data, int64(n), 10)
	}
	p.x, p.y = x, y
}

// RoundStep gives the least of 1, 2, 5, 10, 20 and so on that is at least size.
func RoundStep(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= size {
			return factor * power
		}
	}
	return 10 * power
}
