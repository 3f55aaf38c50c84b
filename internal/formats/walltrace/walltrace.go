// Package walltrace finds the walls, doors and windows in a picture of a floor.
//
// It first finds the straight edges, and sets apart those of hatching, tiles and
// the sheet's frame. That needs no scale, so the doors and rooms that it sees can
// judge the one given. It then learns how this plan draws its walls. Filled ones
// are cut from the ink of their own tone, and outlined ones are made of edges
// that run side by side. Last it closes the gaps with doors and windows.
package walltrace

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

const maxWalls = 4000

// A Wall is a straight piece of wall, in metres from the picture's lower left corner.
type Wall struct {
	From       model.Point `json:"from"`
	To         model.Point `json:"to"`
	ThicknessM float64     `json:"thickness_m"`
	Opening    Opening     `json:"opening,omitempty"`
}

func newWall(w linework.Wall, opening Opening) Wall {
	return Wall{model.Point(w.A.Rounded()), model.Point(w.B.Rounded()), math.Round(w.Thickness*100) / 100, opening}
}

// Segment is the wall's middle line.
func (w Wall) Segment() plane.Segment {
	return plane.Segment{A: plane.Point(w.From), B: plane.Point(w.To)}
}

// An Opening is what closes a gap in a wall. It is empty for the wall itself.
type Opening string

// The openings.
const (
	Door   Opening = "door"
	Window Opening = "window"
)

// A Plan is what a picture shows.
type Plan struct {
	Walls []Wall // longest first
	// Doubt is set where the scale makes no sense. The walls are then found as at a likelier one.
	Doubt *ScaleDoubt

	// Others are long pieces that look like walls and were not taken.
	Others []linework.Wall
}

// Trace reads a PNG or JPEG picture. A fault in the picture or the scale is a [*model.InputError].
func Trace(ctx context.Context, picture []byte, metresPerPixel float64) (*Plan, error) {
	r, err := readRaster(picture, metresPerPixel)
	if err != nil {
		return nil, &model.InputError{Cause: "cannot look for walls in the picture: " + err.Error()}
	}
	plan, err := r.trace(ctx, metresPerPixel/r.zoom)
	if errors.Is(err, linework.ErrTooDense) {
		return nil, &model.InputError{Cause: "the picture is too busy to find walls in: use a clean plan"}
	}
	return plan, err
}

func (r *raster) trace(ctx context.Context, pixelM float64) (*Plan, error) {
	edges, err := r.edges(ctx)
	if err != nil {
		return nil, err
	}
	j := new(linework.Joiner)
	swings := r.swings(edges)
	edges, patterns := r.partPatterns(j, joinEdges(j, edges, 0.8*r.grain(), 4*r.grain()))
	edges, frame := r.partFrame(edges)
	measured := r.measure(edges, swings)
	plan := &Plan{Walls: []Wall{}, Doubt: measured.doubt(pixelM)}
	s := sheet{raster: r, Joiner: j, pixelM: pixelM, swings: swings, mainAngle: linework.MainAngle(edges)}
	if plan.Doubt != nil {
		s.pixelM /= plan.Doubt.Factor
	}
	if math.Abs(s.mainAngle) < 0.002 {
		s.mainAngle = 0
	}
	s.grainM, s.thinnestM = s.pixelM*r.grain(), usualThinnestM
	if measured.wall > 0 {
		s.thinnestM = min(s.thinnestM, 0.6*measured.wall*s.pixelM)
	}
	s.edges, s.patterns = s.indexed(scaled(edges, s.pixelM)), s.indexed(scaled(append(patterns, frame...), s.pixelM))
	found, others := s.walls()
	if err := cmp.Or(ctx.Err(), j.Err); err != nil {
		return nil, err
	}
	slices.SortStableFunc(found, linework.LongestFirst)
	for _, w := range scaled(found[:min(len(found), maxWalls)], pixelM/s.pixelM) {
		opening := map[int]Opening{door: Door, window: Window}[w.Kind]
		plan.Walls = append(plan.Walls, newWall(w, opening))
	}
	plan.Others = scaled(others, pixelM/s.pixelM)
	return plan, nil
}

// Outlines gives the buildings that the walls enclose, largest first.
func (p *Plan) Outlines() []plane.Polygon {
	// What counts as a door or a porch goes by the likely scale.
	factor := 1.0
	if p.Doubt != nil {
		factor = p.Doubt.Factor
	}
	outlines := linework.Outlines(scaled(p.pieces(), 1/factor))
	for _, outline := range outlines {
		for i, corner := range outline {
			outline[i] = corner.Times(factor)
		}
	}
	return outlines
}

// Scale multiplies every length.
func (p *Plan) Scale(factor float64) {
	for i, w := range p.pieces() {
		p.Walls[i] = newWall(w.Scaled(factor), p.Walls[i].Opening)
	}
	p.Others = scaled(p.Others, factor)
}

// Crop keeps the walls whose middles are in a box.
func (p *Plan) Crop(box plane.Rect) {
	p.Walls = slices.DeleteFunc(p.Walls, func(w Wall) bool { return !box.Polygon().Contains(w.Segment().At(0.5)) })
	p.Others = slices.DeleteFunc(p.Others, func(w linework.Wall) bool { return !box.Polygon().Contains(w.At(0.5)) })
}

func (p *Plan) pieces() []linework.Wall {
	pieces := make([]linework.Wall, len(p.Walls))
	for i, w := range p.Walls {
		pieces[i] = linework.Wall{Segment: w.Segment(), Thickness: w.ThicknessM}
	}
	return pieces
}
