// Package importer turns other tools' files into site files: Ekahau projects,
// OpenIntent and DXF drawings. It reads and writes no files itself.
package importer

import "github.com/apscout/apscout/model"

// MaxBytes is the size of the largest file that [Import] reads.
const MaxBytes = 512 << 20

// Options say what a file does not. The zero value guesses.
type Options struct {
	// PicturePrefix starts the name of each picture. The default is "site".
	PicturePrefix string
	// Layers are a drawing's wall layers, each NAME or NAME=MATERIAL. A name may
	// hold * and is matched in any letter case.
	Layers []string
	// Units is the length of one unit of the file: "mm", "cm", "m", "in", "ft"
	// or a number of metres.
	Units string
}

// A Result is an imported site.
type Result struct {
	Format   string    // "Ekahau", "OpenIntent" or "DXF"
	Site     []byte    // YAML that [model.ParseSite] accepts
	Pictures []Picture // to be saved beside the site file
	Summary  string    // such as "2 floors, 310 walls, 12 APs"
	LeftOut  []string  // what the file holds and the site does not, each a sentence
	Assumed  []string  // what the file does not say and was guessed, each a sentence
}

// A Picture is a floor's picture.
type Picture struct {
	File string // a plain file name, as the site file gives it
	Data []byte
}

// A Layer is one layer of a drawing.
type Layer struct {
	Name     string `json:"name"`
	Lines    int    `json:"lines"`              // straight pieces, with blocks expanded
	Hidden   bool   `json:"hidden,omitempty"`   // off or frozen
	Material string `json:"material,omitempty"` // set where the layer is taken as walls by default
}

// Import reads a file, whose format it tells from the content. The name is used
// in messages and as the site's name where the file has none. A fault in the
// file or the options is a [*model.InputError].
func Import(name string, _ []byte, _ Options) (*Result, error) {
	return nil, &model.InputError{File: name, Cause: "no format is supported"}
}

// Layers lists the layers of a DXF drawing that hold lines. It returns none for
// the other formats.
func Layers(name string, _ []byte) ([]Layer, error) {
	return nil, &model.InputError{File: name, Cause: "no format is supported"}
}
