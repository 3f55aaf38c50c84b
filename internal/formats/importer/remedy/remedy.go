// Package remedy names what a user can do about an import's faults and guesses.
// The command line and the web page each say how, in terms of their own controls.
package remedy

import (
	"errors"
	"fmt"
	"strings"
)

// A Remedy is a change to the options of an import. The zero value is none.
type Remedy int

// The remedies.
const (
	SetUnit         Remedy = iota + 1 // state the length of a drawing's unit
	SetPixelSize                      // state the scale of a floor plan
	SetPictureScale                   // state the scale of a picture, in one of several ways
	ChoosePage                        // read another page of a PDF
	ChooseLayers                      // say which layers are walls
	ChooseMaterial                    // say what a layer is made of
	CheckDrawing                      // look again at the unit, the layers and the crop
	ChooseFloors                      // import fewer floors
	ChooseBand                        // plan for another band
	SkipPictures                      // import without pictures
	DropFloors                        // do not choose floors, in a drawing
	DropLayers                        // do not choose layers or a crop, in what is no drawing
	ChooseDrawing                     // crop a sheet to one of its drawings
)

// A Note is a sentence on what was left out or assumed.
type Note struct {
	Text   string
	Remedy Remedy
}

// An Error is a fault that other options may avoid.
type Error struct {
	Err    error
	Remedy Remedy
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Errorf is [fmt.Errorf] for an [*Error].
func (r Remedy) Errorf(format string, args ...any) error {
	return &Error{fmt.Errorf(format, args...), r}
}

// Wording has a clause for each remedy that a user interface offers.
type Wording map[Remedy]string

// Sentences words some notes. It never returns nil.
func (w Wording) Sentences(notes []Note) []string {
	sentences := make([]string, len(notes))
	for i, note := range notes {
		sentences[i] = note.Text
		if how := w[note.Remedy]; how != "" {
			sentences[i] = strings.TrimSuffix(note.Text, ".") + "; " + how + "."
		}
	}
	return sentences
}

// Explain adds its remedy to an error that has one.
func (w Wording) Explain(err error) error {
	if fault, ok := errors.AsType[*Error](err); ok && w[fault.Remedy] != "" {
		return fmt.Errorf("%w; %s", err, w[fault.Remedy])
	}
	return err
}
