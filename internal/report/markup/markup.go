// Package markup writes HTML and SVG in which data cannot become markup.
//
// Markup comes only from string constants and embedded files: the compiler
// refuses anything else. Every value is escaped, and text is refused where
// escaping would not be enough, such as at the start of a link or in a style.
package markup

import (
	"bufio"
	"embed"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
)

// A constant can be made outside this package only from a string constant.
type constant string

// A Fragment is constant markup that can be passed around as a value.
type Fragment struct{ markup constant }

// If makes a fragment that is empty unless the condition holds.
func If(condition bool, markup constant) Fragment {
	if condition {
		return Fragment{markup}
	}
	return Fragment{}
}

// Data is a file, written as a data: URL.
type Data struct {
	mediaType constant
	content   []byte
}

// DataURL holds a file's content for a link or a picture.
func DataURL(mediaType constant, content []byte) Data { return Data{mediaType, content} }

// A Writer streams a page. After an error it does nothing; [Writer.Flush] reports it.
type Writer struct {
	out *bufio.Writer
	err error
	// tag is the constant markup of the tag that is open, or of the last one.
	tag   []byte
	inTag bool
}

// NewWriter starts a page.
func NewWriter(out io.Writer) *Writer { return &Writer{out: bufio.NewWriter(out)} }

// Put writes markup with a value in place of each "{}". A value is a string, an
// int, a float64 (shown to two decimals at most), a [Fragment] or [Data].
func (w *Writer) Put(markup constant, values ...any) {
	rest := string(markup)
	if places := strings.Count(rest, "{}"); places != len(values) {
		w.fail("%d values for the %d places in %q", len(values), places, markup)
	}
	for _, value := range values {
		before, after, _ := strings.Cut(rest, "{}")
		w.markup(before)
		w.value(value)
		rest = after
	}
	w.markup(rest)
}

// Embed writes a file that was compiled in, such as a stylesheet.
func (w *Writer) Embed(files embed.FS, name constant) {
	content, err := files.ReadFile(string(name))
	if err != nil {
		w.fail("%w", err)
	}
	w.write(string(content))
}

// Flush ends the page and returns the first error.
func (w *Writer) Flush() error {
	if w.err != nil {
		return w.err
	}
	return w.out.Flush()
}

func (w *Writer) markup(text string) {
	if start := strings.LastIndexByte(text, '<'); start >= 0 {
		w.tag, w.inTag = append(w.tag[:0], text[start:]...), true
	} else if w.inTag {
		w.tag = append(w.tag, text...)
	}
	if strings.LastIndexByte(text, '>') > strings.LastIndexByte(text, '<') {
		w.inTag = false
	}
	w.write(text)
}

func (w *Writer) value(value any) {
	switch v := value.(type) {
	case string:
		if !w.textIsSafe() {
			w.fail("text is not safe after %q", w.tag)
		}
		w.write(html.EscapeString(words.Clean(v)))
	case int:
		w.write(strconv.Itoa(v))
	case float64:
		w.write(words.Number(v, 2))
	case Fragment:
		w.markup(string(v.markup))
	case Data:
		w.write("data:" + string(v.mediaType) + ";base64,")
		if w.err == nil {
			// The buffer keeps any error for Flush.
			encoder := base64.NewEncoder(base64.StdEncoding, w.out)
			_, _ = encoder.Write(v.content)
			_ = encoder.Close()
		}
	default:
		w.fail("cannot write a %T", value)
	}
}

// textIsSafe reports whether escaped text would stay text at this place.
func (w *Writer) textIsSafe() bool {
	tag := string(w.tag)
	if !w.inTag {
		return !strings.HasPrefix(tag, "<script") && !strings.HasPrefix(tag, "<style")
	}
	if strings.Count(tag, `"`)%2 == 0 {
		return false
	}
	quote := strings.LastIndexByte(tag, '"')
	attribute := strings.TrimSuffix(tag[strings.LastIndexAny(tag[:quote], " \n")+1:quote], "=")
	switch attribute {
	case "href":
		return strings.HasPrefix(tag[quote+1:], "#")
	case "class", "id", "title", "alt", "d", "fill", "content":
		return true
	}
	return strings.HasPrefix(attribute, "aria-") || strings.HasPrefix(attribute, "data-")
}

func (w *Writer) write(text string) {
	if w.err == nil {
		_, w.err = w.out.WriteString(text)
	}
}

func (w *Writer) fail(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("write page: "+format, args...)
	}
}
