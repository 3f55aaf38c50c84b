package walltrace

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

type pt = plane.Point

// A building is simulated: an L of rooms with doors, and the clutter of a real plan.
type building struct {
	walls   []linework.Wall // whole, as they should be found
	built   []linework.Wall // with their doorways cut out
	clutter []plane.Segment // thin lines
	title   []plane.Segment // bold letters
	rooms   []plane.Polygon
	random  *rand.Rand
}

func (b *building) between(low, high float64) float64 { return low + b.random.Float64()*(high-low) }

func newBuilding(seed uint64) *building {
	b := &building{random: rand.New(rand.NewPCG(seed, 7))}
	w, h := b.between(20, 30), b.between(14, 18)
	x, y := w*b.between(0.5, 0.65), h*b.between(0.5, 0.65)
	outerM := b.between(0.2, 0.4)
	for _, edge := range (plane.Polygon{{}, {X: w}, {X: w, Y: y}, {X: x, Y: y}, {X: x, Y: h}, {Y: h}}).Edges() {
		b.wall(edge, outerM)
	}
	b.wall(plane.Segment{A: pt{X: x}, B: pt{X: x, Y: y}}, 0.2)
	b.divide(pt{}, pt{X: x, Y: h})
	b.divide(pt{X: x}, pt{X: w, Y: y})
	b.dimension(pt{}, pt{X: x}, pt{Y: -1})
	b.dimension(pt{X: x}, pt{X: w}, pt{Y: -1})
	b.dimension(pt{}, pt{Y: h}, pt{X: -1})
	b.title = b.text(pt{X: x + 1.5, Y: h - 2}, 0.7, 9)
	return b
}

func (b *building) wall(s plane.Segment, thicknessM float64) {
	b.walls = append(b.walls, linework.Wall{Segment: s, Thickness: thicknessM})
	ahead := s.Direction()
	hinge := s.A.Add(ahead.Times(b.between(0.5, s.Length()-1.4)))
	const doorM = 0.9
	jamb := ahead.Times(thicknessM / 2)
	b.built = append(b.built,
		linework.Wall{Segment: plane.Segment{A: s.A.Sub(jamb), B: hinge}, Thickness: thicknessM},
		linework.Wall{Segment: plane.Segment{A: hinge.Add(ahead.Times(doorM)), B: s.B.Add(jamb)}, Thickness: thicknessM})
	if thicknessM <= 0.2 { // A partition stops at the middle of the wall that it meets.
		b.built[len(b.built)-2].A, b.built[len(b.built)-1].B = s.A, s.B
	}
	var swing []pt
	for step := range 11 {
		swing = append(swing, hinge.Add(ahead.Times(doorM).Turned(float64(step)*math.Pi/20)))
	}
	b.clutter = append(b.clutter, plane.Segments(append(swing, hinge))...)
}

func (b *building) divide(low, high pt) {
	size := high.Sub(low)
	if max(size.X, size.Y) < b.between(6.5, 9) {
		b.furnish(low, high)
		return
	}
	share := b.between(0.38, 0.62)
	a, c := pt{X: low.X + size.X*share, Y: low.Y}, pt{X: low.X + size.X*share, Y: high.Y}
	if size.Y > size.X {
		a, c = pt{X: low.X, Y: low.Y + size.Y*share}, pt{X: high.X, Y: low.Y + size.Y*share}
	}
	b.wall(plane.Segment{A: a, B: c}, b.between(0.1, 0.16))
	b.divide(low, c)
	b.divide(a, high)
}

