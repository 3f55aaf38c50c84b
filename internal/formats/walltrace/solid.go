package walltrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	// usualThinnestM is the least thickness of a wall. A door's leaf is thinner.
	usualThinnestM = 0.06
	// thickestM is that of a chimney breast. Wider ink is a tinted room or a shadow.
	thickestM = 1.15
)

// An ink is the grey of filled walls, and that of the darkest floor on which they stand.
type ink struct{ tone, ground float64 }

// wallInk finds how walls are filled. The walls' tone is
// the one in which most long, narrow bars are drawn, be it black or pale grey.
func (s *sheet) wallInk() (_ ink, ok bool) {
	const tolerance = 12
	type bar struct{ tone, ground, lengthM float64 }
	var bars []bar
	var lengthNear [256]float64
	for _, e := range s.edges.all {
		if e.Length() < 1 {
			continue
		}
		for _, share := range []float64{0.2, 0.5, 0.8} {
			tone, ground, width := s.inkBehind(e.At(share).Times(1/s.pixelM), e.Direction().Left(), 1.2*thickestM/s.pixelM)
			if widthM := width * s.pixelM; widthM >= max(s.thinnestM, 2.3*s.grainM) && widthM < min(thickestM, e.Length()/3) {
				bars = append(bars, bar{float64(tone), float64(ground), e.Length()})
				for near := max(0, tone-tolerance); near <= min(255, tone+tolerance); near++ {
					// Of two tones that are much used, the darker is the walls and the paler the furniture.
					lengthNear[near] += e.Length() * float64(400-tone)
				}
			}
		}
	}
	commonest := float64(slices.Index(lengthNear[:], slices.Max(lengthNear[:])))
	var tones, grounds []sample
	for _, b := range bars {
		if math.Abs(b.tone-commonest) <= tolerance {
			tones, grounds = append(tones, sample{b.tone, b.lengthM}), append(grounds, sample{b.ground, b.lengthM})
		}
	}
	return ink{quantile(tones, 0.5), quantile(grounds, 0.1)}, len(tones) > 0
}

// inkBehind measures the ink that starts at a point of an edge, in pixels: its grey, that of the floor before it, and its width.
func (r *raster) inkBehind(p, inwards plane.Point, widest float64) (tone, ground int, width float64) {
	const step = 0.5
	at := func(depth float64) int { return r.under(p.Add(inwards.Times(depth))) }
	ground = max(at(-r.grain()), at(-2*r.grain()))
	darkest, start, depth := ground, 0.0, 0.0
	for ; depth < widest; depth += step {
		if darkest = min(darkest, at(depth)); depth > r.grain()/2 && at(depth) > (darkest+ground)/2 {
			break
		}
	}
	// The edges of a thin line seem further apart than they are.
	for start < r.grain() && at(start) > (darkest+ground)/2 {
		start += step
	}
	return at((start + depth) / 2), ground, depth - start
}

// solidPieces cuts the ink of filled walls into straight pieces.
func (s *sheet) solidPieces() []linework.Wall {
	fill, ok := s.wallInk()
	if !ok {
		return nil
	}
	threshold := int(fill.tone+fill.ground) / 2
	mask := inkMask{linework.NewMask(s.width, s.height), thickestM / s.pixelM}
	for i, grey := range s.grey {
		if int(grey) <= threshold {
			mask.Cells[i] = 1
		}
	}
	shortestPx := max(3*s.grain(), 0.12/s.pixelM)
	var bars []linework.Wall
	for contour := range mask.Contours() {
		if float64(len(contour)) < 3*shortestPx || len(bars) > maxEdges {
			continue
		}
		for _, face := range contour.Simplified(0.5 + 0.6*s.grain()).Edges() {
			if face.Length() < shortestPx {
				continue
			}
			for _, run := range evenRuns(mask.sectionsAlong(face), 0.7/s.pixelM, s.grain()) {
				bar := barThrough(face, run)
				if bar.Length() >= max(shortestPx, 0.6*bar.Thickness) && s.isFilled(bar, fill) {
					bars = append(bars, mask.extended(squared(bar, s.mainAngle, 0.7*s.grain())).Scaled(s.pixelM))
				}
			}
		}
	}
	return s.withoutOverlaps(bars)
}

// isFilled tells a bar of wall, in pixels, from a line, a stripe of hatching and a symbol in another tone.
func (s *sheet) isFilled(bar linework.Wall, fill ink) bool {
	const samples, pale = 5, 70
	// A thin line is as wide as the ink in it, however that is blurred. Blurred black looks like grey, though.
	thinnest := max(s.thinnestM/s.pixelM, 1.45*s.grain())
	if fill.tone > pale {
		thinnest = max(thinnest, 2.5*s.grain())
	}
	frame, reach, width, tone := bar.Frame(), bar.Thickness/2+s.grain(), 0.0, 0.0
	for i := range samples {
		along := bar.Length() * (float64(i) + 0.5) / samples
		tone += float64(s.under(frame.World(along, 0))) / samples
		for aside := -reach; aside < reach; aside += 0.5 {
			width += 0.5 / samples * min(1, max(0, (fill.ground-float64(s.under(frame.World(along, aside))))/(fill.ground-fill.tone)))
		}
	}
	if min(width, bar.Thickness+0.5) < thinnest || tone < fill.tone-pale/2 && bar.Length() < 5*bar.Thickness {
		return false
	}
	bar = bar.Scaled(s.pixelM)
	return s.patterns.linesAlong(bar, s.grainM) <= s.edges.linesAlong(bar, s.grainM)
}

