package floormap

import (
	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/model"
)

// Begin starts a map, which the other methods draw on from the bottom up until
// [Sheet.End]. The label is for those who cannot see it.
func (s *Sheet) Begin(label string) {
	s.w.Put(`<svg class="map" viewBox="0 0 {} {}" role="img" aria-label="{}">`, viewWidth, s.frame.height, label)
}

// End finishes a map.
func (s *Sheet) End() { s.w.Put(`<use href="#f{}-rulers"/></svg>`, s.floor) }

// Signal paints the levels of a raster.
func (s *Sheet) Signal(raster *coverage.Raster) {
	s.maps++
	s.w.Put(`<g{} clip-path="url(#f{}-painted)"><g id="f{}-signal{}" fill-rule="evenodd">`, markup.If(s.hasAreas, ` class="faded"`), s.floor, s.floor, s.maps)
	scale := coverage.Scale()
	s.w.Put(`<path fill="{}" d="{}"/>`, scale[len(scale)-1].Colour, s.path().rings(s.frame.area.Polygon()).String())
	for i := len(scale) - 2; i >= 0; i-- {
		if outlines := raster.Outlines(scale[i].MinDBm); len(outlines) > 0 {
			s.w.Put(`<path fill="{}" d="{}"/>`, scale[i].Colour, s.path().rings(outlines...).String())
		}
	}
	s.w.Put(`</g></g>`)
	if s.hasAreas {
		s.w.Put(`<use href="#f{}-signal{}" clip-path="url(#f{}-zones)"/>`, s.floor, s.maps, s.floor)
	}
}

// Picture lays the floor's picture over the map, if it has one.
func (s *Sheet) Picture() {
	if s.picture != nil {
		s.w.Put(`<use class="picture" href="#f{}-picture" clip-path="url(#f{}-area)"/>`, s.floor, s.floor)
	}
}

// Shortfall hatches what does not get what its zone asks.
func (s *Sheet) Shortfall(verdicts []coverage.Verdict) {
	for _, verdict := range verdicts {
		s.stroke("short", s.path().rings(verdict.Short...))
	}
}

// Dots marks the zones that are single points.
func (s *Sheet) Dots(verdicts []coverage.Verdict) {
	met, short := s.path(), s.path()
	// Points that would hide each other are drawn once.
	const apart = 8
	drawn := map[[3]int]bool{}
	for _, verdict := range verdicts {
		for _, dot := range verdict.Dots {
			x, y := s.frame.place(dot.At)
			p, key := short, [3]int{x / apart, y / apart}
			if dot.Met {
				p, key[2] = met, 1
			}
			if !drawn[key] {
				drawn[key] = true
				p.line(dot.At)
			}
		}
	}
	s.stroke("dot", met)
	s.stroke("dot unmet", short)
	s.stroke("dot hole", short)
}

// Building draws the walls and obstacles, and the zones with the names of those in a band.
func (s *Sheet) Building(band model.Band) {
	s.w.Put(`<use href="#f{}-outlines"/><use href="#f{}-building"/><use href="#f{}-names{}"/>`, s.floor, s.floor, s.floor, s.landmarks(band))
}

// Installed draws the APs that are already there. One that lacks the band is pale.
func (s *Sheet) Installed(band model.Band) {
	s.w.Put(`<use href="#f{}-installed{}"/>`, s.floor, s.landmarks(band))
}

// Stations draws the fixed stations, with their labels clear of a band's others.
func (s *Sheet) Stations(band model.Band) {
	s.w.Put(`<use href="#f{}-stations{}"/>`, s.floor, s.landmarks(band))
}

// Lines draws open lines in a class of the stylesheet.
func (s *Sheet) Lines(class string, lines [][]model.Point) {
	p := s.path()
	for _, line := range lines {
		p.line(line...)
	}
	s.stroke(class, p)
}

// Disc draws a circle on the floor in a class of the stylesheet.
func (s *Sheet) Disc(class string, centre model.Point, radiusM float64) {
	x, y := s.frame.place(centre)
	s.w.Put(`<circle class="{}" cx="{}" cy="{}" r="{}" clip-path="url(#f{}-area)"/>`, class, x, y, s.frame.units(radiusM), s.floor)
}

// A Pin marks a spot with a few characters, at the same size on any map.
type Pin struct {
	At         model.Point
	Class      string
	Mark       string
	Title      string
	AzimuthDeg *float64 // adds an arrow
}

// Pin draws a pin.
func (s *Sheet) Pin(pin Pin) {
	x, y := s.frame.place(pin.At)
	s.w.Put(`<g transform="translate({} {})"><g class="pin {}"><title>{}</title>`, x, y, pin.Class, pin.Title)
	if pin.AzimuthDeg != nil {
		s.w.Put(`<path transform="rotate({})" d="M-8-8 0-23 8-8z"/>`, *pin.AzimuthDeg)
	}
	s.w.Put(`<circle r="11"/><text y="4">{}</text></g></g>`, pin.Mark)
}
