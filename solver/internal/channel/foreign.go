package channel

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
)

const (
	foreignActivity   = 0.5  // a stranger's network counts as half of one of ours: many are idle
	sameRadioDB       = 4    // one radio's networks are heard within this of each other
	unscannedShare    = 0.5  // of a listener's own crowd, which a new radio expects where none has looked
	minListenerWeight = 0.01 // a listener out of earshot is still better than none
)

// A crowd is the foreign contenders that one radio has heard, summed by their blocks.
type crowd []crowdedBlock

type crowdedBlock struct {
	spectrum.Block
	contenders float64
}

func crowdOf(networks []spectrum.Network) (c crowd) {
	type radio struct {
		mhz    int
		middle string
	}
	levelsDBm, byBlock := map[radio][]float64{}, map[spectrum.Block]float64{}
	for _, n := range networks {
		// Vendors make a radio's further BSSIDs by changing the first or the last byte.
		if len(n.BSSID) == len("00:00:00:00:00:00") {
			key := radio{n.PrimaryMHz, n.BSSID[3:14]}
			if slices.ContainsFunc(levelsDBm[key], func(dBm float64) bool { return math.Abs(dBm-n.RSSIdBm) <= sameRadioDB }) {
				continue
			}
			levelsDBm[key] = append(levelsDBm[key], n.RSSIdBm)
		}
		byBlock[spectrum.Block{LowMHz: n.LowMHz, WidthMHz: n.WidthMHz}] += foreignActivity * contention(levelOf(n.RSSIdBm)).Float()
	}
	for block, contenders := range byBlock {
		c = append(c, crowdedBlock{block, contenders})
	}
	slices.SortFunc(c, func(a, b crowdedBlock) int { return cmp.Or(a.LowMHz-b.LowMHz, a.WidthMHz-b.WidthMHz) })
	return c
}

func (c crowd) on(b spectrum.Block) (contenders float64) {
	for _, other := range c {
		contenders += other.contenders * b.Clash(other.Block)
	}
	return contenders
}

type listening struct {
	report *spectrum.Report
	block  spectrum.Block
}

// A hearing is what a radio knows of the foreign contenders on a block.
type hearing struct {
	heard float64
	// feared is the crowd on its own channel, where it has not scanned the block lately: silence there says nothing.
	feared float64
}

// hearingOf is for a radio that reports.
func (s *Sample) hearingOf(r *Radio, b spectrum.Block) hearing {
	h, known := s.heard[listening{r.Report, b}]
	if known {
		return h
	}
	c, known := s.crowds[r.Report]
	if !known {
		c = crowdOf(r.Report.Foreign)
		s.crowds[r.Report] = c
	}
	if h.heard = c.on(b); !r.Report.Scanned(b) {
		h.feared = c.on(*r.Now)
	}
	s.heard[listening{r.Report, b}] = h
	return h
}

// foreignOn is how many foreign contenders radio i has on a block. A radio that reports is promised no
// gain from a channel that it has not seen. One that does not, such as a new one, goes by those near it.
func (n *Network) foreignOn(i int, b spectrum.Block) float64 {
	if n.radios[i].Report != nil {
		h := n.sample.hearingOf(&n.radios[i], b)
		return max(h.heard, h.feared)
	}
	total, weights := 0.0, 0.0
	for j := range n.radios {
		if n.radios[j].Report != nil {
			h, weight := n.sample.hearingOf(&n.radios[j], b), minListenerWeight+n.hears[i][j]
			total, weights = total+weight*max(h.heard, unscannedShare*h.feared), weights+weight
		}
	}
	return total / max(weights, minListenerWeight)
}

// Unscanned lists the channels that a radio might flee a crowd to, had it looked at them lately.
func (n *Network) Unscanned(i int, on spectrum.Block) (primariesMHz []int) {
	r := &n.radios[i]
	if r.Report == nil || n.foreignOn(i, on) < foreignActivity {
		return nil
	}
	for _, c := range r.Options {
		if c.WidthMHz == r.Options[0].WidthMHz && !c.Overlaps(on) && !r.Report.Scanned(c.Block) {
			primariesMHz = append(primariesMHz, c.PrimaryMHz)
		}
	}
	slices.Sort(primariesMHz)
	return primariesMHz
}
