package calibrate

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/calibrate/internal/diagnosis"
	"github.com/apscout/apscout/calibrate/internal/fitted"
	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/model"
)

// An adviser turns findings into sentences. Users' names are always quoted,
// which keeps them apart from our words and escapes control characters.
type adviser struct{ *scene.Scene }

// A ranking keeps the piece of advice with the largest difference on each subject.
type ranking map[any]Advice

func largestFirst(a, b Advice) int {
	return cmp.Or(cmp.Compare(math.Abs(*b.DB), math.Abs(*a.DB)), cmp.Compare(a.Text, b.Text))
}

func (r ranking) add(subject any, advice Advice) {
	if other, ok := r[subject]; !ok || largestFirst(advice, other) < 0 {
		r[subject] = advice
	}
}

func (r ranking) top() []Advice {
	const shown = 5
	return slices.SortedFunc(maps.Values(r), largestFirst)[:min(len(r), shown)]
}

// about is advice on a node, at its place on the map.
func (a adviser) about(kind AdviceKind, node int, differenceDB float64, text string) Advice {
	n := &a.Nodes[node]
	return Advice{
		Kind: kind, Text: text, AP: n.Name,
		Floor: a.Site.Floors[n.Position.Floor].Name, At: new(n.Position.Point), DB: new(num.Round(differenceDB)),
	}
}

func (a adviser) implausible(found *diagnosis.Implausibility) []Advice {
	if found == nil {
		return nil
	}
	text := "The measured levels hardly fall with distance or walls as drawn. " +
		"Check that positions are in metres, and that each name belongs to the right AP."
	if !found.Flat {
		text = fmt.Sprintf("The measured levels are %s than free space allows. "+
			"Check the scale of the map, and the APs' power and antennas.", compared(found.SurplusDB))
	}
	return []Advice{{Kind: AdviceImplausible, Text: text}}
}

func (a adviser) offset(found *diagnosis.Offset) []Advice {
	if found == nil {
		return nil
	}
	newAPs := "New APs are not counted on to share it."
	if found.Shared {
		newAPs = "New APs are taken to share it."
	}
	text := fmt.Sprintf("All levels are about %s than expected, whatever the distance and the walls. %s "+
		"Check the APs' transmit power and antenna gain: some drivers misreport their power.", compared(found.DB), newAPs)
	return []Advice{{Kind: AdviceOffset, Text: text, DB: new(num.Round(found.DB))}}
}

func (a adviser) misplaced(found []diagnosis.Misplaced) (all []Advice) {
	const check = "Check its position, and that its addresses are its own"
	for i, m := range found {
		if slices.ContainsFunc(found[:i], func(earlier diagnosis.Misplaced) bool { return earlier.Node == m.Node }) {
			continue
		}
		n, band := &a.Nodes[m.Node], scene.Band(m.Band)
		advice := a.about(AdviceMisplaced, m.Node, m.MisfitDB,
			fmt.Sprintf("The %s GHz readings of %q do not fit its place on the map, so they count for little. %s.", band, n.Name, check))
		advice.At = nil
		if at := m.Better; at != nil {
			advice.Floor, advice.At = a.Site.Floors[at.Floor].Name, new(roundPoint(at.Point))
			advice.Text = fmt.Sprintf("%q is drawn at %s, but its %s GHz readings fit near %s. %s; until then they count for little.",
				n.Name, a.place(n.Position.Floor, n.Position.Point), band, a.place(at.Floor, at.Point), check)
		}
		all = append(all, advice)
	}
	return all
}

func (a adviser) changes(rows iter.Seq[scene.Row]) []Advice {
	byPair := ranking{}
	for row := range rows {
		changeDB, changed := diagnosis.Changed(row)
		if !changed {
			continue
		}
		now := compared(changeDB) + " than at the last report"
		if row.LevelDBm == nil {
			now = fmt.Sprintf("no longer, though it did at %.0f dBm", *row.EarlierDBm)
		}
		advice := a.about(AdviceChanged, row.From, changeDB,
			fmt.Sprintf("%q hears %q on %s GHz %s. One of them, or something between them, may have been moved.",
				a.Nodes[row.To].Name, a.Nodes[row.From].Name, scene.Band(row.Band), now))
		advice.HeardBy = a.Nodes[row.To].Name
		byPair.add([3]int{min(row.From, row.To), max(row.From, row.To), row.Band}, advice)
	}
	return byPair.top()
}

func (a adviser) promises(found []diagnosis.Promise) []Advice {
	byAP := ranking{}
	for _, p := range found {
		verdict := "as promised"
		if math.Abs(p.DB) >= 1 {
			verdict = compared(p.DB) + " than promised"
		}
		text := fmt.Sprintf("%q is newly measured, and on average is %s: %d of %s within the promised range of ±%.0f dB.",
			a.Nodes[p.Node].Name, verdict, p.Within, counted(p.Readings, "reading", "readings"), p.RangeDB)
		if p.Broken {
			text += " Check its power and how it is mounted."
		}
		byAP.add(p.Node, a.about(AdvicePromise, p.Node, p.DB, text))
	}
	return byAP.top()
}

func (a adviser) asymmetries(found []diagnosis.Asymmetry) []Advice {
	sides := [...]string{"top", "top right", "right", "bottom right", "bottom", "bottom left", "left", "top left"}
	byAP := ranking{}
	for _, s := range found {
		band, name := scene.Band(s.Band), a.Nodes[s.Node].Name
		text := fmt.Sprintf("On %s GHz its neighbours hear %q %s than it hears them. ", band, name, compared(s.DB))
		switch {
		case s.Octant != nil:
			text = fmt.Sprintf("On %s GHz %q is %s towards the %s of the map than the opposite way, beyond what the drawing explains. "+
				"Look for metal beside it, or an antenna that is turned or loose.", band, name, compared(s.DB), sides[*s.Octant])
		case s.PowerAssumed:
			text += "Check that the site file has its true transmit power, and then its antennas."
		default:
			text += "Check its antennas and their cables."
		}
		byAP.add(s.Node, a.about(AdviceLopsided, s.Node, s.DB, text))
	}
	return byAP.top()
}

