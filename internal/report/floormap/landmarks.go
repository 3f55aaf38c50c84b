package floormap

import (
	"image"
	"slices"
	"unicode/utf8"

	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// Labels keep their size on screen while the map scales, so their room is
// worked out for a small map.
const (
	letterWidth = 21
	labelHeight = 44
	pinRadius   = 28
	labelLength = 22
	maxLabels   = 60
)

// A labeller keeps labels on the map, and off each other and the pins.
type labeller struct {
	within image.Rectangle
	taken  []image.Rectangle
	labels int
}

func (l *labeller) claim(box image.Rectangle) bool {
	if l.labels == maxLabels || !box.In(l.within) || slices.ContainsFunc(l.taken, box.Overlaps) {
		return false
	}
	l.taken, l.labels = append(l.taken, box), l.labels+1
	return true
}

func (s *Sheet) square(at model.Point, radius int) image.Rectangle {
	x, y := s.frame.place(at)
	return image.Rect(x-radius, y-radius, x+radius, y+radius)
}

// KeepClear keeps labels away from a pin.
func (s *Sheet) KeepClear(at model.Point) { s.clear = append(s.clear, s.square(at, 3*pinRadius/2)) }

// defineLandmarks writes what is installed and the zones' names, for one band.
func (s *Sheet) defineLandmarks(number int, band model.Band) {
	room := labeller{within: s.square(s.frame.area.Min, 1).Union(s.square(s.frame.area.Max, 1)), taken: slices.Clone(s.clear)}
	for _, ap := range s.site.APs {
		if ap.Position.Floor == s.floor {
			room.taken = append(room.taken, s.square(ap.Position.Point, pinRadius))
		}
	}

	pins := len(room.taken)
	s.w.Put(`<g id="f{}-names{}">`, s.floor, number)
	for i := range s.site.Zones {
		if zone := &s.site.Zones[i]; zone.Floor == s.floor && zone.Band == band && len(zone.Polygon) > 0 {
			s.labelZone(zone, &room)
		}
	}
	names := len(room.taken)
	s.w.Put(`</g><g id="f{}-installed{}">`, s.floor, number)
	for i := range s.site.APs {
		if ap := &s.site.APs[i]; ap.Position.Floor == s.floor {
			_, serves := ap.Transmitter(band)
			x, y := s.frame.place(ap.Position.Point)
			s.w.Put(`<g transform="translate({} {})"><g class="pin installed{}">`+
				`<rect x="-5.5" y="-5.5" width="11" height="11" rx="2.5"/><circle r="1.8"/>`, x, y, markup.If(!serves, " silent"))
			s.endPin(ap.Name, x, y, &room)
		}
	}
	// Stations and the zones' names are never on one map.
	room.taken = slices.Delete(room.taken, pins, names)
	s.w.Put(`</g><g id="f{}-stations{}">`, s.floor, number)
	for _, station := range s.site.Stations {
		if station.Position.Floor == s.floor {
			x, y := s.frame.place(station.Position.Point)
			s.w.Put(`<g transform="translate({} {})"><g class="pin station"><path d="M0-5 5 0 0 5-5 0z"/>`, x, y)
			s.endPin(station.Name, x, y, &room)
		}
	}
	s.w.Put(`</g>`)
}

// endPin names a pin on the first side that has room.
func (s *Sheet) endPin(name string, x, y int, room *labeller) {
	label := words.Shorten(name, labelLength)
	width := utf8.RuneCountInString(label) * letterWidth
	box := func(left, top int) image.Rectangle {
		return image.Rect(0, 0, width, labelHeight).Add(image.Pt(x+left, y+top))
	}
	switch {
	case room.claim(box(-width/2, pinRadius)):
		s.w.Put(`<text class="label" y="18">{}</text>`, label)
	case room.claim(box(-width/2, -pinRadius-labelHeight)):
		s.w.Put(`<text class="label" y="-10">{}</text>`, label)
	case room.claim(box(pinRadius, -labelHeight/2)):
		s.w.Put(`<text class="label" x="9" y="3.5" text-anchor="start">{}</text>`, label)
	case room.claim(box(-pinRadius-width, -labelHeight/2)):
		s.w.Put(`<text class="label" x="-9" y="3.5" text-anchor="end">{}</text>`, label)
	}
	s.w.Put(`<title>{}</title></g></g>`, name)
}

// landmarks numbers a band, so that [Sheet.Define] writes its landmarks.
func (s *Sheet) landmarks(band model.Band) int {
	if !slices.Contains(s.bands, band) {
		s.bands = append(s.bands, band)
	}
	return slices.Index(s.bands, band)
}

// labelZone puts a zone's name just inside one of its corners, if it fits there.
func (s *Sheet) labelZone(zone *model.Zone, room *labeller) {
	const inset = 16
	name := words.Shorten(zone.Name, labelLength)
	width := utf8.RuneCountInString(name) * letterWidth
	widthM, heightM, insetM := float64(width)/s.frame.unitsPerM, labelHeight/s.frame.unitsPerM, inset/s.frame.unitsPerM
	bounds := zone.Polygon.Bounds()
	corners := slices.Concat(model.Polygon{{X: bounds.Min.X, Y: bounds.Max.Y}}, zone.Polygon[:min(len(zone.Polygon), 20)])
	for _, corner := range corners {
		for _, topLeft := range []model.Point{
			{X: corner.X + insetM, Y: corner.Y - insetM},
			{X: corner.X + insetM, Y: corner.Y + insetM + heightM},
		} {
			x, y := s.frame.place(topLeft)
			if zone.Polygon.Contains(topLeft) && zone.Polygon.Contains(model.Point{X: topLeft.X + 0.8*widthM, Y: topLeft.Y - heightM}) &&
				room.claim(image.Rect(x, y, x+width, y+labelHeight)) {
				s.w.Put(`<text class="label zone-name" x="{}" y="{}" dy="1em">{}</text>`, x, y, name)
				return
			}
		}
	}
}
