package survey

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

var predictionColumns = []string{"predicted_dbm", "sigma_db"}

// Points is a file of links to predict, with every column that it came with.
type Points struct {
	Links []calibrate.Measurement
	// Checks are doubts about where the points are.
	Checks []string
	rows   [][]string // the header first
}

// LoadPoints reads a survey CSV that need not have levels. Where it has them, they help to tell its unit.
func LoadPoints(path string, site *model.Site) (*Points, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	d := newDraft(path, site)
	if isJSON(text) {
		return nil, d.refuse("points to predict must be a CSV, with the columns ap, x_m and y_m")
	}
	p := &Points{}
	if err := d.checkFirst(text, func(d *draft) error { return p.read(d, text) }); err != nil {
		return nil, err
	}
	d.nameSenders()
	// A point in metres may rightly be anywhere, unless its own level says otherwise.
	if d.unit <= unstated || len(d.sample().readings) > 0 {
		if err := d.settlePositions(); err != nil {
			return nil, err
		}
	}
	d.settleHeights()
	p.Links, p.Checks = d.Measurements, d.Checks
	return p, nil
}

func (p *Points) read(d *draft, text []byte) error {
	t, err := d.openTable(text)
	if err != nil {
		return err
	}
	if !t.Has(colAP) && len(d.site.APs) != 1 {
		return t.Fault(t.HeaderLine, "there is no ap column")
	}
	p.rows = [][]string{kept(t.Table, t.Header)}
	err = t.Each(func(r *csvtable.Row) {
		if t.takesUnits(r) {
			return
		}
		t.chooseLevels(r)
		m := t.readLink(r, t.readSender(r))
		if level, ok := csvtable.ParseNumber(r.Text(colRSSI)); ok && level < 0 && level >= weakestDBm {
			m.RSSIdBm = &level
		}
		if d.keep(r, m) {
			p.rows = append(p.rows, kept(t.Table, r.Cells))
		}
	})
	if err == nil {
		t.finish()
	}
	return err
}

// kept gives a row in our own dialect. Earlier predictions make way for the new ones.
func kept(t *csvtable.Table, cells []string) []string {
	all := make([]string, len(t.Header))
	copy(all, cells)
	for _, column := range numberColumns {
		if i, ok := t.Column(column); ok && strings.ContainsFunc(all[i], func(r rune) bool { return !strings.ContainsRune("-.0123456789", r) }) {
			if value, ok := csvtable.ParseNumber(all[i]); ok {
				all[i] = formatNumber(&value)
			}
		}
	}
	out := all[:0]
	for i, cell := range all {
		if !slices.Contains(predictionColumns, strings.ToLower(t.Header[i])) {
			out = append(out, csvtable.Escape(cell))
		}
	}
	return out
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
