package problem

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/clock"
)

const (
	// leastMarginDB is what every cell keeps in hand when a power is lowered, however well it was measured.
	leastMarginDB = 6
	// mostDownDB is the largest step down, and weakestPowerDBm the lowest power that is advised.
	mostDownDB, weakestPowerDBm = 6, 8
	// wellHeardDBm is the level at which an AP must still hear its weakest client, less the step down.
	wellHeardDBm = -70
)

// A spare is the signal that a radio could give up at one width.
type spare struct {
	coverageDB float64 // and still serve every cell that relies on it; negative if the width loses some
	comfortDB  float64 // and leave them a margin, and their bit rates too where there is traffic
}

// weakest is an AP's least signal among the cells of one zone that rely on it,
// as their first AP and as their second. It is +Inf where there are none.
type weakest struct {
	firstDBm, secondDBm float64
	marginDB            float64 // for the error of the prediction at the first of the two
}

// spareOf is what a radio has to spare, by width. Only an installed one has any, in
// the bands planned for: the search has counted on all that a new one gives.
func (ts *Tuners) spareOf(at Placement, band model.Band) func(widthMHz int) spare {
	p := ts.problem
	downDB := p.mostDownDB(at, band)
	if !slices.Contains(p.Bands, band) {
		return func(int) spare { return spare{math.Inf(1), downDB} }
	}
	byWidth := map[int]func() spare{}
	for _, widthMHz := range spectrum.WidthsMHz {
		byWidth[widthMHz] = sync.OnceValue(func() spare {
			s := ts.spareAt(at, band, widthMHz)
			s.comfortDB = min(s.comfortDB, downDB)
			return s
		})
	}
	return func(widthMHz int) spare { return byWidth[widthMHz]() }
}

// mostDownDB is how far a radio may be turned down, whatever the zones ask.
func (p *Problem) mostDownDB(at Placement, band model.Band) float64 {
	switch planned := slices.Contains(p.Bands, band); {
	case band == p.Site.Backhaul.Band && p.HasWirelessSpots(), at.Installed != nil && p.pinned(at.Installed, band):
		return 0
	case !planned && (at.Installed != nil || band != model.Band2GHz):
		// A new AP reaches further at 2.4 GHz than it was planned to. An installed
		// one may be there for something that the site does not describe.
		return 0
	}
	tx, _ := p.Radio(at, band)
	downDB := min(mostDownDB, tx.TxPowerDBm-weakestPowerDBm)
	if r := p.ReportOf(at.Installed, band); r != nil && len(r.ClientsDBm) > 0 {
		downDB = min(downDB, slices.Min(r.ClientsDBm)-wellHeardDBm)
	}
	return downDB
}

func (ts *Tuners) spareAt(at Placement, band model.Band, widthMHz int) spare {
	p, s := ts.problem, spare{math.Inf(1), math.Inf(1)}
	var served []weakest
	if at.Installed != nil {
		served = ts.weakest()[at.Installed]
	}
	planned := p.Device(at)
	h, _ := planned.Hardware.InBand(band)
	h.WidthMHz, h.Radios = widthMHz, nil
	retuned := planned
	retuned.Hardware = &h
	rates := h.Rates(p.Site.Client)
	for _, zone := range p.Zones {
		before := p.Thresholds(zone, planned)
		if zone.Band != band || math.IsInf(before.FirstDBm, 1) {
			continue
		}
		least, asked := weakest{before.FirstDBm, before.SecondDBm, leastMarginDB}, p.Thresholds(zone, retuned)
		if served != nil {
			least = served[zone.Index]
		}
		spareDB := math.Inf(1)
		if !math.IsInf(least.firstDBm, 1) {
			spareDB = least.firstDBm - max(asked.FirstDBm, before.FirstDBm) // Predictions do not count on a wider channel.
		}
		if !math.IsInf(least.secondDBm, 1) {
			spareDB = min(spareDB, least.secondDBm-asked.SecondDBm)
		}
		s.coverageDB, s.comfortDB = min(s.coverageDB, spareDB), min(s.comfortDB, spareDB-least.marginDB)
		if p.Demand != nil {
			s.comfortDB = min(s.comfortDB, least.firstDBm-p.Site.NoiseIn(band)-rates[len(rates)-1].SNRdB)
		}
	}
	if math.IsInf(s.coverageDB, 1) {
		s.comfortDB = 0 // It serves no zone, so it is there for something else.
	}
	return s
}

