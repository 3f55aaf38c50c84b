package recommend

import (
	"slices"

	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/risk"
)

// Moves are new places for installed APs, which save some of the recommended plan's purchases.
type Moves struct {
	List []Move
	Rearrangement
}

// A Move is one installed AP's new place.
type Move struct {
	AP, Moved *problem.AP
	// Candidate indexes the site's list.
	Candidate int
	// Saves are the new APs that need then not be bought.
	Saves problem.Design
}

const (
	// apsTried is how many installed APs are tried for one purchase, and placesTried how many places for each.
	apsTried, placesTried = 4, 6
	// mostAttempts bounds the work on a site with hundreds of APs.
	mostAttempts = 60
)

// moves looks first for a way to buy nothing at all. On paper that must meet every
// requirement; it costs nothing, and measurements then tell whether more is needed.
// Failing that, it looks for moves that save some purchases and keep the plan's chance.
func (a *adviser) moves(plan Plan) *Moves {
	if len(a.problem.Installed) == 0 || a.state.Clock.Late() {
		return nil
	}
	if m := a.newMover(nil); m.buyNothing(plan.Design) {
		return m.result()
	}
	m := a.newMover(plan.Design)
	if m.buyLess(min(a.Chance, plan.chance())); len(m.moves) > 0 {
		return m.result()
	}
	return nil
}

// A mover is a network whose installed APs are being moved.
type mover struct {
	*adviser
	installed, design problem.Design
	moves             []Move
	network           *risk.Network
	evaluator         *evaluate.Evaluator
	attempts          int
}

func (a *adviser) newMover(design problem.Design) *mover {
	return &mover{
		adviser: a, installed: a.problem.Installed, design: design,
		network: a.searching.NewNetwork(a.withInstalled(design)...), evaluator: evaluate.New(a.problem),
	}
}

func (m *mover) result() *Moves {
	return &Moves{m.moves, m.rearrange(m.installed, m.design)}
}

// lead reports whether moves are better advice than the plan that they would save. They are where they
// keep its chance. A single move is also soon made and undone, so it is worth a try before any purchase
// if it brings a good part of the plan's gain.
func (a *adviser) lead(moves *Moves, plan Plan) bool {
	const leastShareOfGain = 1.0 / 3
	if moves.chance() >= min(a.Chance, plan.chance()) {
		return true
	}
	today := a.judging.NewNetwork(a.problem.Installed...).Coverage().Mean
	return len(moves.List) == 1 && moves.Outlook.Coverage.Mean-today >= leastShareOfGain*(plan.Outlook.Coverage.Mean-today)
}

func (m *mover) chanceOf(installed, design problem.Design) int {
	return m.judging.NewNetwork(slices.Concat(installed, design)...).Chance()
}

func (m *mover) meets(installed, design problem.Design) bool {
	s := m.evaluator.ScoreRearranged(installed, design)
	return s.Feasible && s.Meets()
}

// buyNothing makes the best moves until the network is good enough. Moving is work too,
// so it makes no more than there are purchases in the best design on paper.
func (m *mover) buyNothing(purchases problem.Design) bool {
	const mostMoves = 3
	// Where today's network will do on paper, only the chance asked is a reason to move.
	least := 0
	if len(m.onPaper.Design) == 0 {
		least = m.Chance
	}
	for range min(max(1, len(m.onPaper.Design)), len(purchases), mostMoves) {
		trials := m.trials()
		if i := slices.IndexFunc(trials, func(t Move) bool {
			return m.meets(m.after(t), nil) && m.chanceOf(m.after(t), nil) >= max(least, m.judge(nil))
		}); i >= 0 {
			trials[i].Saves = purchases
			m.apply(trials[i])
			return true
		}
		if len(trials) == 0 {
			break
		}
		m.apply(trials[0])
	}
	return false
}

// buyLess tries to make up for each purchase with one move, starting with those that do least for their cost.
func (m *mover) buyLess(chance int) {
	for purchase := range bestFirst(m.design, func(ap *problem.AP) int64 { return -perCost(m.network.Loss(ap), ap) }) {
		if m.problem.HardwareOf(purchase.Placement).Cost <= 0 || !purchase.Wired() {
			continue
		}
		whole := m.design
		m.design = whole.Without(purchase)
		m.network.Remove(purchase)
		trials := m.trials()
		if i := slices.IndexFunc(trials, func(t Move) bool {
			return m.meets(m.after(t), m.design) && m.chanceOf(m.after(t), m.design) >= chance
		}); i >= 0 {
			trials[i].Saves = problem.Design{purchase}
			m.apply(trials[i])
		} else {
			m.design = whole
			m.network.Add(purchase)
		}
	}
}

func (m *mover) after(move Move) problem.Design { return m.installed.Without(move.AP).With(move.Moved) }

func (m *mover) apply(move Move) {
	m.installed, m.moves = m.after(move), append(m.moves, move)
	m.network.Remove(move.AP)
	m.network.Add(move.Moved)
}

// trials lists a few moves that would do some good, the best first.
func (m *mover) trials() []Move {
	// One that serves no zone is there for something that the site does not describe.
	movable := slices.DeleteFunc(slices.Clone(m.installed), func(ap *problem.AP) bool {
		return ap.Moved || ap.Installed.Fixed || len(ap.Rows()) == 0
	})
	var rates []rated
	moves, tried := map[*problem.AP]Move{}, 0
	for ap, loss := range bestFirst(movable, func(ap *problem.AP) int64 { return -m.network.Loss(ap) }) {
		if tried++; tried > apsTried || m.attempts >= mostAttempts || m.state.Clock.Late() {
			break
		}
		m.attempts++
		m.network.Remove(ap)
		for _, move := range m.placesFor(ap) {
			if net := m.network.Gain(move.Moved) + loss; net > 0 {
				rates, moves[move.Moved] = append(rates, rated{move.Moved, net}), move
			}
		}
		m.network.Add(ap)
	}
	slices.SortStableFunc(rates, byWorth)
	return lists.Map(rates[:min(len(rates), placesTried)], func(r rated) Move { return moves[r.ap] })
}

// placesFor shortlists the places with a cable where a new AP would do most good.
func (m *mover) placesFor(ap *problem.AP) (moves []Move) {
	p, hardware := m.problem, ap.Installed.Hardware
	taken := slices.Concat(m.installed, m.design)
	for place := range bestFirst(m.options().aps, m.network.Gain) {
		near := func(other *problem.AP) bool { return p.ApartM(other.At, place.At) < problem.MinSpacingM }
		if !place.Wired() || !problem.Permits(&p.Site.Candidates[place.Candidate], hardware) || slices.ContainsFunc(taken, near) {
			continue
		}
		to, directions := place.Placement, 1
		if problem.Directional(hardware) {
			directions = problem.Directions(hardware)
		}
		for k := range directions {
			to.AzimuthDeg = float64(360 * k / directions)
			moves = append(moves, Move{AP: ap, Moved: p.AP(ap.MovedTo(to)), Candidate: place.Candidate})
		}
		if taken = append(taken, place); len(moves) >= placesTried {
			break
		}
	}
	return moves
}
