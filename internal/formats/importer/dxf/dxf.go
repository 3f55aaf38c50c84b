// Package dxf finds the walls in a CAD drawing, in text or binary DXF.
//
// It reads a drawing twice: once to count each layer's lines, and then to load the likely layers.
// Names decide which those are. A name that only hints counts if its lines are double or join the
// walls. With no names, the layer is taken that is most like walls, by what it encloses, its double
// lines and the doors hung on it. Hidden walls are taken only if nothing in sight is like walls.
//
// Lines, polylines, arcs, circles, ellipses, splines, multilines, flat solids and the outlines of
// hatches are read, through blocks that are nested, scaled, turned, mirrored or arrayed. Meshes,
// 3D solids, wipeouts, the curved edges of hatches and unbound links are not. A code page that is
// unstated or Western is guessed from the names. A cropped storey keeps the sheet's coordinates.
package dxf

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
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

func open(source draft.Source) (*census, error) {
	d, err := parse(source)
	if err != nil {
		return nil, err
	}
	c := &census{drawing: d, lines: map[*block]map[*layer]float64{}, withSwings: map[*block]bool{}}
	if err := c.count(d.model, 0); err != nil {
		return nil, err
	}
	c.findSwings()
	return c, nil
}

// listLayers lists the layers that hold lines, the fullest first.
func listLayers(source draft.Source) ([]draft.Layer, error) {
	c, err := open(source)
	if err != nil {
		return nil, err
	}
	// Where the guess fails, the list is all the more needed.
	guessed, _ := c.guessLayers(&draft.Site{})
	var layers []draft.Layer
	for _, l := range c.drawn() {
		listed := draft.Layer{Name: l.name, Lines: int(min(c.lines[c.model][l], math.MaxInt32)), Hidden: l.hidden}
		if guessed != nil && slices.Contains(guessed.taken, l) {
			listed.Material = guessed.materials[l].Name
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
	if c.names.guessed {
		site.Assumed.Say("The drawing's names are read as %s, though it does not say so.", c.names.page.script)
	}
	chosen, err := c.settleLayers(site)
	if err != nil {
		return err
	}
	lines, materials := chosen.walls()
	if len(lines) == 0 {
		return errors.New("the lines on the wall layers have no length, or no place")
	}
	scale, err := c.scaleOf(lines, site.Options.UnitM)
	if err != nil {
		return err
	}
	lines, origin := inMetres(lines, scale.metres, site)
	walls, err := linework.Centrelines(lines, thickestM)
	if err != nil {
		return remedy.CheckDrawing.Errorf("%w", err)
	}
	walls = withoutSpecks(walls)
	if !chosen.byName {
		c.doubtClutter(chosen.taken, walls, scale.metres, site)
		walls = withoutBorder(walls, site)
	}
	if crop := site.Options.Crop; crop != nil {
		walls = cropped(walls, *crop, site)
	} else {
		walls = chooseDrawing(walls, c.titlesIn(scale.metres, origin), site)
	}
	if len(walls) == 0 {
		return remedy.CheckDrawing.Errorf("no walls are left of its lines")
	}
	scale.describe(boundsOf(linework.Upright(walls)).Size(), site)

	floor := &draft.Floor{Name: "ground"}
	for _, w := range walls {
		floor.Walls = append(floor.Walls, draft.Wall{Segment: w.Segment, Construction: draft.Construction{Material: materials[w.Kind]}})
	}
	site.Floors = []*draft.Floor{floor}
	site.Assumed.Say("The drawing is one storey, with walls up to the ceiling and open doorways.")
	return nil
}

// doubtClutter notices a layer that holds all of a drawing, by its doors or its many small pieces.
func (c *census) doubtClutter(taken []*layer, walls []linework.Wall, unitM float64, site *draft.Site) {
	const smallM, fewest = 0.5, 20
	doors := slices.DeleteFunc(slices.Concat(c.doors, c.arcs), func(s swing) bool {
		return !slices.Contains(taken, s.layer) || beyond(s.radius*unitM, 0.6, 1.2) > 0
	})
	small := slices.DeleteFunc(slices.Clone(walls), func(w linework.Wall) bool { return w.Length() > smallM })
	if len(doors) >= 3 || len(small) >= max(fewest, len(walls)/2) {
		site.Checks.Say("Doors, furniture or notes seem to share a layer with the walls, and are taken as walls too, which calls for more APs. " +
			"Look at the map, and delete what is no wall.")
	}
}

// inMetres scales lines, brings a distant drawing to the origin, and drops strays.
// The origin is where the site's lies in the drawing, in metres.
func inMetres(lines []linework.Wall, unitM float64, site *draft.Site) (_ []linework.Wall, origin plane.Point) {
	for i, l := range lines {
		lines[i] = l.Scaled(unitM)
	}
	before := len(lines)
	lines = linework.WithoutStrays(lines, func(diagonalM float64) float64 { return min(5*diagonalM+500, 1e5) })
	site.LeftOut.Count("Stray lines far from the rest", before-len(lines))
	if low := boundsOf(lines).Min; !low.Within(farM) {
		origin = plane.Point{X: math.Floor(low.X), Y: math.Floor(low.Y)}
		for i, l := range lines {
			lines[i].A, lines[i].B = l.A.Sub(origin), l.B.Sub(origin)
		}
		site.Assumed.Say("The site's origin is at x %.0f m, y %.0f m in the drawing.", origin.X, origin.Y)
	}
	return lines, origin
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
