package solver

import (
	"math"

	"github.com/apscout/apscout/solver/internal/parallel"
)

// A reception is what some APs give a cell.
type reception struct {
	// In dB: the best margin over the zone's threshold, and the two best over its
	// threshold for a second AP.
	first  float64
	second [2]float64
	worth  float64 // their best under an objective
}

// receptionOfInstalled is by zone and cell. Every move needs it, and the
// measured maps of installed APs are the slowest to read.
func (j *job) receptionOfInstalled() [][]reception {
	silence := reception{first: math.Inf(-1), second: [2]float64{math.Inf(-1), math.Inf(-1)}}
	if j.objective != nil {
		silence.worth = j.objective.least
	}
	type block struct{ zone, from int }
	const blockCells = 2048
	var blocks []block
	all := make([][]reception, len(j.grid.zones))
	for i := range all {
		all[i] = make([]reception, len(j.grid.zones[i].cells))
		for from := 0; from < len(all[i]); from += blockCells {
			blocks = append(blocks, block{i, from})
		}
	}
	parallel.Each(len(blocks), func(i int) {
		b, v := blocks[i], &view{job: j, aim: aim{belowDB: loosely.belowDB, objective: j.objective != nil}}
		zone := &j.grid.zones[b.zone]
		for _, point := range zone.cells[b.from:min(b.from+blockCells, len(zone.cells))] {
			v.cells = append(v.cells, viewCell{b.zone, j.site.ClientAt(zone.Floor, point), silence})
		}
		for _, ap := range j.installed {
			v.add(ap.device)
		}
		for k, c := range v.cells {
			all[b.zone][b.from+k] = c.reception
		}
	})
	return all
}

// hear adds an AP's signal to a cell.
func (c *reception) hear(signalDBm float64, t thresholds) {
	c.first = max(c.first, signalDBm-t.firstDBm)
	margin := signalDBm - t.secondDBm
	c.second = [2]float64{max(c.second[0], margin), max(c.second[1], min(c.second[0], margin))}
}
