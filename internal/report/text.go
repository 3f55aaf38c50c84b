package report

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

// The most rows of each part in the terminal. JSON has them all.
const (
	textPlans = 8
	textAPs   = 12
	textZones = 10
	textFixes = 6
	textSteps = 3
	textLoads = 4
)

// WriteText writes the answer, where the APs go and a few plans of the front.
func (r *Report) WriteText(w io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}
	var t terminal
	plan := r.plan()
	var before *float64
	if today := r.today(); today != nil {
		before = &today.Coverage
	}
	t.line(fmt.Sprintf("%s, %s: %s.", r.SiteName, r.bands(), r.headline()))
	t.line(r.outcome(before))
	for _, shortfall := range shortfalls(plan, textZones) {
		t.line(shortfall)
	}
	t.lineIf(r.Simulated, simulatedNotice)
	t.lineIf(!r.Calibrated, uncalibratedNotice)
	t.lineIf(r.Interrupted, interruptedNotice)

	t.list(freeFixHeading, textFixes, r.fixTexts()...)
	t.lineIf(len(r.FreeFixes) > textFixes, "  Make them all together: each counts on the others.")
	t.lineIf(r.fixCaveat() != "", "  "+r.fixCaveat())
	r.textPlacements(&t, plan)
	t.list("Load at the busiest time", textLoads, loadTexts(plan)...)
	r.textFront(&t)
	t.list("What the measurements show", 2, r.lessons()...)
	t.list("How sure", 3, r.evidence(), r.expectation(), r.optimality())
	t.list("Since the last report", len(r.Changes), r.Changes...)
	t.list("What to do next", textSteps, r.nextSteps()...)
	t.list("Notes", len(r.Notes), r.Notes...)
	_, err := w.Write(t.text.Bytes())
	return err
}

func (r *Report) textPlacements(t *terminal, plan *solver.Plan) {
	if len(plan.APs) == 0 {
		return
	}
	rows := [][]string{{"AP", "Buy", "Cost", "Channel", "At (m)", "Where (sides as on the map)"}}
	for _, ap := range plan.APs[:min(len(plan.APs), textAPs)] {
		// Two short lines read better than one that the terminal wraps.
		s := r.locateAP(&ap)
		where := words.Capital(strings.Join(append(s.area, mounting(&ap)), ", "))
		rows = append(rows, []string{ap.Name, ap.Hardware, r.money(apCost(&ap)), channelsOf(plan, &ap), coordinates(ap.At), where})
		if s.bearings != "" {
			rows = append(rows, []string{"", "", "", "", "", s.bearings})
		}
		if ap.Backhaul != nil {
			rows = append(rows, []string{"", "", "", "", "", uplink(ap.Backhaul)})
		}
	}
	t.table(rows, 0)
	t.lineIf(len(plan.APs) > textAPs, fmt.Sprintf("  ...and %d more, in --json and --report. In all: %s.", len(plan.APs)-textAPs, r.shoppingList(plan)))
	t.lineIf(len(plan.Channels) > 0, "  Check that your local rules allow these channels.")
}

func loadTexts(plan *solver.Plan) []string {
	var texts []string
	for _, load := range busiestFirst(plan) {
		text := load.AP + " carries " + words.Number(load.Mbps, 0)
		if load.CapacityMbps != nil {
			text += " of its " + words.Number(*load.CapacityMbps, 0)
		}
		if load.Mbps > 0 {
			texts = append(texts, text+" Mbit/s.")
		}
	}
	return texts
}

func (r *Report) textFront(t *terminal) {
	if len(r.Front) < 2 {
		return
	}
	chosen := r.choosePlans(textPlans)
	scoreName, _ := r.score(r.plan())
	rows := [][]string{{"Cost", "New APs", "Coverage", "Expect", scoreName, unservedHeading, ""}}
	for _, i := range chosen {
		plan := &r.Front[i]
		expected := ""
		if plan.Expected != nil {
			expected = span(plan.Expected)
		}
		_, score := r.score(plan)
		rows = append(rows, []string{r.money(plan.Cost), strconv.Itoa(len(plan.APs)), words.AlignedPercent(plan.Coverage), expected, score, r.unservedBy(plan), r.verdict(i)})
	}
	t.table(rows, 6)
	t.lineIf(len(chosen) < len(r.Front), fmt.Sprintf("  (%d of %d plans; --json has them all)", len(chosen), len(r.Front)))
}

// A terminal gathers text. Everything goes through [words.Clean], so no name can
// send the terminal a command.
type terminal struct{ text bytes.Buffer }

func (t *terminal) line(text string) {
	t.text.WriteString(strings.ReplaceAll(words.Clean(text), "\u00a0", " ") + "\n")
}

func (t *terminal) lineIf(condition bool, text string) {
	if condition {
		t.line(text)
	}
}

// list writes a heading over the first few items that are not empty, if there are any.
func (t *terminal) list(heading string, limit int, items ...string) {
	shown := 0
	for _, item := range items {
		if item == "" {
			continue
		}
		if shown++; shown == 1 {
			t.line("")
			t.line(heading + ":")
		}
		t.lineIf(shown <= limit, "  - "+item)
	}
	t.lineIf(shown > limit, fmt.Sprintf("  ...and %d more, in --json and --report.", shown-limit))
}

// table writes a heading row and the rows under it, leaving out columns with
// nothing in them. The first few columns hold numbers, and align to the right.
func (t *terminal) table(rows [][]string, numbers int) {
	widths, used := make([]int, len(rows[0])), make([]bool, len(rows[0]))
	for i, row := range rows {
		for k := range row {
			widths[k], used[k] = max(widths[k], columns(row[k])), used[k] || i > 0 && row[k] != ""
		}
	}
	t.line("")
	for _, row := range rows {
		line := ""
		for k, cell := range row {
			switch gap := strings.Repeat(" ", widths[k]-columns(cell)); {
			case !used[k]:
			case k < numbers:
				line += "  " + gap + cell
			default:
				line += "  " + cell + gap
			}
		}
		t.line(strings.TrimRight(line, " "))
	}
}

// columns is the room that text takes in a terminal, near enough to align a table.
func columns(text string) int {
	n := 0
	for _, r := range text {
		switch {
		case unicode.Is(unicode.Mn, r):
		case unicode.In(r, unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana):
			n += 2
		default:
			n++
		}
	}
	return n
}
