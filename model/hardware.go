package model

import "math"

// Hardware is a type of access point.
type Hardware struct {
	Name       string
	Cost       float64
	TxPowerDBm float64
	// MinTxPowerDBm, if set, lets the planner turn the power down as far as this.
	MinTxPowerDBm *float64
	Antenna       Antenna
	CapacityMbps  *float64 // nil: no stated limit
	Generation    int      // WiFi 4 to 7
	WidthMHz      int
}

// typicalHardware stands in for an installed AP of unknown type, and gives the
// defaults for a type that the site describes in part.
func typicalHardware() Hardware {
	return Hardware{TxPowerDBm: 17, Antenna: Antenna{GainDBi: 3}, Generation: 6, WidthMHz: 20}
}

// builtinHardware is generic: rough street prices, and no vendor's figures.
func builtinHardware() []Hardware {
	kind := func(name string, cost, txPowerDBm, capacityMbps float64, antenna Antenna) Hardware {
		h := typicalHardware()
		h.Name, h.Cost, h.TxPowerDBm, h.CapacityMbps, h.Antenna = name, cost, txPowerDBm, &capacityMbps, antenna
		return h
	}
	return []Hardware{
		kind("basic", 60, 14, 150, Antenna{GainDBi: 2}),
		kind("ceiling", 130, 17, 300, Antenna{GainDBi: 3}),
		kind("long-range", 220, 20, 300, Antenna{GainDBi: 4}),
		kind("sector", 210, 17, 300, Antenna{GainDBi: 12, BeamwidthDeg: 90}),
	}
}

// An Antenna says how a radio's gain depends on direction.
type Antenna struct {
	GainDBi      float64 // straight ahead
	BeamwidthDeg float64 // between the half-power directions; 0 or 360: the same all round
}

// frontToBackDB is the most that a sector loses off its axis.
const frontToBackDB = 25

// Directional reports whether the antenna must be aimed.
func (a Antenna) Directional() bool { return a.BeamwidthDeg > 0 && a.BeamwidthDeg < 360 }

// GainAtDBi is the gain at an angle from the antenna's axis on the plan. A
// sector has the parabolic pattern of 3GPP TR 36.814.
func (a Antenna) GainAtDBi(offAxisDeg float64) float64 {
	if !a.Directional() {
		return a.GainDBi
	}
	off := math.Remainder(offAxisDeg, 360) / a.BeamwidthDeg
	return a.GainDBi - min(12*off*off, frontToBackDB)
}