// An inkMask is the pixels in the walls' tone.
type inkMask struct {
	*linework.Mask
	thickest float64
}

// A section is the ink met going inwards from one place on a face.
type section struct{ along, middle, width float64 }

func (m inkMask) sectionsAlong(face plane.Segment) []section {
	const step, reach = 0.5, 2.25 // A face strays from the ink by up to reach.
	frame := face.Frame()
	var all []section
	for along := 0.5; along < face.Length(); along++ {
		inked := func(depth float64) bool { return m.Covers(frame.World(along, depth)) }
		first := step / 2
		for first > -reach && inked(first-step) {
			first -= step
		}
		for first < reach && !inked(first) {
			first += step
		}
		last := first
		for last < m.thickest && inked(last) {
			last += step
		}
		if last > first && last < m.thickest {
			all = append(all, section{along, (first + last - step) / 2, last - first})
		}
	}
	return all
}

// evenRuns groups sections of about one width, the commonest first. A run may be
// broken for up to gap, where another wall joins it.
func evenRuns(rest []section, gap, grain float64) [][]section {
	const rounds = 5
	var runs [][]section
	for round := 0; round < rounds && len(rest) >= 3; round++ {
		byWidth := slices.SortedFunc(slices.Values(rest), func(a, b section) int { return cmp.Compare(a.width, b.width) })
		width := byWidth[len(rest)/2].width
		var run, others []section
		closeRun := func() {
			if n := len(run); n >= 3 && float64(n) >= 0.3*(run[n-1].along-run[0].along) {
				runs = append(runs, run)
			}
			run = nil
		}
		for _, s := range rest {
			if math.Abs(s.width-width) > max(0.6+grain/2, 0.15*width) {
				others = append(others, s)
				continue
			}
			if len(run) > 0 && s.along-run[len(run)-1].along > max(gap, 3) {
				closeRun()
			}
			run = append(run, s)
		}
		closeRun()
		rest = others
	}
	return runs
}

// barThrough is the piece along the middles of a run.
func barThrough(face plane.Segment, run []section) linework.Wall {
	frame, middles, width := face.Frame(), make([]plane.Point, len(run)), 0.0
	for i, s := range run {
		middles[i], width = frame.World(s.along, s.middle), width+s.width/float64(len(run))
	}
	return linework.Wall{Segment: fitLine(middles), Thickness: width, Kind: solid}
}

// extended runs a bar on into the corners and junctions at its ends.
func (m inkMask) extended(bar linework.Wall) linework.Wall {
	reach := func(towards plane.Segment) plane.Point {
		ahead, end := towards.Direction(), towards.B
		aside := ahead.Left().Times(0.25 * bar.Thickness)
		for range int(m.thickest * 0.8) {
			next := end.Add(ahead)
			if !m.Covers(next) || !m.Covers(next.Add(aside)) || !m.Covers(next.Sub(aside)) {
				break
			}
			end = next
		}
		return end
	}
	bar.A, bar.B = reach(bar.Reversed()), reach(bar.Segment)
	return bar
}

// withoutOverlaps leaves one piece where several bars were found in the same ink, from either face.
func (s *sheet) withoutOverlaps(bars []linework.Wall) []linework.Wall {
	slices.SortStableFunc(bars, linework.LongestFirst)
	index := s.NewIndex(bars, thickestM/2)
	gone := make([]bool, len(bars))
	for i := range bars {
		for grew := !gone[i]; grew; {
			grew = false
			for _, k := range index.Near(bars[i].Segment) {
				if k > i && !gone[k] && s.absorb(&bars[i], &bars[k]) {
					gone[k], grew = true, true
				}
			}
		}
	}
	var kept []linework.Wall
	for i, bar := range bars {
		longer := slices.DeleteFunc(index.Near(bar.Segment), func(k int) bool { return k >= i || gone[k] })
		if gone[i] = gone[i] || bar.Length() < 0.8*bar.Thickness || shareCovered(bar, pick(bars, longer), s.grainM) > 0.75; !gone[i] {
			kept = append(kept, bar)
		}
	}
	return kept
}

// absorb lengthens a bar to take in a shorter one of the same wall. One that
// only runs on from it, as a thinner or thicker wall, is cut back to its end.
func (s *sheet) absorb(bar, short *linework.Wall) bool {
	frame, length := bar.Frame(), bar.Length()
	local := rightwards(frame.Local(short.Segment))
	thin, thick := min(bar.Thickness, short.Thickness), max(bar.Thickness, short.Thickness)
	aside := max(math.Abs(local.A.Y), math.Abs(local.B.Y))
	if bar.SineTo(*short) > 0.1 || aside > thick/2+s.grainM/2 || local.A.X > length+2*s.grainM || local.B.X < -2*s.grainM {
		return false
	}
	before, after := -local.A.X, local.B.X-length
	if alike := thick < 1.5*thin+s.grainM && aside < thin/3+s.grainM; alike || max(before, after) < thick/2 {
		if alike {
			bar.A, bar.B = frame.World(min(0, local.A.X), 0), frame.World(max(length, local.B.X), 0)
		}
		return true
	}
	if before > after {
		local.B = plane.Point{X: min(0, local.B.X), Y: local.YAt(min(0, local.B.X))}
	} else {
		local.A = plane.Point{X: max(length, local.A.X), Y: local.YAt(max(length, local.A.X))}
	}
	short.A, short.B = frame.World(local.A.X, local.A.Y), frame.World(local.B.X, local.B.Y)
	return false
}
