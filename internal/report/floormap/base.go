package floormap

import (
	"image"
	"math"

	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// heavyWallDB is the loss from which a wall is drawn thick.
const heavyWallDB = 8

// A Base is the base map of one floor: all that no plan changes. A page holds it
// once, and each [Map] refers to it.
type Base struct {
	Index int // of the floor
	Name  string
	Size  image.Point // of the view box

	// These are path data. Painted is the part of Border that gets colour; the
	// rest is room for walls on its edge.
	Border, Painted, ZoneOutlines  string
	Zones                          []string
	Obstacles, Openings, Forbidden string
	LightWalls, HeavyWalls         string

	Picture        *picture.Picture
	PictureBox     image.Rectangle
	XTicks, YTicks []Tick
	ScaleBar       Tick
	ScaleBarLength int
	// Labels has an entry for each band that a map was made in.
	Labels []Labels

	site  *model.Site
	frame frame
	pins  []Pin
}

// A Tick is a mark on a ruler, with the place of its text.
type Tick struct {
	At, TextAt image.Point
	Text       string
}

// NewBase lays out a floor, whose picture may be nil. Labels keep clear of the
// pins. It reports false for a floor with nothing on it.
func NewBase(site *model.Site, floor int, p *picture.Picture, pins []Pin) (*Base, bool) {
	area, ok := site.Bounds(floor)
	if !ok {
		return nil, false
	}
	var pictureArea model.Rect
	if p != nil {
		placed := site.Floors[floor].Image
		pictureArea = model.Rect{Min: placed.Origin, Max: placed.Origin}
		pictureArea.Max.X += float64(p.WidthPx) * placed.MetresPerPixel
		pictureArea.Max.Y += float64(p.HeightPx) * placed.MetresPerPixel
		// A picture that is mostly margin, or wrongly scaled, is cropped to the site.
		both := model.Polygon{area.Min, area.Max, pictureArea.Min, pictureArea.Max}.Bounds()
		if both.Polygon().AreaM2() < 2*area.Polygon().AreaM2() {
			area = both
		}
	}
	painted, shown := pad(area)
	f := newFrame(shown)
	b := &Base{
		Index: floor, Name: site.Floors[floor].Name,
		Size:   image.Pt(viewWidth, f.place(shown.Min).Y+marginBottom),
		Border: f.rings(shown.Polygon()), Painted: f.rings(painted.Polygon()),
		Picture: p, PictureBox: f.box(pictureArea),
		site: site, frame: f, pins: pins,
	}
	b.addZones()
	b.addBuilding()
	b.addRulers()
	return b, true
}

// pad gives even a single point, or a row of them, some width and height to
// paint, and a border round that.
func pad(area model.Rect) (painted, shown model.Rect) {
	widthM, heightM := area.Max.X-area.Min.X, area.Max.Y-area.Min.Y
	leastM := max(4, max(widthM, heightM)/8)
	padX, padY := max(0, leastM-widthM)/2, max(0, leastM-heightM)/2
	painted.Min = model.Point{X: area.Min.X - padX, Y: area.Min.Y - padY}
	painted.Max = model.Point{X: area.Max.X + padX, Y: area.Max.Y + padY}
	return painted, painted.Grow(max(widthM, heightM, leastM) / 80)
}

// Area is the part of the floor that the maps show.
func (b *Base) Area() model.Rect { return b.frame.area }

// Aspect is a map's width over its height.
func (b *Base) Aspect() float64 { return float64(b.Size.X) / float64(b.Size.Y) }

func (b *Base) addZones() {
	var outlines []model.Polygon
	for _, zone := range b.site.Zones {
		if zone.Floor == b.Index && len(zone.Polygon) > 0 {
			outlines = append(outlines, zone.Polygon)
			b.Zones = append(b.Zones, b.frame.rings(zone.Polygon))
		}
	}
	b.ZoneOutlines = b.frame.rings(outlines...)
}

func (b *Base) addBuilding() {
	floor := &b.site.Floors[b.Index]
	var obstacles, forbidden []model.Polygon
	for _, obstacle := range floor.Obstacles {
		obstacles = append(obstacles, obstacle.Polygon)
	}
	for _, region := range b.site.Forbidden {
		if region.Floor == b.Index {
			forbidden = append(forbidden, region.Polygon)
		}
	}
	var light, heavy [][]model.Point
	for _, wall := range floor.Walls {
		if b.site.Materials[wall.Material].LossDB.In(b.site.Band) >= heavyWallDB {
			heavy = append(heavy, wall.Points)
		} else {
			light = append(light, wall.Points)
		}
	}
	b.Obstacles = b.frame.rings(obstacles...)
	b.Openings = b.frame.rings(floor.Openings...)
	b.Forbidden = b.frame.rings(forbidden...)
	b.LightWalls, b.HeavyWalls = b.frame.lines(light), b.frame.lines(heavy)
}

// addRulers marks the site's coordinates along two edges, and adds a scale bar.
func (b *Base) addRulers() {
	const leastSpacing = 220
	f, area := &b.frame, b.frame.area
	unit := "m" // Centimetres and millimetres have too many digits for the margin.
	if b.site.ShowLengthsIn == "ft" {
		unit = "ft"
	}
	unitM := words.UnitM(unit)
	step := RoundStep(leastSpacing / f.unitsPerM / unitM)
	stepM := step * unitM
	firstX := math.Ceil(area.Min.X / stepM)
	for i := firstX; i*stepM <= area.Max.X; i++ {
		at := f.place(model.Point{X: i * stepM, Y: area.Min.Y})
		b.XTicks = append(b.XTicks, Tick{at, at.Add(image.Pt(0, 14)), words.Number(i*step, 2)})
	}
	for i := math.Ceil(area.Min.Y / stepM); i*stepM <= area.Max.Y; i++ {
		at := f.place(model.Point{X: area.Min.X, Y: i * stepM})
		b.YTicks = append(b.YTicks, Tick{at, at.Add(image.Pt(-20, 0)), words.Number(i*step, 2)})
	}
	at := image.Pt(f.place(model.Point{X: firstX * stepM}).X, b.Size.Y-64)
	b.ScaleBarLength = f.units(stepM)
	b.ScaleBar = Tick{at, at.Add(image.Pt(b.ScaleBarLength, 18)), words.Number(step, 2) + " " + unit}
}
