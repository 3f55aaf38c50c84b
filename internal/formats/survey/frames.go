package survey

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// A frame is one way to read a file's coordinates.
type frame struct {
	place func(floor int, p model.Point) model.Point
	unit  unit
	// mirror is empty, or says how the points are turned over.
	mirror string
	// usual is set where other tools really count this way, so that a file which names no unit may be taken to.
	usual bool
}

// rarity is the log odds by which a frame must beat a plain one to be preferred.
func (f frame) rarity() float64 {
	switch {
	case !f.usual:
		return 7
	case f.mirror != "":
		return 5
	}
	return 0
}

var asWritten = frame{place: func(_ int, p model.Point) model.Point { return p }, unit: metres}

var unitNames = map[unit]struct{ name, suffix string }{
	feet: {"feet", "ft"}, centimetres: {"centimetres", "cm"}, millimetres: {"millimetres", "mm"}, pixels: {"pixels of the floor's picture", "px"},
}

// String completes "The points fit far better".
func (f frame) String() string {
	switch name := unitNames[f.unit].name; {
	case name == "":
		return f.mirror
	case f.mirror == "":
		return "in " + name
	default:
		return "in " + name + " and " + f.mirror
	}
}

// A building is the rectangle round what a site has drawn.
type building struct {
	model.Rect
	// drawn is false where that is only APs, which say nothing of how far the site goes.
	drawn bool
}

func buildingOf(site *model.Site) building {
	var all, walls model.Polygon
	for i, floor := range site.Floors {
		if bounds, ok := site.Bounds(i); ok {
			all = append(all, bounds.Min, bounds.Max)
		}
		for _, wall := range floor.Walls {
			walls = append(walls, wall.Points...)
		}
	}
	zoned := slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return len(z.Polygon) > 0 })
	return building{all.Bounds(), zoned || walls.Bounds().Polygon().AreaM2() > 1}
}

func diagonalM(r model.Rect) float64 { return r.Min.DistanceM(r.Max) }

func middle(r model.Rect) model.Point {
	return model.Point{X: (r.Min.X + r.Max.X) / 2, Y: (r.Min.Y + r.Max.Y) / 2}
}

// holds is the share of a sample's places that a frame puts in the building or on its doorstep.
func (b building) holds(s *sample, f frame) float64 {
	const doorstepM, openGroundM = 2, 1000
	switch p := s.site.Propagation; {
	case b.drawn:
		return s.shareWithin(f, b.Grow(doorstepM+diagonalM(b.Rect)/20))
	case len(s.site.APs) > 0 && p.FrequencyMHz == nil && p.Model == model.ModelMultiwall:
		return s.shareWithin(f, b.Grow(openGroundM))
	}
	return 1
}

// rivals lists the other ways in which a file's coordinates may be meant.
func (d *draft) rivals(b building) []frame {
	units := []unit{metres}
	if d.unit == metres || d.unit == unstated {
		units = append(units, feet, centimetres, millimetres)
	}
	acrossM, upM := b.Min.X+b.Max.X, b.Min.Y+b.Max.Y
	var frames []frame
	for _, u := range units {
		add := func(mirror string, usual bool, turn func(x, y float64) (float64, float64)) {
			frames = append(frames, frame{unit: u, mirror: mirror, usual: usual, place: func(_ int, p model.Point) model.Point {
				x, y := turn(p.X*float64(u), p.Y*float64(u))
				return model.Point{X: x, Y: y}
			}})
		}
		if u != metres {
			add("", true, func(x, y float64) (float64, float64) { return x, y })
		}
		for _, topM := range slices.Compact([]float64{upM, b.Max.Y, 0}) {
			add(fmt.Sprintf("mirrored, with y counted down from %s m", words.Number(topM, 2)), true, func(x, y float64) (float64, float64) { return x, topM - y })
		}
		add(fmt.Sprintf("mirrored, with x counted leftwards from %s m", words.Number(acrossM, 2)), false, func(x, y float64) (float64, float64) { return acrossM - x, y })
		add("mirrored, with x and y exchanged", false, func(x, y float64) (float64, float64) { return y, x })
		add("turned half round", false, func(x, y float64) (float64, float64) { return acrossM - x, upM - y })
	}
	if onPicture, err := d.pictureFrame(); err == nil && len(units) > 1 {
		frames = append(frames, onPicture)
	}
	return frames
}

