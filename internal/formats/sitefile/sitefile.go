// Package sitefile reads a site file for an editor and saves the edit: checked,
// atomically, with the previous version kept, and never over someone else's change.
//
// Only the lines that must change are rewritten, so comments, order and unedited keys stay. A JSON file
// stays JSON, one in another encoding becomes UTF-8, and one that does not parse is not touched.
package sitefile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/internal/formats/yamldoc"
	"github.com/apscout/apscout/internal/formats/yamldoc/syntax"
	"github.com/apscout/apscout/internal/memory"
	"github.com/apscout/apscout/model"
)

// BackupSuffix is added to the name of the previous version.
const BackupSuffix = ".bak"

const revisionBytes = 12

// ErrChanged means that the file is no longer the one that was edited.
var ErrChanged = errors.New("the site file was changed by someone else")

// A File is a site file as it was at one moment.
type File struct {
	Path string
	// Revision differs whenever the content does. It is empty where there is no file.
	Revision string

	raw []byte
}

// Read reads a site file, which need not exist or be valid.
func Read(path string) (*File, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return &File{Path: path}, nil
	}
	raw, err := textfile.ReadBytes(path, model.MaxSiteBytes)
	if err != nil {
		return nil, err
	}
	return fileOf(path, raw), nil
}

func fileOf(path string, raw []byte) *File {
	sum := sha256.Sum256(raw)
	return &File{path, hex.EncodeToString(sum[:revisionBytes]), raw}
}

// RevisionOf gives the revision that [Read] would, without holding the file in memory.
func RevisionOf(path string) (string, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	file, err := textfile.Open(path, model.MaxSiteBytes)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, io.LimitReader(file, model.MaxSiteBytes))
	return hex.EncodeToString(hash.Sum(nil)[:revisionBytes]), err
}

// Exceeds reports whether the file is longer than some bytes, or must be once its aliases are written out.
func (f *File) Exceeds(maxBytes int64) bool {
	if int64(len(f.raw)) > maxBytes {
		return true
	}
	if !bytes.Contains(f.raw, []byte("*")) {
		return false
	}
	text, _ := textfile.Decode(f.Path, f.raw) // Whatever reads the file names its faults.
	_, root := yamldoc.Parse(text)
	return root.Present() && leastBytes(root.Node(), int(maxBytes), 0) > int(maxBytes)
}

// leastBytes counts a node's text and a comma after each value, and stops beyond a limit.
func leastBytes(node syntax.Node, limit, depth int) int {
	const deeperThanAnySite = 100 // An alias may stand inside its own anchor.
	total := len(node.Resolved().Text()) + 1
	for child := range node.Resolved().Children() {
		if total > limit || depth > deeperThanAnySite {
			break
		}
		total += leastBytes(child, limit-total, depth+1)
	}
	return total
}

// Site parses the file. One that is absent or blank is a site with nothing in
// it. Any error is a [*model.InputError].
func (f *File) Site() (*model.Site, error) {
	_, site, err := f.parse()
	return site, err
}

// Document gives the content to edit. Any error is a [*model.InputError].
func (f *File) Document() (Document, error) {
	text, _, err := f.parse()
	if err != nil {
		return nil, err
	}
	document, _, fault := decode(text, nil)
	if fault != nil && len(text) > 0 {
		return nil, &model.InputError{File: f.Path, Line: fault.Line, Cause: "it cannot be edited: " + fault.Cause}
	}
	return document, nil
}

func (f *File) parse() (text []byte, site *model.Site, err error) {
	defer memory.Within(memory.ReadingBytes)()
	if text, err = f.Text(); err != nil {
		return nil, nil, err
	}
	if text == nil {
		site, err = model.ParseSite(f.Path, []byte("{}"))
		return nil, site, err
	}
	site, err = model.ParseSite(f.Path, text)
	return text, site, err
}

// Parse checks a [Document], in JSON, as the site file at path. Any error is a
// [*model.InputError] with the cause alone, since the document has no lines yet.
func Parse(path string, document []byte) (*model.Site, error) {
	if len(document) == 0 || string(document) == "null" {
		document = []byte("{}")
	}
	site, err := model.ParseSite(path, document)
	if fault, ok := errors.AsType[*model.InputError](err); ok {
		cause, _, _ := strings.Cut(fault.Cause, " on line ")
		return nil, &model.InputError{Cause: cause}
	}
	return site, err
}

// DocumentOf reads the text of a site file that is not on disk.
func DocumentOf(name string, text []byte) (Document, error) { return fileOf(name, text).Document() }

// Text is the file's content as [Edit] takes it.
func (f *File) Text() ([]byte, error) {
	text, err := textfile.Decode(f.Path, f.raw)
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, err
	}
	return text, err
}

// Edit changes the text of a valid site file to hold a [Document], which is given in JSON. It writes nothing.
func Edit(path string, old, document []byte) ([]byte, error) {
	// Checked before it is respelt, which would hide a fault such as "1,200".
	if _, err := Parse(path, document); err != nil {
		return nil, err
	}
	wanted := Document{}
	if err := json.Unmarshal(document, &wanted); err != nil {
		return nil, &model.InputError{Cause: err.Error()}
	}
	respell(wanted, "")
	text := rewrite(old, wanted, strings.EqualFold(filepath.Ext(path), ".json"))
	_, err := model.ParseSite(path, text)
	return text, err
}

// Save replaces the file with what [Edit] made of it, and returns the file as it
// then is. It fails with [ErrChanged] if the file on disk is no longer f.
func (f *File) Save(text []byte) (*File, error) {
	old, err := f.Text()
	if err != nil {
		return nil, err
	}
	defer lock(f.Path)()
	if err := f.checkCurrent(); err != nil {
		return nil, err
	}
	if bytes.Equal(text, old) {
		return f, nil
	}
	if bytes.Contains(f.raw, []byte("\r\n")) {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	if err := f.backUp(); err != nil {
		return nil, err
	}
	err = atomicfile.Write(f.Path, 0o644, func(w io.Writer) error {
		_, err := w.Write(text)
		// A text editor takes no lock, and flash may have taken seconds over the backup.
		return errors.Join(err, f.checkCurrent())
	})
	if err != nil {
		return nil, err
	}
	return fileOf(f.Path, text), nil
}

func (f *File) checkCurrent() error {
	now, err := RevisionOf(f.Path)
	if err == nil && now != f.Revision {
		return ErrChanged
	}
	return err
}

func (f *File) backUp() error {
	if len(f.raw) == 0 {
		return nil
	}
	info, err := os.Stat(f.Path)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(f.Path+BackupSuffix, info.Mode().Perm(), f.raw)
}
