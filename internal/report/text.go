package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
)

// ScreenLines is how many lines a command may print for its answer.
const ScreenLines = 25

// WriteText writes the answer, and leaves a line of the screen to the command.
func (r *Report) WriteText(w io.Writer) error { return r.WriteBrief(w, ScreenLines-1) }

// WriteBrief writes the answer in at most so many lines, by listing fewer of its rows. That
// counts the checks, which the command prints. No step, and no reason for a shortfall, is left out.
func (r *Report) WriteBrief(w io.Writer, lines int) error {
	if err := r.check(); err != nil {
		return err
	}
	const mostNotes = 2
	for _, check := range r.Checks {
		lines -= 1 + textWidth("Check: "+check)/terminalColumns
	}
	lines-- // for the last one
	// What went wrong with the inputs comes before the rows, and what the planner remarks only after them.
	notes := r.otherNotes()
	remarks := filter(notes, func(note string) bool { return slices.Contains(r.Result.Notes, note) })
	faults := first(filter(notes, func(note string) bool { return !slices.Contains(remarks, note) && !slices.Contains(r.Defaults, note) }), mostNotes)
	steps := r.steps(newLocator(r))
	var t terminal
	for rows := lines; ; rows-- {
		t = r.textAnswer(steps, max(0, rows))
		t.line("")
		for _, note := range faults {
			t.paragraph("Note: ", note)
		}
		if len(t.lines) <= lines || rows <= 0 && len(faults) == 0 {
			break
		}
		if rows <= 0 {
			faults = faults[:len(faults)-1]
		}
	}
	unread := len(notes) - len(faults)
	for _, note := range first(remarks, mostNotes) {
		longer := t
		if longer.paragraph("Note: ", note); len(longer.lines) <= lines {
			t, unread = longer, unread-1
		}
	}
	t.line("--details adds " + r.detailNames(unread) + ".")
	return t.writeTo(w)
}

func (r *Report) detailNames(notes int) string {
	var names []string
	if len(r.RadioScripts()) > 0 {
		names = append(names, "the lines to paste on OpenWrt")
	}
	if len(r.Front) > 1 {
		names = append(names, "other plans")
	}
	names = append(names, "how sure this is")
	if notes > 0 {
		names = append(names, words.Count(notes, "note"))
	}
	return words.List(names, len(names))
}

// textAnswer lists at most so many places, from the first step on, and other rows in proportion.
func (r *Report) textAnswer(steps []step, rows int) (t terminal) {
	title := r.Title()
	if len(r.Contradictions) > 0 {
		title = contradicted + " " + title
	}
	t.paragraph("", fmt.Sprintf("%s, %s: %s.", r.SiteName, r.Bands(), title))
	t.paragraph("", r.contradictionText(max(1, rows/3)))
	var figures [][]string
	for _, f := range r.KeyFigures() {
		figures = append(figures, []string{f.Name, f.Value, f.Detail})
	}
	t.table("  ", nil, figures, 0)
	for _, shortfall := range r.shortfalls(max(1, rows/3)) {
		t.paragraph("", shortfall)
	}
	for _, caveat := range r.Caveats() {
		t.paragraph("", caveat.Lead+": "+caveat.Detail)
	}
	t.line("")
	places := rows
	for i, s := range steps {
		t.paragraph(fmt.Sprintf("%d. ", i+1), s.Title+". "+s.Text)
		textSettings(&t, s.Settings, 2*rows)
		textPlaces(&t, s.Places, places)
		places = max(0, places-len(s.Places))
	}
	return t
}

const (
	stepIndent  = "   "
	mostLetters = 24 // of a name that others line up after
)

func textSettings(t *terminal, changes []settingChange, limit int) {
	if len(changes) == limit+1 {
		limit++ // The row takes no more room than saying that it is left out.
	}
	var rows [][]string
	for _, c := range first(changes, limit) {
		rows = append(rows, []string{words.Shorten(c.AP, mostLetters), c.Band, c.Now, c.To, c.Why})
	}
	t.table(stepIndent, []string{"AP", "Band", "Now", "Set to", "Why"}, rows, 0)
	textMore(t, len(changes), limit)
}

func textPlaces(t *terminal, places []placement, limit int) {
	var rows [][]string
	for _, p := range first(places, limit) {
		rows = append(rows, []string{words.Shorten(p.Name, mostLetters), p.Where + ". " + p.How})
	}
	t.table(stepIndent, nil, rows, 0)
	textMore(t, len(places), limit)
}

