package solver

import (
	"math"
	"math/bits"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
)

// marginDB is what the chosen confidence takes off a prediction.
func (j *job) marginDB(field model.Field, to model.Position) float64 {
	if j.sigmas == 0 {
		return 0
	}
	return j.sigmas * field.SigmaDB(to)
}

// A footprint is what one device serves.
type footprint struct {
	// comfort are the cells that it serves with 1 to 8 dB to spare, the figure
	// changing from cell to cell: their number then grows smoothly with the
	// margin, for one bit a cell.
	rows, comfort bitset.Sparse
}

// thresholds are the signals that one zone asks of one device.
type thresholds struct{ firstDBm, secondDBm, leastDBm float64 }

func (j *job) thresholds(zone *gridZone, d device) thresholds {
	t := thresholds{firstDBm: math.Inf(1), secondDBm: math.Inf(1)}
	if d.radios[zone.band] != nil {
		if t.firstDBm = j.site.NeedDBm(zone.Zone, *d.hardware); zone.SecondSignalDBm != nil {
			// The first AP can be no weaker than the second.
			t.firstDBm, t.secondDBm = max(t.firstDBm, *zone.SecondSignalDBm), *zone.SecondSignalDBm
		}
	}
	t.leastDBm = min(t.firstDBm, t.secondDBm)
	return t
}

// trace finds the footprints of some devices on one spot. It leaves out the
// cells in skip, which may be nil.
func (j *job) trace(fields []model.Field, devices []device, skip bitset.Dense) []footprint {
	site := j.site
	prints, asked := make([]footprint, len(devices)), make([]thresholds, len(devices))
	var b blockPaths
	for i := range j.grid.zones {
		zone := &j.grid.zones[i]
		limitDB, field := math.Inf(-1), fields[zone.band]
		for k, d := range devices {
			asked[k] = j.thresholds(zone, d)
			limitDB = max(limitDB, peakEIRPdBm(d.radios[zone.band])+site.Client.GainDBi-site.Propagation.FadeMarginDB-asked[k].leastDBm+1e-6)
		}
		if math.IsInf(limitDB, -1) {
			continue
		}
		for _, block := range zone.blocks {
			wanted := uint64(1)<<len(block.cells) - 1
			if skip != nil {
				wanted &^= skip[block.word]
			}
			b.block, b.floor, b.reached, b.aimed = block, zone.Floor, 0, false
			for ; wanted != 0; wanted &= wanted - 1 {
				cell := bits.TrailingZeros64(wanted)
				to := site.ClientAt(zone.Floor, block.cells[cell])
				if lossDB := field.LossDB(to, limitDB); lossDB <= limitDB {
					b.reached |= 1 << cell
					b.lossDB[cell] = lossDB + j.marginDB(field, to)
				}
			}
			for k, d := range devices {
				if tx := d.radios[zone.band]; tx != nil && b.reached != 0 {
					b.mark(site, tx, d.slackDeg, asked[k], &prints[k])
				}
			}
		}
	}
	return prints
}

// blockPaths are the paths from one spot to the cells of a block that it may reach.
type blockPaths struct {
	block
	floor              int
	reached            uint64
	lossDB, azimuthDeg [64]float64
	aimed              bool // the azimuths are filled in
}

// mark adds the block's cells to a radio's footprint. The signal is that of
// [model.Site.SignalDBm].
func (b *blockPaths) mark(site *model.Site, tx *model.Transmitter, slackDeg float64, asked thresholds, f *footprint) {
	uniform := tx.Antenna.Uniform()
	// A flat beam's gain follows from the azimuth, which all directions on a spot share.
	flat := !uniform && tx.TiltDeg == 0 && tx.Antenna.Pattern == nil && tx.Antenna.VerticalBeamwidthDeg == 0
	for rest := b.reached; flat && !b.aimed && rest != 0; rest &= rest - 1 {
		cell := bits.TrailingZeros64(rest)
		b.azimuthDeg[cell] = tx.Position.Point.AzimuthDeg(b.cells[cell])
	}
	b.aimed = b.aimed || flat

	peakDBm := tx.TxPowerDBm + tx.Antenna.GainDBi + site.Client.GainDBi
	var first, second, comfort uint64
	for rest := b.reached; rest != 0; rest &= rest - 1 {
		cell := bits.TrailingZeros64(rest)
		signalDBm := peakDBm - b.lossDB[cell] - site.Propagation.FadeMarginDB
		switch {
		case signalDBm < asked.leastDBm:
			continue
		case uniform:
		case flat && b.cells[cell] != tx.Position.Point:
			offDeg := math.Abs(withinHalfTurn(b.azimuthDeg[cell] - tx.AzimuthDeg))
			signalDBm += tx.Antenna.GainAtDBi(max(0, offDeg-slackDeg)) - tx.Antenna.GainDBi
		case slackDeg > 0: // no direction beats the peak
		default:
			signalDBm += site.GainDBi(tx, site.ClientAt(b.floor, b.cells[cell])) - tx.Antenna.GainDBi
		}
		if signalDBm >= asked.firstDBm {
			first |= 1 << cell
			if signalDBm >= asked.firstDBm+float64(1+cell*3%8) {
				comfort |= 1 << cell
			}
		}
		if signalDBm >= asked.secondDBm {
			second |= 1 << cell
		}
	}
	if first != 0 {
		f.rows = append(f.rows, bitset.Entry{Bits: first, Word: b.word})
	}
	if second != 0 {
		f.rows = append(f.rows, bitset.Entry{Bits: second, Word: b.word + 1})
	}
	if comfort != 0 {
		f.comfort = append(f.comfort, bitset.Entry{Bits: comfort, Word: b.word})
	}
}

// withinHalfTurn spares the antenna a slow remainder.
func withinHalfTurn(deg float64) float64 {
	switch {
	case deg > 180:
		return deg - 360
	case deg < -180:
		return deg + 360
	}
	return deg
}

// wholeFootprint is everything that one device hits.
func (j *job) wholeFootprint(d device) footprint { return j.trace(j.fieldsOf(d), []device{d}, nil)[0] }
