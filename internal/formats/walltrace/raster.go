package walltrace

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	maxDecodedBytes = 160 << 20
	maxSidePx       = 30_000
	// A picture is shrunk to at most maxPixels. It is also shrunk towards finestM a
	// pixel, though not below enoughPx on its longer side, since the scale may be wrong.
	maxPixels = 8e6
	finestM   = 0.015
	enoughPx  = 1000
	// workBytesPerPixel covers the raster, two planes as large, and the lines found.
	workBytesPerPixel = 4
)

// A raster is an upright picture in grey, with dark ink on light paper and y up.
type raster struct {
	grey          []uint8
	width, height int
	zoom          float64 // its pixels for each of the picture's
}

// MemoryBytes bounds what [Trace] takes for a picture.
func MemoryBytes(data []byte) int64 {
	size, decodedBytes, _ := picture.Measure(data)
	pixels := min(max(float64(size.X)*float64(size.Y), 4*enoughPx*enoughPx), maxPixels)
	return int64(min(decodedBytes, maxDecodedBytes) + workBytesPerPixel*pixels)
}

func readRaster(data []byte, metresPerPixel float64) (*raster, error) {
	size, decodedBytes, err := picture.Measure(data)
	switch {
	case err != nil:
		return nil, err
	case decodedBytes > maxDecodedBytes || max(size.X, size.Y) > maxSidePx:
		return nil, fmt.Errorf("at %d × %d pixels it is too large; save it about 4000 pixels wide", size.X, size.Y)
	case !(metresPerPixel >= 1e-6 && metresPerPixel <= 1000):
		return nil, fmt.Errorf("its scale is %g m a pixel: check the scale", metresPerPixel)
	}
	decoded, err := picture.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("it is damaged (%w)", err)
	}
	longer := max(size.X, size.Y)
	zoom := min(1, math.Sqrt(maxPixels/(float64(size.X)*float64(size.Y))), max(metresPerPixel/finestM, enoughPx/float64(longer)))
	if zoom > 0.85 && size.X*size.Y <= maxPixels {
		zoom = 1 // It would blur the picture and save little.
	}
	r := shrink(decoded, picture.Orientation(data), zoom)
	if longer < enoughPx {
		r = r.doubled()
	}
	return r, nil
}

// grain is the size of the finest detail, in pixels.
func (r *raster) grain() float64 { return max(1, r.zoom) }

func (r *raster) longerSide() float64 { return float64(max(r.width, r.height)) }

// at repeats the border beyond the picture.
func (r *raster) at(x, y int) int {
	return int(r.grey[min(max(y, 0), r.height-1)*r.width+min(max(x, 0), r.width-1)])
}

func (r *raster) under(p plane.Point) int { return r.at(int(p.X), int(p.Y)) }

// doubled interpolates a small picture, whose thin walls are only a pixel or two across.
func (r *raster) doubled() *raster {
	large := &raster{make([]uint8, 4*len(r.grey)), 2 * r.width, 2 * r.height, 2 * r.zoom}
	for i := range large.grey {
		u, v := i%large.width, i/large.width
		x, y, dx, dy := u/2, v/2, u%2*2-1, v%2*2-1
		large.grey[i] = uint8((9*r.at(x, y) + 3*r.at(x+dx, y) + 3*r.at(x, y+dy) + r.at(x+dx, y+dy) + 8) / 16)
	}
	return large
}

// shrink averages a picture into an upright raster, from its lower left corner.
func shrink(source image.RGBA64Image, turn picture.Turn, zoom float64) *raster {
	const whole = 256 // a pixel of the raster, in the steps in which the picture's pixels are shared out
	size, shade := source.Bounds().Size(), shading(source)
	upright, part := turn.Upright(size), max(1, int(zoom*whole))
	r := &raster{width: upright.X * part / whole, height: upright.Y * part / whole, zoom: float64(part) / whole}
	r.grey = make([]uint8, 0, r.width*r.height)
	// split gives the pixel of the raster in which one of the picture starts, and how much of it lies there.
	split := func(i int) (at, share int) { return i * part / whole, min(part, whole-i*part%whole) }
	row, sums := make([]int, r.width+2), make([]int, r.width)
	for y := range upright.Y {
		clear(row)
		for x := range upright.X {
			stored := turn.Stored(image.Pt(x, upright.Y-1-y), size)
			grey := shade(stored.X, stored.Y)
			at, share := split(x)
			row[at] += grey * share
			row[at+1] += grey * (part - share)
		}
		at, share := split(y)
		next, _ := split(y + 1)
		for x := range sums {
			if sums[x] += row[x] * share; next > at {
				r.grey = append(r.grey, uint8(sums[x]/(whole*whole)))
				sums[x] = row[x] * (part - share)
			}
		}
	}
	return r
}

// shading returns a picture's grey, as dark ink on light paper. Where most ink
// is black, what is in colour has been added to the plan, and counts as paper.
func shading(source image.RGBA64Image) func(x, y int) int {
	measure := func(x, y int) (grey int, coloured bool) {
		c := source.RGBA64At(x, y)
		grey = int(picture.OnWhite(c))
		return grey, int(max(c.R, c.G, c.B)-min(c.R, c.G, c.B))>>8 > (255-grey)/2+15
	}
	const samples, dark = 40_000, 110
	size := source.Bounds().Size()
	darks, blacks, colours := 0, 0, 0
	for i := range samples {
		// Irrational steps spread the samples without falling in with the drawing's own spacing.
		_, u := math.Modf(float64(i) * 0.7548776662466927)
		_, v := math.Modf(float64(i) * 0.5698402909980532)
		grey, coloured := measure(int(u*float64(size.X)), int(v*float64(size.Y)))
		if grey < dark {
			darks++
		}
		if grey < 170 && coloured {
			colours++
		} else if grey < 170 {
			blacks++
		}
	}
	// A JPEG keeps colour coarsely, which leaves a grey fringe round a coloured mark.
	fringe := func(x, y int) bool {
		return slices.ContainsFunc([]image.Point{{X: 2}, {X: -2}, {Y: 2}, {Y: -2}}, func(step image.Point) bool {
			grey, coloured := measure(min(max(x+step.X, 0), size.X-1), min(max(y+step.Y, 0), size.Y-1))
			return coloured && grey < 170
		})
	}
	return func(x, y int) int {
		switch grey, coloured := measure(x, y); {
		case darks > samples*6/10:
			return 255 - grey
		case blacks > colours && (coloured || grey > dark && grey < 235 && fringe(x, y)):
			return 255
		default:
			return grey
		}
	}
}
