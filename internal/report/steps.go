package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

// A step is an entry in the answer's list of what to do.
type step struct {
	Title, Text string
	Settings    []settingChange
	Places      []placement
	// Section is the id of the part of the page that says more, and Link the words that lead there.
	Section, Link string
}

// steps lists what to do, in the order to do it.
func (r *Report) steps(l *locator) []step {
	steps := []step{r.settingsStep(), r.checkupStep(), r.moveStep(l), r.removalStep(), r.buyStep(l), r.measureStep(), r.laterStep(l), r.shortfallStep()}
	if steps = filter(steps, func(s step) bool { return s.Title != "" }); len(steps) == 0 {
		return []step{{Title: "Leave it as it is", Text: "If WiFi is still poor, look beyond signal strength: at interference, or the internet line."}}
	}
	return steps
}

func (r *Report) settingsStep() step {
	s := step{Settings: r.settingChanges()}
	var what []string
	if slices.ContainsFunc(s.Settings, func(c settingChange) bool { return c.channel }) {
		what = append(what, "channel")
	}
	if slices.ContainsFunc(s.Settings, func(c settingChange) bool { return c.power }) {
		what = append(what, "power")
	}
	if len(what) == 0 {
		return step{}
	}
	s.Title = "Change " + strings.Join(what, " and ") + ", at no cost"
	if len(s.Settings) > 1 {
		s.Text = "Make all the changes together."
	}
	if len(r.Answer().APs) > 0 && slices.ContainsFunc(r.fixes(), func(fix solver.FreeFix) bool { return fix.CoverageGain > 0 }) {
		s.Text = strings.TrimSpace(s.Text + " Then plan again: with more power you may need to buy less.")
	}
	if len(r.RadioScripts()) > 0 {
		s.Section, s.Link = "settings", "Lines to paste"
	}
	return s
}

func (r *Report) checkupStep() step {
	const most = 3
	var titles []string
	for _, f := range r.CheckupAlarms() {
		titles = append(titles, f.Title)
	}
	if len(titles) == 0 {
		return step{}
	}
	text := strings.Join(first(titles, most), ". ") + "."
	if len(titles) > most {
		text += fmt.Sprintf(" And %d more.", len(titles)-most)
	}
	return step{Title: "Mend what the check-up found", Text: text, Section: "checkup", Link: "How"}
}

func (r *Report) moveStep(l *locator) step {
	moves := r.moves()
	if len(moves) == 0 {
		return step{}
	}
	return step{Title: "Move " + words.Count(len(moves), "AP"), Text: "A moved AP needs its cables at the new place.", Places: r.destinations(l, moves)}
}

func (r *Report) removalStep() step {
	var names []string
	for _, removal := range r.advice(solver.ActionRemove) {
		names = append(names, quoted(removal.AP))
	}
	if len(names) == 0 {
		return step{}
	}
	return step{
		Title: "Switch off " + words.Count(len(names), "spare AP"),
		Text:  words.List(names, len(names)) + " can go. Wait a week before you take anything down.",
	}
}

func (r *Report) buyStep(l *locator) step {
	now, _ := r.stages()
	if len(now) == 0 {
		return step{}
	}
	s := step{
		Title: "Buy now", Text: r.shoppingList(now, nil) + ".", Places: r.placements(l, r.Answer(), now),
		Section: "bill", Link: "Bill of materials",
	}
	if walk := r.WalkSaves; walk != nil && walk.APs > 0 && len(now) == len(r.Plan().APs) {
		s.Text += fmt.Sprintf(" A walk survey of about 30 spots first would typically save %s.", words.Count(walk.APs, "AP"))
	}
	return s
}

// measureStep is for an answer that buys nothing until more is known.
func (r *Report) measureStep() step {
	if now, later := r.stages(); len(now) > 0 || len(later) == 0 && !r.triesMove() {
		return step{}
	}
	return step{Title: "Measure", Text: "Note the signal at about 30 spots, and plan again.", Section: "certainty", Link: "How"}
}

// triesMove reports whether the answer is a move that lacks the chance asked, with nothing to buy.
func (r *Report) triesMove() bool {
	return len(r.moves()) > 0 && len(r.Answer().APs) == 0 && r.lacksChance()
}

func (r *Report) laterStep(l *locator) step {
	now, later := r.stages()
	s := step{Title: "Perhaps later", Places: r.placements(l, r.Answer(), later)}
	switch {
	case r.triesMove():
		s.Text = fmt.Sprintf("Buy only if that calls for it. With no move it would take %s %s.",
			words.Count(len(r.Plan().APs), "AP"), r.price(r.Plan().Cost))
		return s
	case len(later) == 0:
		return step{}
	case len(now) == 0:
		s.Text = r.shoppingList(later, now) + ", only if that calls for it."
	default:
		s.Text = r.shoppingList(later, now) + ", only if measuring and planning again still calls for it."
		s.Section, s.Link = "certainty", "How to measure"
	}
	chance := r.FirstStageChance
	if r.Advised != nil {
		chance = r.Advised.FirstStageChance
	}
	if chance != nil {
		s.Text += fmt.Sprintf(" Until then the chance is %s.", odds(*chance))
	}
	return s
}

func (r *Report) shortfallStep() step {
	switch plan := r.Answer(); {
	case plan.MeetsRequirements && r.lacksChance() && r.Advised == nil:
		allow := "more places or stronger hardware"
		if r.Site != nil && r.Site.Budget != nil {
			allow = "more than the budget of " + r.money(*r.Site.Budget)
		}
		return step{Title: "For a better chance", Section: "certainty", Link: "How to measure", Text: "Measure, or allow " + allow + ", and plan again."}
	case plan.MeetsRequirements:
		return step{}
	case len(plan.APs) == 0:
		return step{Title: "Loosen a limit", Text: "No new AP that is allowed would help. Change what is named above, or ask for less, and plan again."}
	}
	return step{Title: "To meet every requirement", Text: "Change what is named above, or ask for less, and plan again."}
}

// An alternative is the way to the requirements that the answer did not take.
type alternative struct {
	Text   string
	Places []placement
}

// alternative is nil where no installed AP could be moved.
func (r *Report) alternative(l *locator) *alternative {
	moves := r.advice(solver.ActionMove)
	switch {
	case len(moves) == 0:
		return nil
	case r.Advised != nil:
		return &alternative{Text: "These plans move nothing. If an AP has to stay where it is, mark it “fixed: true” in the site file."}
	}
	saves := 0.0
	for _, move := range moves {
		saves += move.Saves
	}
	text := fmt.Sprintf("Moving %s instead would save %s in hardware, but the chance would be only %s.",
		words.Count(len(moves), "installed AP"), r.money(saves), odds(moves[0].Chance))
	return &alternative{text, r.destinations(l, moves)}
}