func textMore(t *terminal, count, limit int) {
	switch {
	case count > limit && limit > 0:
		t.line(fmt.Sprintf("%s...and %d more, with --details.", stepIndent, count-limit))
	case count > limit:
		t.line(stepIndent + "See --details.")
	}
}

// WriteDetails writes the whole answer, and then all that is behind it.
func (r *Report) WriteDetails(w io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}
	l := newLocator(r)
	t := r.textAnswer(r.steps(l), math.MaxInt16)
	t.list("Since the last report", r.Changes)
	t.list("What the check-up found", r.checkupTexts())
	t.list("To order", r.orderTexts())
	t.list(loadHeading(r.Answer())+" (a channel is full at 70%)", r.loadTexts())
	r.textOtherPlans(&t, l)
	t.list("How sure", r.Certainty())
	t.list("What the measurements show", r.findings(l))
	var advice []string
	for _, a := range r.calibrationAdvice(l) {
		advice = append(advice, strings.TrimSpace(a.Text+" "+a.Location))
	}
	t.list("To be surer", advice)
	r.textScripts(&t)
	t.list("Notes", r.otherNotes())
	return t.writeTo(w)
}

func (r *Report) orderTexts() (texts []string) {
	bill := r.billTable(r.Answer())
	for _, line := range bill.Lines {
		text := fmt.Sprintf("%d × %s, %s each.", len(line.APs), line.Item, r.money(line.UnitCost))
		if line.Examples != "" {
			text += " For example, " + line.Examples + "."
		}
		texts = append(texts, text)
	}
	if bill.Installations > 0 {
		texts = append(texts, fmt.Sprintf("%d × Installation, %s in all.", bill.Installations, r.money(bill.InstallCost)))
	}
	if bill.PoEPorts > 0 {
		texts = append(texts, fmt.Sprintf("%s, not in the cost. %s.", words.Count(bill.PoEPorts, "PoE port"), poeAdvice))
	}
	if bill.ExamplesAdvice != "" {
		texts = append(texts, bill.ExamplesAdvice)
	}
	return texts
}

func (r *Report) loadTexts() (texts []string) {
	for _, load := range loadRows(r.Answer()) {
		text := load.AP + " carries " + words.Number(load.Mbps, 0) + " Mbit/s"
		if load.Clients > 0 {
			text += " for " + words.Count(int(load.Clients), "user")
		}
		if load.AtCapacity {
			text += ", all that its hardware can"
		}
		if load.Mbps > 0 {
			texts = append(texts, fmt.Sprintf("%s. Its channel is busy %s of the time.", text, words.WholePercent(load.Airtime)))
		}
	}
	return texts
}

func (r *Report) textOtherPlans(t *terminal, l *locator) {
	const mostPlans = 12
	other, proof := r.alternative(l), r.Proof()
	if len(r.Front) < 2 && other == nil && proof == "" {
		return
	}
	t.heading("Other plans")
	if chosen := r.choosePlans(mostPlans); len(chosen) > 1 {
		var rows [][]string
		for _, i := range chosen {
			row := r.frontRow(i)
			rows = append(rows, []string{row.Cost, strconv.Itoa(len(row.Plan.APs)), row.Coverage, row.Expected, row.Chance, row.Score, row.Unserved, row.Verdict})
		}
		t.table("  ", []string{"Cost", "New APs", "Coverage", "Likely", "Chance", r.ScoreName(), "Traffic unserved", ""}, rows, 7)
		if len(chosen) < len(r.Front) {
			t.line(fmt.Sprintf("  (%d of %d plans; --json has them all)", len(chosen), len(r.Front)))
		}
	}
	t.paragraph("  ", proof)
	if other != nil {
		t.paragraph("  ", other.Text)
		textPlaces(t, other.Places, len(other.Places))
	}
}

func (r *Report) textScripts(t *terminal) {
	scripts := r.RadioScripts()
	if len(scripts) == 0 {
		return
	}
	t.heading("To set the radios on OpenWrt")
	t.paragraph("  ", uciCaption+" "+r.RadioCaption())
	for _, script := range scripts {
		lines := slices.Concat([]string{"", script.Heading}, script.Apply)
		if len(script.Undo) > 0 {
			lines = slices.Concat(lines, []string{"", "# To undo that:"}, script.Undo)
		}
		for _, line := range lines {
			t.line("  " + line)
		}
	}
}
