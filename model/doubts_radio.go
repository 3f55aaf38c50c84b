package model

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	// strongestRadioDBm is twice the watt that any country lets a WiFi radio send.
	strongestRadioDBm = 33
	// strongestOmniDBi is more than the longest collinear antenna gives.
	strongestOmniDBi = 16
	// wrongWayDB is more than the ripple in the pattern of an antenna that sends all round.
	wrongWayDB = 8
)

// radioDoubts notices powers, gains and patterns that no WiFi radio has.
func (s *Site) radioDoubts() []string {
	var doubts, loud []string
	types := slices.Clone(s.Hardware)
	for _, ap := range s.APs {
		if !slices.ContainsFunc(types, func(h Hardware) bool { return h.Name == ap.Hardware.Name }) {
			types = append(types, ap.Hardware)
		}
		if slices.ContainsFunc(ap.Radios, func(r Radio) bool { return r.TxPowerDBm != nil && *r.TxPowerDBm > strongestRadioDBm }) {
			loud = append(loud, fmt.Sprintf("AP %q", ap.Name))
		}
	}
	for _, h := range types {
		radios := []Hardware{h}
		for _, band := range Bands() {
			if radio, ok := h.Radios[band]; ok {
				radios = append(radios, radio)
			}
		}
		doubt := ""
		for _, radio := range radios {
			doubt = cmp.Or(doubt, s.antennaDoubt(h.Name, radio.Antenna))
		}
		if doubt != "" {
			doubts = append(doubts, doubt)
		}
		if slices.ContainsFunc(radios, func(radio Hardware) bool { return radio.TxPowerDBm > strongestRadioDBm }) {
			loud = append(loud, fmt.Sprintf("hardware %q", h.Name))
		}
	}
	if power := s.Client.TxPowerDBm; power != nil && *power > strongestRadioDBm {
		loud = append(loud, "the client")
	}
	if len(loud) > 0 && !s.longRange() {
		doubts = append(doubts, fmt.Sprintf("The tx_power_dbm of %s is over %d, which no WiFi radio sends. Give it in dBm without the antenna's gain: 50 mW is 17 dBm.",
			someOf(loud), strongestRadioDBm))
	}
	return doubts
}

// antennaDoubt is empty for a believable antenna.
func (s *Site) antennaDoubt(hardware string, a Antenna) string {
	remedy := `Its figures are read as gains, so attenuations need a minus sign; or name the maker's file, as "pattern: antenna.msi".`
	if a.PatternFile != "" {
		remedy = fmt.Sprintf("In %q, 0 degrees must be straight ahead, and a larger figure weaker.", a.PatternFile)
	}
	switch p := a.Pattern; {
	case p == nil:
		if a.Uniform() && a.PatternFile == "" && a.GainDBi > strongestOmniDBi && !s.longRange() {
			return fmt.Sprintf("Hardware %q has %.3g dBi in every direction, which no antenna gives. Add its beamwidth_deg, or correct gain_dbi.", hardware, a.GainDBi)
		}
	case p.facesBackwards():
		return fmt.Sprintf("The pattern of hardware %q is strongest behind the antenna. %s", hardware, remedy)
	case p.facesUp():
		return fmt.Sprintf("The pattern of hardware %q is strongest straight up. %s", hardware, remedy)
	}
	return ""
}

// facesBackwards reports whether the horizontal cut is clearly weaker ahead than behind.
func (p *Pattern) facesBackwards() bool {
	level := Pattern{Horizontal: p.Horizontal}
	leastDownDB := func(middleDeg float64) float64 {
		least := level.downDB(middleDeg, 0)
		for offDeg := -45.0; offDeg <= 45; offDeg += 5 {
			least = min(least, level.downDB(middleDeg+offDeg, 0))
		}
		return least
	}
	return leastDownDB(0)-leastDownDB(180) >= wrongWayDB
}

// facesUp reports whether the vertical cut is clearly weaker at the horizon than overhead.
func (p *Pattern) facesUp() bool {
	return len(p.Vertical) > 0 && lookUp(p.Vertical, 0)-lookUp(p.Vertical, 90) >= wrongWayDB
}
