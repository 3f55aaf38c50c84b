package dxf

import (
	"errors"
	"fmt"
	"maps"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	maxNesting = 64
	// maxCounts bounds the work of counting each block's lines by layer.
	maxCounts = 10_000_000
	// maxPlacings bounds the work of placing the blocks that hold walls.
	maxPlacings = 5_000_000
)

var errTooManyBlocks = errors.New("the drawing places too many blocks: save only the layers with walls")

// A transform gives where the unit steps and the origin of a plane go.
type transform struct{ x, y, origin plane.Point }

var identity = transform{x: plane.Point{X: 1}, y: plane.Point{Y: 1}}

func (t transform) step(p plane.Point) plane.Point  { return t.x.Times(p.X).Add(t.y.Times(p.Y)) }
func (t transform) apply(p plane.Point) plane.Point { return t.step(p).Add(t.origin) }

// after is t applied to the result of another.
func (t transform) after(first transform) transform {
	return transform{t.step(first.x), t.step(first.y), t.apply(first.origin)}
}

func (t transform) inverse() transform {
	k := 1 / t.x.Cross(t.y)
	back := transform{x: plane.Point{X: t.y.Y, Y: -t.x.Y}.Times(k), y: plane.Point{X: -t.y.X, Y: t.x.X}.Times(k)}
	back.origin = back.step(t.origin).Times(-1)
	return back
}

// An insert places a block, once or in rows and columns.
type insert struct {
	inheritance
	block         *block
	dictionary    string    // the handle that leads to its clip
	frame         transform // turned and moved, but not scaled
	scale         plane.Point
	spacing       plane.Point
	columns, rows int
}

func newInsert(r *record, l *layer, b *block, ownPlane transform) *insert {
	across := plane.Point{X: 1}.Turned(r.get(50, 0) * degree)
	return &insert{
		inheritance: inheritance{layer: l}, block: b, frame: ownPlane.after(transform{across, across.Left(), r.point(10)}),
		scale: plane.Point{X: r.get(41, 1), Y: r.get(42, 1)}, spacing: plane.Point{X: r.get(44, 0), Y: r.get(45, 0)},
		columns: max(1, r.flags(70)), rows: max(1, r.flags(71)),
	}
}

// An inheritance is what an insert hands down to its block. The zero value is that of the model.
type inheritance struct {
	layer  *layer
	frozen bool
}

// layerOf gives the layer that something in the block counts under. Layer 0 stands for that
// of the insert, and a frozen insert takes all of its block out of sight with it.
func (h inheritance) layerOf(own *layer) *layer {
	if h.frozen || own.name == "0" && h.layer != nil {
		return h.layer
	}
	return own
}

func (h inheritance) through(in *insert) inheritance {
	return inheritance{h.layerOf(in.layer), h.frozen || in.frozen}
}

// A census counts straight pieces by layer without expanding blocks, which can
// multiply a small file beyond any memory.
type census struct {
	*drawing
	lines      map[*block]map[*layer]float64 // nil for a block that is being counted
	withSwings map[*block]bool
	// doors are the swings that their layer or their block calls a door, and arcs the others.
	doors, arcs []swing
	work        int
	// missing has the blocks that are placed and not in the file.
	missing    draft.Notes
	lacksLinks bool // some of those are whole drawings
}

func (c *census) count(b *block, depth int) error {
	switch lines, seen := c.lines[b]; {
	case lines != nil:
		return nil
	case seen:
		return fmt.Errorf("the drawing is damaged: block %q contains itself", b.name)
	case depth > maxNesting:
		return fmt.Errorf("blocks are nested more than %d deep", maxNesting)
	}
	c.lines[b], c.withSwings[b] = nil, len(b.swings) > 0
	lines := b.own
	if len(b.inserts) > 0 {
		lines = maps.Clone(lines)
	}
	for _, in := range b.inserts {
		inner := in.block
		if !in.frozen && (!inner.defined || inner.external && len(inner.own)+len(inner.inserts) == 0) {
			c.missing.Name("Blocks and linked drawings that are not in the file (bind the links, and save again)", inner.name)
			c.lacksLinks = c.lacksLinks || inner.external
		}
		if err := c.count(inner, depth+1); err != nil {
			return err
		}
		c.work += len(c.lines[inner])
		if c.work > maxCounts {
			return errTooManyBlocks
		}
		for l, n := range c.lines[inner] {
			lines[in.layerOf(l)] += min(n, 1e12) * float64(in.rows) * float64(in.columns)
		}
		c.withSwings[b] = c.withSwings[b] || c.withSwings[inner]
	}
	c.heldBytes += countBytes * len(lines)
	if c.heldBytes > maxHeldBytes {
		return errTooManyBlocks
	}
	c.lines[b] = lines
	return nil
}
