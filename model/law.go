package model

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/regdb"
)

// limitHardware holds what may be bought to the country's limits. Where those are not
// known, it holds only the built-in types, to what is allowed nearly everywhere.
func (s *Site) limitHardware() {
	_, known := regdb.For(s.Country)
	s.Hardware, s.Backhaul.Links = slices.Clone(s.Hardware), slices.Clone(s.Backhaul.Links)
	for i := range s.Hardware {
		if h := &s.Hardware[i]; known || h.Generic != "" {
			h.MaxEIRPdBm = s.maxEIRPdBm(s.mayGoOutdoors(h))
		}
	}
	for i, link := range s.Backhaul.Links {
		if known && link.PointToPoint != nil {
			pair := *link.PointToPoint
			pair.MaxEIRPdBm = s.maxEIRPdBm(true) // A bridge's antennas are nearly always outside.
			s.Backhaul.Links[i].PointToPoint = &pair
		}
	}
}

// limitInstalled gives the installed APs no credit for power that the country forbids.
func (s *Site) limitInstalled() {
	if _, known := regdb.For(s.Country); !known {
		return
	}
	for i := range s.APs {
		// In a band that is banned outdoors it is still on the air, so it keeps its indoor limit.
		limits := s.maxEIRPdBm(false)
		maps.Copy(limits, s.maxEIRPdBm(s.APs[i].Outdoor))
		s.APs[i].Hardware.MaxEIRPdBm = limits
	}
}

func (s *Site) mayGoOutdoors(h *Hardware) bool {
	return h.Outdoor || slices.ContainsFunc(s.Candidates, func(c Candidate) bool {
		return c.Outdoor && (len(c.Hardware) == 0 || slices.Contains(c.Hardware, h.Name))
	})
}

// maxEIRPdBm is, for each band, the limit on the most generous channel that a plan may use.
// The channel plan must then find each AP a channel that allows its power.
func (s *Site) maxEIRPdBm(outdoor bool) map[Band]float64 {
	domain, known := regdb.For(s.Country)
	limits := map[Band]float64{}
	for _, band := range Bands() {
		for _, mhz := range s.channelsMHz(band) {
			if limit, ok := domain.Allows(mhz-10, mhz+10, outdoor); ok {
				limits[band] = max(limits[band], limit.EIRPdBm)
			}
		}
		if !known && len(s.Channels[band]) > 0 {
			limits[band] = regdb.UsualEIRPdBm // Whoever listed the channels knows the country.
		}
	}
	return limits
}

// channelsMHz lists the site's own choice in a band, or else the channels that most clients can use.
func (s *Site) channelsMHz(band Band) (centres []float64) {
	for channel := 1; channel <= 233; channel++ {
		wanted := band != Band5GHz || channel >= 36 && channel <= 165 && channel != 144
		if listed := s.Channels[band]; len(listed) > 0 {
			wanted = slices.Contains(listed, channel)
		}
		if mhz, exists := band.ChannelMHz(channel); exists && wanted {
			centres = append(centres, mhz)
		}
	}
	return centres
}

// lawNotes says where the law has changed a figure, and where it may have to.
func (s *Site) lawNotes() (notes []string) {
	_, known := regdb.For(s.Country)
	for _, band := range Bands() {
		if !slices.ContainsFunc(s.Zones, func(z Zone) bool { return z.Band == band }) {
			continue
		}
		var lowered, banned, unchecked []string
		for _, h := range s.radioTypes() {
			asStated := h
			asStated.MaxEIRPdBm = nil
			stated, fitted := asStated.InBand(band)
			switch lawful, allowed := h.InBand(band); {
			case !fitted:
			case !allowed:
				banned = append(banned, h.Name)
			case lawful.TxPowerDBm < stated.TxPowerDBm:
				lowered = append(lowered, fmt.Sprintf("%s sends %.3g dBm instead of %.3g", h.Name, lawful.TxPowerDBm, stated.TxPowerDBm))
			case h.MaxEIRPdBm == nil && stated.TxPowerDBm+stated.Antenna.GainDBi > regdb.UsualEIRPdBm:
				unchecked = append(unchecked, fmt.Sprintf("%s (%.3g dBm)", h.Name, stated.TxPowerDBm+stated.Antenna.GainDBi))
			}
		}
		note := func(items []string, format string, args ...any) {
			if len(items) > 0 {
				notes = append(notes, fmt.Sprintf(format, append(args, someOf(items))...))
			}
		}
		if known {
			note(lowered, "To keep to the limits of %s in %s GHz, %s.", s.Country, band)
			note(banned, "%s allows none of the site's %s GHz channels where these types may go, so they do not serve that band: %s.", s.Country, band)
			note(s.installedOverLimit(band), "Above the limit of %s in %s GHz, and so counted at the limit: %s. Lower the power.", s.Country, band)
			continue
		}
		why := s.whyNoLimits()
		note(lowered, "%s, so built-in types keep to the %d dBm of power plus gain that nearly every country allows in %s GHz: %s.", why, regdb.UsualEIRPdBm, band)
		note(banned, "%s, and hardly any allows %s GHz outdoors, so these types do not serve that band: %s.", why, band)
		note(append(unchecked, s.installedUnchecked(band)...),
			"%s, so your own hardware is taken as stated. Not every country allows over %d dBm of power plus gain in %s GHz: check %s.", why, regdb.UsualEIRPdBm, band)
	}
	return notes
}

func (s *Site) whyNoLimits() string {
	if s.Country == "" {
		return "No country is set"
	}
	return "The limits of " + s.Country + " are not on record"
}

// radioTypes lists the hardware that a plan may use: for APs, and for bridges.
func (s *Site) radioTypes() []Hardware {
	types := slices.DeleteFunc(slices.Clone(s.Hardware), func(h Hardware) bool {
		return !slices.ContainsFunc(s.Candidates, func(c Candidate) bool { return len(c.Hardware) == 0 || slices.Contains(c.Hardware, h.Name) })
	})
	for _, link := range s.Backhaul.Links {
		if link.PointToPoint != nil {
			types = append(types, *link.PointToPoint)
		}
	}
	return types
}

func (s *Site) installedOverLimit(band Band) (over []string) {
	for _, ap := range s.APs {
		lawful, serves := ap.Transmitter(band)
		ap.Hardware.MaxEIRPdBm = nil
		if stated, _ := ap.Transmitter(band); serves && stated.TxPowerDBm > lawful.TxPowerDBm {
			over = append(over, fmt.Sprintf("%s (%.3g dBm, where %.3g is allowed)", ap.Name, stated.TxPowerDBm, lawful.TxPowerDBm))
		}
	}
	return over
}

func (s *Site) installedUnchecked(band Band) (loud []string) {
	for i := range s.APs {
		if tx, serves := s.APs[i].Transmitter(band); serves && tx.TxPowerDBm+tx.Antenna.GainDBi > regdb.UsualEIRPdBm {
			loud = append(loud, fmt.Sprintf("%s (%.3g dBm)", s.APs[i].Name, tx.TxPowerDBm+tx.Antenna.GainDBi))
		}
	}
	return loud
}

// mostDBm is the highest transmit power that keeps the type's antenna within its limit in a band.
func (h *Hardware) mostDBm(band Band, gainDBi float64) float64 {
	if limit, ok := h.MaxEIRPdBm[band]; ok {
		return math.Floor(limit - gainDBi) // Radios are set in whole dB.
	}
	return math.Inf(1)
}
