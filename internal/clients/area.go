// Package clients sets what agents saw of a network's real clients beside its
// site: it checks the map against them, plans for their load, and says whether
// a change did them good.
//
// An AP whose clients contradict the map is weaker by the whole gap in the sampled worlds, and any
// other AP by half the mean gap. Predicted coverage stays as it is, and clients that cling to a far AP
// do not count. For the load, each AP's busiest ten minutes are spread over the area that it serves.
package clients

import (
	"math"

	"github.com/apscout/apscout/model"
)

// mostLinks bounds the work of [areasOf] on a large site.
const mostLinks = 200_000

// A place stands for some of a zone's cells.
type place struct {
	zone  int
	cells float64
	// lossDB is from its AP, less the AP's antenna gain.
	lossDB float64
}

// areasOf gives each AP, by its name, the places where the map has it as the strongest in a band.
func areasOf(site *model.Site, predictor model.Predictor, band model.Band, wanted func(*model.Zone) bool) map[string][]place {
	var radios []model.Transmitter
	var fields []model.Field
	for i := range site.APs {
		if tx, serves := site.APs[i].Transmitter(band); serves {
			radios, fields = append(radios, tx), append(fields, predictor.From(tx))
		}
	}
	areas := map[string][]place{}
	for index := range site.Zones {
		zone := &site.Zones[index]
		if len(radios) == 0 || !wanted(zone) {
			continue
		}
		cells := zone.Cells(site.CellM)
		count := min(len(cells), 500, max(10, mostLinks/len(radios)/len(site.Zones)))
		for i := range count {
			at := site.ClientAt(zone.Floor, cells[i*(len(cells)/count)+i*(len(cells)%count)/count])
			best, bestDBm := 0, math.Inf(-1)
			for k := range radios {
				sentDBm := radios[k].TxPowerDBm + site.GainDBi(&radios[k], at)
				if signalDBm := sentDBm - fields[k].LossDB(at, min(sentDBm-bestDBm, model.NoLimit)); signalDBm > bestDBm {
					best, bestDBm = k, signalDBm
				}
			}
			name := radios[best].AP
			areas[name] = append(areas[name], place{index, float64(len(cells)) / float64(count), radios[best].TxPowerDBm - bestDBm})
		}
	}
	return areas
}
