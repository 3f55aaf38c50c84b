package archive

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"unicode/utf8"

	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

// MaxJSONBytes is the size of the largest JSON file.
const MaxJSONBytes = 64 << 20

// maxDecodedBytes bounds the lists of one file, with room for 100,000 walls. The files of one project may take twice that.
const maxDecodedBytes = 24 << 20

// A Decoder reads the JSON files of one project, within one bound on memory.
type Decoder struct{ spentBytes int64 }

// DecodeJSON is [Decoder.Decode] for a file that stands alone.
func DecodeJSON(data []byte, into any) error { return new(Decoder).Decode(data, into) }

// Decode reads JSON in any usual encoding. Any error is a [*model.InputError] that names no file.
func (d *Decoder) Decode(data []byte, into any) error {
	if len(data) > MaxJSONBytes {
		return &model.InputError{Cause: fmt.Sprintf("JSON may be %d MB at most", MaxJSONBytes>>20)}
	}
	// What is UTF-8 already is not copied.
	text := bytes.TrimRight(bytes.TrimPrefix(data, []byte("\ufeff")), "\x1a")
	var err error
	if !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		if text, err = textfile.Decode("", data); err != nil {
			return err
		}
	}
	cost := decodedBytes(text, reflect.TypeOf(into))
	if d.spentBytes += cost; cost > maxDecodedBytes || d.spentBytes > 2*maxDecodedBytes {
		return &model.InputError{Cause: "its lists are too long to read: save fewer floors in one file"}
	}
	err = json.Unmarshal(text, into)
	if err == nil {
		return nil
	}
	fault := &model.InputError{Cause: "not valid JSON: " + err.Error()}
	offset := int64(-1)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = wrong.Offset
		fault.Cause = fmt.Sprintf("want %s, not %.40s", kindName(wrong.Type.Kind()), wrong.Value)
		if wrong.Field != "" {
			fault.Cause = wrong.Field + ": " + fault.Cause
		}
	}
	if offset >= 0 {
		fault.Line = 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n"))
	}
	return fault
}

func kindName(kind reflect.Kind) string {
	switch kind {
	case reflect.String:
		return "text"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice, reflect.Array:
		return "a list"
	case reflect.Struct, reflect.Map:
		return "keys and values"
	}
	return "a number"
}

// InMember puts a member's name into a fault that [DecodeJSON] found.
func InMember(name string, err error) error {
	if fault, ok := errors.AsType[*model.InputError](err); ok {
		return fmt.Errorf("in the zip file, %w", &model.InputError{File: fmt.Sprintf("%.80q", name), Line: fault.Line, Cause: fault.Cause})
	}
	return err
}
