package spectrum

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/regdb"
	"github.com/apscout/apscout/model"
)

// Rules say which channels one radio may use.
type Rules struct {
	// Dense lets a radio indoors use channels 100 to 140 though the country is not known.
	Dense bool

	band         model.Band
	law          regdb.Domain
	countryKnown bool
	outdoor      bool
	listedMHz    []int
	reported     []Allowed
}

// RulesFor joins a site's country and list of channels with what radios report, which may be nothing.
func RulesFor(site *model.Site, band model.Band, outdoor bool, reported []Allowed) Rules {
	r := Rules{band: band, outdoor: outdoor, reported: reported, listedMHz: centresMHz(band, site.Channels[band])}
	r.law, r.countryKnown = regdb.For(site.Country)
	if !slices.ContainsFunc(r.listedMHz, func(mhz int) bool { _, ok := r.Terms(BlockOf(mhz, NarrowestMHz)); return ok }) {
		r.listedMHz = nil
	}
	return r
}

// A Channel is a block, and the terms on which it may be used.
type Channel struct {
	Block
	Radar bool
	// LawDBm is the country's limit on EIRP, or +Inf where the country is not known.
	LawDBm float64
	// LimitDBm is that, or a lower one that the radio reports. With neither,
	// it is what is allowed nearly everywhere.
	LimitDBm float64
}

// Terms reports false for a block that the law or the radio rules out.
func (r *Rules) Terms(b Block) (_ Channel, allowed bool) {
	c := Channel{Block: b, Radar: b.isRadar(), LawDBm: math.Inf(1), LimitDBm: math.Inf(1)}
	limit, lawful := r.law.Allows(float64(b.LowMHz), float64(b.HighMHz()), r.outdoor)
	if !lawful && r.Dense && !r.countryKnown {
		limit, lawful = r.law.Allows(float64(b.LowMHz), float64(b.HighMHz()), true)
	}
	switch {
	case r.countryKnown && lawful:
		c.Radar, c.LawDBm, c.LimitDBm, allowed = limit.Radar, limit.EIRPdBm, limit.EIRPdBm, true
	case r.countryKnown:
	case len(r.reported) > 0:
		// A radio knows its country's channels, but not that it stands outdoors.
		c.Radar, allowed = false, lawful || !r.outdoor || len(r.listedMHz) > 0
	case lawful:
		c.LimitDBm, allowed = limit.EIRPdBm, true
	default:
		allowed = len(r.listedMHz) > 0
	}
	if len(r.reported) == 0 {
		return c, allowed
	}
	for _, mhz := range b.ChannelsMHz() {
		i := slices.IndexFunc(r.reported, func(a Allowed) bool { return a.MHz == mhz })
		if i < 0 {
			return c, false
		}
		c.Radar, c.LimitDBm = c.Radar || r.reported[i].Radar, min(c.LimitDBm, r.reported[i].MaxDBm)
	}
	return c, allowed
}

// Forbids reports whether a radio must leave a block that it is on: because of the
// country's law, or the site's list.
func (r *Rules) Forbids(b Block) bool {
	c, _ := r.Terms(b)
	return r.countryKnown && math.IsInf(c.LawDBm, 1) || r.Unlisted(b)
}

// Presumes reports whether a block is one that several countries ban, and nothing says that it may be used here.
func (r *Rules) Presumes(b Block) bool {
	return !r.countryKnown && len(r.reported) == 0 && len(r.listedMHz) == 0 && r.band == model.Band5GHz && b.LowMHz >= 5490
}

// Unlisted reports whether the site lists its channels, and a block's primary is not among them.
func (r *Rules) Unlisted(b Block) bool {
	return len(r.listedMHz) > 0 && !slices.Contains(r.listedMHz, b.PrimaryMHz)
}

// Channels lists the blocks of one width that a plan may give the radio, each once.
// They keep within the site's list. Only where the site states the width too, and
// lists no whole block of it, is its list taken to be of primary channels.
func (r *Rules) Channels(widthMHz int, stated bool) []Channel {
	primaries, bounded := r.listedMHz, true
	if len(primaries) == 0 {
		primaries, bounded = r.usualMHz(), r.band == model.Band5GHz
	}
	var all, whole []Channel
	for _, mhz := range primaries {
		c, allowed := r.Terms(BlockOf(mhz, widthMHz))
		if !allowed || slices.ContainsFunc(all, func(other Channel) bool { return other.Fills(c.Block) }) {
			continue
		}
		all = append(all, c)
		if !bounded || !slices.ContainsFunc(c.ChannelsMHz(), func(mhz int) bool { return !slices.Contains(primaries, mhz) }) {
			whole = append(whole, c)
		}
	}
	if len(whole) == 0 && stated {
		return all
	}
	return whole
}

// usualMHz lists the primary channels that suit every client.
func (r *Rules) usualMHz() []int {
	every := func(first, last, step int) (numbers []int) {
		for n := first; n <= last; n += step {
			numbers = append(numbers, n)
		}
		return numbers
	}
	switch r.band {
	case model.Band2GHz:
		return centresMHz(r.band, []int{1, 6, 11})
	case model.Band5GHz:
		// Many clients cannot use 144, or anything above 165.
		return centresMHz(r.band, slices.Concat(every(36, 64, 4), every(100, 140, 4), every(149, 165, 4)))
	}
	return centresMHz(r.band, every(5, 229, 16)) // those on which clients look for a 6 GHz network
}

func centresMHz(band model.Band, numbers []int) (centres []int) {
	for _, number := range numbers {
		mhz, _ := band.ChannelMHz(number)
		centres = append(centres, int(mhz))
	}
	return centres
}

// WidestMHz is the widest channel that a plan may give a radio. 2.4 GHz has room for only
// one bonded channel, so that is used only where the hardware states it.
func WidestMHz(h model.Hardware, band model.Band) int {
	if band == model.Band2GHz && h.WidthMHz != 40 {
		return NarrowestMHz
	}
	if band == model.Band2GHz {
		return 40
	}
	return max(NarrowestMHz, h.WidthMHz, h.WidestMHz)
}
