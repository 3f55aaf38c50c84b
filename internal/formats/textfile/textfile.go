// Package textfile reads the files that users supply, however their editor or
// spreadsheet saved them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/apscout/apscout/model"
)

// Open opens a file, unless it is known to hold more than maxBytes. Any error is a [*model.InputError].
func Open(path string, maxBytes int64) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > maxBytes {
		return nil, tooLarge(path, maxBytes)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	return file, nil
}

// ReadBytes returns a file's bytes, and refuses one of more than maxBytes
// without reading it all. Any error is a [*model.InputError].
func ReadBytes(path string, maxBytes int64) ([]byte, error) {
	file, err := Open(path, maxBytes)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	var data bytes.Buffer
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		data.Grow(int(min(info.Size(), maxBytes)) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(file, maxBytes+1)); err != nil {
		return nil, unreadable(path, err)
	}
	if int64(data.Len()) > maxBytes {
		return nil, tooLarge(path, maxBytes)
	}
	return data.Bytes(), nil
}

func tooLarge(path string, maxBytes int64) error {
	return &model.InputError{File: path, Cause: fmt.Sprintf("the file is over the limit of %g MB", float64(maxBytes)/(1<<20))}
}

func unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &model.InputError{File: path, Cause: "cannot read it: " + err.Error()}
}

// Read is [ReadBytes] followed by [Decode].
func Read(path string, maxBytes int64) ([]byte, error) {
	data, err := ReadBytes(path, maxBytes)
	if err != nil {
		return nil, err
	}
	return decode(path, data, true)
}

// Decode returns text as UTF-8, with "\n" line ends and no byte-order mark.
// Text that is not Unicode is taken as Windows-1252 if it reads like a Western
// language, and is otherwise refused: no file says which code page it is in.
func Decode(name string, data []byte) ([]byte, error) { return decode(name, data, false) }

// decode works in place on data that it owns, which for a large file saves a copy.
func decode(name string, data []byte, owned bool) ([]byte, error) {
	if wide := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return nil, &model.InputError{File: name, Cause: "the text is damaged: " + err.Error()}
		}
		data, owned = decoded, true
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.TrimRight(data, "\x1a") // DOS tools end a file with Ctrl-Z.
	if bytes.IndexByte(data, '\r') >= 0 {
		if !owned {
			data = bytes.Clone(data)
		}
		data = withNewlines(data)
	}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return nil, &model.InputError{File: name, Cause: "this is a zip archive or a workbook, not text: save a spreadsheet as CSV"}
	case bytes.IndexByte(data, 0) >= 0:
		return nil, &model.InputError{File: name, Cause: "this is not a text file"}
	case utf8.Valid(data):
		return data, nil
	}
	if line, damaged := strayByte(data); damaged {
		return nil, &model.InputError{File: name, Line: line, Cause: "this line is not UTF-8, as the rest of the file is: retype its accented letters"}
	}
	return fromWestern(name, data)
}

// withNewlines changes "\r\n" and "\r" to "\n", in place.
func withNewlines(data []byte) []byte {
	text := data[:0]
	for i, b := range data {
		if b != '\r' {
			text = append(text, b)
		} else if i+1 == len(data) || data[i+1] != '\n' {
			text = append(text, '\n')
		}
	}
	return text
}

// strayByte finds the first invalid byte in text whose other letters are UTF-8.
// Reading that as a code page would garble the valid ones.
func strayByte(data []byte) (line int, damaged bool) {
	valid, stray := 0, 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			stray++
			if line == 0 {
				line = 1 + bytes.Count(data[:len(data)-len(rest)], []byte("\n"))
			}
		}
		rest = rest[size:]
	}
	return line, valid >= stray
}

func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	}
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), zeros[1] > len(head)/4 && zeros[0] < zeros[1]/8+1:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), zeros[0] > len(head)/4 && zeros[1] < zeros[0]/8+1:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// windows1252 is where that encoding differs from Latin-1. Package charmap would add 90 kB to apscout-agent.
var windows1252 = []rune("€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ")

// fromWestern decodes Windows-1252. Western words have accents here and there,
// while other scripts fill whole words with high bytes.
func fromWestern(name string, data []byte) ([]byte, error) {
	const maxAccentsInARow = 3
	size := len(data)
	for _, b := range data {
		if b >= utf8.RuneSelf {
			size += 2 // At most.
		}
	}
	text := make([]byte, 0, size)
	line, run := 1, 0
	for _, b := range data {
		r := rune(b)
		if b >= 0x80 && b < 0xa0 {
			r = windows1252[b-0x80]
		}
		run++
		if b < utf8.RuneSelf {
			run = 0
		}
		if run > maxAccentsInARow || r == utf8.RuneError {
			return nil, &model.InputError{File: name, Line: line, Cause: "the text is in an unknown encoding: save the file as UTF-8"}
		}
		if b == '\n' {
			line++
		}
		text = utf8.AppendRune(text, r)
	}
	return text, nil
}
