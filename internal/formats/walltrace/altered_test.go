package walltrace

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// An alteration is a way in which another user's copy of a plan might differ.
type alteration struct {
	name          string
	zoom, turnDeg float64
	jpegQuality   int
	// scaleError multiplies the scale that is given.
	scaleError            float64
	negative, scan, frame bool
}

var alterations = []alteration{
	{name: "as it is"},
	{name: "two thirds the size", zoom: 0.667},
	{name: "half as large again", zoom: 1.5},
	{name: "turned 3°", turnDeg: 3},
	{name: "turned 35°", turnDeg: 35},
	{name: "JPEG of quality 30", jpegQuality: 30},
	{name: "negative", negative: true},
	{name: "shaded and grainy", scan: true, turnDeg: -0.7},
	{name: "in a frame", frame: true},
	{name: "scale 30% too small", scaleError: 0.7},
	{name: "scale 30% too large", scaleError: 1.3},
}

// altered redraws a picture, and moves its labels with it.
func (l labelled) altered(t testing.TB, a alteration) labelled {
	zoom, turn, stretch := cmp.Or(a.zoom, 1), a.turnDeg*math.Pi/180, cmp.Or(a.scaleError, 1)
	move := func(p pt) pt { return p.Times(stretch) }
	out := labelled{name: l.name, picture: l.picture, pixelM: l.pixelM * stretch / zoom}
	if (a != alteration{name: a.name, scaleError: a.scaleError}) {
		decoded, _, err := image.Decode(bytes.NewReader(l.picture))
		if err != nil {
			t.Fatal(err)
		}
		source := image.NewRGBA(decoded.Bounds())
		draw.Draw(source, source.Rect, image.White, image.Point{}, draw.Src)
		draw.Draw(source, source.Rect, decoded, image.Point{}, draw.Over)
		var corners []pt
		for _, p := range rectangle(pt{}, pt{X: float64(source.Rect.Dx()), Y: float64(source.Rect.Dy())}) {
			corners = append(corners, p.Turned(turn).Times(zoom))
		}
		bounds := plane.Bounds(corners)
		if a.frame {
			bounds = bounds.Grow(bounds.Size().X / 12)
		}
		move = func(p pt) pt { return p.Turned(turn).Sub(bounds.Min.Times(out.pixelM)) }
		out.picture = a.redraw(t, source, bounds)
	}
	moveAll := func(lines []plane.Segment) (moved []plane.Segment) {
		for _, s := range lines {
			moved = append(moved, plane.Segment{A: move(s.A), B: move(s.B)})
		}
		return moved
	}
	out.walls, out.either = moveAll(l.walls), moveAll(l.either)
	for _, p := range l.indoors {
		out.indoors = append(out.indoors, move(p))
	}
	for _, p := range l.outdoors {
		out.outdoors = append(out.outdoors, move(p))
	}
	return out
}

func (a alteration) redraw(t testing.TB, source *image.RGBA, bounds plane.Rect) []byte {
	size, random := bounds.Size(), rand.New(rand.NewPCG(1, 2))
	picture := image.NewRGBA(image.Rect(0, 0, int(size.X), int(size.Y)))
	back := pt{X: 1 / cmp.Or(a.zoom, 1)}.Turned(-a.turnDeg * math.Pi / 180)
	for i := range len(picture.Pix) / 4 {
		x, y := i%picture.Rect.Dx(), i/picture.Rect.Dx()
		p := bounds.Min.Add(pt{X: float64(x) + 0.5, Y: float64(y) + 0.5})
		rgb := interpolate(source, back.Times(p.X).Add(back.Left().Times(p.Y)))
		inset, grain := min(float64(x), float64(y), size.X-float64(x), size.Y-float64(y))/size.X, random.NormFloat64()
		for k, value := range rgb {
			switch {
			case a.negative:
				value = 255 - value
			case a.scan:
				value = 25 + value*(0.85-0.25*float64(x)/size.X) + 4*grain
			case a.frame && inset > 0.02 && inset < 0.024:
				value = 0
			}
			rgb[k] = min(255, max(0, value)) + 0.5
		}
		picture.SetRGBA(x, picture.Rect.Dy()-1-y, color.RGBA{uint8(rgb[0]), uint8(rgb[1]), uint8(rgb[2]), 255})
	}
	if a.jpegQuality == 0 {
		return encode(t, picture, false)
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, picture, &jpeg.Options{Quality: a.jpegQuality}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// interpolate gives the colour at a place with y up, and white beyond the picture.
func interpolate(source *image.RGBA, p pt) (rgb [3]float64) {
	u, v := p.X-0.5, float64(source.Rect.Dy())-p.Y-0.5
	for k := range 4 {
		at := image.Pt(int(math.Floor(u))+k%2, int(math.Floor(v))+k/2)
		weight, c := (1-math.Abs(u-float64(at.X)))*(1-math.Abs(v-float64(at.Y))), color.RGBA{255, 255, 255, 255}
		if at.In(source.Rect) {
			c = source.RGBAAt(at.X, at.Y)
		}
		rgb = [3]float64{rgb[0] + weight*float64(c.R), rgb[1] + weight*float64(c.G), rgb[2] + weight*float64(c.B)}
	}
	return rgb
}
