// Package survey reads and writes walk surveys: our own CSV, other people's, and
// the JSON of two heat-map tools. A reader uses what the file says, says what it
// assumed or ignored, and tests the result for sense. Any error is a [*model.InputError].
package survey

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/internal/memory"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

const (
	maxFileBytes = 64 << 20
	maxRows      = 1_000_000
	// longBytes is the size of a table whose rows may take more memory than a router has.
	longBytes = 1 << 20
	// maxNamed is how many columns or APs a sentence names.
	maxNamed = 6
)

// A Survey is what a file holds, in the site's coordinates and in dBm.
type Survey struct {
	Measurements []calibrate.Measurement
	// Simulated is set where the file starts with a "# simulated" comment.
	Simulated bool
	// Notes say what was assumed or ignored. Checks are doubts that probably change the advice.
	Notes, Checks []string
}

// ByPlace lists the measurements in which the reader found no fault, with those of one place together, as a walk has them.
func (s *Survey) ByPlace() []calibrate.Measurement {
	var groups [][]calibrate.Measurement
	places := map[model.Position]int{}
	for _, m := range s.Measurements {
		if m.Fault != "" {
			continue
		}
		i, isNew := number(places, *cmp.Or(m.At, &model.Position{Floor: -1}))
		if isNew {
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], m)
	}
	return slices.Concat(groups...)
}

// A draft is a survey on its way from the file's terms to the site's.
type draft struct {
	Survey
	name    string
	site    *model.Site
	senders senders
	// unit is the one that the file names for its positions. A real length has been made metres already.
	unit unit
	// pictureWidthPx is that of the picture on which the survey was made, or 0 where the file does not say.
	pictureWidthPx float64
	// bareHeights is set where heights name no unit of their own. A blank one is then NaN.
	bareHeights bool
	percent     bool // levels are percentages

	levelCount, maxLevels int
	// checkOnly is set for a reading that counts and looks for faults, and keeps nothing.
	checkOnly bool
}

func newDraft(name string, site *model.Site) *draft {
	return &draft{name: name, site: site, senders: sendersOf(site), unit: metres, maxLevels: maxRows}
}

// keep adds a row's measurement, and reports whether it did.
func (d *draft) keep(r *csvtable.Row, m calibrate.Measurement) bool {
	if d.levelCount++; d.levelCount > d.maxLevels {
		r.Fail("the file is over the limit of %d levels", d.maxLevels)
	}
	if !d.checkOnly {
		d.Measurements = append(d.Measurements, m)
	}
	return !d.checkOnly
}

// checkFirst reads a long table once without keeping it, so that a fault at its end costs no memory.
func (d *draft) checkFirst(text []byte, read func(*draft) error) error {
	const shortestRowBytes = 10
	rows := min(bytes.Count(text, []byte("\n")), len(text)/shortestRowBytes, d.maxLevels)
	if len(text) > longBytes {
		trial := *d
		trial.checkOnly = true
		done := memory.Within(memory.ReadingBytes)
		err := read(&trial)
		if done(); err != nil {
			return err
		}
		rows = trial.levelCount
	}
	d.Measurements = slices.Grow(d.Measurements, rows)
	return read(d)
}

func (d *draft) note(format string, args ...any) {
	d.Notes = append(d.Notes, d.sentence(format, args...))
}

func (d *draft) check(format string, args ...any) {
	d.Checks = append(d.Checks, d.sentence(format, args...))
}

func (d *draft) sentence(format string, args ...any) string {
	return words.Clean(fmt.Sprintf("In %s, %s.", filepath.Base(d.name), fmt.Sprintf(format, args...)))
}

func (d *draft) refuse(format string, args ...any) error {
	return &model.InputError{File: d.name, Cause: words.Clean(fmt.Sprintf(format, args...))}
}

// Load is [Read] for a file on disk.
func Load(path string, site *model.Site) (*Survey, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Read(path, text, site)
}

// Read takes in a survey of any known format, which [textfile.Decode] has made UTF-8.
func Read(name string, text []byte, site *model.Site) (*Survey, error) {
	return ReadUpTo(name, text, site, maxRows)
}

// ReadUpTo is [Read] with a lower limit on the levels in a table.
func ReadUpTo(name string, text []byte, site *model.Site, maxLevels int) (*Survey, error) {
	d := newDraft(name, site)
	d.maxLevels = min(maxLevels, maxRows)
	comment, marked := bytes.CutPrefix(bytes.TrimLeft(text[:min(len(text), 100)], "\" \t\n"), []byte("#"))
	d.Simulated = marked && bytes.HasPrefix(bytes.ToLower(bytes.TrimSpace(comment)), []byte("simulated"))

	read := d.readTable
	if isJSON(text) {
		read = d.readHeatMap
	}
	if err := read(text); err != nil {
		return nil, err
	}
	d.nameSenders()
	if err := d.settleLevels(); err != nil {
		return nil, err
	}
	if err := d.settlePositions(); err != nil {
		return nil, err
	}
	d.settleHeights()
	d.checkSenders()
	return &d.Survey, nil
}

// Parse reads what [Write] wrote just as it stands, so that writing it again changes nothing.
func Parse(name string, text []byte, site *model.Site) ([]calibrate.Measurement, error) {
	d := newDraft(name, site)
	if err := d.readTable(text); err != nil {
		return nil, err
	}
	if d.unit == pixels || d.percent {
		return nil, d.refuse("this file must be in metres and dBm: move it away, and load it as a survey")
	}
	d.settleHeights()
	return d.Measurements, nil
}
