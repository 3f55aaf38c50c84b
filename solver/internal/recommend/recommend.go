// Package recommend turns the plans that work on paper into advice for the real
// building: the cheapest plan with a good chance, which part of it to buy first,
// and which installed APs to move or to remove.
//
// Chances are in percent. The search works in one set of worlds and every stated
// chance comes from another, or a plan fitted to its worlds would seem surer than it is.
package recommend

import (
	"context"
	"slices"
	"sync"

	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/method"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/risk"
)

// A Request is what the user asks beyond the problem.
type Request struct {
	// Chance is the least for the recommended plan. 0 takes the best on paper.
	Chance int
	// Clients are the most seen at once on each installed AP, by its name.
	Clients map[string]int
}

// A Recommendation is a front, and what to do with it.
type Recommendation struct {
	Front []Plan
	// Recommended indexes the front. So does OnPaper, which is as cheap and as good as the best on paper.
	Recommended, OnPaper int
	// Later are the recommended APs to buy only if measurements still call for
	// them. ChanceWithoutLater is set where there are any.
	Later              problem.Design
	ChanceWithoutLater int
	Walk               *Walk
	Moves              *Moves
	Removals           *Removals
	// JudgedCells is what [Judge] needs to state the same chances.
	JudgedCells int
	// Advised is set where moves or removals are to be made before, or in place of, the recommended plan.
	Advised *Rearrangement
}

// A Rearrangement is the network once installed APs are moved or removed, and what is left to buy is bought.
type Rearrangement struct {
	Installed problem.Design
	Plan
	// ChanceWithoutLater is set where some of what is left to buy can wait.
	ChanceWithoutLater *int
}

// A Plan is a design with what the worlds say of it.
type Plan struct {
	*evaluate.Score
	// Outlook is nil where there was no time to judge it.
	Outlook *Outlook
}

// InBuyingOrder sorts a plan's APs by stage, and then as they are read off the map.
func (r *Recommendation) InBuyingOrder(plan int) problem.Design {
	design := r.Front[plan].Design
	if plan != r.Recommended {
		return design.InReadingOrder()
	}
	return slices.Concat(design.Without(r.Later...).InReadingOrder(), r.Later.InReadingOrder())
}

// LeftToBuy is the design of [Recommendation.Advised], in buying order.
func (r *Recommendation) LeftToBuy() problem.Design {
	ordered := r.InBuyingOrder(r.Recommended)
	return ordered.Without(ordered.Without(r.Advised.Design...)...)
}

// An Outlook is what to expect of a network in the real building.
type Outlook struct {
	Chance   int
	Coverage risk.Range
}

// An adviser holds what the parts of one recommendation share.
type adviser struct {
	Request
	state   *method.State
	problem *problem.Problem
	onPaper *evaluate.Score // the best design
	// searching are the worlds to search in, and judging those to state chances from.
	searching, judging *risk.Worlds
	options            func() *options
}

// Make works from the designs that the methods have found. Once the context has
// ended it searches no further, but still judges what it recommends.
func Make(ctx context.Context, s *method.State, request Request) *Recommendation {
	ranking := s.Ranking()
	a := newAdviser(ctx, s, ranking.Best(), request)
	paperFront := []*evaluate.Score{a.onPaper}
	if !s.Cheapest {
		paperFront = ranking.Front()
	}
	recommended, steps := a.search(ctx)
	r := a.frontOf(paperFront, s.Assess(steps...), s.Assess(recommended)[0])
	r.JudgedCells = a.judging.Cells

	best := r.Front[r.Recommended]
	r.Later, r.ChanceWithoutLater = a.later(best)
	if !s.Clock.Late() {
		r.Walk = a.walk(best)
	}
	// Under another objective, an AP that coverage can spare still does good where it is.
	if best.Meets() && a.problem.Objective == nil {
		// Where every purchase can wait for measurements, so can a move.
		if len(best.Design) == 0 {
			r.Removals = a.removals()
		} else if len(r.Later) < len(best.Design) {
			r.Moves = a.moves(best)
		}
	}
	switch {
	case r.Removals != nil:
		r.Advised = &r.Removals.Rearrangement
	case r.Moves != nil && a.lead(r.Moves, best):
		r.Advised = &r.Moves.Rearrangement
		if now := r.Advised.Design.Without(r.Later...); len(now) < len(r.Advised.Design) {
			r.Advised.ChanceWithoutLater = new(a.judging.NewNetwork(slices.Concat(r.Advised.Installed, now)...).Chance())
		}
	}
	return r
}

func (a *adviser) rearrange(installed, design problem.Design) Rearrangement {
	network := a.judging.NewNetwork(slices.Concat(installed, design)...)
	score := evaluate.New(a.problem).Carry(installed, design, nil)
	return Rearrangement{Installed: installed, Plan: Plan{&score, &Outlook{network.Chance(), network.Coverage()}}}
}

func newAdviser(ctx context.Context, s *method.State, onPaper *evaluate.Score, request Request) *adviser {
	const (
		searchWorlds           = 128
		fewestCells, mostCells = 600, 3000
		cellsPerAP             = 50
	)
	p := s.Problem
	aps := len(p.Installed) + len(onPaper.Design)
	cells := min(max(fewestCells, cellsPerAP*aps), mostCells)
	a := &adviser{
		Request: request, state: s, problem: p, onPaper: onPaper,
		searching: risk.NewWorlds(p, risk.Sampling{Worlds: searchWorlds, Cells: cells, Stream: 1}),
		judging:   judgingWorlds(p, s.Clock.AffordableCells(2*cells, aps)),
	}
	a.options = sync.OnceValue(func() *options { return a.listOptions(ctx) })
	return a
}

func judgingWorlds(p *problem.Problem, cells int) *risk.Worlds {
	return risk.NewWorlds(p, risk.Sampling{Worlds: 256, Cells: cells, Stream: 2})
}

// Judge gives the outlook of a design beside some installed APs, in the worlds of a recommendation that judged so many cells.
func Judge(p *problem.Problem, cells int, installed problem.Design, s *evaluate.Score) *Outlook {
	return outlookOf(judgingWorlds(p, cells).NewNetwork(slices.Concat(installed, s.Design.Without(s.Dropped...))...), s)
}

// sound reports whether a network is as good on paper as the best design.
func (a *adviser) sound(s *evaluate.Score) bool {
	return s.Feasible && s.Deficit <= a.onPaper.Deficit && s.UnservedKbps <= a.onPaper.UnservedKbps
}

// withInstalled lists the whole network of a design.
func (a *adviser) withInstalled(design problem.Design) problem.Design {
	return slices.Concat(a.problem.Installed, design)
}
