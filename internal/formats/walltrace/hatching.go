package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	// repeats is how many evenly spaced edges make a pattern. A window has three.
	repeats = 5
	// slenderness is the least ratio of a pattern's lines to their spacing. A row of rooms has less.
	slenderness = 2.8
)

// partPatterns sets apart hatching, tiles, decking and stairs: edges that repeat
// side by side at an even spacing. It works in pixels, and needs no scale.
func (r *raster) partPatterns(j *linework.Joiner, edges []linework.Wall) (plain, patterns []linework.Wall) {
	widestPitch := r.longerSide() / 30
	index, contrasts := j.NewIndex(edges, widestPitch), make([]float64, len(edges))
	for i, e := range edges {
		contrasts[i] = r.contrastOf(e)
	}
	pitches := make([]float64, len(edges)) // 0 for an edge in no pattern
	for i, e := range edges {
		// A wall that happens to keep step with the tiles is far bolder than they are.
		alike := func(probe plane.Segment) []linework.Wall {
			return pick(edges, slices.DeleteFunc(index.Near(probe), func(k int) bool { return contrasts[k] < contrasts[i]/2 }))
		}
		if pitches[i] = r.pitchOf(e, alike, min(widestPitch, e.Length()/slenderness)); pitches[i] == 0 {
			plain = append(plain, e)
		}
	}
	// Hatching shortens into corners, too short to tell but for its slant and its neighbours.
	mainAngle := linework.MainAngle(plain)
	// The slant is that of the long line from which the search set out, so that it cannot drift.
	type lead struct{ edge, slant int }
	var queue []lead
	for i, e := range edges {
		if pitches[i] > 0 && math.Abs(math.Remainder(e.Vector().Angle()-mainAngle, math.Pi/2)) > 0.15 && e.Length() > 15*r.grain() {
			queue = append(queue, lead{i, i})
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		e, slant, pitch := edges[queue[0].edge], queue[0].slant, pitches[queue[0].edge]
		for _, k := range index.Near(e.Segment) {
			other := edges[k]
			if pitches[k] == 0 && edges[slant].SineTo(other) < 0.03+r.grain()/other.Length() && gapBetween(e, other) < 2.2*pitch {
				pitches[k], queue = pitch, append(queue, lead{k, slant})
			}
		}
	}
	plain = plain[:0]
	for i, e := range edges {
		if pitches[i] == 0 {
			plain = append(plain, e)
		} else {
			patterns = append(patterns, e)
		}
	}
	return plain, patterns
}

// contrastOf is the usual step in grey across an edge.
func (r *raster) contrastOf(e linework.Wall) float64 {
	var steps []sample
	for _, share := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		p := e.At(share)
		steps = append(steps, sample{float64(step(r.gradient(int(p.X), int(p.Y)))), 1})
	}
	return quantile(steps, 0.5)
}

// pitchOf is the spacing of the pattern that an edge makes with those near a probe across it, or 0.
func (r *raster) pitchOf(e linework.Wall, near func(probe plane.Segment) []linework.Wall, widest float64) float64 {
	narrowest := 1.5 + r.grain()
	if widest < narrowest {
		return 0
	}
	frame, middle := e.Frame(), e.Length()/2
	probe := plane.Segment{A: frame.World(middle, -(repeats-1)*widest), B: frame.World(middle, (repeats-1)*widest)}
	var offsets []float64
	for _, other := range near(probe) {
		if other.Vector().Dot(e.Vector()) < 0 {
			continue
		}
		// A wall at the end of a pattern is longer than its lines.
		local := frame.Local(other.Segment)
		if span := local.Vector(); math.Abs(span.Y) < 0.03*span.X+r.grain() && span.X > middle && local.WidthWithin(2*middle) > 0.5*middle {
			offsets = append(offsets, local.YAt(middle))
		}
	}
	for _, first := range offsets {
		pitch := math.Abs(first)
		if pitch < narrowest || pitch > widest {
			continue
		}
		count := 1
		for _, way := range []float64{pitch, -pitch} {
			for last := 0.0; count < repeats; count++ {
				next := slices.IndexFunc(offsets, func(o float64) bool { return math.Abs(o-last-way) < 0.08*pitch+0.5*r.grain() })
				if next < 0 {
					break
				}
				last = offsets[next]
			}
		}
		if count >= repeats {
			return pitch
		}
	}
	return 0
}
