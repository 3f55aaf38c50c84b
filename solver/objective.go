package solver

import (
	"math"
	"slices"
	"sync"

	"github.com/apscout/apscout/model"
)

const (
	objectiveCoverage  = "coverage"
	objectiveRate      = "rate"
	objectiveShortfall = "shortfall"
	objectivePathLoss  = "path-loss"

	// A cell that no AP reaches counts as these, so that the means stay finite.
	worstShortfallDB = 60
	worstPathLossDB  = 140

	// scoredCells is about the most that a score is worked out on.
	scoredCells = 12000
)

// Objectives lists the values of [Options.Objective], the default first:
//
//   - coverage: the weighted share of cells that get what their zone asks.
//   - rate: the weighted mean bit rate (Kazakovtsev).
//   - shortfall: the weighted mean of the dB by which cells miss their zone's minimum (He et al.).
//   - path-loss: half the weighted mean path loss plus half the worst (Sherali's minisum and minimax).
func Objectives() []string {
	return []string{objectiveCoverage, objectiveRate, objectiveShortfall, objectivePathLoss}
}

// An objective, other than coverage, gives each cell the worth of its best AP.
// More is always better here: a loss is a negative worth.
type objective struct {
	j    *job
	name string
	// least is the worth of a cell that no AP reaches.
	least  float64
	cells  []sampleCell
	given  []float32 // by cell: from the installed APs
	worths sync.Map  // by placement
}

// newObjective returns nil for coverage.
func (j *job) newObjective() *objective {
	least, ok := map[string]float64{objectiveRate: 0, objectiveShortfall: -worstShortfallDB, objectivePathLoss: -worstPathLossDB}[j.options.Objective]
	if !ok {
		return nil
	}
	o := &objective{j: j, name: j.options.Objective, least: least, cells: j.grid.sampleCells(j.site, scoredCells)}
	o.given = slices.Repeat([]float32{float32(least)}, len(o.cells))
	for _, ap := range j.installed {
		raise(o.given, o.worthsOn(o.cells, j.fieldsOf(ap.device), []device{ap.device})[0])
	}
	return o
}

func raise(worths, to []float32) {
	for i, worth := range to {
		worths[i] = max(worths[i], worth)
	}
}

// cellWorth gives the worth of a cell of some zone from a device's signal and
// path loss there, both after any margin. It is nil where the device lacks the
// zone's band. A signal under weakestDBm is worth the least.
func (o *objective) cellWorth(zone *gridZone, d device) (worth func(signalDBm, lossDB float64) float64, weakestDBm float64) {
	tx, site := d.radios[zone.band], o.j.site
	if tx == nil {
		return nil, math.Inf(1)
	}
	switch o.name {
	case objectiveRate:
		radio, _ := d.hardware.InBand(zone.Band)
		rates, noiseDBm := radio.Rates(site.Client), site.NoiseIn(zone.Band)
		if site.Client.TxPowerDBm != nil {
			noiseDBm += max(0, radio.TxPowerDBm-*site.Client.TxPowerDBm)
		}
		return func(signalDBm, _ float64) float64 { return rates.Mbps(signalDBm - noiseDBm) }, noiseDBm + rates[0].SNRdB
	case objectiveShortfall:
		needDBm := site.NeedDBm(zone.Zone, *d.hardware)
		return func(signalDBm, _ float64) float64 { return max(o.least, min(0, signalDBm-needDBm)) }, needDBm + o.least
	}
	weakestDBm = peakEIRPdBm(tx) + site.Client.GainDBi - site.Propagation.FadeMarginDB + o.least
	return func(_, lossDB float64) float64 { return max(o.least, -lossDB) }, weakestDBm
}

// worthsOn gives the worth of some cells from each of some devices on one spot.
func (o *objective) worthsOn(cells []sampleCell, fields []model.Field, devices []device) [][]float32 {
	site := o.j.site
	lossless := site.Client.GainDBi - site.Propagation.FadeMarginDB
	all, rules := make([][]float32, len(devices)), make([]func(float64, float64) float64, len(devices))
	for k := range all {
		all[k] = slices.Repeat([]float32{float32(o.least)}, len(cells))
	}
	zone, band, limitDB := -1, 0, 0.0
	for i, cell := range cells {
		if cell.zone != zone {
			zone, band, limitDB = cell.zone, o.j.grid.zones[cell.zone].band, math.Inf(-1)
			for k, d := range devices {
				var weakestDBm float64
				rules[k], weakestDBm = o.cellWorth(&o.j.grid.zones[zone], d)
				limitDB = max(limitDB, peakEIRPdBm(d.radios[band])+lossless-weakestDBm+1e-6)
			}
		}
		if math.IsInf(limitDB, -1) {
			continue
		}
		lossDB := fields[band].LossDB(cell.at, limitDB)
		if lossDB > limitDB {
			continue
		}
		lossDB += o.j.marginDB(fields[band], cell.at)
		for k, d := range devices {
			if tx := d.radios[band]; tx != nil {
				all[k][i] = float32(rules[k](tx.TxPowerDBm+site.GainDBi(tx, cell.at)+lossless-lossDB, lossDB))
			}
		}
	}
	return all
}

// worthsOf is one new AP's worth in each of the objective's cells. It is
// remembered, and safe for concurrent use.
func (o *objective) worthsOf(p placement) []float32 {
	if worths, ok := o.worths.Load(p); ok {
		return worths.([]float32)
	}
	worths := o.freshWorths(p)
	o.worths.Store(p, worths)
	return worths
}

func (o *objective) freshWorths(p placement) []float32 {
	return o.worthsOn(o.cells, o.j.fieldsAt(p.at), []device{o.j.device(p)})[0]
}

// with is each cell's worth with some new APs beside the installed ones.
func (o *objective) with(aps []placement) []float32 {
	worths := slices.Clone(o.given)
	for _, p := range aps {
		raise(worths, o.worthsOf(p))
	}
	return worths
}

// merit sums up the cells' worths, each the better of two.
func (o *objective) merit(worths, others []float32) float64 {
	sum, weight, worst := 0.0, 0.0, math.Inf(1)
	for i, cell := range o.cells {
		if worth := float64(max(worths[i], others[i])); cell.weight > 0 {
			sum, weight, worst = sum+worth*float64(cell.weight), weight+float64(cell.weight), min(worst, worth)
		}
	}
	if o.name == objectivePathLoss {
		return (sum/weight + worst) / 2
	}
	return sum / weight
}

// meritOf is the worth of a design, rounded so that no plan is listed for a
// gain too small to show.
func (o *objective) meritOf(aps []placement) float64 {
	return math.Round(o.merit(o.with(aps), o.given)*1000) / 1000
}
