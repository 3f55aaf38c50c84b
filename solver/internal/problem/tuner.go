package problem

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/clock"
	"github.com/apscout/apscout/solver/internal/lists"
)

// negligibleDB is the loss from a higher frequency that is let pass. It allows any
// move within 2.4 GHz, or among channels 36 to 64.
const negligibleDB = 0.25

// A Tuning is one way to set a radio.
type Tuning struct {
	spectrum.Channel
	TxPowerDBm float64
}

// A Tuner says how one radio may be set.
type Tuner struct {
	Rules   spectrum.Rules
	Report  *spectrum.Report // nil where it has made none
	GainDBi float64
	// Now is how an installed radio is set, or nil where its channel is not known.
	// Unless WidthKnown is set, its width is the one that OpenWrt would give it.
	Now        *Tuning
	WidthKnown bool
	// SetDBm is its power before any change. Unless PowerKnown is set, that is its hardware's.
	SetDBm     float64
	PowerKnown bool
	// Pinned is set where it may carry a link to another AP, which a change would cut.
	Pinned bool
	// Options keep the law and the coverage. They rise in width; within one width,
	// the present channel comes first, and those with radar last. There are none
	// only where the law allows nothing in the band, and the radio's channel is not known.
	Options []Tuning
	Blocks  []spectrum.Block // those of the options

	powerDBm float64 // at which its coverage was predicted
	spare    func(widthMHz int) spare
}

// SpareDB is how far the radio could be turned down from a tuning, and leave its clients well served.
func (t *Tuner) SpareDB(from Tuning) float64 {
	return max(0, t.spare(from.WidthMHz).comfortDB-(t.powerDBm-from.TxPowerDBm)-max(0, t.lossDB(from.Block)))
}

// On tunes the radio to a block, which need not be among its options.
func (t *Tuner) On(b spectrum.Block) Tuning {
	c, _ := t.Rules.Terms(b)
	if i := slices.IndexFunc(t.Blocks, b.Fills); i >= 0 {
		return Tuning{c, t.Options[i].TxPowerDBm}
	}
	return t.within(c, c.LawDBm)
}

// within turns the radio down to a limit on EIRP, in the whole dB that it can be set to.
func (t *Tuner) within(c spectrum.Channel, eirpDBm float64) Tuning {
	if t.powerDBm+t.GainDBi <= eirpDBm+roundingDB {
		return Tuning{c, t.powerDBm}
	}
	return Tuning{c, math.Floor(eirpDBm - t.GainDBi + roundingDB)}
}

// lossDB is what a signal loses by moving from the present channel to another.
func (t *Tuner) lossDB(to spectrum.Block) float64 {
	if t.Now == nil {
		return 0
	}
	return 20 * math.Log10(float64(to.PrimaryMHz)/float64(t.Now.PrimaryMHz))
}

// KeepsCoverage asks more of a lower power than of another width or frequency, since it is the larger step.
func (t *Tuner) KeepsCoverage(to Tuning) bool {
	downDB, lossDB := t.powerDBm-to.TxPowerDBm, t.lossDB(to.Block)
	if t.Now != nil && to.Block == t.Now.Block && downDB <= 0 {
		return true
	}
	spare := t.spare(to.WidthMHz)
	if downDB > 0 {
		return downDB+max(0, lossDB) <= spare.comfortDB
	}
	return spare.coverageDB >= 0 && lossDB <= max(spare.coverageDB, negligibleDB)
}

// listOptions takes the channels that keep the coverage. Where none does, the
// radio must give some up to keep the law, and it takes those that cost least.
func (t *Tuner) listOptions(channels []spectrum.Channel) {
	var lawful []Tuning
	if t.Now != nil && !t.Rules.Forbids(t.Now.Block) {
		lawful = append(lawful, t.within(t.Now.Channel, t.Now.LawDBm))
		channels = slices.DeleteFunc(channels, func(c spectrum.Channel) bool { return c.Fills(t.Now.Block) })
	}
	for _, c := range channels {
		limitDBm := c.LimitDBm
		if t.Now != nil && limitDBm >= t.Now.LimitDBm {
			limitDBm = c.LawDBm // What it sends now, it can send there.
		}
		lawful = append(lawful, t.within(c, limitDBm))
	}
	if t.Options = slices.DeleteFunc(slices.Clone(lawful), func(to Tuning) bool { return !t.KeepsCoverage(to) }); len(t.Options) > 0 {
		return
	}
	if t.Now == nil {
		// Only the law turns it down: hardware that is too loud for an unknown country is taken as stated.
		lawful = lists.Map(lawful, func(to Tuning) Tuning { return t.within(to.Channel, to.LawDBm) })
	}
	costDB := func(to Tuning) float64 {
		return t.powerDBm - to.TxPowerDBm + t.lossDB(to.Block) - min(0, t.spare(to.WidthMHz).coverageDB)
	}
	leastDB := math.Inf(1)
	for _, to := range lawful {
		leastDB = min(leastDB, costDB(to))
	}
	t.Options = slices.DeleteFunc(lawful, func(to Tuning) bool { return costDB(to) > leastDB+negligibleDB })
}

