package dxf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/model"
)

var binaryMark = []byte("AutoCAD Binary DXF\r\n\x1a\x00")

// A tag is a group code, which says what a value means, and that value.
type tag struct {
	code   int
	text   []byte  // empty for a number in a binary file
	binary float64 // that number
	line   int
}

// A scanner reads the tags of a text or binary drawing. Its first fault sticks.
type scanner struct {
	input      *bufio.Reader
	line       int
	isBinary   bool
	shortCodes bool // one byte each, as before AutoCAD 14
	lineEnd    byte
	ended      bool
	err        error
}

func newScanner(source draft.Source) *scanner {
	const bufferBytes = 64 << 10
	reader, err := source.Open()
	s := &scanner{lineEnd: '\n', err: err}
	start, isBinary := bytes.CutPrefix(source.Start, binaryMark)
	switch {
	case err != nil:
		return s
	case isBinary:
		s.input, s.isBinary, s.shortCodes = bufio.NewReaderSize(reader, bufferBytes), true, len(start) > 1 && start[1] != 0
		s.take(len(binaryMark))
		return s
	case bytes.IndexByte(start[:min(len(start), 8)], 0) >= 0:
		reader = wideEncoding(start).NewDecoder().Reader(reader)
	}
	s.input = bufio.NewReaderSize(reader, bufferBytes)
	if mark, _ := s.input.Peek(len("\ufeff")); string(mark) == "\ufeff" {
		s.take(len(mark))
	}
	if !bytes.Contains(start, []byte("\n")) {
		s.lineEnd = '\r'
	}
	return s
}

// wideEncoding tells UTF-16 and UTF-32 apart, in text that starts with ASCII.
func wideEncoding(start []byte) encoding.Encoding {
	bigEndian := start[0] == 0 || start[0] == 0xfe
	if bytes.Contains(start, []byte{0, 0, 0}) {
		return utf32.UTF32(utf32.Endianness(!bigEndian), utf32.IgnoreBOM)
	}
	return unicode.UTF16(unicode.Endianness(!bigEndian), unicode.IgnoreBOM)
}

func (s *scanner) fail(line int, format string, args ...any) {
	if s.err == nil {
		s.err = &model.InputError{Line: line, Cause: fmt.Sprintf(format, args...)}
	}
}

// stop notes why the input gave out.
func (s *scanner) stop(err error) {
	s.ended = true
	if !errors.Is(err, io.EOF) {
		s.fail(0, "the file is damaged, or cannot be read (%v)", err)
	}
}

// next reports false at the end of the data, or after a fault. The tag's text lasts until the next call.
func (s *scanner) next() (tag, bool) {
	if s.err != nil || s.ended {
		return tag{}, false
	} else if s.isBinary {
		return s.nextBinary()
	}
	var first []byte
	for len(first) == 0 {
		if s.ended {
			return tag{}, false
		}
		first = s.nextLine()
	}
	code, err := strconv.Atoi(string(first))
	if err != nil {
		s.fail(s.line, "the drawing is damaged: want a group code, not %.20q", first)
	}
	return tag{code: code, text: s.nextLine(), line: s.line}, err == nil
}

// until reads up to a byte. Text too long for the buffer is no name and no number, and is passed over.
func (s *scanner) until(end byte) []byte {
	text, err := s.input.ReadSlice(end)
	for errors.Is(err, bufio.ErrBufferFull) {
		text = []byte("...")
		_, err = s.input.ReadSlice(end)
	}
	if err != nil {
		s.stop(err)
	}
	return bytes.TrimSuffix(text, []byte{end})
}