func (b *building) furnish(low, high pt) {
	box := func(corner pt, w, h float64) {
		b.clutter = append(b.clutter, rectangle(corner, corner.Add(pt{X: w, Y: h})).Edges()...)
	}
	b.rooms = append(b.rooms, rectangle(low, high))
	middle := plane.Segment{A: low, B: high}.At(0.5)
	b.clutter = append(b.clutter, b.text(middle.Add(pt{X: -1, Y: 0.6}), 0.3, 7)...)
	switch b.random.IntN(4) {
	case 0: // a desk against a wall, and its chair
		box(low.Add(pt{X: 0.6, Y: 0.22}), 1.6, 0.8)
		box(low.Add(pt{X: 1.1, Y: 1.15}), 0.5, 0.5)
	case 1: // a table with chairs
		box(middle.Add(pt{X: -1, Y: -0.7}), 2, 0.9)
		for i := range 3 {
			box(middle.Add(pt{X: -0.9 + 0.65*float64(i), Y: -1.25}), 0.45, 0.45)
		}
	case 2: // a sofa and a wardrobe
		box(middle.Add(pt{X: -1, Y: -0.8}), 2, 0.9)
		box(middle.Add(pt{X: -0.8, Y: -0.8}), 1.6, 0.7)
		box(pt{X: high.X - 0.8, Y: low.Y + 0.2}, 0.6, 1.8)
	default: // stairs
		for i := range 8 {
			box(low.Add(pt{X: 0.2 + 0.28*float64(i), Y: 0.1}), 0.28, 1.2)
		}
	}
}

// text is letters made of some of the strokes of a figure 8 and its diagonals.
func (b *building) text(at pt, heightM float64, letters int) []plane.Segment {
	var strokes []plane.Segment
	for i := range letters {
		for _, s := range [][4]float64{{0, 0, 0, 1}, {1, 0, 1, 1}, {0, 0, 1, 0}, {0, 1, 1, 1}, {0, 0.5, 1, 0.5}, {0, 1, 1, 0}} {
			place := func(x, y float64) pt { return at.Add(pt{X: 0.55*x + 0.85*float64(i), Y: y}.Times(heightM)) }
			if b.random.IntN(2) == 0 {
				strokes = append(strokes, plane.Segment{A: place(s[0], s[1]), B: place(s[2], s[3])})
			}
		}
	}
	return strokes
}

func (b *building) dimension(from, to, out pt) {
	b.clutter = append(b.clutter, plane.Segment{A: from.Add(out.Times(1.6)), B: to.Add(out.Times(1.6))})
	for _, end := range []pt{from, to} {
		tick, crossing := pt{X: 0.1, Y: 0.1}, end.Add(out.Times(1.6))
		b.clutter = append(b.clutter,
			plane.Segment{A: end.Add(out.Times(0.35)), B: end.Add(out.Times(1.9))}, plane.Segment{A: crossing.Sub(tick), B: crossing.Add(tick)})
	}
	b.clutter = append(b.clutter, b.text(plane.Segment{A: from, B: to}.At(0.5).Add(out.Times(1.4)), 0.25, 4)...)
}

// A style is one way to draw a building.
type style struct {
	name     string
	walls    string // filled, double, hatched, grey or single
	pixelM   float64
	turnDeg  float64
	jpeg     bool
	tinted   bool // rooms have colours
	negative bool
	// thicken multiplies the thickness of the walls.
	thicken      float64
	hatchedRooms bool
}

