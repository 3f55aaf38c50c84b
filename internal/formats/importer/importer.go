// Package importer turns other tools' files into site files. It reads and
// writes no files itself.
//
// Each format is a package that fills a [draft.Site], and a line in the list in detect.go.
package importer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/model"
)

// MaxBytes is the size of the largest file that [Import] reads.
const MaxBytes = 512 << 20

type (
	// Options say what a file does not.
	Options = draft.Options
	// A Layer is one layer of a drawing.
	Layer = draft.Layer
	// A Drawing is one of several on a sheet.
	Drawing = draft.Drawing
	// A Result is an imported site.
	Result = draft.Result
)

// Import reads a file, whose format it tells from the content. The name is used
// in messages and as the site's name where the file has none. Any error is a
// [*model.InputError], which a [*remedy.Error] wraps where other options may help.
func Import(name string, data []byte, options Options) (*Result, error) {
	return ImportFile(name, InMemory(data), options)
}

// ImportFile is [Import] for a file that need not fit in memory.
func ImportFile(name string, file *io.SectionReader, options Options) (*Result, error) {
	result, err := read(filepath.Base(name), file, options)
	return result, inFile(name, err)
}

// InMemory makes a file of some bytes.
func InMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func read(name string, file *io.SectionReader, options Options) (*Result, error) {
	format, source, err := detect(file, true)
	switch isDrawing := format.Layers != nil; {
	case err != nil:
		return nil, err
	case isDrawing && len(options.Floors) > 0:
		return nil, remedy.DropFloors.Errorf("a drawing has no floors to choose")
	case !format.IsPicture && (options.Page > 0 || options.PaperScale > 0 || options.BuildingWidthM > 0):
		return nil, fmt.Errorf("only a picture or PDF takes a page, a printed scale or the building's width, and this is %s", format.Noun)
	case !isDrawing && (len(options.Layers) > 0 || options.Crop != nil && !format.IsPicture):
		return nil, remedy.DropLayers.Errorf("only a drawing has layers or can be cropped, and this is %s", format.Noun)
	}
	site := &draft.Site{Options: options}
	if err := format.Read(source, site); err != nil {
		return nil, err
	}
	return site.Finish(name, format.Name)
}

// IsPicture reports whether a file is a floor plan as a picture or PDF.
func IsPicture(data []byte) bool {
	format, _, err := detect(InMemory(data), false)
	return err == nil && format.IsPicture
}

// Layers lists the layers of a drawing that hold lines. It returns none for the other formats.
func Layers(name string, data []byte) ([]Layer, error) { return FileLayers(name, InMemory(data)) }

// FileLayers is [Layers] for a file that need not fit in memory.
func FileLayers(name string, file *io.SectionReader) ([]Layer, error) {
	format, source, err := detect(file, true)
	if err != nil || format.Layers == nil {
		return nil, inFile(name, err)
	}
	layers, err := format.Layers(source)
	return layers, inFile(name, err)
}

// inFile makes a reader's error, if there is one, a fault in a file.
func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	fault := &model.InputError{File: name, Cause: err.Error()}
	// A fault that is wrapped is in a member of the file, and its line is not the file's.
	if own, ok := errors.AsType[*model.InputError](err); ok && errors.Unwrap(err) == nil {
		fault.Line, fault.Cause = own.Line, own.Cause
	}
	if avoidable, ok := errors.AsType[*remedy.Error](err); ok {
		return &remedy.Error{Err: fault, Remedy: avoidable.Remedy}
	}
	return fault
}

// CropOf makes a rectangle of two opposite corners, given as X, Y, X, Y. It gives nil for no numbers.
func CropOf(v []float64) (crop *model.Rect, _ error) {
	const farthestM = 1e9
	if v == nil {
		return nil, nil
	} else if len(v) != 4 || slices.ContainsFunc(v, func(m float64) bool { return !(math.Abs(m) < farthestM) }) {
		return nil, errors.New("give two opposite corners in metres, as 0,0,40,25")
	}
	return new(model.Polygon{{X: v[0], Y: v[1]}, {X: v[2], Y: v[3]}}.Bounds()), nil
}

// ParseUnit reads the name of a unit, or a number of metres. It gives nil for blank text.
func ParseUnit(text string) (unitM *float64, _ error) {
	switch text = strings.ToLower(strings.TrimSpace(text)); text {
	case "":
		return nil, nil
	case "mm", "millimetres", "millimeters":
		return new(0.001), nil
	case "cm", "centimetres", "centimeters":
		return new(0.01), nil
	case "m", "metres", "meters":
		return new(1.0), nil
	case "in", "inch", "inches":
		return new(0.0254), nil
	case "ft", "foot", "feet":
		return new(0.3048), nil
	}
	if metres, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); metres >= 1e-6 && metres <= 1000 {
		return &metres, nil
	}
	return nil, fmt.Errorf("%.20q is not a unit: use mm, cm, m, in, ft or a number of metres", text)
}