func (s *scanner) nextLine() []byte {
	s.line++
	line := s.until(s.lineEnd)
	// Only ASCII space is trimmed, since other bytes may be half of a character.
	isSpace := func(b byte) bool { return b == ' ' || b == '\r' || b == '\t' || b == '\x1a' }
	for len(line) > 0 && isSpace(line[0]) {
		line = line[1:]
	}
	for len(line) > 0 && isSpace(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}

func (s *scanner) take(n int) []byte {
	taken, err := s.input.Peek(n)
	if err != nil {
		s.stop(err)
		return make([]byte, n)
	}
	_, _ = s.input.Discard(n) // They are in the buffer.
	return taken
}

func (s *scanner) nextBinary() (tag, bool) {
	var t tag
	if s.shortCodes {
		t.code = int(s.take(1)[0])
	}
	if !s.shortCodes || t.code == 255 {
		t.code = int(binary.LittleEndian.Uint16(s.take(2)))
	}
	// The range that a group code is in, given here by its two ends, says how its value is stored.
	in := func(ranges ...int) bool {
		for i := 0; i < len(ranges); i += 2 {
			if t.code >= ranges[i] && t.code <= ranges[i+1] {
				return true
			}
		}
		return false
	}
	switch {
	case in(10, 59, 110, 149, 210, 239, 460, 469, 1010, 1059):
		t.binary = math.Float64frombits(binary.LittleEndian.Uint64(s.take(8)))
	case in(60, 79, 170, 179, 270, 289, 370, 389, 400, 409, 1060, 1070):
		t.binary = float64(int16(binary.LittleEndian.Uint16(s.take(2))))
	case in(90, 99, 420, 429, 440, 459, 1071, 1071):
		t.binary = float64(int32(binary.LittleEndian.Uint32(s.take(4))))
	case in(160, 169):
		s.take(8)
	case in(290, 299):
		t.binary = float64(s.take(1)[0])
	case in(310, 319, 1004, 1004):
		s.take(int(s.take(1)[0]))
	default:
		t.text = s.until(0)
	}
	return t, !s.ended || len(t.text) > 0
}

// number reads a tag's value. Some programs write decimal commas.
func (s *scanner) number(t tag) float64 {
	value := t.binary
	if !s.isBinary {
		var err error
		if value, err = strconv.ParseFloat(string(t.text), 64); err != nil {
			value, err = strconv.ParseFloat(string(bytes.Replace(t.text, []byte(","), []byte("."), 1)), 64)
		}
		if err != nil {
			s.fail(t.line, "the drawing is damaged: want a number, not %.20q", t.text)
		}
	}
	return value
}

// A record is the tags from one code 0 to the next: an entity, say.
type record struct {
	*scanner
	kind string
	tags []tag
	// overfull is set where some tags did not fit. Meshes and solids may have that many, and are not read.
	overfull bool
	texts    []byte // what the tags' texts are slices of
}

func (r *record) start(kind []byte) {
	r.kind, r.tags, r.texts, r.overfull = strings.ToUpper(string(kind)), r.tags[:0], r.texts[:0], false
}

func (r *record) add(t tag) {
	const maxTags, maxTextBytes = 200_000, 4 << 20
	if len(r.tags) == maxTags || len(r.texts) > maxTextBytes {
		r.overfull = true
		return
	}
	r.texts = append(r.texts, t.text...)
	t.text = r.texts[len(r.texts)-len(t.text):]
	r.tags = append(r.tags, t)
}

// text is that of the first tag of a code. It lasts until the next record.
func (r *record) text(code int) []byte {
	t, _ := r.find(code)
	return t.text
}

func (r *record) find(code int) (tag, bool) {
	for _, t := range r.tags {
		if t.code == code {
			return t, true
		}
	}
	return tag{}, false
}

func (r *record) get(code int, fallback float64) float64 {
	if t, ok := r.find(code); ok {
		return r.number(t)
	}
	return fallback
}

func (r *record) flags(code int) int { return flagsOf(r.get(code, 0)) }

func flagsOf(value float64) int { return int(min(max(value, 0), 1<<20)) }

func (r *record) all(code int) []float64 {
	var values []float64
	for _, t := range r.tags {
		if t.code == code {
			values = append(values, r.number(t))
		}
	}
	return values
}
