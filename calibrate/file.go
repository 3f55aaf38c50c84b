package calibrate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/apscout/apscout/calibrate/internal/fitted"
	"github.com/apscout/apscout/internal/formats/jsonsize"
	"github.com/apscout/apscout/model"
)

const (
	fileFormat  = "apscout-model"
	fileVersion = 1
)

// A Model is what calibration learnt about a site. Its JSON is the model file.
// It is safe for concurrent use.
type Model struct {
	Summary Summary
	fit     *fitted.Model
}

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type file struct {
	header
	Summary Summary       `json:"summary"`
	Fit     *fitted.Model `json:"fit"`
}

// MarshalJSON implements [json.Marshaler].
func (m Model) MarshalJSON() ([]byte, error) {
	return json.Marshal(file{header{fileFormat, fileVersion}, m.Summary, m.fit})
}

// UnmarshalJSON implements [json.Unmarshaler], with the checks of [ParseModel].
func (m *Model) UnmarshalJSON(data []byte) error {
	parsed, err := ParseModel("", data)
	if err == nil {
		*m = *parsed
	}
	return err
}

// ParseModel reads a model file. Any error is a [*model.InputError].
func ParseModel(name string, data []byte) (*Model, error) {
	fault := func(offset int64, format string, args ...any) error {
		bad := &model.InputError{File: name, Cause: fmt.Sprintf(format, args...)}
		if offset > 0 {
			bad.Line = 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n"))
		}
		return bad
	}
	var f file
	// Readings are the densest part of a true model, and take twice the bytes of their text.
	err := jsonsize.Unmarshal(data, &f, 16<<20+int64(len(data))*5/2)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fault(syntax.Offset, "not a model file, or one that was cut short: %v", err)
	}
	if err != nil {
		// A file of another shape may stop the decoder before it has reached the version.
		_ = json.Unmarshal(data, &f.header)
	}
	switch {
	case f.Format != fileFormat:
		return nil, fault(0, "not a model file: 'apscout calibrate' writes one")
	case f.Version > fileVersion:
		return nil, fault(0, "the model file has version %d, and this apscout reads up to %d: upgrade it, or calibrate again", f.Version, fileVersion)
	case err == nil && (f.Version < 1 || f.Fit == nil):
		err = errors.New("it has no version or no fit")
	case err == nil:
		err = f.Fit.Check()
	}
	if err != nil {
		return nil, fault(0, "the model file is damaged, so calibrate again: %v", err)
	}
	return &Model{f.Summary, f.Fit}, nil
}
