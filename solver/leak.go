package solver

import (
	"math"

	"github.com/apscout/apscout/model"
)

// A leakPoint is a cell of a region that new APs must not reach too strongly.
type leakPoint struct {
	at    model.Position
	limit *model.LeakLimit
}

func leakPoints(site *model.Site) []leakPoint {
	var points []leakPoint
	for i := range site.LeakLimits {
		limit := &site.LeakLimits[i]
		for _, p := range limit.Polygon.Cells(site.CellM) {
			points = append(points, leakPoint{site.ClientAt(limit.Floor, p), limit})
		}
	}
	return points
}

// A leak is how a device breaks the limits.
type leak struct {
	limit        *model.LeakLimit // the one that needs the lowest power; nil where it breaks none
	mostPowerDBm float64          // that power
	excessDB     float64          // the most by which any is broken
}

// leaksOf checks some devices on one spot, in each band planned for. The fade
// margin is not taken off, since here a weaker signal is the hopeful guess.
func (j *job) leaksOf(fields []model.Field, devices []device) []leak {
	leaks := make([]leak, len(devices))
	for band, field := range fields {
		if field == nil {
			continue
		}
		peakDBm := math.Inf(-1)
		for _, d := range devices {
			peakDBm = max(peakDBm, peakEIRPdBm(d.radios[band]))
		}
		for _, point := range j.leaks {
			allowedDB := point.limit.MaxSignalDBm - j.site.Client.GainDBi - j.marginDB(field, point.at)
			allowedDB += field.LossDB(point.at, peakDBm-allowedDB)
			for i, d := range devices {
				tx := d.radios[band]
				if peakEIRPdBm(tx)-allowedDB <= 0 {
					continue
				}
				if excessDB := tx.TxPowerDBm + j.site.GainDBi(tx, point.at) - allowedDB; excessDB > 0 {
					l := &leaks[i]
					if powerDBm := tx.TxPowerDBm - excessDB; l.limit == nil || powerDBm < l.mostPowerDBm {
						l.limit, l.mostPowerDBm = point.limit, powerDBm
					}
					l.excessDB = max(l.excessDB, excessDB)
				}
			}
		}
	}
	return leaks
}

// withinLeakLimits keeps those placements on one spot that break no limit. Where
// the hardware allows, it turns their power down to a whole dBm that does not.
func (j *job) withinLeakLimits(fields []model.Field, placements []placement) []placement {
	if len(j.leaks) == 0 {
		return placements
	}
	var kept []placement
	for i, l := range j.leaksOf(fields, j.devices(placements)) {
		p := placements[i]
		if l.limit != nil {
			least := j.site.Hardware[p.hardware].MinTxPowerDBm
			if least == nil || l.mostPowerDBm < *least {
				continue
			}
			p.maxPowerDBm = max(*least, math.Floor(l.mostPowerDBm))
		}
		kept = append(kept, p)
	}
	return kept
}
