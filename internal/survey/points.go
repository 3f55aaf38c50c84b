package survey

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/textfile"
	"github.com/apscout/apscout/model"
)

var predictionColumns = []string{"predicted_dbm", "sigma_db"}

// Points is a file of links to predict, with every column that it came with.
type Points struct {
	Links []calibrate.Measurement
	rows  [][]string // the header first
}

// LoadPoints reads a survey file that need not have levels. Any error is a [*model.InputError].
func LoadPoints(path string, site *model.Site) (*Points, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	t, err := openTable(path, text)
	if err != nil {
		return nil, err
	}
	header := row{table: t, cells: slices.Clone(t.header)}
	for name, i := range t.columns {
		if !slices.ContainsFunc(standIns, func(pair [2]string) bool { return pair[0] == columnName(t.header[i]) }) {
			header.cells[i] = name
		}
	}
	// Earlier predictions make way for the new ones.
	var kept []int
	for i, heading := range t.header {
		if !slices.Contains(predictionColumns, columnName(heading)) {
			kept = append(kept, i)
		}
	}
	p := &Points{rows: [][]string{header.tidied(kept)}}
	p.Links, err = t.read(site, func(r *row, _ *calibrate.Measurement) { p.rows = append(p.rows, r.tidied(kept)) })
	if err != nil {
		return nil, err
	}
	return p, nil
}

// tidied gives some of the row's cells in our own dialect.
func (r *row) tidied(columns []int) []string {
	all := make([]string, len(r.table.header))
	for i := range min(len(all), len(r.cells)) {
		all[i] = escape(unescape(trim(r.cells[i])))
	}
	for _, name := range numberColumns {
		if i, ok := r.table.columns[name]; ok && !isPlainNumber(all[i]) {
			if value, ok := parseNumber(r.text(name)); ok {
				all[i] = formatNumber(&value)
			}
		}
	}
	cells := make([]string, len(columns))
	for k, i := range columns {
		cells[k] = all[i]
	}
	return cells
}

// Write prints the rows in order, each with its prediction. A row that has none gets empty cells.
func (p *Points) Write(w io.Writer, predictions []calibrate.Prediction) error {
	out := csv.NewWriter(w)
	for i, cells := range p.rows {
		added := []string{"", ""}
		if i == 0 {
			added = predictionColumns
		} else if got := predictions[i-1]; got.Fault == "" {
			added = []string{strconv.FormatFloat(got.SignalDBm, 'f', 2, 64), strconv.FormatFloat(got.SigmaDB, 'f', 2, 64)}
		}
		if err := out.Write(slices.Concat(cells, added)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
