package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// The sentences here are shared by the terminal and the page, so that the two say the same.

// Plan is the recommended one of the front. It leaves the installed APs where they are.
func (r *Report) Plan() *solver.Plan { return &r.Front[r.Recommended] }

// Answer is the one plan that the report gives: the recommended one, or what
// is left of it once installed APs are moved or removed.
func (r *Report) Answer() *solver.Plan {
	if r.Advised != nil {
		return &r.Advised.Plan
	}
	return r.Plan()
}

// today is the front's plan of buying nothing, or nil where it has none that
// stands for the network as it is.
func (r *Report) today() *solver.Plan {
	if len(r.Front[0].APs) > 0 || r.Greenfield || r.Site != nil && len(r.Site.APs) == 0 {
		return nil
	}
	return &r.Front[0]
}

func (r *Report) advice(action string) []solver.Advice {
	return filter(r.Advice, func(a solver.Advice) bool { return a.Action == action })
}

// adviceFor is what the answer does with an installed AP; nil where it stays.
func (r *Report) adviceFor(name string) *solver.Advice {
	if i := slices.IndexFunc(r.Advice, func(a solver.Advice) bool { return a.AP == name }); i >= 0 && r.Advised != nil {
		return &r.Advice[i]
	}
	return nil
}

// moves are those of the answer. Any others are only an alternative to it.
func (r *Report) moves() []solver.Advice {
	if r.Advised == nil {
		return nil
	}
	return r.advice(solver.ActionMove)
}

// stages splits the answer's APs into those to buy now, and those that wait for measurements.
func (r *Report) stages() (now, later []solver.NewAP) {
	aps := r.Answer().APs
	return filter(aps, func(ap solver.NewAP) bool { return ap.Stage != solver.StageLater }),
		filter(aps, func(ap solver.NewAP) bool { return ap.Stage == solver.StageLater })
}

// Headline is the answer in one line, for where its figures are not shown beside it.
func (r *Report) Headline() string {
	text := r.Title()
	if plan := r.Answer(); len(plan.APs) > 0 {
		if strings.Contains(text, ",") {
			text += ","
		}
		text += " " + r.price(plan.Cost)
	}
	if len(r.Contradictions) > 0 {
		return contradicted + " " + text
	}
	return text
}

// Summarize gives the answer with its figures, for a message.
func (r *Report) Summarize() string {
	plan, text := r.Answer(), r.Headline()+"."
	if len(plan.APs) > 0 && !plan.MeetsRequirements {
		text += " That falls short of the requirements."
	}
	for _, f := range r.KeyFigures()[1:] { // The headline has the cost.
		text += fmt.Sprintf(" %s: %s, %s.", f.Name, f.Value, f.Detail)
	}
	for _, caveat := range r.Caveats() {
		text += " " + caveat.Lead + "."
	}
	return strings.ReplaceAll(text, "\u00a0", " ")
}

// Title says in a few words what to do.
func (r *Report) Title() string {
	plan, moves := r.Answer(), r.moves()
	now, later := r.stages()
	move := "Move " + words.Count(len(moves), "access point")
	if len(moves) == 1 {
		move = "Move " + quoted(moves[0].AP)
	}
	switch {
	case len(moves) > 0 && len(now) > 0:
		return move + ", then add " + purchases(now, later)
	case len(moves) > 0 && (len(later) > 0 || r.lacksChance()):
		return move + " first, and buy nothing yet"
	case len(moves) > 0:
		return move + ", and buy nothing"
	case len(now) > 0 && (!plan.MeetsRequirements || r.lacksChance()):
		return r.verb() + " " + purchases(now, later) + ", as the best compromise"
	case len(now) > 0:
		return r.verb() + " " + purchases(now, later)
	case len(later) > 0:
		return "Measure first: you may need " + words.Count(len(later), "access point")
	case !plan.MeetsRequirements:
		return "No plan found meets every requirement"
	case r.lacksChance():
		return "Nothing to buy, on paper"
	case r.FixCount() > 0:
		return "Nothing to buy: change the settings of " + words.Count(r.FixCount(), "radio")
	}
	return "Nothing to buy"
}

func purchases(now, later []solver.NewAP) string {
	text := words.Count(len(now), "access point")
	if len(later) > 0 {
		text += fmt.Sprintf(" now, and perhaps %d later", len(later))
	}
	return text
}

func (r *Report) verb() string {
	if r.Greenfield {
		return "Install"
	}
	return "Add"
}

// action says what a plan of the front buys.
func (r *Report) action(plan *solver.Plan) string {
	if len(plan.APs) == 0 {
		return "Buy nothing"
	}
	return fmt.Sprintf("%s %s %s", r.verb(), words.Count(len(plan.APs), "access point"), r.price(plan.Cost))
}

// A KeyFigure is one of the three numbers that sum up the answer.
type KeyFigure struct{ Name, Value, Detail string }

// KeyFigures gives the answer's cost, chance and coverage.
func (r *Report) KeyFigures() []KeyFigure {
	plan := r.Answer()
	figures := []KeyFigure{
		{"Cost", r.money(plan.Cost), r.costDetail()},
		{"Chance", chanceOf(plan), r.chanceDetail()},
		{"Coverage", words.WholePercent(CoverageOf(plan)), r.coverageDetail()},
	}
	return filter(figures, func(f KeyFigure) bool { return f.Value != "" })
}