// preference orders the options of one width.
func (t *Tuner) preference(to Tuning) int {
	switch {
	case t.Now != nil && to.PrimaryMHz == t.Now.PrimaryMHz:
		return 0
	case !to.Radar:
		return 1
	}
	return 2
}

// MeshBlocks lists the blocks on which radios can mesh with the first of them, within
// some widths where that is possible. A link that is there already holds them all.
func MeshBlocks(mesh []*Tuner, narrowestMHz, widestMHz int) []spectrum.Block {
	if i := slices.IndexFunc(mesh, func(t *Tuner) bool { return t.Pinned && t.Now != nil }); i >= 0 {
		return mesh[i].Blocks
	}
	blocks := mesh[0].Blocks
	narrowTo := func(keep func(spectrum.Block) bool) {
		if slices.ContainsFunc(blocks, keep) {
			blocks = slices.DeleteFunc(slices.Clone(blocks), func(b spectrum.Block) bool { return !keep(b) })
		}
	}
	for _, child := range mesh[1:] {
		narrowTo(func(b spectrum.Block) bool { return slices.ContainsFunc(child.Blocks, b.Fills) })
	}
	narrowTo(func(b spectrum.Block) bool { return b.WidthMHz >= narrowestMHz })
	narrowTo(func(b spectrum.Block) bool { return b.WidthMHz <= widestMHz })
	return blocks
}

// Tuners holds the tuner of each radio, beside one set of installed APs. It is safe for concurrent use.
type Tuners struct {
	problem *Problem
	weakest func() map[*model.AP][]weakest
	known   sync.Map
}

// NewTuners is for a network that keeps only some installed APs, which must then cover for the rest.
func (p *Problem) NewTuners(installed []*AP, pace *clock.Clock) *Tuners {
	return &Tuners{problem: p, weakest: sync.OnceValue(func() map[*model.AP][]weakest { return p.weakestServed(installed, pace) })}
}

// Of gives nil for an AP with no radio in a band.
func (ts *Tuners) Of(at Placement, band model.Band) *Tuner {
	// New APs of one type share a tuner.
	key := struct {
		installed   *model.AP
		hardware    int
		maxPowerDBm float64
		outdoor     bool
		band        model.Band
	}{at.Installed, at.Hardware, at.MaxPowerDBm, ts.problem.outdoor(at), band}
	t, known := ts.known.Load(key)
	if !known {
		t, _ = ts.known.LoadOrStore(key, ts.build(at, band))
	}
	return t.(*Tuner)
}

func (ts *Tuners) build(at Placement, band model.Band) *Tuner {
	p := ts.problem
	tx, fitted := p.Radio(at, band)
	if !fitted {
		return nil
	}
	h, _ := p.HardwareOf(at).InBand(band)
	t := &Tuner{GainDBi: tx.Antenna.GainDBi, SetDBm: tx.TxPowerDBm, powerDBm: tx.TxPowerDBm, spare: ts.spareOf(at, band), Report: p.ReportOf(at.Installed, band)}
	reported := spectrum.AllowedByAll(p.Reports, band)
	if t.Report != nil && len(t.Report.Allowed) > 0 {
		reported = t.Report.Allowed
	}
	t.Rules = spectrum.RulesFor(p.Site, band, p.outdoor(at), reported)
	t.Rules.Dense = p.dense()

	widestMHz := spectrum.WidestMHz(h, band)
	if at.Installed != nil {
		nowMHz, widthMHz := p.settingsOf(at.Installed, band)
		if r := radioIn(at.Installed, band); r != nil && r.TxPowerDBm != nil {
			t.SetDBm, t.PowerKnown = *r.TxPowerDBm, true
		}
		if t.WidthKnown = widthMHz != nil; t.WidthKnown {
			// That it can go wider than it is set, only its hardware can tell.
			h.WidestMHz = 0
			widestMHz = max(*widthMHz, spectrum.WidestMHz(h, band))
		}
		if nowMHz != nil {
			c, allowed := t.Rules.Terms(spectrum.BlockOf(*nowMHz, *cmp.Or(widthMHz, &widestMHz)))
			for !allowed && !t.WidthKnown && c.WidthMHz > spectrum.NarrowestMHz {
				c, allowed = t.Rules.Terms(spectrum.BlockOf(*nowMHz, c.WidthMHz/2))
			}
			t.Now = &Tuning{c, t.SetDBm}
		}
		t.Pinned = p.pinned(at.Installed, band)
	}
	if t.Pinned && t.Now != nil {
		t.Options = []Tuning{t.within(t.Now.Channel, t.Now.LawDBm)}
	} else {
		t.listOptions(t.channels(widestMHz, h.WidthMHz))
	}
	slices.SortStableFunc(t.Options, func(a, b Tuning) int { return cmp.Or(a.WidthMHz-b.WidthMHz, t.preference(a)-t.preference(b)) })
	if len(t.Options) == 0 && t.Now != nil {
		t.Options = []Tuning{*t.Now}
	}
	t.Blocks = lists.Map(t.Options, func(o Tuning) spectrum.Block { return o.Block })
	return t
}

