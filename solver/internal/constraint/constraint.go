// Package constraint holds the rules that a design must keep, one in each file.
package constraint

import (
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/problem"
)

// A Constraint is one rule. It is asked about single APs before any search, and
// about whole networks during it; most have work to do in only one of the two.
type Constraint interface {
	// Screen drops the placements that no design could use. It may adapt the others.
	Screen(*problem.Shortlist)
	// Check drops the new APs that break the rule together with the others, or
	// marks the whole network.
	Check(*Network)
}

// A Checker applies every constraint. Each goroutine needs its own.
type Checker struct {
	// Work counts the steps taken, each about a nanosecond on a laptop. Searches
	// measure their effort in it, so that a slow machine gives the same result.
	Work     int64
	Backhaul *Backhaul
	Capacity *Capacity
	all      []Constraint
}

// constraints are applied in this order, and each sees only what those before it have
// left. So hops and traffic, which depend on every other AP, come last.
var constraints = []func(*problem.Problem, *Checker) Constraint{
	func(p *problem.Problem, _ *Checker) Constraint { return budget{p} },
	func(p *problem.Problem, _ *Checker) Constraint { return LeakLimits{p} },
	func(_ *problem.Problem, c *Checker) Constraint { return c.Backhaul },
	func(_ *problem.Problem, c *Checker) Constraint { return c.Capacity },
}

// NewChecker returns a checker that has done no work.
func NewChecker(p *problem.Problem) *Checker {
	c := &Checker{}
	c.Backhaul = &Backhaul{problem: p, work: &c.Work}
	c.Capacity = &Capacity{problem: p, backhaul: c.Backhaul, work: &c.Work, deferLevel: p.DeferLevel()}
	for _, build := range constraints {
		c.all = append(c.all, build(p, c))
	}
	return c
}

// Screen is the value for [problem.Settings.Constraints].
func Screen(p *problem.Problem, s *problem.Shortlist) {
	for _, constraint := range NewChecker(p).all {
		constraint.Screen(s)
	}
}

// Check applies every constraint to a network.
func (c *Checker) Check(n *Network) {
	for _, constraint := range c.all {
		constraint.Check(n)
	}
}

// A Network is some APs, and what the constraints have found of them.
type Network struct {
	APs []*problem.AP // the installed ones first
	// Rearranged is set where installed APs have been moved or taken away.
	Rearranged bool
	Demand     *problem.Demand // nil leaves traffic out
	// Detailed keeps each client on its strongest AP where it fits, for [Capacity.Loads].
	Detailed bool
	// Tuned, if set, gives radios their channels. Otherwise the check chooses them.
	Tuned func(*problem.AP, model.Band) (spectrum.Block, bool)

	// Infeasible is set once any constraint is broken. Traffic left over does not set it.
	Infeasible   bool
	Dropped      []*problem.AP
	Hops         []Hop
	UnservedKbps int64
}

// Drop takes out APs that break a constraint, so that they count for nothing.
// A search can then tell what the rest achieve, and mend the design.
func (n *Network) Drop(aps ...*problem.AP) {
	if len(aps) > 0 {
		n.APs = slices.DeleteFunc(n.APs, func(ap *problem.AP) bool { return slices.Contains(aps, ap) })
		n.Dropped = append(n.Dropped, aps...)
		n.Infeasible = true
	}
}