// weakestServed has each cell rely on its best installed AP, and for roaming on its two
// strongest. Each radio can then be changed with no regard to what the others do.
// Where time has run out it gives nothing, and no AP has anything to spare.
func (p *Problem) weakestServed(installed []*AP, pace *clock.Clock) map[*model.AP][]weakest {
	served, fields := map[*model.AP][]weakest{}, make([]Fields, len(installed))
	for _, ap := range installed {
		served[ap.Installed] = slices.Repeat([]weakest{{math.Inf(1), math.Inf(1), leastMarginDB}}, len(p.Zones))
	}
	for _, zone := range p.Zones {
		cells := make([]reliance, len(zone.Cells))
		for k, ap := range installed {
			if pace.Late() {
				return nil
			}
			d := p.Device(ap.Placement)
			asked := p.Thresholds(zone, d)
			zone.eachHit(ap.AllRows(), func(cell int) {
				if fields[k] == nil {
					fields[k] = p.FieldsOf(d)
				}
				to := p.Site.ClientAt(zone.Floor, zone.Cells[cell])
				lossDB, _ := p.LossDB(fields[k][zone.BandIndex], to, model.NoLimit)
				cells[cell].hear(heard{int32(k + 1), p.SignalDBm(d.Radios[zone.BandIndex], to, lossDB)}, asked)
			})
		}
		edges := map[int32]int{} // the weakest cell that relies on each AP
		for i, c := range cells {
			for rank, h := range []heard{c.first, c.roaming[0], c.roaming[1]} {
				if h.from == 0 {
					continue
				}
				if w := &served[installed[h.from-1].Installed][zone.Index]; rank > 0 {
					w.secondDBm = min(w.secondDBm, h.dBm)
				} else if h.dBm < w.firstDBm {
					w.firstDBm, edges[h.from-1] = h.dBm, i
				}
			}
		}
		for k, cell := range edges {
			u := model.UncertaintyOf(fields[k][zone.BandIndex], p.Site.ClientAt(zone.Floor, zone.Cells[cell]))
			served[installed[k].Installed][zone.Index].marginDB = marginFor(u)
		}
	}
	return served
}

// marginFor covers a prediction's optimism, and all but the worst fifteenth of the
// errors that a whole room shares. For table values that makes 19 dB.
func marginFor(u model.Uncertainty) float64 {
	return max(leastMarginDB, u.OptimismDB+1.5*math.Sqrt(u.SiteDB*u.SiteDB+u.RadioDB*u.RadioDB+u.PlaceDB*u.PlaceDB+u.PatchDB*u.PatchDB))
}

// eachHit visits the zone's cells that some rows hit, as a first AP or as a second.
func (z *Zone) eachHit(rows bitset.Sparse, visit func(cell int)) {
	wordsPerBlock := int32(1)
	if z.Group.Paired {
		wordsPerBlock = 2
	}
	for _, e := range rows {
		// The rows for a second AP come last in a block, and hold those for the first.
		if offset := e.Word - z.Group.First; offset >= 0 && e.Word < z.Group.End && offset%wordsPerBlock == wordsPerBlock-1 {
			for rest := e.Bits; rest != 0; rest &= rest - 1 {
				visit(int(offset/wordsPerBlock)<<6 | bits.TrailingZeros64(rest))
			}
		}
	}
}

// A reliance is the APs that one cell relies on.
type reliance struct {
	first   heard
	roaming [2]heard // the stronger first
}

type heard struct {
	from int32 // counts the APs from 1
	dBm  float64
}

func (h heard) beats(other heard) bool { return other.from == 0 || h.dBm > other.dBm }

func (r *reliance) hear(h heard, asked Thresholds) {
	if h.dBm >= asked.FirstDBm && h.beats(r.first) {
		r.first = h
	}
	switch {
	case h.dBm < asked.SecondDBm:
	case h.beats(r.roaming[0]):
		r.roaming = [2]heard{h, r.roaming[0]}
	case h.beats(r.roaming[1]):
		r.roaming[1] = h
	}
}