// draw returns a picture, and the true walls in its own metres.
func (b *building) draw(t testing.TB, s style) ([]byte, []plane.Segment) {
	turn := s.turnDeg * math.Pi / 180
	var corners []pt
	ends := linework.Ends(b.walls)
	for _, s := range b.title {
		ends = append(ends, s.A, s.B)
	}
	for _, p := range ends {
		corners = append(corners, p.Turned(turn))
	}
	bounds := plane.Bounds(corners)
	low, high := bounds.Min, bounds.Max
	low, high = low.Sub(pt{X: 3, Y: 3}), high.Add(pt{X: 3, Y: 3})
	width, height := int((high.X-low.X)/s.pixelM), int((high.Y-low.Y)/s.pixelM)
	place := func(g plane.Segment) plane.Segment {
		return plane.Segment{A: g.A.Turned(turn).Sub(low), B: g.B.Turned(turn).Sub(low)}
	}
	near := func(g plane.Segment, reachM float64, visit func(i int, p pt)) {
		box := plane.Bounds([]pt{g.A, g.B})
		from, to := box.Min, box.Max
		for y := max(0, int((from.Y-reachM)/s.pixelM)); y < min(height, int((to.Y+reachM)/s.pixelM)+1); y++ {
			for x := max(0, int((from.X-reachM)/s.pixelM)); x < min(width, int((to.X+reachM)/s.pixelM)+1); x++ {
				visit(y*width+x, pt{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Times(s.pixelM))
			}
		}
	}
	cover := func(outsideM float64) float64 { return min(1, max(0, 0.5-outsideM/s.pixelM)) }
	lineM := max(s.pixelM, 0.02)

	ink, outside := make([]float64, width*height), make([]float64, width*height)
	for i := range outside {
		outside[i] = 1
	}
	stroke := func(lines []plane.Segment, widthM float64) {
		for _, g := range lines {
			g = place(g)
			near(g, widthM+s.pixelM, func(i int, p pt) { ink[i] = max(ink[i], cover(g.Distance(p)-widthM/2)) })
		}
	}
	stroke(b.clutter, lineM)
	stroke(b.title, 0.1)
	for _, w := range b.built {
		g := place(w.Segment)
		ahead, middle, halfM := g.Direction(), g.At(0.5), g.Length()/2
		if s.walls == "single" {
			w.Thickness = lineM * 1.5
		}
		w.Thickness *= cmp.Or(s.thicken, 1)
		near(g, w.Thickness+0.2, func(i int, p pt) {
			p = p.Sub(middle)
			outside[i] = min(outside[i], max(math.Abs(ahead.Dot(p))-halfM, math.Abs(ahead.Cross(p))-w.Thickness/2))
		})
	}

	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for i, d := range outside {
		p := pt{X: float64(i % width), Y: float64(i / width)}.Times(s.pixelM)
		wall := cover(math.Abs(d) - lineM/2)
		switch s.walls {
		case "filled", "single":
			wall = cover(d)
		case "hatched":
			wall = max(wall, cover(d)*cover(math.Abs(math.Remainder(p.X+p.Y, 0.2))/math.Sqrt2-lineM/2))
		case "grey":
			wall = cover(d) * 0.4
		}
		paper := [3]float64{255, 255, 255}
		for k, room := range b.rooms {
			if s.hatchedRooms && k%2 == 0 && room.Contains(p.Add(low).Turned(-turn)) {
				ink[i] = max(ink[i], cover(math.Abs(math.Remainder(p.X-p.Y, 0.5))/math.Sqrt2-lineM/2))
			}
			if s.tinted && d > 0 && room.Contains(p.Add(low).Turned(-turn)) {
				paper = [][3]float64{{250, 225, 200}, {205, 230, 250}, {215, 240, 205}}[k%3]
			}
		}
		light := 1 - max(wall, ink[i]*(1-cover(d)))
		c := color.RGBA{uint8(paper[0] * light), uint8(paper[1] * light), uint8(paper[2] * light), 255}
		if s.negative {
			c = color.RGBA{255 - uint8(235*light), 255 - uint8(195*light), 255 - uint8(125*light), 255}
		}
		picture.SetRGBA(i%width, height-1-i/width, c)
	}
	var truth []plane.Segment
	for _, w := range b.walls {
		truth = append(truth, place(w.Segment))
	}
	return encode(t, picture, s.jpeg), truth
}

func encode(t testing.TB, picture image.Image, asJPEG bool) []byte {
	var file bytes.Buffer
	var err error
	if asJPEG {
		err = jpeg.Encode(&file, picture, &jpeg.Options{Quality: 60})
	} else {
		err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture)
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func rectangle(low, high plane.Point) plane.Polygon { return plane.Rect{Min: low, Max: high}.Polygon() }