func (r *Report) costDetail() string {
	plan := r.Answer()
	var hardware, later float64
	for _, ap := range plan.APs {
		if hardware += ap.HardwareCost + backhaulCost(&ap); ap.Stage == solver.StageLater {
			later += costOf(&ap)
		}
	}
	bare := func(cost float64) string { return words.Money(cost, "") }
	switch rest := plan.Cost - hardware; {
	case later > 0 && plan.Cost-later < halfCent:
		return "at most; nothing now"
	case later > 0:
		return fmt.Sprintf("%s\u00a0now, %s\u00a0perhaps later", bare(plan.Cost-later), bare(later))
	case len(plan.APs) == 0 && rest > halfCent:
		return "no hardware, only the cabling of a move"
	case len(plan.APs) == 0:
		return "nothing to buy"
	case rest > halfCent:
		return fmt.Sprintf("%s\u00a0hardware, %s\u00a0installation", bare(hardware), bare(rest))
	}
	return "hardware only"
}

func (r *Report) coverageDetail() string {
	var parts []string
	switch plan := r.Answer(); {
	case plan.Expected == nil:
		parts = append(parts, "on paper")
	case expectedRange(plan) == words.WholePercent(CoverageOf(plan)):
		parts = append(parts, "expected")
	default:
		parts = append(parts, "likely "+expectedRange(plan))
	}
	if today := r.today(); today != nil && today != r.Answer() && (today.Expected == nil) == (r.Answer().Expected == nil) {
		parts = append(parts, "today\u00a0"+words.WholePercent(CoverageOf(today)))
	}
	return strings.Join(parts, "; ")
}

// A Caveat says why the answer is less sure than it looks.
type Caveat struct{ Lead, Detail string }

// Caveats lists those that apply.
func (r *Report) Caveats() (caveats []Caveat) {
	if r.Simulated {
		caveats = append(caveats, Caveat{"Simulated", "these figures are not from a real building."})
	}
	if !r.Calibrated {
		caveats = append(caveats, Caveat{"Uncalibrated", "nothing was measured, so treat this as a first estimate."})
	}
	if r.Interrupted {
		caveats = append(caveats, Caveat{"Unfinished", "the search was stopped early, and this is the best that it had found."})
	}
	return caveats
}

// shortfalls say what the answer leaves unmet, and why. Past limit zones, the worst first, they give only names.
func (r *Report) shortfalls(limit int) (sentences []string) {
	plan := r.Answer()
	var others, reasons []string
	for i, zone := range shortZones(plan) {
		if i >= limit {
			others = append(others, quoted(zone.Name))
			continue
		}
		text := fmt.Sprintf("Zone %s falls short: %s covered on paper, %s asked for.", quoted(zone.Name), words.Percent(zone.Coverage), words.Percent(zone.Required))
		if zone.Why != "" && !slices.Contains(reasons, zone.Why) {
			text, reasons = text+" "+zone.Why, append(reasons, zone.Why)
		}
		sentences = append(sentences, text)
	}
	if len(others) > 0 {
		sentences = append(sentences, "Also short: "+words.List(others, maxNamed)+".")
	}
	if plan.UnservedMbps > 0 {
		sentences = append(sentences, cmp.Or(strings.Join(plan.WhyUnserved, " "), unserved(plan)))
	}
	return sentences
}

func shortZones(plan *solver.Plan) []solver.ZoneResult {
	return slices.SortedStableFunc(slices.Values(filter(plan.Zones, func(z solver.ZoneResult) bool { return !z.Met })), worstZoneFirst)
}

func worstZoneFirst(a, b solver.ZoneResult) int {
	return cmp.Compare(a.Coverage-a.Required, b.Coverage-b.Required)
}

// unserved is empty where a plan carries all the traffic.
func unserved(plan *solver.Plan) string {
	if plan.UnservedMbps <= 0 {
		return ""
	}
	return unservedMbps(plan) + " of traffic finds no AP in reach with room for it."
}

// otherNotes are those that the answer does not give already.
func (r *Report) otherNotes() []string {
	return filter(r.Notes, func(note string) bool { return !slices.Contains(r.Answer().WhyUnserved, note) })
}

// bandsOf lists the bands that some zones ask for, lowest first.
func bandsOf(zones []model.Zone) []model.Band {
	return filter(model.Bands(), func(band model.Band) bool {
		return slices.ContainsFunc(zones, func(z model.Zone) bool { return z.Band == band })
	})
}

// Bands names the bands that were planned for.
func (r *Report) Bands() string {
	if r.Site == nil || len(r.Site.Zones) == 0 {
		return r.Band.String() + " GHz"
	}
	var names []string
	for _, band := range bandsOf(r.Site.Zones) {
		names = append(names, band.String())
	}
	return words.List(names, len(names)) + " GHz"
}

func (r *Report) money(cost float64) string { return words.Money(cost, r.Currency) }

// price is a cost within a sentence, where a bare number would not read as one.
func (r *Report) price(cost float64) string {
	if r.Currency == "" {
		return "at a cost of " + r.money(cost)
	}
	return "for " + r.money(cost)
}

// maxNamed is how many things one sentence names.
const maxNamed = 5

func quoted(name string) string { return "“" + name + "”" }
