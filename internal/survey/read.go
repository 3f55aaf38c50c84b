// Package survey reads and writes survey CSV files.
package survey

import (
	"errors"
	"io"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/textfile"
	"github.com/apscout/apscout/model"
)

const (
	maxFileBytes = 64 << 20
	maxRows      = 1_000_000
)

// Load reads a survey file. Any error is a [*model.InputError].
func Load(path string, site *model.Site) ([]calibrate.Measurement, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, text, site)
}

// Parse reads a survey that [textfile.Decode] has made UTF-8. Any error is a [*model.InputError].
func Parse(name string, text []byte, site *model.Site) ([]calibrate.Measurement, error) {
	t, err := openTable(name, text)
	if err != nil {
		return nil, err
	}
	if !t.has(colRSSI) {
		return nil, t.fault(t.headerLine, "there is no rssi_dbm column")
	}
	return t.read(site, (*row).level)
}

// read lists the table's links, and lets each row add to its own.
func (t *table) read(site *model.Site, finish func(*row, *calibrate.Measurement)) ([]calibrate.Measurement, error) {
	if located := t.has(colX) && t.has(colY); !located && !t.has(colHeardBy) {
		return nil, t.fault(t.headerLine, "there must be x_m and y_m columns, or a heard_by column")
	}
	var all []calibrate.Measurement
	for {
		r, err := t.next()
		switch {
		case errors.Is(err, io.EOF):
			return all, nil
		case err != nil:
			return nil, err
		case len(all) == maxRows:
			return nil, t.fault(r.line, "the file is over the limit of %d rows", maxRows)
		}
		m := r.link(site)
		if finish(&r, &m); r.err != nil {
			return nil, r.err
		}
		all = append(all, m)
	}
}
