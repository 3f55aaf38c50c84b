package channel

import (
	"math"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

const (
	// leastCoverageGain is the share of the site that makes raising a power worth the bother.
	leastCoverageGain = 0.005
	// leastRelief is the fall in contenders, over all radios, that makes lowering one worth it.
	leastRelief = 0.3
)

// Coverage marks the cells that some radios serve.
type Coverage struct {
	sample *Sample
	cells  []bool
}

// NewCoverage starts with none.
func (s *Sample) NewCoverage() *Coverage { return &Coverage{s, make([]bool, len(s.cells))} }

// Add counts one more radio.
func (c *Coverage) Add(tx model.Transmitter, h *model.Hardware) {
	c.eachNew(tx, h, func(cell int) { c.cells[cell] = true })
}

func (c *Coverage) eachNew(tx model.Transmitter, h *model.Hardware, visit func(cell int)) {
	s := c.sample
	var zone *model.Zone
	var need level
	for i, signal := range s.signals(tx) {
		if s.cells[i].zone != zone {
			zone = s.cells[i].zone
			need = levelOf(s.site.NeedAtPowerDBm(zone, *h, tx.TxPowerDBm) + s.site.Propagation.FadeMarginDB)
		}
		if zone.Band == tx.Band && !c.cells[i] && signal >= need {
			visit(i)
		}
	}
}

// Raise turns up a radio that has been added, as far as some power and the leak limits allow.
// It gives the share of the site that this adds, or 0 where that is not worth it.
func (c *Coverage) Raise(tx model.Transmitter, h *model.Hardware, mostDBm float64) (toDBm, gain float64) {
	fromDBm := tx.TxPowerDBm
	tx.TxPowerDBm = math.Floor(min(mostDBm, c.sample.maxPowerWithinLeakLimits(tx)))
	c.eachNew(tx, h, func(cell int) { gain += c.sample.cells[cell].weight.Float() })
	if gain < leastCoverageGain || tx.TxPowerDBm <= fromDBm {
		return fromDBm, 0
	}
	c.Add(tx, h)
	return tx.TxPowerDBm, gain
}

func (s *Sample) maxPowerWithinLeakLimits(tx model.Transmitter) float64 {
	const mostCells = 20_000
	maxDBm, field := math.Inf(1), s.predictor.From(tx)
	for _, limit := range s.site.LeakLimits {
		cellM := s.site.CellM
		for limit.Polygon.CellsAtMost(cellM) > mostCells {
			cellM *= 2
		}
		for _, p := range limit.Polygon.Cells(cellM) {
			levelDBm := s.site.SignalDBm(&tx, field, s.site.ClientAt(limit.Floor, p)) + s.site.Propagation.FadeMarginDB
			maxDBm = min(maxDBm, tx.TxPowerDBm+limit.MaxSignalDBm-levelDBm)
		}
	}
	return maxDBm
}

// TurnDown takes a radio to be some dB weaker from now on. Its clients are taken to stay with it.
func (n *Network) TurnDown(j int, downDB float64) {
	n.radios[j].Tx.TxPowerDBm -= downDB
	levels := n.sample.signals(n.radios[j].Tx)
	for i := range n.radios {
		if i != j {
			n.hears[i][j] = n.chanceOfHearing(i, levels, 0)
		}
	}
}

// Relief is how many fewer contenders the others would have in all, were a radio
// some dB weaker. It is 0 where that is not worth it.
func (n *Network) Relief(blocks []spectrum.Block, j int, downDB float64) (relief float64) {
	levels, down := n.sample.signals(n.radios[j].Tx), levelOf(downDB)
	for i := range n.radios {
		if clash := blocks[i].Clash(blocks[j]); i != j && clash > 0 {
			relief += clash * (n.hears[i][j] - n.chanceOfHearing(i, levels, down))
		}
	}
	if relief < leastRelief {
		return 0
	}
	return relief
}
