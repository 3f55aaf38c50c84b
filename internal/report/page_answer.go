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
	// answerLines is the room under the steps' titles, in lines of text. A place takes linesPerPlace.
	answerLines, linesPerPlace = 19, 3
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
	steps := b.steps(b.locator)
	// Titles and notices take room too.
	left := answerLines - 2*(len(steps)-1) - 2*(len(b.Checks)+len(s.Shortfalls)) - 3*min(1, len(b.Contradictions))
	for i, step := range steps {
		// Leave the steps that follow the room for one place each.
		room := left - linesPerPlace*len(filter(steps[i+1:], hasPlaces))
		entry := stepEntry{step: step, Open: step.Places}
		switch {
		case len(step.Settings) > max(2, room-1):
			entry.FoldSettings, left = true, left-1
		case len(step.Settings) > 0:
			left -= len(step.Settings) + 1
		case len(step.Places) > max(1, room/linesPerPlace):
			open := (room - 1) / linesPerPlace
			if open < 2 { // A single place of many would only take room.
				open = 0
			}
			entry.Open, entry.Folded, left = step.Places[:open], step.Places[open:], left-1
		}
		left -= linesPerPlace * len(entry.Open)
		s.Steps = append(s.Steps, entry)
	}
	for _, f := range b.answerViews() {
		shown := newFigure(f.answerMap, cmp.Or(b.nameOf(f), "Predicted signal"))
		shown.Description = "Map of the predicted signal under the plan, floor " + f.base.Name
		shown.Planned = true
		s.Maps = append(s.Maps, shown)
	}
	return s
}

func hasPlaces(s step) bool { return len(s.Places) > 0 }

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
