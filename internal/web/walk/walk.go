// Package walk keeps the points of a walk survey, in a survey CSV that the rest
// of apscout reads like any other.
//
// A point is the level at which an AP hears the phone: the median of five readings, of those that were
// of a new frame. Phones differ by a few dB from the power assumed, which shifts a whole walk, so each
// has a random label and with it an offset of its own. Points follow a picture that is rescaled or
// moved, and a floor or an AP that is renamed in the page.
package walk

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/formats/survey"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

// BackupSuffix is added to the name of the file as it was before its last large change.
const BackupSuffix = ".bak"

const maxReadBytes = 32 << 20

// A Log is a walk's file as it was read. It is not safe for concurrent use.
type Log struct {
	Rows []calibrate.Measurement

	path string
	site *model.Site
	raw  []byte
}

// Exists reports whether anything has been surveyed into a file.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Open reads a walk, which is empty if there is no file. Any error is a [*model.InputError].
func Open(path string, site *model.Site) (*Log, error) {
	l := &Log{path: path, site: site}
	if !Exists(path) {
		return l, nil
	}
	var err error
	if l.raw, err = textfile.ReadBytes(path, maxReadBytes); err != nil {
		return nil, err
	}
	text, err := textfile.Decode(path, l.raw)
	if err != nil || len(text) == 0 {
		return l, err
	}
	l.Rows, err = survey.Parse(path, text, site)
	return l, err
}

// Standalone reads a walk whose site file is not at hand. The site that it
// returns has only the floors' names.
func Standalone(path string) (*model.Site, []calibrate.Measurement, error) {
	if !Exists(path) {
		return nil, nil, nil
	}
	text, err := textfile.Read(path, maxReadBytes)
	if err != nil {
		return nil, nil, err
	}
	site := &model.Site{}
	records, _ := csv.NewReader(bytes.NewReader(text)).ReadAll() // The survey's own reader names any fault.
	for _, record := range records[min(1, len(records)):] {
		if column := slices.Index(records[0], "floor"); column >= 0 {
			// The writer may have put an apostrophe in front, to keep a spreadsheet from running the name.
			name := record[column]
			site.Floors = append(site.Floors, model.Floor{Name: name}, model.Floor{Name: name[min(1, len(name)):]})
		}
	}
	l, err := Open(path, site)
	if err != nil {
		return nil, nil, err
	}
	return site, l.Rows, nil
}

// Revision differs whenever the content does.
func (l *Log) Revision() string {
	sum := sha256.Sum256(l.raw)
	return hex.EncodeToString(sum[:8])
}

// Add appends rows, unless the file would grow past a limit. One point costs the
// flash only its own line.
func (l *Log) Add(rows []calibrate.Measurement, maxBytes int64) error {
	if len(rows) == 0 {
		return nil
	}
	all := slices.Concat(l.Rows, rows)
	text, err := l.encode(all)
	switch {
	case err != nil:
		return err
	case int64(len(text)) > maxBytes:
		return &model.InputError{Cause: fmt.Sprintf("the survey would grow past this machine's limit of %d kB: remove some points, or plan on a laptop", maxBytes>>10)}
	case len(l.raw) > 0 && bytes.HasPrefix(text, l.raw):
		err = l.extend(text[len(l.raw):])
	default:
		err = atomicfile.WriteBytes(l.path, 0o644, text)
	}
	if err == nil {
		l.Rows, l.raw = all, text
	}
	return err
}

func (l *Log) extend(tail []byte) error {
	file, err := os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	if _, err = file.Write(tail); err != nil {
		// A full disk must not leave half a line, which could read as another level.
		return errors.Join(err, file.Close(), os.Truncate(l.path, int64(len(l.raw))))
	}
	return errors.Join(file.Sync(), file.Close())
}

// Remove takes out a run of rows. Where that is more than one point, the file
// as it was is kept beside it.
func (l *Log) Remove(first, count int) error {
	if first < 0 || count < 1 || count > len(l.Rows)-first {
		return &model.InputError{Cause: "the survey has no such rows"}
	}
	return l.replace(slices.Delete(slices.Clone(l.Rows), first, first+count), len(pointsOf(l.site, l.Rows[first:first+count])) != 1)
}

func (l *Log) replace(rows []calibrate.Measurement, backUp bool) error {
	text, err := l.encode(rows)
	if err != nil || bytes.Equal(text, l.raw) {
		return err
	}
	if backUp {
		if err := atomicfile.WriteBytes(l.path+BackupSuffix, 0o644, l.raw); err != nil {
			return err
		}
	}
	switch {
	case len(rows) == 0:
		text, err = nil, os.Remove(l.path)
	case bytes.HasPrefix(l.raw, text):
		err = os.Truncate(l.path, int64(len(text)))
	default:
		err = atomicfile.WriteBytes(l.path, 0o644, text)
	}
	if err == nil {
		l.Rows, l.raw = rows, text
	}
	return err
}

func (l *Log) encode(rows []calibrate.Measurement) ([]byte, error) {
	var text bytes.Buffer
	err := survey.Write(&text, l.site, rows)
	return text.Bytes(), err
}

// Unseen leaves out the rows that the walk already has, so that loading a file twice adds nothing.
func (l *Log) Unseen(rows []calibrate.Measurement) ([]calibrate.Measurement, error) {
	if len(l.Rows) == 0 {
		return rows, nil
	}
	var text bytes.Buffer
	err := survey.Write(&text, l.site, l.Rows, rows)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(&text)
	reader.ReuseRecord = true
	if _, err := reader.Read(); err != nil { // The header.
		return nil, err
	}
	have := map[string]bool{}
	var unseen []calibrate.Measurement
	for i := range len(l.Rows) + len(rows) {
		record, err := reader.Read()
		if err != nil {
			return nil, err
		}
		if key := strings.Join(record, "\x00"); i < len(l.Rows) {
			have[key] = true
		} else if !have[key] {
			unseen = append(unseen, rows[i-len(l.Rows)])
		}
	}
	return unseen, nil
}
