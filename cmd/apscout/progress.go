package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
)

// A progress tells how a long search is going. In a terminal each message replaces
// the last, so that the answer has the screen to itself. A log gets them all.
type progress struct {
	out     io.Writer
	inPlace bool
	shown   bool
}

// progressColumns keeps a message on one line of a narrow terminal, since only the last line can be replaced.
const progressColumns = 79

func newProgress(out io.Writer) *progress {
	p := &progress{out: out}
	if file, ok := out.(*os.File); ok {
		info, err := file.Stat()
		p.inPlace = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return p
}

func (p *progress) show(message string) {
	if !p.inPlace {
		fmt.Fprintln(p.out, message)
		return
	}
	fmt.Fprintf(p.out, "\r%-*s", progressColumns, words.Shorten(message, progressColumns))
	p.shown = true
}

func (p *progress) clear() {
	if p.shown {
		fmt.Fprint(p.out, "\r"+strings.Repeat(" ", progressColumns)+"\r")
	}
}
