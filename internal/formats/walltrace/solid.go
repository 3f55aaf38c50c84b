package walltrace

import (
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
	// pale is the grey above which ink is not black.
	pale = 70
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
			leastPx := 2.3 * s.grain()
			if tone > pale {
				leastPx = 3 * s.grain() // Two black lines close together blur into a grey one.
			}
			if widthM := width * s.pixelM; width >= leastPx && widthM >= s.thinnestM && widthM < min(thickestM, e.Length()/3) {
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
	const samples = 5
	// A thin line is as wide as the ink in it, however that is blurred. Blurred black looks like grey, though.
	thinnest := max(s.thinnestM/s.pixelM, 1.45*s.grain())
	if bar.Length()*s.pixelM > 1.5 {
		thinnest = max(0.8*s.thinnestM/s.pixelM, 1.45*s.grain()) // It is no door's leaf.
	}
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
