package walltrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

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
