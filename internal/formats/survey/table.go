package survey

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/csvtable"
)

// A table is a survey CSV that is being read into a draft.
type table struct {
	*csvtable.Table
	d                        *draft
	xUnit, yUnit, heightUnit unit
	// levelColumns are those that may hold the level, until a row has decided among them.
	levelColumns []int
	// apColumns is set where each AP has a column of levels to itself.
	apColumns []apColumn
	// unreadable counts the rows whose band, frequency or channel is under another's heading and makes no sense.
	unreadable int
}

type apColumn struct {
	index int
	ap    string
}

// openTable finds the header, and what each of its columns holds.
func (d *draft) openTable(text []byte) (*table, error) {
	found, err := csvtable.Open(d.name, text, layout(colAP))
	if err != nil {
		if found, _ = csvtable.Open(d.name, text, layout(colX, colY)); found == nil {
			return nil, cmp.Or(d.refuseForeign(text), err)
		}
	}
	t := &table{Table: found, d: d}
	if located := t.Has(colX) && t.Has(colY); !located && !t.Has(colHeardBy) {
		return nil, cmp.Or(d.refuseForeign(text), t.Fault(t.HeaderLine, "there must be x_m and y_m columns, or a heard_by column"))
	}
	t.xUnit, t.yUnit, t.heightUnit = unitOf(t.heading(colX)), unitOf(t.heading(colY)), unitOf(t.heading(colHeight))
	t.xUnit, t.yUnit = cmp.Or(t.xUnit, t.yUnit), cmp.Or(t.yUnit, t.xUnit)
	if (t.xUnit == pixels) != (t.yUnit == pixels) {
		return nil, t.Fault(t.HeaderLine, "only one of x and y is in pixels: give both in the same unit")
	}
	d.unit, d.bareHeights = t.xUnit, t.Has(colHeight) && t.heightUnit <= unstated

	names := make([]string, len(t.Header))
	for i, heading := range t.Header {
		names[i] = squeezed(heading)
	}
	for _, name := range levelHeadings {
		for i := range names {
			if names[i] == name {
				t.levelColumns = append(t.levelColumns, i)
			}
		}
	}
	if !t.Has(colAP) {
		t.findAPColumns()
	}
	if level := slices.Index(names, "level"); level >= 0 && len(t.levelColumns)+len(t.apColumns) > 1 && !t.Has(colFloor) && len(d.site.Floors) > 1 {
		t.Use(colFloor, level)
		t.levelColumns = slices.DeleteFunc(t.levelColumns, func(i int) bool { return i == level })
	}
	if len(t.levelColumns) > 0 && t.apColumns == nil {
		t.Use(colRSSI, t.levelColumns[0])
	}
	t.guessColumns(names)
	return t, nil
}

// guessColumns takes a heading for what it resembles, where only one does.
func (t *table) guessColumns(names []string) {
	for _, like := range likenesses {
		if slices.ContainsFunc(like.unless, t.Has) || t.apColumns != nil && like.column != colChannel {
			continue
		}
		var found []int
		for i, name := range names {
			if like.has.MatchString(name) && !like.lacks.MatchString(name) && !t.uses(i) {
				found = append(found, i)
			}
		}
		// A channel beside a frequency says the same thing twice.
		if len(found) == 1 || len(found) > 1 && like.column == colChannel {
			t.Use(like.column, found[0])
			t.d.note("the column %.30q was read as %s", t.Header[found[0]], like.column)
		}
	}
}

// takesUnits reads a second row of headings that holds the columns' units, as some loggers write. It reports whether the row is one.
func (t *table) takesUnits(r *csvtable.Row) bool {
	if len(t.d.Measurements) > 0 {
		return false
	}
	named := func(column string) unit {
		_, u := cutUnit(strings.Trim(r.Text(column), "()[]"))
		return u
	}
	if strings.ContainsAny(r.Text(colX), "0123456789") || named(colX) == unstated || named(colX) != named(colY) {
		return false
	}
	t.xUnit, t.yUnit, t.d.unit = named(colX), named(colY), named(colX)
	if u := named(colHeight); u > unstated {
		t.heightUnit, t.d.bareHeights = u, false
	}
	t.d.percent = strings.Contains(r.Text(colRSSI), "%")
	return true
}

// heading is a column's heading as the file spells it, or empty.
func (t *table) heading(column string) string {
	if i, ok := t.Column(column); ok {
		return t.Header[i]
	}
	return ""
}

// levelWords surround an AP's name in a heading such as "RSSI hall (dBm)".
var levelWords = regexp.MustCompile(`(?i)^(rssi|rss|signal)[\s_:-]*|[\s_:-]*(rssi|rss|signal)?[\s_]*([(\[]?dbm[)\]]?)?$`)

func (t *table) findAPColumns() {
	for i, heading := range t.Header {
		for _, name := range []string{heading, levelWords.ReplaceAllString(heading, "")} {
			if t.d.senders.find(name) != nil && !t.uses(i) {
				t.apColumns = append(t.apColumns, apColumn{i, name})
				break
			}
		}
	}
}

func (t *table) uses(index int) bool {
	return slices.ContainsFunc(t.apColumns, func(c apColumn) bool { return c.index == index }) ||
		slices.ContainsFunc(slices.Concat([]string{colAP}, textColumns, numberColumns), func(column string) bool {
			i, ok := t.Column(column)
			return ok && i == index
		})
}

// chooseLevels settles, at the first row, which of several columns is in dBm:
// "Signal" may be a percentage beside "Level", or "Level" a floor beside "Signal".
func (t *table) chooseLevels(r *csvtable.Row) {
	if len(t.levelColumns) < 2 || strings.HasSuffix(squeezed(t.Header[t.levelColumns[0]]), "dbm") {
		return
	}
	for _, i := range t.levelColumns {
		if i >= len(r.Cells) {
			continue
		}
		if level, ok := csvtable.ParseNumber(r.Cells[i]); ok && level < -10 {
			t.Use(colRSSI, i)
			break
		}
	}
	t.levelColumns = nil
}
