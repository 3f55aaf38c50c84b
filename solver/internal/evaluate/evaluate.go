// Package evaluate is the one place that scores a design, and that says which
// of some designs is best.
package evaluate

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/problem"
)

// A Score is what a design achieves together with the installed APs.
type Score struct {
	Design problem.Design
	Cost   int64
	// Feasible is set where it keeps every constraint. Dropped are the APs that
	// break one; they cost, but count for nothing else.
	Feasible bool
	Dropped  []*problem.AP
	Hops     []constraint.Hop

	Served []int // cells, by zone
	Value  int64 // their weight
	// Deficit is the number of cells that the zones lack, and Shortfall the number
	// of those that some choice reaches.
	Deficit, Shortfall int
	UnservedKbps       int64
	// Violation is the shortfall as a share of all cells, plus the share of the demand that is unserved.
	Violation float64

	// Only [Evaluator.Assess] fills in the rest.
	Merit float64 // the value, or the mean utility under another objective
	Loads map[*problem.AP]constraint.Load
}

// Meets reports whether every zone gets what it asks for, and all traffic is carried.
func (s *Score) Meets() bool { return s.Deficit == 0 && s.UnservedKbps == 0 }

// airIsFull reports whether some traffic is left over, and some AP has run out of airtime.
func (s *Score) airIsFull() bool {
	for _, load := range s.Loads {
		if load.Full == constraint.FullChannel || load.Full == constraint.FullMesh {
			return s.UnservedKbps > 0
		}
	}
	return false
}

// An Evaluator scores designs. Each goroutine needs its own.
type Evaluator struct {
	*constraint.Checker
	// Hits counts the APs that hit each row, under the design scored last.
	Hits    bitset.Tally
	problem *problem.Problem
	demand  *problem.Demand
	network constraint.Network
}

// New returns an evaluator of all that the problem asks.
func New(p *problem.Problem) *Evaluator {
	return &Evaluator{Checker: constraint.NewChecker(p), Hits: bitset.NewTally(p.Cover.Words()), problem: p, demand: p.Demand}
}

// IgnoringDemand returns an evaluator that takes all traffic to be carried, and is quicker for it.
func IgnoringDemand(p *problem.Problem) *Evaluator {
	e := New(p)
	e.demand = nil
	return e
}

// Score judges a design, which it keeps.
func (e *Evaluator) Score(design problem.Design) Score {
	return e.score(design, e.check(e.problem.Installed, design, constraint.Network{Demand: e.demand}))
}

// ScoreRearranged judges a design beside other installed APs than the problem's.
func (e *Evaluator) ScoreRearranged(installed, design problem.Design) Score {
	return e.score(design, e.check(installed, design, constraint.Network{Demand: e.demand, Rearranged: true}))
}

// Check applies the constraints alone, for which no cell has to be traced. The
// answer holds until the evaluator is next used.
func (e *Evaluator) Check(design problem.Design) *constraint.Network {
	return e.check(e.problem.Installed, design, constraint.Network{})
}

// Assess is [Evaluator.Score] with the figures that are too slow for an inner loop.
func (e *Evaluator) Assess(design problem.Design) *Score {
	s := e.Carry(e.problem.Installed, design, nil)
	s.Merit = float64(s.Value)
	if e.problem.Objective != nil && s.Feasible {
		// Rounded, so that no plan is listed for a gain too small to show.
		utilities := Utilities(e.problem, design)
		s.Merit = math.Round(Merit(e.problem.Objective, utilities, utilities)*1000) / 1000
	}
	return &s
}

// Carry is [Evaluator.Score] with the loads, beside any installed APs. tuned, which may be nil, fixes the radios' channels.
func (e *Evaluator) Carry(installed, design problem.Design, tuned func(*problem.AP, model.Band) (spectrum.Block, bool)) Score {
	n := constraint.Network{Demand: e.demand, Rearranged: !slices.Equal(installed, e.problem.Installed), Detailed: true, Tuned: tuned}
	s := e.score(design, e.check(installed, design, n))
	if e.demand != nil {
		s.Loads = e.Capacity.Loads(e.demand)
	}
	return s
}

func (e *Evaluator) check(installed, design problem.Design, n constraint.Network) *constraint.Network {
	n.APs = append(append(e.network.APs[:0], installed...), design...)
	e.network = n
	e.Checker.Check(&e.network)
	return &e.network
}

func (e *Evaluator) score(design problem.Design, n *constraint.Network) Score {
	p := e.problem
	e.Hits.Clear()
	for _, ap := range n.APs {
		rows := ap.Rows()
		if n.Rearranged {
			rows = ap.AllRows()
		}
		e.Hits.Add(rows)
		if ap.Installed == nil {
			e.Work += int64(2 * len(rows))
		}
	}
	e.Work += int64(300 + 8*p.Cover.Words())

	s := Score{
		Design: design, Cost: design.Cost(), Feasible: !n.Infeasible, Dropped: n.Dropped, Hops: n.Hops,
		Served: p.Cover.Count(p.Cover.Served(e.Hits)), UnservedKbps: n.UnservedKbps,
	}
	for i, served := range s.Served {
		stated := &p.Zones[i].Group
		s.Value += int64(served) * stated.Weight
		s.Deficit += max(0, stated.Need-served)
		s.Shortfall += max(0, p.Cover.Groups[i].Need-served)
	}
	s.Violation = float64(s.Shortfall) / float64(p.CellCount)
	if n.Demand != nil {
		s.Violation += float64(s.UnservedKbps) / float64(n.Demand.TotalKbps)
	}
	return s
}

// Utilities gives each of the objective's cells the utility of its best AP, installed or new.
func Utilities(p *problem.Problem, design problem.Design) []float32 {
	best := slices.Repeat([]float32{float32(p.Objective.Least)}, len(p.Objective.Cells))
	for _, ap := range slices.Concat(p.Installed, design) {
		for i, utility := range ap.Utilities() {
			best[i] = max(best[i], utility)
		}
	}
	return best
}

// Merit sums up an objective, where each cell has the better of two utilities.
func Merit(o *problem.Objective, utilities, others []float32) float64 {
	sum, weight, worst := 0.0, 0.0, math.Inf(1)
	for i, cell := range o.Cells {
		if cell.Weight > 0 {
			utility := float64(max(utilities[i], others[i]))
			sum += utility * float64(cell.Weight)
			weight += float64(cell.Weight)
			worst = min(worst, utility)
		}
	}
	return o.Combine(sum/weight, worst)
}
