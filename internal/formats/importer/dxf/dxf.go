// Package dxf finds the walls in a CAD drawing, in text or binary DXF.
package dxf

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

const (
	// maxLines is the most straight pieces on the chosen layers.
	maxLines = 200_000
	// thickestM is the most between two faces of one wall.
	thickestM = 0.65
	// shortestM is the length under which a wall that stands alone is a mark, not a wall.
	shortestM = 0.2
	// farM is the distance from the origin at which a drawing is taken to be on a map grid.
	farM = 1000
)

var textStart = regexp.MustCompile(`(?i)^(\x{feff})?\s*(999[ \t]*[\r\n]|0[ \t]*[\r\n]+[ \t]*SECTION)`)

// Format reads text and binary DXF.
var Format = draft.Format{Name: "DXF", Noun: "a DXF drawing", Extension: ".dxf", Detect: detect, Read: read, Layers: listLayers}

func detect(source draft.Source) bool {
	return bytes.HasPrefix(source.Start, binaryMark) || textStart.Match(source.Head())
}

func open(source draft.Source) (c *census, err error) {
	data, err := source.Bytes(source.Size)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(data, binaryMark) && !textStart.Match(data[:min(len(data), 1024)]) { // It is in UTF-16.
		if data, err = textfile.Decode("", data); err != nil {
			return nil, err
		}
	}
	d, err := parse(data)
	if err != nil {
		return nil, err
	}
	c = &census{drawing: d, lines: map[*block]map[*layer]float64{}}
	return c, c.count(d.model, 0)
}

// listLayers lists the layers that hold lines, the fullest first.
func listLayers(source draft.Source) ([]draft.Layer, error) {
	c, err := open(source)
	if err != nil {
		return nil, err
	}
	guessed, _ := c.guessLayers()
	var layers []draft.Layer
	for _, l := range c.drawn() {
		listed := draft.Layer{Name: l.name, Lines: int(min(c.lines[c.model][l], math.MaxInt32)), Hidden: l.hidden}
		if material := guessed[l]; material != nil {
			listed.Material = material.Name
		}
		layers = append(layers, listed)
	}
	return layers, nil
}

// read makes a site of one floor from a drawing.
func read(source draft.Source, site *draft.Site) error {
	c, err := open(source)
	if err != nil {
		return err
	}
	site.LeftOut = c.missing
	chosen, err := c.settleLayers(site.Options.Layers, site)
	if err != nil {
		return err
	}
	lines, materials, err := c.collect(chosen)
	if err != nil {
		return err
	}
	unitM, err := c.unitM(lines, site)
	if err != nil {
		return err
	}
	walls, err := linework.Centrelines(inMetres(lines, unitM, site), thickestM)
	if err != nil {
		return remedy.CheckDrawing.Errorf("%w", err)
	}

	floor := &draft.Floor{Name: "ground"}
	for _, w := range withoutSpecks(walls) {
		if crop := site.Options.Crop; crop != nil && !crop.Polygon().Contains(model.Point(w.At(0.5))) {
			site.LeftOut.Count("Walls outside the crop", 1)
			continue
		}
		floor.Walls = append(floor.Walls, draft.Wall{Segment: w.Segment, Construction: draft.Construction{Material: materials[w.Kind]}})
	}
	if len(floor.Walls) == 0 {
		return remedy.CheckDrawing.Errorf("no walls are left of its lines")
	}
	site.Floors = []*draft.Floor{floor}
	site.Assumed.Say("The drawing is one storey, with walls up to the ceiling and open doorways.")
	return nil
}