func (a adviser) unmeasured(bands []BandFit) (all []Advice) {
	for _, b := range bands {
		if b.Links == 0 {
			all = append(all, Advice{Kind: AdviceUnmeasured, Text: fmt.Sprintf(
				"Nothing was measured on %s GHz, which is planned for. Its losses are scaled from the measured bands, and are less sure.", b.Band)})
		}
	}
	return all
}

func (a adviser) unseen(crossedBy []int) []Advice {
	const few = 3 // of more, only those with names are listed
	unseen := len(num.Filter(crossedBy, func(rows int) bool { return rows == 0 }))
	if unseen == 0 || a.Site.Propagation.Model == model.ModelLogDistance {
		return nil
	}
	var named []scene.Part
	for i, part := range a.Parts {
		if crossedBy[i] == 0 && (part.Name != "" || unseen <= few) {
			named = append(named, part)
		}
	}
	switch unseen {
	case 1:
		return []Advice{{Kind: AdviceUnseen, Text: "No link passes through " + a.part(named[0]) + ", so only its material says what it absorbs."}}
	case len(a.Parts):
		return []Advice{{Kind: AdviceUnseen, Text: "No link passes through any wall or obstacle, so only the material says what they absorb."}}
	}
	text := fmt.Sprintf("No link passes through %d of the %d walls and obstacles, so only the material says what they absorb.", unseen, len(a.Parts))
	if len(named) > 0 {
		text += " That goes for " + listed(named, a.part) + "."
	}
	return []Advice{{Kind: AdviceUnseen, Text: text}}
}

func (a adviser) spots(found []diagnosis.Spot) (all []Advice) {
	for _, s := range found {
		text := fmt.Sprintf("Measure at %s, where the signal is known only to ±%.0f dB.", a.place(s.At.Floor, s.At.Point), num.Z90*s.SigmaDB)
		if s.UnseenParts > 0 {
			text += fmt.Sprintf(" It would also show %s that no link passes through.", counted(s.UnseenParts, "wall", "walls"))
		}
		all = append(all, Advice{Kind: AdviceMeasure, Text: text, Floor: a.Site.Floors[s.At.Floor].Name, At: new(roundPoint(s.At.Point))})
	}
	return all
}

// edits says what no longer matches a model that was fitted for some kind of propagation.
func (a adviser) edits(propagation string, e fitted.Edits) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if now := a.Site.Propagation.Model; now != propagation {
		warn("The model was fitted for %q propagation and the site now uses %q.", propagation, now)
	}
	for _, name := range e.GoneFloors {
		warn("The model has a floor %q that the site no longer has.", name)
	}
	if len(e.NewParts) > 0 {
		warn("New or changed since the model was fitted, and so given the material's value: %s.", listed(e.NewParts, a.part))
	}
	if fewer := e.GoneParts - len(e.NewParts); fewer > 0 {
		warn("The site has %s fewer than the model was fitted to.", counted(fewer, "wall or obstacle", "walls or obstacles"))
	}
	for _, d := range e.DrawnDiscs {
		warn("The invisible obstacle at %s is dropped, as something is now drawn there.", a.place(d.Floor, d.At))
	}
	if len(e.GoneNodes) > 0 {
		warn("In the model but no longer in the site: %s.", listed(e.GoneNodes, strconv.Quote))
	}
	if len(e.MovedNodes) > 0 {
		warn("Moved since the model was fitted, and so predicted as if new: %s.", listed(e.MovedNodes, strconv.Quote))
	}
	if len(warnings) > 0 {
		warnings[len(warnings)-1] += " The rest of the model still applies; calibrate again to bring it up to date."
	}
	return warnings
}

func (a adviser) part(p scene.Part) string {
	switch {
	case p.Kind == scene.Slab:
		return fmt.Sprintf("the slab under floor %q", a.Site.Floors[p.Floor].Name)
	case p.Name != "":
		return fmt.Sprintf("%s %q%s", p.Kind, p.Name, a.onFloor(p.Floor))
	}
	// The middle of its first piece, as many walls start at one corner.
	middle := model.Point{X: (p.Points[0].X + p.Points[1].X) / 2, Y: (p.Points[0].Y + p.Points[1].Y) / 2}
	return fmt.Sprintf("the %s at %s", p.Kind, a.place(p.Floor, middle))
}

func (a adviser) place(floor int, at model.Point) string {
	return fmt.Sprintf("(%d, %d)%s", int(math.Round(at.X)), int(math.Round(at.Y)), a.onFloor(floor))
}

func (a adviser) onFloor(floor int) string {
	if len(a.Site.Floors) == 1 {
		return ""
	}
	return fmt.Sprintf(" on floor %q", a.Site.Floors[floor].Name)
}

// listed names the first few of some things.
func listed[T any](things []T, name func(T) string) string {
	const shown = 4
	var names []string
	for _, thing := range things {
		names = append(names, name(thing))
	}
	if len(names) > shown+1 {
		names = append(names[:shown], fmt.Sprintf("%d more", len(names)-shown))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}

func counted(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// compared gives "3 dB stronger" or "3 dB weaker".
func compared(changeDB float64) string {
	if changeDB < 0 {
		return fmt.Sprintf("%.0f dB weaker", -changeDB)
	}
	return fmt.Sprintf("%.0f dB stronger", changeDB)
}
