package csvtable

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

var (
	// blankWords are what spreadsheets and data tools write for a missing value.
	blankWords = []string{"", "-", "na", "n/a", "#n/a", "nan", "null"}
	minusSigns = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", "", "\u202f", "", " ", "")
	units      = []string{"dbm", "db", "mhz", "ghz", "m"}
)

// A Row is one line of a table. It is valid only during its visit.
type Row struct {
	Cells []string // trimmed; there may be fewer than in the header
	Line  int
	table *Table
	err   error
}

// Fail notes a fault in the row. The first one ends the reading.
func (r *Row) Fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.table.Fault(r.Line, format, args...)
	}
}

// Text is empty where the file or the row lacks the column.
func (r *Row) Text(column string) string {
	if i, ok := r.table.columns[column]; ok && i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// Blank reports whether a cell is empty, or holds a word for a missing value.
func (r *Row) Blank(column string) bool {
	return slices.Contains(blankWords, strings.ToLower(r.Text(column)))
}

// Number is nil where the cell is blank. The row fails if it is no number.
func (r *Row) Number(column string) *float64 {
	if r.Blank(column) {
		return nil
	}
	value, ok := ParseNumber(r.Text(column))
	if !ok {
		r.Fail("%s is %.40q, which is not a number", column, r.Text(column))
	}
	return &value
}

// ParseNumber reads a decimal point or a decimal comma, and allows a unit.
func ParseNumber(cell string) (float64, bool) {
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		cell = strings.TrimPrefix(minusSigns.Replace(strings.ToLower(cell)), "'")
		if i := slices.IndexFunc(units, func(unit string) bool { return strings.HasSuffix(cell, unit) }); i >= 0 {
			cell = strings.TrimSuffix(cell, units[i])
		}
		// With both marks, the first one groups thousands.
		if first := strings.IndexAny(cell, ".,"); strings.Contains(cell, ".") && strings.Contains(cell, ",") {
			cell = strings.ReplaceAll(cell, cell[first:first+1], "")
		}
		value, err = strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	}
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

func isPlainNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.Trim(text, "-.0123456789e") == ""
}

// startsFormula looks past apostrophes, so that a name which begins with one is escaped too, and reads back.
func startsFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.ContainsRune("=+-@\t\r\n", rune(text[0])) && !isPlainNumber(text)
}

// firstControlPicture starts Unicode's visible signs for the control characters, such as ␛.
const firstControlPicture = '\u2400'

// Escape puts an apostrophe before text that a spreadsheet would run, and a visible
// sign for each character that a terminal would obey. Reading undoes both.
func Escape(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || !unicode.IsControl(r):
			return r
		case r < ' ':
			return firstControlPicture + r
		}
		return unicode.ReplacementChar
	}, text)
	if startsFormula(text) {
		return "'" + text
	}
	return text
}

func unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && startsFormula(cell) {
		cell = cell[1:]
	}
	return strings.Map(func(r rune) rune {
		if r >= firstControlPicture && r < firstControlPicture+' ' {
			return r - firstControlPicture
		}
		return r
	}, cell)
}
