package model

import (
	"math"
	"sort"
)

// The most that a sector loses off its axis, as in 3GPP TR 36.814.
const (
	frontToBackDB = 25
	sideLobeDB    = 20
)

// An Antenna says how a radio's gain depends on direction.
type Antenna struct {
	GainDBi float64 // in its strongest direction
	// The beamwidths lie between the half-power directions. At 0 the gain is the same all round.
	BeamwidthDeg         float64
	VerticalBeamwidthDeg float64
	// Pattern, if set, is used instead of the beamwidths.
	Pattern *Pattern
}

// A Pattern is an antenna's tabulated shape. Either cut may be empty.
type Pattern struct {
	Horizontal []PatternPoint // clockwise from the axis, from 0 up to 360, rising
	Vertical   []PatternPoint // up from the axis, from -90 to 90, rising
}

// A PatternPoint is how far under its peak an antenna is at one angle.
type PatternPoint struct{ AngleDeg, DownDB float64 }

// Directional reports whether the antenna must be aimed.
func (a Antenna) Directional() bool {
	if a.Pattern != nil {
		return len(a.Pattern.Horizontal) > 0
	}
	return a.BeamwidthDeg > 0 && a.BeamwidthDeg < 360
}

// Uniform reports whether the gain is the same in every direction, up and down too.
func (a Antenna) Uniform() bool {
	return !a.Directional() && a.Pattern == nil && a.VerticalBeamwidthDeg == 0
}

// GainAtDBi is the gain at an angle clockwise from the antenna's axis, level with it.
func (a Antenna) GainAtDBi(offAxisDeg float64) float64 { return a.gainDBi(offAxisDeg, 0) }

func (a Antenna) gainDBi(rightDeg, upDeg float64) float64 {
	if a.Pattern != nil {
		return a.GainDBi - a.Pattern.downDB(rightDeg, upDeg)
	}
	downDB := 0.0
	if a.Directional() {
		off := math.Remainder(rightDeg, 360) / a.BeamwidthDeg
		downDB = 12 * off * off
	}
	if a.VerticalBeamwidthDeg > 0 {
		off := upDeg / a.VerticalBeamwidthDeg
		downDB += min(12*off*off, sideLobeDB)
	}
	return a.GainDBi - min(downDB, frontToBackDB)
}

// towards is the gain in a direction given as (right, ahead, up) of a level
// antenna, when the antenna is tilted down.
func (a Antenna) towards(right, ahead, up, tiltDeg float64) float64 {
	const degrees = 180 / math.Pi
	if !a.Directional() {
		// Tilt lowers an omni's beam all round.
		return a.gainDBi(0, math.Atan2(up, math.Hypot(right, ahead))*degrees+tiltDeg)
	}
	if tiltDeg != 0 {
		sin, cos := math.Sincos(tiltDeg / degrees)
		ahead, up = ahead*cos-up*sin, up*cos+ahead*sin
	}
	levelM := math.Sqrt(right*right + ahead*ahead)
	if levelM < nearM {
		return a.gainDBi(0, math.Atan2(up, 0)*degrees)
	}
	return a.gainDBi(math.Atan2(right, ahead)*degrees, math.Atan2(up, levelM)*degrees)
}

func (p *Pattern) downDB(rightDeg, upDeg float64) float64 {
	downDB := 0.0
	if h := p.Horizontal; len(h) > 0 {
		angle := math.Mod(math.Mod(rightDeg, 360)+360, 360)
		first, last := h[0], h[len(h)-1]
		switch {
		case angle < first.AngleDeg:
			downDB = between(PatternPoint{last.AngleDeg - 360, last.DownDB}, first, angle)
		case angle >= last.AngleDeg:
			downDB = between(last, PatternPoint{first.AngleDeg + 360, first.DownDB}, angle)
		default:
			downDB = lookUp(h, angle)
		}
	}
	if len(p.Vertical) > 0 {
		downDB += lookUp(p.Vertical, upDeg)
	}
	return downDB
}

// lookUp interpolates a cut, and holds its end values beyond its ends.
func lookUp(cut []PatternPoint, angleDeg float64) float64 {
	switch i := sort.Search(len(cut), func(i int) bool { return cut[i].AngleDeg > angleDeg }); i {
	case 0:
		return cut[0].DownDB
	case len(cut):
		return cut[i-1].DownDB
	default:
		return between(cut[i-1], cut[i], angleDeg)
	}
}

func between(a, b PatternPoint, angleDeg float64) float64 {
	return a.DownDB + (b.DownDB-a.DownDB)*(angleDeg-a.AngleDeg)/(b.AngleDeg-a.AngleDeg)
}