// channels lists the allowed blocks up to a width. One that holds the present channel keeps it as its primary.
func (t *Tuner) channels(widestMHz, statedMHz int) (channels []spectrum.Channel) {
	for widthMHz := spectrum.NarrowestMHz; widthMHz <= widestMHz; widthMHz *= 2 {
		for _, c := range t.Rules.Channels(widthMHz, widthMHz == statedMHz) {
			if t.Now != nil && !t.Rules.Unlisted(t.Now.Block) && c.Fills(spectrum.BlockOf(t.Now.PrimaryMHz, widthMHz)) {
				c.PrimaryMHz = t.Now.PrimaryMHz
			}
			channels = append(channels, c)
		}
	}
	return channels
}

// PredictedWidthMHz is the width that a radio's hops count on: what it is set to, or else what its hardware states.
func (p *Problem) PredictedWidthMHz(at Placement, band model.Band) int {
	if at.Installed != nil {
		if _, widthMHz := p.settingsOf(at.Installed, band); widthMHz != nil {
			return *widthMHz
		}
	}
	h, _ := p.HardwareOf(at).InBand(band)
	return max(spectrum.NarrowestMHz, h.WidthMHz)
}

// dense reports whether some floor has more traffic at 5 GHz than channels 36 to 64 can carry between them.
func (p *Problem) dense() bool {
	const mostMbps = 8 * 100
	byFloor := make([]float64, len(p.Site.Floors))
	for i := range p.Site.Zones {
		if z := &p.Site.Zones[i]; z.Band == model.Band5GHz {
			byFloor[z.Floor] += z.DemandMbps
		}
	}
	return slices.Max(byFloor) >= mostMbps
}

func (p *Problem) outdoor(at Placement) bool {
	if at.Installed != nil {
		return at.Installed.Outdoor
	}
	return p.Site.Candidates[at.Candidate].Outdoor
}

// ReportOf is what an installed AP says of its radio in a band, or nil.
func (p *Problem) ReportOf(ap *model.AP, band model.Band) *spectrum.Report {
	if i := slices.IndexFunc(p.Reports, func(r spectrum.Report) bool { return ap != nil && r.AP == ap.Name && r.Band == band }); i >= 0 {
		return &p.Reports[i]
	}
	return nil
}

func radioIn(ap *model.AP, band model.Band) *model.Radio {
	if i := slices.IndexFunc(ap.Radios, func(r model.Radio) bool { return r.Band == band }); i >= 0 {
		return &ap.Radios[i]
	}
	return nil
}

// settingsOf gives an installed radio's channel and width, as far as it or the site tells them.
func (p *Problem) settingsOf(ap *model.AP, band model.Band) (primaryMHz, widthMHz *int) {
	if r := radioIn(ap, band); r != nil {
		if widthMHz = r.WidthMHz; r.FrequencyMHz != nil {
			primaryMHz = new(int(math.Round(*r.FrequencyMHz)))
		}
	}
	if r := p.ReportOf(ap, band); r != nil {
		return &r.MHz, cmp.Or(r.WidthMHz, widthMHz)
	}
	return primaryMHz, widthMHz
}

// pinned reports whether an installed radio carries a link, or may be the other end of one.
// That end is on the same channel, and may have no agent to say so.
func (p *Problem) pinned(ap *model.AP, band model.Band) bool {
	linked := func(ap *model.AP) bool {
		r := p.ReportOf(ap, band)
		return r != nil && r.Linked || ap.Wireless && band == p.Site.Backhaul.Band
	}
	if linked(ap) {
		return true
	}
	ownMHz, _ := p.settingsOf(ap, band)
	for i := range p.Site.APs {
		if other := &p.Site.APs[i]; linked(other) {
			if otherMHz, _ := p.settingsOf(other, band); ownMHz == nil || otherMHz == nil || *ownMHz == *otherMHz {
				return true
			}
		}
	}
	return false
}
