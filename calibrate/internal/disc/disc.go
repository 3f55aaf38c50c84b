// Package disc finds round obstacles that would explain why some paths are weak.
package disc

import (
	"math"

	"github.com/apscout/apscout/model"
)

// A Disc is a round obstacle on a floor plan.
type Disc struct {
	At      model.Point
	RadiusM float64
}

// Share is how much of the disc's loss a path from a to b takes: all of it once
// the path runs a radius inside, and less where it only clips the edge.
func (d Disc) Share(a, b model.Point) float64 {
	dx, dy, cx, cy := b.X-a.X, b.Y-a.Y, d.At.X-a.X, d.At.Y-a.Y
	squared, cross := dx*dx+dy*dy, dx*cy-dy*cx
	if cross*cross >= d.RadiusM*d.RadiusM*squared {
		return 0
	}
	length := math.Sqrt(squared)
	return share(d.RadiusM, cross/length, (dx*cx+dy*cy)/length, length)
}

// share takes the centre's place across and along a path of some length.
func share(radius, across, along, length float64) float64 {
	half := math.Sqrt(max(0, radius*radius-across*across))
	return min(1, max(0, min(length, along+half)-max(0, along-half))/radius)
}
