package survey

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

// The columns that a survey may have.
const (
	colAP        = "ap"
	colRSSI      = "rssi_dbm"
	colX         = "x_m"
	colY         = "y_m"
	colHeardBy   = "heard_by"
	colFloor     = "floor"
	colHeight    = "height_m"
	colBand      = "band"
	colFrequency = "frequency_mhz"
	colDevice    = "device"
	colTxPower   = "tx_power_dbm"
	colSpread    = "spread_db"
	colCount     = "samples"
	colEarlier   = "earlier_dbm"
)

var (
	textColumns   = []string{colAP, colHeardBy, colFloor, colDevice}
	numberColumns = []string{colX, colY, colHeight, colBand, colFrequency, colRSSI, colTxPower, colSpread, colCount, colEarlier}
	// standIns are read only where the column of the proper name is absent.
	standIns = [][2]string{{"bssid", colAP}, {"rssi", colRSSI}, {"signal_dbm", colRSSI}, {"x", colX}, {"y", colY}}
)

// maxTitleLines is how far down a file its header may be.
const maxTitleLines = 50

// A table reads the rows of a CSV file in whatever dialect it was saved.
type table struct {
	name       string
	header     []string
	headerLine int
	columns    map[string]int // by proper name
	reader     *csv.Reader
}

// openTable finds the header: the first line that names the ap column and one
// other, with any usual separator.
func openTable(name string, text []byte) (*table, error) {
	offset, number := 0, 0
	for line := range bytes.Lines(text) {
		if number++; number > maxTitleLines {
			break
		}
		for _, separator := range ",;\t|" {
			header, err := newReader(line, separator).Read()
			columns, twice := findColumns(header)
			if _, ok := columns[colAP]; err != nil || !ok || len(columns) < 2 {
				continue
			}
			t := &table{name, slices.Clone(header), number, columns, newReader(text[offset+len(line):], separator)}
			if twice != "" {
				return nil, t.fault(number, "there are two %s columns: remove one", twice)
			}
			return t, nil
		}
		offset += len(line)
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, &model.InputError{File: name, Cause: "the file is empty"}
	}
	return nil, &model.InputError{File: name, Line: 1, Cause: `no header with an "ap" column: start with "ap,x_m,y_m,rssi_dbm" or "ap,heard_by,rssi_dbm"`}
}

func newReader(text []byte, separator rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = separator, -1, true, true
	r.TrimLeadingSpace = separator != '\t'
	return r
}

func findColumns(header []string) (columns map[string]int, twice string) {
	names := make([]string, len(header))
	columns = map[string]int{}
	for i, cell := range header {
		names[i] = columnName(cell)
		for _, proper := range slices.Concat(textColumns, numberColumns) {
			if strings.ReplaceAll(names[i], "_", "") != strings.ReplaceAll(proper, "_", "") {
				continue
			}
			if _, seen := columns[proper]; seen {
				twice = proper
			}
			columns[proper] = i
		}
	}
	for _, pair := range standIns {
		if _, ok := columns[pair[1]]; !ok && slices.Contains(names, pair[0]) {
			columns[pair[1]] = slices.Index(names, pair[0])
		}
	}
	return columns, twice
}

// columnName turns a heading such as "RSSI (dBm)" into "rssi_dbm".
func columnName(heading string) string {
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.Join(words, "_")
}

func (t *table) has(column string) bool {
	_, ok := t.columns[column]
	return ok
}

func (t *table) fault(line int, format string, args ...any) error {
	return &model.InputError{File: t.name, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// next returns the next row that holds data, or io.EOF. Its cells are valid until the next call.
func (t *table) next() (row, error) {
	for {
		cells, err := t.reader.Read()
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return row{}, t.fault(t.headerLine+bad.StartLine, "%v", bad.Err)
		} else if err != nil {
			return row{}, io.EOF
		}
		line, _ := t.reader.FieldPos(0)
		r := row{table: t, cells: cells, line: t.headerLine + line}
		used := 0
		for i := range cells {
			if cells[i] = trim(cells[i]); cells[i] != "" {
				used = i + 1
			}
		}
		switch {
		case used == 0, used == 1 && strings.HasPrefix(cells[0], "#"), r.repeatsHeader():
		case used > len(t.header):
			return row{}, t.fault(r.line, "%d values for %d columns: put quotes round any value that holds a %q", used, len(t.header), t.reader.Comma)
		case slices.ContainsFunc(cells, t.swallowsRows):
			return row{}, t.fault(r.line, "a quotation mark is never closed")
		default:
			return r, nil
		}
	}
}

// swallowsRows reports whether a cell holds whole rows, as it does after a stray quotation mark.
func (t *table) swallowsRows(cell string) bool {
	_, rest, broken := strings.Cut(cell, "\n")
	return broken && strings.Count(rest, string(t.reader.Comma)) >= len(t.header)-1
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}