// settleLayers picks the wall layers, and notes what became of each layer.
func (c *census) settleLayers(choices []string, site *draft.Site) (map[*layer]*draft.Material, error) {
	if len(c.drawn()) == 0 {
		return nil, errors.New("the drawing has no lines in its model space; 3D solids and linked drawings are not read, so export a flat plan with its links bound")
	}
	chosen, byName := c.guessLayers()
	if len(choices) > 0 {
		var err error
		if chosen, err = c.chooseLayers(choices); err != nil {
			return nil, err
		}
	} else if len(chosen) == 0 {
		return nil, remedy.ChooseLayers.Errorf("no layer looks like walls, and %s", c.layerHint())
	} else if !byName {
		site.Assumed.Say("No layer's name says walls, so the fullest is taken.").Offer(remedy.ChooseLayers)
	}
	for _, l := range c.layers {
		if chosen[l] == nil {
			continue
		}
		if len(choices) == 0 || chosen[l].Name == "generic" {
			site.Assumed.Name("Layers taken as walls of "+chosen[l].Name+" material", l.name).Offer(remedy.ChooseMaterial)
		}
		for _, kind := range slices.Sorted(maps.Keys(l.unread)) {
			site.LeftOut.Count("Entities of kind "+kind+" on the wall layers", l.unread[kind])
		}
	}
	for _, l := range c.drawn() {
		if chosen[l] == nil {
			site.LeftOut.Name("Other layers", l.name).Offer(remedy.ChooseLayers)
		}
	}
	return chosen, nil
}

// collect lists the lines on the chosen layers. The kind of each indexes the materials.
func (c *census) collect(chosen map[*layer]*draft.Material) (lines []linework.Wall, materials []*draft.Material, _ error) {
	count := 0.0
	for l := range chosen {
		count += c.lines[c.model][l]
	}
	if count > maxLines {
		return nil, nil, remedy.ChooseLayers.Errorf("the wall layers hold %.0f lines, over the limit of %d", count, maxLines)
	}
	e := expansion{census: c, wanted: func(l *layer) bool { return chosen[l] != nil }}
	e.visit = func(l *layer, p path, place transform) {
		if !slices.Contains(materials, chosen[l]) {
			materials = append(materials, chosen[l])
		}
		for _, s := range plane.Segments(p.points) {
			const largest = 1e12
			s = plane.Segment{A: place.apply(s.A), B: place.apply(s.B)}
			if s.A.Within(largest) && s.B.Within(largest) && s.Length() > 0 {
				lines = append(lines, linework.Wall{Segment: s, Kind: slices.Index(materials, chosen[l])})
			}
		}
	}
	if err := e.expand(c.model, nil, identity); err != nil {
		return nil, nil, err
	}
	if len(lines) == 0 {
		return nil, nil, errors.New("the lines on the wall layers have no length, or no place")
	}
	return lines, materials, nil
}

// inMetres scales lines, brings a distant drawing to the origin, and drops strays.
func inMetres(lines []linework.Wall, unitM float64, site *draft.Site) []linework.Wall {
	for i, l := range lines {
		lines[i] = l.Scaled(unitM)
	}
	before := len(lines)
	lines = linework.WithoutStrays(lines, func(diagonalM float64) float64 { return min(5*diagonalM+500, 1e5) })
	site.LeftOut.Count("Stray lines far from the rest", before-len(lines))
	if low := plane.Bounds(linework.Ends(lines)).Min; !low.Within(farM) {
		low = plane.Point{X: math.Floor(low.X), Y: math.Floor(low.Y)}
		for i, l := range lines {
			lines[i].A, lines[i].B = l.A.Sub(low), l.B.Sub(low)
		}
		site.Assumed.Say("The site's origin is at x %.0f m, y %.0f m in the drawing.", low.X, low.Y)
	}
	return lines
}

// withoutSpecks drops the short walls that do not link others, such as what is left of a door frame.
func withoutSpecks(walls []linework.Wall) []linework.Wall {
	ends := map[plane.Point]int{}
	for _, p := range linework.Ends(walls) {
		ends[p.Rounded()]++
	}
	return slices.DeleteFunc(walls, func(w linework.Wall) bool {
		return w.Length() < shortestM && (ends[w.A.Rounded()] < 2 || ends[w.B.Rounded()] < 2)
	})
}
