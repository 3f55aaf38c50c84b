package solver

import (
	"slices"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/recommend"
)

// Advice is a change to an installed AP. All of a result's advice can be
// followed together.
type Advice struct {
	AP     string `json:"ap"`
	Action string `json:"action"` // [ActionMove] or [ActionRemove]
	// Chance is that of meeting every requirement once all the advice is followed,
	// and what is left of the recommended plan is bought.
	Chance float64 `json:"chance"`
	// To is set for a move, and so is the coverage to expect after it.
	To       *Destination `json:"to,omitempty"`
	Expected *Range       `json:"expected_coverage,omitempty"`
	// InsteadOf is set where a moved AP takes the very place of the one new AP that it saves.
	InsteadOf string `json:"instead_of,omitempty"`
	// Saves is the price of the hardware that need not be bought.
	Saves float64 `json:"saves,omitempty"`
	// Text says all this in a sentence.
	Text string `json:"text"`
}

// The values of [Advice.Action].
const (
	ActionMove   = "move"
	ActionRemove = "remove"
)

// A Destination is the new place of an installed AP. It needs a cable there.
type Destination struct {
	Candidate  string      `json:"candidate"`
	Floor      string      `json:"floor"`
	At         model.Point `json:"at"`
	HeightM    float64     `json:"height_m"`
	AzimuthDeg *float64    `json:"azimuth_deg,omitempty"` // of a directional antenna
	// NotNeeded names the APs of the recommended plan that the move saves.
	NotNeeded []string `json:"not_needed,omitempty"`
}

// An AdvisedPlan is the network once a result's advice is followed. Its APs are those left to
// buy, numbered afresh, and its cost includes the installation of moved APs at their new places.
type AdvisedPlan struct {
	Plan
	// FirstStageChance and FreeFixes are as in [Result], for this network.
	FirstStageChance *float64  `json:"first_stage_chance,omitempty"`
	FreeFixes        []FreeFix `json:"free_fixes,omitempty"`
}

// advise adds the stages of the recommended plan, and what to do before or instead of buying it.
func (r *Result) advise(p *problem.Problem, found *recommend.Recommendation) {
	ordered := found.InBuyingOrder(found.Recommended)
	r.Front[r.Recommended].setStages(ordered, found.Later)
	if len(found.Later) > 0 {
		r.FirstStageChance = new(share(found.ChanceWithoutLater))
	}
	if walk := found.Walk; walk != nil {
		r.WalkSaves = &Saving{APs: len(walk.Saves), Cost: p.Money.Amount(walk.Saves.Cost()), AtMost: p.Money.Amount(walk.Margin)}
	}
	if moves := found.Moves; moves != nil {
		for _, move := range moves.List {
			r.Advice = append(r.Advice, moveAdvice(p, move, *moves.Outlook, ordered))
		}
	}
	if removals := found.Removals; removals != nil {
		for _, ap := range removals.APs {
			f := finding.Remove{AP: ap.Installed.Name, Others: len(removals.APs) - 1, Chance: removals.Outlook.Chance}
			r.Advice = append(r.Advice, Advice{AP: f.AP, Action: ActionRemove, Chance: share(f.Chance), Text: f.String()})
		}
	}
}

func (plan *Plan) setStages(ordered, later problem.Design) {
	for i, ap := range ordered {
		plan.APs[i].Stage = StageNow
		if slices.Contains(later, ap) {
			plan.APs[i].Stage = StageLater
		}
	}
}

// advisedPlan is nil where the recommended plan is the answer as it stands.
func advisedPlan(p *problem.Problem, found *recommend.Recommendation) *AdvisedPlan {
	after := found.Advised
	if after == nil {
		return nil
	}
	ordered := found.LeftToBuy()
	advised := &AdvisedPlan{Plan: planOf(p, after.Installed, after.Plan, ordered, 0)}
	advised.setStages(ordered, found.Later)
	if after.ChanceWithoutLater != nil {
		advised.FirstStageChance = new(share(*after.ChanceWithoutLater))
	}
	if found.Moves != nil {
		cost := after.Cost
		for _, move := range found.Moves.List {
			cost += p.Money.Units(p.Site.Candidates[move.Candidate].Cost)
		}
		advised.Cost = p.Money.Amount(cost)
	}
	if advised.Cost > 0 {
		advised.Gap, advised.Proved = 1, false // No bound is known for a rearranged network.
	}
	return advised
}

func moveAdvice(p *problem.Problem, move recommend.Move, after recommend.Outlook, ordered problem.Design) Advice {
	at, saved := move.Moved.At, ordered.Without(ordered.Without(move.Saves...)...)
	to := &Destination{
		Candidate: p.Site.Candidates[move.Candidate].Name, Floor: p.Site.Floors[at.Floor].Name, At: at.Point, HeightM: at.HeightM,
		NotNeeded: lists.Map(saved, func(ap *problem.AP) string { return nameOf(ap, ordered) }),
	}
	if problem.Directional(move.Moved.Installed.Hardware) {
		to.AzimuthDeg = new(move.Moved.Installed.AzimuthDeg)
	}
	var saves int64
	for _, ap := range saved {
		saves += p.Money.Units(p.HardwareOf(ap.Placement).Cost)
	}
	advice := Advice{
		AP: move.AP.Installed.Name, Action: ActionMove,
		Chance: share(after.Chance), Expected: (*Range)(&after.Coverage), To: to, Saves: p.Money.Amount(saves),
	}
	if len(saved) == 1 && saved[0].At == at {
		advice.InsteadOf = to.NotNeeded[0]
	}
	f := finding.Move{AP: advice.AP, At: to.At, AzimuthDeg: to.AzimuthDeg, NotNeeded: to.NotNeeded, Saves: p.Price(saves)}
	if len(p.Site.Floors) > 1 {
		f.Floor = to.Floor
	}
	advice.Text = f.String()
	return advice
}
