package dxf

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A placing is a block where the model shows it.
type placing struct {
	*block
	inheritance
	place transform
	clips []clip // in the model's coordinates
}

// An expansion visits the placings of the blocks that it wants.
type expansion struct {
	*census
	wants    func(*block, inheritance) bool
	visit    func(placing)
	placings int
}

func (e *expansion) run() error { return e.expand(placing{block: e.model, place: identity}) }

func (e *expansion) expand(at placing) error {
	e.placings += 1 + len(at.paths) + len(at.swings) + len(at.inserts)
	e.visit(at)
	for _, in := range at.inserts {
		inner := placing{block: in.block, inheritance: at.through(in), clips: at.clips}
		if e.placings += len(e.lines[in.block]); !e.wants(in.block, inner.inheritance) {
			continue
		}
		own, clipped := e.objects.clipOf(in)
		for row := range in.rows {
			for column := range in.columns {
				if e.placings > maxPlacings {
					return errTooManyBlocks
				}
				cell := transform{x: plane.Point{X: in.scale.X}, y: plane.Point{Y: in.scale.Y}}
				cell.origin = plane.Point{X: float64(column) * in.spacing.X, Y: float64(row) * in.spacing.Y}.Sub(cell.step(in.block.base))
				inner.place = at.place.after(in.frame).after(cell)
				if clipped {
					inner.clips = append(slices.Clip(at.clips), own.placed(inner.place))
					e.placings += len(own.outline)
				}
				if err := e.expand(inner); err != nil {
					return err
				}
			}
		}
	}
	if e.placings > maxPlacings {
		return errTooManyBlocks
	}
	return nil
}

// shown lists the parts of a segment that no clip hides.
func (e *expansion) shown(s plane.Segment, clips []clip) []plane.Segment {
	parts := []plane.Segment{s}
	for _, c := range clips {
		var left []plane.Segment
		for _, part := range parts {
			if e.placings > maxPlacings {
				return nil
			}
			shown := c.shown(part)
			e.placings += (1 + len(shown)) * (1 + len(c.outline)/8)
			left = append(left, shown...)
		}
		parts = left
	}
	return parts
}

// The kinds of the lines that [census.load] gives.
const (
	plainLine = iota
	circlePiece
)

// load reads the lines of some layers from the file, and places them. The caller has counted them.
func (c *census) load(layers []*layer) (_ map[*layer][]linework.Wall, clipped map[*layer]int, _ error) {
	wanted := map[*layer]bool{}
	for _, l := range layers {
		wanted[l] = true
	}
	e := expansion{census: c, wants: func(b *block, h inheritance) bool {
		for l := range c.lines[b] {
			if wanted[h.layerOf(l)] {
				return true
			}
		}
		return false
	}}
	e.visit = func(at placing) {
		if at.loaded == nil {
			at.loaded = map[*layer]bool{}
		}
		for l := range at.own {
			at.loaded[l] = at.loaded[l] || wanted[at.layerOf(l)]
		}
	}
	if err := e.run(); err != nil {
		return nil, nil, err
	}
	if err := (&parser{drawing: c.drawing, loading: true}).read(); err != nil {
		return nil, nil, err
	}

	lines, clipped, total := map[*layer][]linework.Wall{}, map[*layer]int{}, 0
	e.placings, e.visit = 0, func(at placing) {
		for _, p := range at.paths {
			l, kind := at.layerOf(p.layer), plainLine
			if p.round {
				kind = circlePiece
			}
			for i := 1; i < len(p.points) && wanted[l] && total <= 2*maxLines; i++ {
				const largest = 1e12
				s := plane.Segment{A: at.place.apply(p.points[i-1]), B: at.place.apply(p.points[i])}
				if !s.A.Within(largest) || !s.B.Within(largest) || s.Length() < 1/largest {
					continue
				}
				parts := e.shown(s, at.clips)
				for _, part := range parts {
					lines[l] = append(lines[l], linework.Wall{Segment: part, Kind: kind})
				}
				if total += len(parts); len(parts) == 0 {
					clipped[l]++
				}
			}
		}
	}
	err := e.run()
	if total > 2*maxLines { // Clips have cut the lines to shreds.
		err = errTooManyBlocks
	}
	for _, b := range c.blocks {
		b.paths = nil
	}
	c.model.paths = nil
	return lines, clipped, err
}

// findSwings places some of the quarter circles that are in sight.
func (c *census) findSwings() {
	const enough = 2000
	says := map[string]bool{}
	isDoor := func(name string) bool {
		if _, known := says[name]; !known {
			says[name] = hasWord(name, doorWords)
		}
		return says[name]
	}
	e := expansion{census: c, wants: func(b *block, h inheritance) bool { return c.withSwings[b] && !h.frozen && len(c.doors) < enough }}
	e.visit = func(at placing) {
		for _, s := range at.swings {
			s = swing{at.layerOf(s.layer), at.place.apply(s.hinge), s.radius * math.Sqrt(math.Abs(at.place.x.Cross(at.place.y)))}
			switch {
			case s.layer.hidden || !(s.radius > 0):
			case len(c.doors) < enough && (isDoor(s.layer.name) || isDoor(at.name)):
				c.doors = append(c.doors, s)
			case len(c.arcs) < enough:
				c.arcs = append(c.arcs, s)
			}
		}
	}
	_ = e.run() // They are only a hint, and some will do.
}
