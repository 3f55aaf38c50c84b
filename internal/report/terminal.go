package report

import (
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/apscout/apscout/internal/report/words"
)

const terminalColumns = 100

// A terminal gathers lines. Everything goes through [words.Clean], so no name can
// send the terminal a command.
type terminal struct{ lines []string }

// line adds text that must not be broken, such as a command.
func (t *terminal) line(text string) {
	t.lines = append(t.lines, strings.TrimRight(strings.ReplaceAll(words.Clean(text), "\u00a0", " "), " "))
}

// paragraph wraps text. Its first line starts with lead, and the others line up with that one's text.
func (t *terminal) paragraph(lead, text string) {
	line := ""
	for word := range strings.FieldsFuncSeq(words.Clean(text), func(r rune) bool { return r == ' ' }) {
		if line != "" && textWidth(lead+line+word) > terminalColumns {
			t.line(lead + line)
			lead, line = strings.Repeat(" ", textWidth(lead)), ""
		}
		line += word + " "
	}
	if line != "" {
		t.line(lead + line)
	}
}

func (t *terminal) heading(text string) {
	t.line("")
	t.line(text + ":")
}

// list writes a heading over some items, if there are any.
func (t *terminal) list(heading string, items []string) {
	if len(items) > 0 {
		t.heading(heading)
	}
	for _, item := range items {
		t.paragraph("  - ", item)
	}
}

// table leaves out the empty columns, and its headings may be nil. The first few columns hold numbers,
// and align to the right. The last is wrapped, below the others if they leave it little room.
func (t *terminal) table(indent string, headings []string, rows [][]string, numbers int) {
	const leastColumns = 30
	if len(rows) == 0 {
		return
	}
	last := len(rows[0]) - 1
	widths, used := make([]int, last), make([]bool, last)
	for k := range last {
		used[k] = slices.ContainsFunc(rows, func(row []string) bool { return row[k] != "" })
	}
	if headings != nil {
		rows = slices.Insert(rows, 0, headings)
	}
	for _, row := range rows {
		for k, cell := range row[:last] {
			widths[k] = max(widths[k], textWidth(cell))
		}
	}
	for _, row := range rows {
		line := indent
		for k, cell := range row[:last] {
			switch gap := strings.Repeat(" ", widths[k]-textWidth(cell)); {
			case !used[k]:
			case k < numbers:
				line += gap + cell + "  "
			default:
				line += cell + gap + "  "
			}
		}
		if row[last] == "" || textWidth(line+row[last]) > terminalColumns && textWidth(line) > terminalColumns-leastColumns {
			t.line(line)
			line = indent + "  "
		}
		t.paragraph(line, row[last])
	}
}

func (t *terminal) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, strings.Join(t.lines, "\n")+"\n")
	return err
}

// textWidth is the room that text takes in a terminal, near enough to align a table.
func textWidth(text string) int {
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
