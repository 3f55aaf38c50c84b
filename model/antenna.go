package model

import (
	"math"
	"sort"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/geometry/plane"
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
	// PatternFile names an MSI file, relative to the site file. [Site.LoadPatterns] fills
	// Pattern from it, and GainDBi too if GainFromFile is set.
	PatternFile  string
	GainFromFile bool
}

// A Pattern is an antenna's tabulated shape. Either cut may be empty.
type Pattern struct {
	Horizontal []PatternPoint // clockwise from the axis, from 0 up to 360, rising
	Vertical   []PatternPoint // up from the axis, from -90 to 90, rising
	// FrequencyMHz is where a file says that it was measured. GainAssumed is set where the file's gain has no unit.
	FrequencyMHz *float64
	GainAssumed  bool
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

func (a *Antenna) gainDBi(rightDeg, upDeg float64) float64 {
	if a.Pattern != nil {
		return a.GainDBi - a.Pattern.downDB(rightDeg, upDeg)
	}
	downDB := 0.0
	if a.Directional() {
		off := foldedDeg(rightDeg) * fixed.Inverse(a.BeamwidthDeg)
		downDB = 12 * off * off
	}
	if a.VerticalBeamwidthDeg > 0 {
		off := upDeg * fixed.Inverse(a.VerticalBeamwidthDeg)
		downDB += fixed.Min(12*off*off, sideLobeDB)
	}
	return a.GainDBi - fixed.Min(downDB, frontToBackDB)
}

// foldedDeg is how far an angle lies from 0, up to 180. The usual ones need no slow remainder.
func foldedDeg(deg float64) float64 {
	switch deg = math.Abs(deg); {
	case deg <= 180:
		return deg
	case deg <= 540:
		return math.Abs(deg - 360)
	}
	return math.Abs(math.Remainder(deg, 360))
}

const degreesPerRadian = 180 / math.Pi

// towards is the gain in a direction, when the antenna is turned to an azimuth and tilted down.
func (a *Antenna) towards(along plane.Point, upM, azimuthDeg, tiltDeg float64) float64 {
	elevationDeg := func() float64 { return fixed.Atan2(upM, fixed.Sqrt(along.Dot(along))) * degreesPerRadian }
	if !a.Directional() {
		// Tilt lowers an omni's beam all round.
		return a.gainDBi(0, elevationDeg()+tiltDeg)
	}
	if tiltDeg != 0 {
		// From here on the direction is as the antenna sees it, with y along its axis.
		sin, cos := fixed.Sincos(azimuthDeg * (1 / degreesPerRadian))
		right, ahead := along.X*cos-along.Y*sin, along.X*sin+along.Y*cos
		sin, cos = fixed.Sincos(tiltDeg * (1 / degreesPerRadian))
		along, upM, azimuthDeg = plane.Point{X: right, Y: ahead*cos - upM*sin}, upM*cos+ahead*sin, 0
	}
	if along.Within(nearM) {
		return a.gainDBi(0, fixed.Atan2(upM, 0)*degreesPerRadian)
	}
	rightDeg := fixed.Atan2(along.X, along.Y)*degreesPerRadian - azimuthDeg
	if a.Pattern == nil && a.VerticalBeamwidthDeg == 0 {
		return a.gainDBi(rightDeg, 0)
	}
	return a.gainDBi(rightDeg, elevationDeg())
}

func (p *Pattern) downDB(rightDeg, upDeg float64) float64 {
	downDB := 0.0
	if h := p.Horizontal; len(h) > 0 {
		angle := rightDeg - 360*math.Floor(rightDeg*(1.0/360))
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
	return a.DownDB + (b.DownDB-a.DownDB)*(angleDeg-a.AngleDeg)*fixed.Inverse(b.AngleDeg-a.AngleDeg)
}