// pictureFrame reads pixels from the top left corner of each floor's picture. It fails where a surveyed floor has none.
func (d *draft) pictureFrame() (frame, error) {
	type placing struct{ leftM, topM, scaleM float64 }
	floors := map[int]placing{}
	for i := range d.Measurements {
		at := d.Measurements[i].At
		if at == nil {
			continue
		}
		if _, done := floors[at.Floor]; done {
			continue
		}
		size, err := pictureSize(d.site, at.Floor)
		if err != nil {
			return frame{}, err
		}
		// The survey may have been made on a larger or smaller copy.
		drawn := d.site.Floors[at.Floor].Image
		scaleM := drawn.MetresPerPixel * float64(size.X) / cmp.Or(d.pictureWidthPx, float64(size.X))
		floors[at.Floor] = placing{drawn.Origin.X, drawn.Origin.Y + float64(size.Y)*drawn.MetresPerPixel, scaleM}
	}
	return frame{unit: pixels, usual: true, place: func(floor int, p model.Point) model.Point {
		on := floors[floor]
		return model.Point{X: on.leftM + p.X*on.scaleM, Y: on.topM - p.Y*on.scaleM}
	}}, nil
}

func pictureSize(site *model.Site, floor int) (image.Point, error) {
	const headerBytes = 1 << 20 // A photo's size may come after its thumbnails.
	drawn := site.Floors[floor].Image
	if drawn == nil {
		return image.Point{}, fmt.Errorf("floor %q has no picture", site.Floors[floor].Name)
	}
	unreadable := fmt.Errorf("the picture %q cannot be read", drawn.File)
	path := drawn.File
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(site.File), path)
	}
	file, err := os.Open(path)
	if err != nil {
		return image.Point{}, unreadable
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, headerBytes)) // What was read is judged next.
	size, _, err := picture.Measure(head)
	if err != nil {
		return image.Point{}, unreadable
	}
	return picture.Orientation(head).Upright(size), nil
}

// fitted finds the scale and the shift that best explain the levels while the
// points stay in the building, by a pattern search from where they fill it.
func (b building) fitted(s *sample, yDown bool) trial {
	const leastEvidence, halvings, mostSteps = 8, 6, 60
	points := s.spread(asWritten)
	from, to := middle(points), middle(b.Rect)
	fill := 0.9 * min((b.Max.X-b.Min.X)/max(points.Max.X-points.Min.X, 1e-9), (b.Max.Y-b.Min.Y)/max(points.Max.Y-points.Min.Y, 1e-9))
	// The three parameters are the logarithm of the scale, and shifts as shares of the building's diagonal.
	frameAt := func(v [3]float64) frame {
		xScale := fill * math.Exp(2*v[0])
		yScale, x, y := xScale, to.X+v[1]*diagonalM(b.Rect), to.Y+v[2]*diagonalM(b.Rect)
		if yDown {
			yScale = -yScale
		}
		return frame{unit: pixels, place: func(_ int, p model.Point) model.Point {
			return model.Point{X: x + (p.X-from.X)*xScale, Y: y + (p.Y-from.Y)*yScale}
		}}
	}
	var at [3]float64
	best, step := s.try(frameAt(at)), 0.2
	enough := best.evidence >= leastEvidence
	for steps, halved := 0, 0; enough && steps < mostSteps && halved < halvings; steps++ {
		start := at
		for i := range 6 {
			next := start
			next[i/2] += step * float64(1-i%2*2)
			if f := frameAt(next); b.holds(s, f) >= mostly {
				if t := s.try(f); t.scatterDB < best.scatterDB {
					at, best = next, t
				}
			}
		}
		if at == start {
			step, halved = step/2, halved+1
		}
	}
	return best
}
