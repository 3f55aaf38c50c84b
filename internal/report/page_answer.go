package report

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/solver"
)

// These keep the answer to one screen. The rest is folded away.
const (
	answerZones  = 1
	answerFloors = 4
	// answerLines is the room for the steps and the notices, in lines of about answerColumns.
	answerLines, answerColumns = 23, 56
	// A row of the table of settings may take two lines.
	linesPerSetting = 2
)

// An answerSection is the first screen: what to do, its cost, chance and coverage, and the map.
type answerSection struct {
	*pageBuilder
	Contradiction, ContradictionLead string
	Shortfalls                       []string
	Steps                            []stepEntry
	Maps                             []figure
	Legend                           legend
}

// A stepEntry is a step whose rows may be folded away.
type stepEntry struct {
	step
	FoldSettings bool
	Open, Folded []placement
}

func (b *pageBuilder) AnswerSection() answerSection {
	s := answerSection{
		pageBuilder: b, Contradiction: b.contradictionText(1), ContradictionLead: contradicted,
		Shortfalls: b.shortfalls(answerZones), Legend: b.legend(b.Answer()),
	}
	left := answerLines
	for _, notice := range slices.Concat(b.Checks, s.Shortfalls, []string{s.Contradiction}) {
		left -= (linesOf(notice) + 1) / 2 // It is twice as wide as the steps.
	}
	s.Steps = foldSteps(b.steps(b.locator), left)
	for _, f := range b.answerViews() {
		shown := newFigure(f.answerMap, cmp.Or(b.nameOf(f), "Predicted signal"))
		shown.Description = "Map of the predicted signal under the plan, floor " + f.base.Name
		shown.Planned = true
		s.Maps = append(s.Maps, shown)
	}
	return s
}

func linesOf(text string) int { return (textWidth(text) + answerColumns - 1) / answerColumns }

// foldSteps gives the earlier steps the lines that are left once each has its own words.
func foldSteps(steps []step, left int) (entries []stepEntry) {
	for _, s := range steps {
		left -= linesOf(s.Title + ". " + s.Text + " " + s.Link)
	}
	for _, s := range steps {
		entry := stepEntry{step: s}
		if lines := linesPerSetting * len(s.Settings); lines > max(left, linesPerSetting) {
			entry.FoldSettings, left = true, left-1
		} else {
			left -= lines
		}
		open := 0
		for ; open < len(s.Places); open++ {
			lines := linesOf(s.Places[open].Where + ". " + s.Places[open].How)
			if lines > left && len(s.Places) > 1 {
				break
			}
			left -= lines
		}
		if entry.Open, entry.Folded = s.Places[:open], s.Places[open:]; len(entry.Folded) > 0 {
			left = 0
		}
		entries = append(entries, entry)
	}
	return entries
}

// answerViews are the first floors on which something changes, or the first floors if nothing does.
// A floor is shown once, in the site's own band if its zones ask for that.
func (b *pageBuilder) answerViews() (views []*floorBand) {
	for _, floor := range b.Floors {
		i := slices.IndexFunc(b.floorBands, func(f *floorBand) bool { return f.base == floor && f.band == b.Band })
		if i < 0 {
			i = slices.IndexFunc(b.floorBands, func(f *floorBand) bool { return f.base == floor })
		}
		views = append(views, b.floorBands[i])
	}
	if pinned := filter(views, func(f *floorBand) bool { return len(f.answerMap.Pins) > 0 }); len(pinned) > 0 && len(views) > answerFloors {
		views = pinned
	}
	return first(views, answerFloors)
}

func apsOn(plan *solver.Plan, floor string) []solver.NewAP {
	return filter(plan.APs, func(ap solver.NewAP) bool { return ap.Floor == floor })
}
