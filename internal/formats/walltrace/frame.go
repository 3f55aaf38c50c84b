package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// partFrame sets apart the border of a sheet, and the lines of its title block. It works in pixels.
//
// A border runs unbroken near all four sides of the picture. So may the shell of
// a building, but that has partitions on most of its sides, or little inside it.
func (r *raster) partFrame(edges []linework.Wall) (rest, frame []linework.Wall) {
	picture := plane.Rect{Max: plane.Point{X: float64(r.width), Y: float64(r.height)}}
	long, reach := r.longerSide()/30, r.longerSide()/200
	inFrame, bareSides := make([]bool, len(edges)), 0
	for _, side := range picture.Polygon().Edges() {
		border := side.Frame()
		var inner *plane.Segment
		for i, e := range edges {
			local := border.Local(e.Segment)
			if local.WidthWithin(side.Length()) > 0.8*side.Length() && max(local.A.Y, local.B.Y) < 0.08*r.longerSide() {
				if inFrame[i] = true; inner == nil || local.A.Y > inner.A.Y {
					inner = &local
				}
			}
		}
		if inner == nil {
			return edges, nil
		}
		bareSides++
		abutted := false
		for i, e := range edges {
			local := border.Local(e.Segment)
			x := local.At(0.5).X
			if e.Length() > long && math.Abs(local.Vector().X) < long/4 && math.Abs(min(local.A.Y, local.B.Y)-inner.YAt(x)) < reach {
				inFrame[i] = true
				abutted = abutted || min(math.Abs(x-inner.A.X), math.Abs(x-inner.B.X)) > long
			}
		}
		if abutted {
			bareSides--
		}
	}
	for i, e := range edges {
		if inFrame[i] {
			frame = append(frame, e)
		} else {
			rest = append(rest, e)
		}
	}
	drawing := slices.DeleteFunc(slices.Clone(rest), func(e linework.Wall) bool { return e.Length() < long })
	size := linework.CoreBounds(drawing).Size()
	if bareSides < 2 || linework.TotalLength(drawing) < 2*float64(r.width+r.height) || max(size.X/picture.Max.X, size.Y/picture.Max.Y) < 0.45 {
		return edges, nil
	}
	return rest, frame
}
