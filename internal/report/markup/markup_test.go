package markup

import (
	"errors"
	"strings"
	"testing"
)

const hostile = `"'><script>&{}`

func TestValuesAreEscaped(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out)
	w.Put(`<a title="{}" href="#{}"{}>`, hostile, "x y", If(true, ` hidden`))
	w.Put(`{} {} {}{}</a><img src="{}">`, hostile, 3, 1.239, If(false, `<b>`), DataURL("text/csv", []byte(`">`)))
	const escaped = `&#34;&#39;&gt;&lt;script&gt;&amp;{}`
	want := `<a title="` + escaped + `" href="#x y" hidden>` + escaped + ` 3 1.24</a><img src="data:text/csv;base64,Ij4=">`
	if err := w.Flush(); err != nil || out.String() != want {
		t.Errorf("got %s, %v\nwant %s", out.String(), err, want)
	}
}

func TestTextIsRefusedWhereEscapingIsNotEnough(t *testing.T) {
	for _, markup := range []constant{
		`<a href="{}">`, `<img src="{}">`, `<p style="color:{}">`, `<p onclick="f('{}')">`, `<p class={}>`, `<p class='{}'>`,
		`<p class="a" {}>`, `<{}>`, `<script>{}</script>`, `<style id="a">{}</style>`, `<p>{} {}</p>`, `<p></p>`,
	} {
		// Written in two parts too, since a tag may be left open between calls.
		for _, cut := range []int{0, 1} {
			var out strings.Builder
			w := NewWriter(&out)
			w.Put(markup[:cut])
			w.Put(markup[cut:], "alert(1)")
			if w.Flush() == nil || strings.Contains(out.String(), "alert") {
				t.Errorf("%s took text: %s", markup, out.String())
			}
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("disk full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFlushReportsAFailedWrite(t *testing.T) {
	w := NewWriter(fullDisk{})
	w.Put(`<img src="{}`, DataURL("image/png", make([]byte, 1e5)))
	if err := w.Flush(); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
