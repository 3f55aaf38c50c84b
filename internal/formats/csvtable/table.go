// Package csvtable reads CSV files however a spreadsheet saved them, and writes
// cells that no spreadsheet will run. Any error is a [*model.InputError].
package csvtable

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/apscout/apscout/model"
)

const (
	// maxTitleLines is how far down a file its header may be.
	maxTitleLines = 50
	// maxRowBytes holds thousands of columns. The CSV reader takes 40 bytes of memory for each comma.
	maxRowBytes = 128 << 10
)

const neverClosed = "a quotation mark is never closed"

// A Layout names the columns of a kind of file, in the form that [Name] gives.
type Layout struct {
	Required, Optional []string
	// StandIns holds other names for a column, read only where its own is absent.
	StandIns map[string][]string
	Example  string // a good header, for messages
	MaxRows  int
}

// A Table is an open file.
type Table struct {
	Name       string
	Header     []string
	HeaderLine int
	columns    map[string]int
	body       []byte
	separator  rune
	maxRows    int
}

// Open finds the header in UTF-8 text: the first line that names every required
// column, and two columns at least, with any usual separator.
func Open(name string, text []byte, layout Layout) (*Table, error) {
	offset, number := 0, 0
	for line := range bytes.Lines(text) {
		number++
		if number > maxTitleLines || len(line) > maxRowBytes {
			break
		}
		offset += len(line)
		for _, separator := range ",;\t|" {
			header, err := newReader(bytes.NewReader(line), separator).Read()
			t := &Table{Name: name, Header: header, HeaderLine: number, maxRows: layout.MaxRows}
			twice := t.findColumns(layout)
			if err != nil || len(t.columns) < 2 || slices.ContainsFunc(layout.Required, t.lacks) {
				continue
			}
			if twice != "" {
				return nil, t.Fault(number, "there are two %s columns: remove one", twice)
			}
			t.body, t.separator = text[offset:], separator
			return t, nil
		}
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, &model.InputError{File: name, Cause: "the file is empty"}
	}
	return nil, &model.InputError{File: name, Line: 1, Cause: fmt.Sprintf(
		"no header names %s with the other columns: start with %s", strings.Join(layout.Required, ", "), layout.Example)}
}

func newReader(text io.Reader, separator rune) *csv.Reader {
	r := csv.NewReader(text)
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = separator, -1, true, true
	r.TrimLeadingSpace = separator != '\t'
	return r
}

func (t *Table) findColumns(layout Layout) (twice string) {
	names := make([]string, len(t.Header))
	for i, heading := range t.Header {
		t.Header[i] = trim(heading)
		names[i] = strings.ReplaceAll(Name(heading), "_", "")
	}
	t.columns = map[string]int{}
	for _, column := range slices.Concat(layout.Required, layout.Optional) {
		for _, name := range append([]string{column}, layout.StandIns[column]...) {
			name = strings.ReplaceAll(name, "_", "")
			if i := slices.Index(names, name); i >= 0 {
				t.columns[column] = i
				if slices.Contains(names[i+1:], name) {
					twice = column
				}
				break
			}
		}
	}
	return twice
}

// Name turns a heading such as "RSSI (dBm)" into "rssi_dbm".
func Name(heading string) string {
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.Join(words, "_")
}

// Column gives the place in the header of one of the layout's columns, if it is there.
func (t *Table) Column(name string) (int, bool) {
	i, ok := t.columns[name]
	return i, ok
}

// Use reads one of the layout's columns from a place in the header that the caller has chosen.
func (t *Table) Use(column string, index int) { t.columns[column] = index }

// Has reports whether the header has one of the layout's columns.
func (t *Table) Has(column string) bool {
	_, ok := t.columns[column]
	return ok
}

func (t *Table) lacks(column string) bool { return !t.Has(column) }

// Fault makes an error about a line of the file.
func (t *Table) Fault(line int, format string, args ...any) error {
	return &model.InputError{File: t.Name, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Each visits the rows that hold data, and stops at the first that fails. It
// passes over blank rows, comments, code fences and repeats of the header.
func (t *Table) Each(visit func(*Row)) error {
	if bytes.Count(t.body, []byte("\n")) >= t.maxRows {
		if err := t.each(func(*Row) {}); err != nil {
			return err
		}
	}
	return t.each(visit)
}

func (t *Table) each(visit func(*Row)) error {
	var r Row
	text := &rowLimiter{text: t.body}
	reader := newReader(text, t.separator)
	for rows := 0; r.err == nil; {
		text.startRow(int(reader.InputOffset()))
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return t.Fault(t.HeaderLine+text.line(), "%v", err)
		}
		line, _ := reader.FieldPos(0)
		r = Row{Cells: cells, Line: t.HeaderLine + line, table: t}
		used := 0
		for i := range cells {
			cells[i] = unescape(trim(cells[i]))
			if cells[i] != "" {
				used = i + 1
			}
		}
		isComment := used == 1 && strings.IndexAny(cells[0], "#`") == 0
		switch {
		case used == 0, isComment, slices.EqualFunc(cells, t.Header, strings.EqualFold):
		case used > len(t.Header):
			r.Fail("%d values for %d columns: put quotes round any value that holds a %q", used, len(t.Header), t.separator)
		case slices.ContainsFunc(cells, t.swallowsRows):
			r.Fail(neverClosed)
		case rows == t.maxRows:
			r.Fail("the file is over the limit of %d rows", t.maxRows)
		default:
			rows++
			visit(&r)
		}
	}
	return r.err
}

// swallowsRows reports whether a cell holds whole rows, as it does after a stray quotation mark.
func (t *Table) swallowsRows(cell string) bool {
	_, rest, broken := strings.Cut(cell, "\n")
	return broken && strings.Count(rest, string(t.separator)) >= len(t.Header)-1
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// A rowLimiter feeds the CSV reader, and fails where one row grows too long.
type rowLimiter struct {
	text         []byte
	rowStart, at int
}

func (l *rowLimiter) startRow(offset int) {
	l.rowStart = len(l.text) - len(bytes.TrimLeft(l.text[offset:], "\n"))
}

// line numbers the row's first line, from 1.
func (l *rowLimiter) line() int { return 1 + bytes.Count(l.text[:l.rowStart], []byte("\n")) }

func (l *rowLimiter) Read(into []byte) (int, error) {
	switch {
	case l.at == len(l.text):
		return 0, io.EOF
	case l.at-l.rowStart <= maxRowBytes:
		n := copy(into, l.text[l.at:])
		l.at += n
		return n, nil
	case bytes.Contains(l.text[l.rowStart:l.at], []byte("\n")):
		return 0, errors.New(neverClosed)
	}
	return 0, fmt.Errorf("the row is over the limit of %d kB", maxRowBytes>>10)
}
