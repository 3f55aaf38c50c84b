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
// worked out for the smallest map that shows them.
const (
	letterWidth = 24
	labelHeight = 46
	pinRadius   = 30
	labelLength = 22
	maxLabels   = 60
)

// A labeller keeps labels off each other and off the pins.
type labeller struct {
	taken  []image.Rectangle
	labels int
}

func (l *labeller) claim(box image.Rectangle) bool {
	if l.labels == maxLabels || box.Min.X < 0 || box.Max.X > viewWidth || slices.ContainsFunc(l.taken, box.Overlaps) {
		return false
	}
	l.taken, l.labels = append(l.taken, box), l.labels+1
	return true
}

// defineLandmarks writes the installed APs and the zones' names.
func (s *Sheet) defineLandmarks() {
	var room labeller
	var aps []*model.AP
	for i := range s.site.APs {
		if ap := &s.site.APs[i]; ap.Position.Floor == s.floor {
			x, y := s.frame.place(ap.Position.Point)
			aps, room.taken = append(aps, ap), append(room.taken, image.Rect(x, y, x, y).Inset(-pinRadius))
		}
	}

	s.w.Put(`<g id="f{}-names">`, s.floor)
	for i := range s.site.Zones {
		if zone := &s.site.Zones[i]; zone.Floor == s.floor && len(zone.Polygon) > 0 {
			s.labelZone(zone, &room)
		}
	}
	s.w.Put(`</g><g id="f{}-installed">`, s.floor)
	for _, ap := range aps {
		x, y := s.frame.place(ap.Position.Point)
		_, serves := ap.Transmitter(s.site.Band)
		s.w.Put(`<g transform="translate({} {})"><g class="pin installed{}"><title>{}</title>`+
			`<rect x="-5.5" y="-5.5" width="11" height="11" rx="2.5"/><circle r="1.8"/>`, x, y, markup.If(!serves, " silent"), ap.Name)
		name := words.Shorten(ap.Name, labelLength)
		half := utf8.RuneCountInString(name) * letterWidth / 2
		switch {
		case room.claim(image.Rect(x-half, y+pinRadius, x+half, y+pinRadius+labelHeight)):
			s.w.Put(`<text class="label" y="18">{}</text>`, name)
		case room.claim(image.Rect(x-half, y-pinRadius-labelHeight, x+half, y-pinRadius)):
			s.w.Put(`<text class="label" y="-10">{}</text>`, name)
		}
		s.w.Put(`</g></g>`)
	}
	s.w.Put(`</g>`)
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
