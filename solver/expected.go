package solver

import (
	"math"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/chance"
	"github.com/apscout/apscout/solver/internal/parallel"
)

// patchM is about how far an error of prediction holds indoors: a room or two.
const patchM = 8

// A sampleCell stands for a run of a zone's cells.
type sampleCell struct {
	at     model.Position
	zone   int
	weight int64
}

// sampleCells picks about so many cells, evenly over each zone, zone by zone.
func (g *grid) sampleCells(site *model.Site, about int) []sampleCell {
	stride := (g.cells + about - 1) / about
	var sample []sampleCell
	for i := range g.zones {
		z := &g.zones[i]
		for first := 0; first < len(z.cells); first += stride {
			run := z.cells[first:min(first+stride, len(z.cells))]
			// The same place in every run would favour the corners of the curve's squares.
			pick := int(uint32(first) * 0x9e3779b9 >> 8 % uint32(len(run)))
			sample = append(sample, sampleCell{site.ClientAt(z.Floor, run[pick]), i, z.group.Weight * int64(len(run))})
		}
	}
	return sample
}

// An outlook is the simulated worlds in which one device serves each sample cell.
type outlook []cellOutlook

type cellOutlook struct {
	serves chance.Worlds
	cell   int32
	// second is set on an entry that is for the zone's second signal instead.
	second bool
}

func (j *job) outlook(d device, sample []sampleCell, errors *chance.Errors) outlook {
	var o outlook
	fields, zone := j.fieldsOf(d), -1
	var asked thresholds
	for i, cell := range sample {
		z := &j.grid.zones[cell.zone]
		if cell.zone != zone {
			zone, asked = cell.zone, j.thresholds(z, d)
		}
		if math.IsInf(asked.leastDBm, 1) {
			continue
		}
		const hopelessDB = 36 // three times the widest sigma in practice
		tx, field := d.radios[z.band], fields[z.band]
		lossless := j.site.Client.GainDBi - j.site.Propagation.FadeMarginDB
		limitDB := peakEIRPdBm(tx) + lossless - asked.leastDBm + hopelessDB
		lossDB := field.LossDB(cell.at, limitDB)
		if lossDB > limitDB {
			continue
		}
		signalDBm, sigmaDB := tx.TxPowerDBm+j.site.GainDBi(tx, cell.at)+lossless-lossDB, max(field.SigmaDB(cell.at), 1e-9)
		source, patch := squareOf(tx.Position, 1), squareOf(cell.at, max(patchM, 4*j.site.CellM))
		for k, needDBm := range [...]float64{asked.firstDBm, asked.secondDBm} {
			if margin := (signalDBm - needDBm) / sigmaDB * chance.Sigma; margin > -chance.Reach {
				o = append(o, cellOutlook{errors.Holds(int32(min(margin, chance.Reach)), source, patch), int32(i), k == 1})
			}
		}
	}
	return o
}

// squareOf numbers the squares of a grid, so that near ones differ.
func squareOf(p model.Position, sideM float64) uint32 {
	return uint32(int64(math.Floor(p.Point.X/sideM))*0x3779b1 + int64(math.Floor(p.Point.Y/sideM))*0x2545f5 + int64(p.Floor)*0x1b8735)
}

// expectations gives each design's coverage once the model's errors are allowed
// for. Past the deadline it leaves out all but the best design's.
func (j *job) expectations(front []*verdict, best *verdict) []*Range {
	cells := j.clock.affordable(max(1000, min(j.grid.cells/25, 4000)), len(j.installed)+len(best.aps))
	sample, errors := j.grid.sampleCells(j.site, cells), chance.NewErrors()
	devices, index := []device{}, map[placement]int{}
	for _, installed := range j.installed {
		devices = append(devices, installed.device)
	}
	essential := 0
	for _, v := range append([]*verdict{best}, front...) {
		for _, p := range v.aps {
			if _, seen := index[p]; !seen {
				index[p], devices = len(devices), append(devices, j.device(p))
			}
		}
		if v == best && essential == 0 {
			essential = len(devices)
		}
	}
	outlooks, known := make([]outlook, len(devices)), make([]bool, len(devices))
	parallel.Each(len(devices), func(i int) {
		if i < essential || !j.clock.late() {
			outlooks[i], known[i] = j.outlook(devices[i], sample, errors), true
		}
	})

	ranges := make([]*Range, len(front))
	parallel.Each(len(front), func(i int) {
		used := append([]outlook{}, outlooks[:len(j.installed)]...)
		for _, p := range front[i].aps {
			if used = append(used, outlooks[index[p]]); !known[index[p]] {
				return
			}
		}
		ranges[i] = j.expectation(sample, used)
	})
	return ranges
}

func (j *job) expectation(sample []sampleCell, outlooks []outlook) *Range {
	cells := make([]struct{ first, once, twice chance.Worlds }, len(sample))
	for _, o := range outlooks {
		for _, entry := range o {
			if c := &cells[entry.cell]; entry.second {
				c.once, c.twice = c.once.Or(entry.serves), c.twice.Or(c.once.And(entry.serves))
			} else {
				c.first = c.first.Or(entry.serves)
			}
		}
	}
	var tally chance.Tally
	for i, c := range cells {
		if j.grid.zones[sample[i].zone].group.Paired {
			c.first = c.first.And(c.twice)
		}
		tally.Add(sample[i].weight, c.first)
	}
	// More digits would claim more than the simulation knows.
	mean, low, high := tally.Share()
	return &Range{Mean: math.Round(mean*1000) / 1000, Low: math.Floor(low*1000) / 1000, High: math.Ceil(high*1000) / 1000}
}
