package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	// doorM is the widest bare gap that is closed, as its door mostly is.
	doorM = 1.15
	// narrowestDoorM is a cupboard's. A narrower gap is a flaw in the picture.
	narrowestDoorM = 0.45
	// openingM is the widest double door, and widestWindowM a garage's door or a glass front.
	openingM      = 2.0
	widestWindowM = 8.0
)

// A gap runs from the end of a wall, straight on, to another piece.
type gap struct {
	linework.Wall
	target int
	inLine bool // the other piece goes on in the same direction
}

// A closer adds the doors and windows between walls.
type closer struct {
	*sheet
	// pieces start with the walls so far. The rest become walls when an opening leads to them, as a pier between windows does.
	pieces   []linework.Wall
	taken    []bool
	index    *linework.Index
	walls    set
	openings []linework.Wall
}

// withOpenings adds doors and windows to walls, and the spare pieces that those lead to.
func (s *sheet) withOpenings(walls, spare []linework.Wall) []linework.Wall {
	c := closer{sheet: s, walls: s.indexed(walls), pieces: slices.Concat(walls, spare)}
	c.taken, c.index = make([]bool, len(c.pieces)), s.NewIndex(c.pieces, pairM)
	var queue []int
	for i := range walls {
		c.taken[i], queue = true, append(queue, i)
	}
	for next := 0; next < len(queue); next++ {
		i := queue[next]
		if c.pieces[i].Kind == door || c.pieces[i].Kind == window {
			continue
		}
		for _, end := range ends(c.pieces[i]) {
			if g, ok := c.openingAt(i, end); ok {
				c.openings = append(c.openings, g.Wall)
				queue = append(queue, c.take(g.target)...)
			}
		}
	}
	slices.Sort(queue)
	return append(pick(c.pieces, queue), c.openings...)
}

// take makes walls of a spare piece and those that touch it, and lists them.
func (c *closer) take(i int) (added []int) {
	if c.taken[i] {
		return nil
	}
	c.taken[i], added = true, []int{i}
	for _, k := range c.index.Near(c.pieces[i].Segment) {
		if touch(c.pieces[i], c.pieces[k], 2*c.grainM) {
			added = append(added, c.take(k)...)
		}
	}
	return added
}

// openingAt decides whether a door or a window goes on from one end of a wall.
func (c *closer) openingAt(i int, end plane.Segment) (gap, bool) {
	g, ok := c.gapAhead(i, end)
	if !ok || shareCovered(g.Wall, c.openings, 0.15) > 0.5 || linework.TotalLength(c.walls.uncovered(g.Wall, 0.05)) < g.Length()/2 {
		return g, false
	}
	free, widthM := c.isFree(i, end.B), g.Length()
	facing := g.inLine && c.isFree(g.target, g.B)
	lines := c.edges.linesAlong(g.Wall, 0.05+c.grainM)
	switch {
	case widthM < narrowestDoorM && c.taken[g.target] && (free || g.inLine):
		g.Kind = solid
	case widthM < openingM+0.3 && c.hasSwing(g.Wall):
		g.Kind = door
	case !free && !c.taken[g.target]:
		return g, false
	case lines >= 2 && (free && widthM < 4 || facing), lines >= 4 && widthM < 4, lines >= 1 && free && facing:
		g.Kind = window
	case !c.taken[g.target] && c.pieces[g.target].Length() < 0.5:
		return g, false
	// Where doors are drawn with their swings, a bare gap before a cross wall is a passage.
	case free && g.inLine && widthM <= doorM, free && facing && widthM <= 1.4, free && widthM <= 1 && len(c.swings) < 3:
		g.Kind = door
	default:
		return g, false
	}
	return g, true
}

// gapAhead finds the nearest piece that a wall would run into.
func (c *closer) gapAhead(i int, end plane.Segment) (g gap, ok bool) {
	w := c.pieces[i]
	ray := plane.Segment{A: end.B, B: end.B.Add(end.Direction().Times(widestWindowM))}
	frame, nearestM := ray.Frame(), widestWindowM
	for _, k := range c.index.Near(ray) {
		other := c.pieces[k]
		local := rightwards(frame.Local(other.Segment))
		reachM, inLine := max(w.Thickness, other.Thickness)/2+c.grainM, w.SineTo(other) < 0.15
		var hit plane.Point
		switch {
		case k == i:
			continue
		case inLine && math.Abs(local.A.Y) < reachM+0.05 && local.B.X > c.grainM && (c.taken[k] || math.Abs(math.Log2(other.Thickness/w.Thickness)) < 1):
			hit = local.A
		case !inLine && c.taken[k] && min(local.A.Y, local.B.Y) < reachM && max(local.A.Y, local.B.Y) > -reachM:
			share := min(1, max(0, local.A.Y/(local.A.Y-local.B.Y)))
			if hit.X = local.At(share).X - other.Thickness/2; hit.X < -other.Thickness/2 || hit.X < 0 && touch(w, other, 2*c.grainM) {
				continue // This is the wall's own corner.
			}
			hit.X += c.grainM // A wall in line that starts at the same corner comes first.
		default:
			continue
		}
		if hit.X < nearestM {
			nearestM = hit.X
			g = gap{linework.Wall{Segment: plane.Segment{A: end.B, B: frame.World(hit.X, hit.Y)}, Thickness: w.Thickness}, k, inLine}
		}
	}
	if math.Abs(frame.Local(g.Segment).B.Y) > 0.02 {
		g.B = frame.World(nearestM, 0) // It keeps to the wall's line, where the next is only thicker.
	}
	return g, nearestM < widestWindowM && nearestM > 2*c.grainM
}

// isFree reports whether a piece ends at a point with no other wall there.
func (c *closer) isFree(i int, p plane.Point) bool {
	w := c.pieces[i]
	return !slices.ContainsFunc(c.index.Near(plane.Segment{A: p, B: p}), func(k int) bool {
		other := c.pieces[k]
		return k != i && c.taken[k] && other.Length() > w.Thickness+0.25 && covers(other, p, 1.5*c.grainM)
	})
}

// hasSwing reports whether the arc of a door, or of one leaf of two, is drawn at a gap.
func (s *sheet) hasSwing(g linework.Wall) bool {
	if g.Length() < narrowestDoorM {
		return false
	}
	for _, leaf := range ends(g) {
		for _, side := range []float64{1, -1} {
			face := leaf.Direction().Left().Times(side * g.Thickness / 2)
			for _, share := range []float64{0.95, 0.5} {
				inPixels := func(p plane.Point) plane.Point { return p.Add(face).Times(1 / s.pixelM) }
				if widthM := share * g.Length(); widthM > narrowestDoorM && widthM < 1.4 && s.hasArc(inPixels(leaf.A), inPixels(leaf.At(share)), side, 0.7) {
					return true
				}
			}
		}
	}
	return false
}
