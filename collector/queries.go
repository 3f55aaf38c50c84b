package collector

import (
	"cmp"
	"slices"
)

// Listeners gives the interfaces to scan from: the first running one of each radio and band.
func (r Reading) Listeners() []Interface {
	var picked []Interface
	for _, iface := range r.Interfaces {
		if iface.FrequencyMHz == nil || iface.Mode == ModeVLAN || iface.Mode == ModeOther {
			continue
		}
		if !slices.ContainsFunc(picked, func(p Interface) bool {
			return p.Radio == iface.Radio && sameBand(*p.FrequencyMHz, *iface.FrequencyMHz)
		}) {
			picked = append(picked, iface)
		}
	}
	return picked
}

// Failed reports whether a whole part could not be read, which leaves it empty.
func (i Interface) Failed(part Part) bool {
	return slices.ContainsFunc(i.Problems, func(p Problem) bool { return p.Part == part && p.Rejected == 0 })
}

// OnRadarChannel reports whether the interface shares its channel with radar.
// Outside Europe's rules, it may then not scan at all.
func (i Interface) OnRadarChannel() bool {
	return i.FrequencyMHz != nil && slices.ContainsFunc(i.Channels, func(c Channel) bool { return c.Radar && c.FrequencyMHz == *i.FrequencyMHz })
}

// LevelDBm is the last frame's signal, or the average where a driver gives only that.
func (s Station) LevelDBm() *float64 { return cmp.Or(s.SignalDBm, s.AverageSignalDBm) }

// sameBand compares frequencies, since channel numbers repeat across bands.
func sameBand(aMHz, bMHz int) bool {
	for _, edgeMHz := range []int{2000, 3000, 5925, 8000} {
		if (aMHz < edgeMHz) != (bMHz < edgeMHz) {
			return false
		}
	}
	return true
}
