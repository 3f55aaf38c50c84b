package recommend

import (
	"math"
	"slices"

	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/parallel"
	"github.com/apscout/apscout/solver/internal/problem"
)

// Removals are installed APs that can all go together.
type Removals struct {
	APs problem.Design
	Rearrangement
}

const (
	// removalChance is high, since a needless AP costs little and a hole a lot.
	removalChance = 97
	// mostLostCoverage is the share of the site that removals may leave unserved on paper,
	// and mostLostOverlap the share that they may leave with no second AP to roam to.
	mostLostCoverage, mostLostOverlap = 0.005, 0.1
	// roamingDB is how much weaker than a zone's minimum an AP may be, and still be found by a roaming client.
	roamingDB = 8
	// mostClients is what one AP may be left with.
	mostClients = 25
)

// removals takes out the measured APs that do least good, while the rest are all but sure to do.
func (a *adviser) removals() *Removals {
	p, least := a.problem, max(removalChance, a.Chance)
	// One that serves no zone is there for something that the site does not describe.
	measured := slices.DeleteFunc(slices.Clone(p.Installed), func(ap *problem.AP) bool {
		return ap.Installed.Fixed || len(ap.Rows()) == 0 || !a.uncertaintyOf(ap).Measured
	})
	network := a.judging.NewNetwork(p.Installed...)
	if len(measured) == 0 || network.Chance() < least || a.state.Clock.Late() {
		return nil
	}
	evaluator, signals, kept := evaluate.New(p), newSignals(p), problem.Design(p.Installed)
	overlap, clients := signals.overlap(kept), a.clientsByAP()
	providesFor := func(rest problem.Design) bool {
		s := evaluator.ScoreRearranged(rest, nil)
		return s.Feasible && s.Meets() && float64(a.onPaper.Value-s.Value) <= mostLostCoverage*float64(p.TotalWeight) &&
			overlap-signals.overlap(rest) <= mostLostOverlap && signals.carries(rest, clients)
	}
	for ap := range bestFirst(measured, func(ap *problem.AP) int64 { return -network.Loss(ap) }) {
		network.Remove(ap)
		if rest := kept.Without(ap); network.Chance() >= least && !a.state.Clock.Late() && providesFor(rest) {
			kept = rest
		} else {
			network.Add(ap)
		}
	}
	if len(kept) == len(p.Installed) {
		return nil
	}
	return &Removals{problem.Design(p.Installed).Without(kept...), a.rearrange(kept, nil)}
}

// clientsByAP gives each installed AP the clients that it has seen, or its share of the site's users if that is more.
func (a *adviser) clientsByAP() map[string]int {
	clients := map[string]int{}
	for _, ap := range a.problem.Installed {
		name := ap.Installed.Name
		clients[name] = max(a.Clients[name], int(math.Round(a.onPaper.Loads[ap].Clients)))
	}
	return clients
}

// signals has what each installed AP gives a sample of cells, in whole dB over the zone's minimum.
type signals struct {
	installed problem.Design
	cells     int
	marginsDB map[*problem.AP][]int8
}

const unheard = math.MinInt8

func newSignals(p *problem.Problem) *signals {
	cells := p.SampleCells(1000)
	byAP := make([][]int8, len(p.Installed))
	parallel.Each(len(p.Installed), func(i int) {
		d := p.Device(p.Installed[i].Placement)
		fields := p.FieldsOf(d)
		byAP[i] = slices.Repeat([]int8{unheard}, len(cells))
		for k, c := range cells {
			tx, needDBm := d.Radios[c.Zone.BandIndex], p.Thresholds(c.Zone, d).FirstDBm
			if tx == nil {
				continue
			}
			if lossDB, heard := p.LossDB(fields[c.Zone.BandIndex], c.At, p.MaxLossDB(tx, needDBm-roamingDB)); heard {
				byAP[i][k] = int8(min(max(math.Floor(p.SignalDBm(tx, c.At, lossDB)-needDBm), unheard), math.MaxInt8))
			}
		}
	})
	s := &signals{installed: p.Installed, cells: len(cells), marginsDB: map[*problem.AP][]int8{}}
	for i, ap := range p.Installed {
		s.marginsDB[ap] = byAP[i]
	}
	return s
}

// overlap is the share of the cells from which a client finds two APs.
func (s *signals) overlap(aps problem.Design) float64 {
	heard, twice := make([]int, s.cells), 0
	for _, ap := range aps {
		for cell, marginDB := range s.marginsDB[ap] {
			if marginDB >= -roamingDB {
				if heard[cell]++; heard[cell] == 2 {
					twice++
				}
			}
		}
	}
	return float64(twice) / float64(s.cells)
}

// strongest gives each cell's AP, or nil.
func (s *signals) strongest(aps problem.Design) []*problem.AP {
	best, bestDB := make([]*problem.AP, s.cells), slices.Repeat([]int8{unheard}, s.cells)
	for _, ap := range aps {
		for cell, marginDB := range s.marginsDB[ap] {
			if marginDB > bestDB[cell] {
				best[cell], bestDB[cell] = ap, marginDB
			}
		}
	}
	return best
}

// carries reports whether some APs have room for the clients of the others. Those
// are taken to be spread over where their AP is strongest, and to go to the next one.
func (s *signals) carries(rest problem.Design, clients map[string]int) bool {
	heirs, gained := s.strongest(rest), map[*problem.AP]float64{}
	for _, gone := range s.installed.Without(rest...) {
		if clients[gone.Installed.Name] == 0 {
			continue
		}
		var area []*problem.AP // the heir of each cell
		for cell, ap := range s.strongest(rest.With(gone)) {
			if ap == gone {
				area = append(area, heirs[cell])
			}
		}
		// Clients that chose an AP which is nowhere the strongest are somewhere that the site does not describe.
		if len(area) == 0 {
			return false
		}
		for _, heir := range area {
			gained[heir] += float64(clients[gone.Installed.Name]) / float64(len(area))
		}
	}
	return !slices.ContainsFunc(rest, func(ap *problem.AP) bool {
		return gained[ap] > 0 && gained[ap]+float64(clients[ap.Installed.Name]) > mostClients
	})
}
