// Package render makes a PNG picture of a PDF's page or an SVG drawing, through
// the system's own programs: poppler's pdfinfo and pdftoppm, and rsvg-convert.
//
// A program gets the file on standard input and answers on standard output, so
// nothing is written to flash. Its time, memory and output are bounded.
package render

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image/png"
	"os/exec"
	"strings"
	"time"

	"github.com/apscout/apscout/model"
)

const (
	timeout        = time.Minute
	maxOutputBytes = 64 << 20
	maxRemarkBytes = 4 << 10
)

// Limits bound one rendering.
type Limits struct {
	// LongerSidePx is the size of the picture.
	LongerSidePx int
	// MemoryBytes is the most that the program may take. It is enforced on Linux.
	MemoryBytes int64
}

// A Page is a rendered page or drawing.
type Page struct {
	PNG []byte
	// Pages is how many the file has.
	Pages int
	// PixelsPerInch relates the picture to the paper. It is 0 where the file states no size.
	PixelsPerInch float64
}

// newPage checks a program's picture of a page whose longer side is known.
func newPage(picture []byte, pages int, longerSideInches float64) (*Page, error) {
	config, err := png.DecodeConfig(bytes.NewReader(picture))
	if err != nil || min(config.Width, config.Height) < 2 {
		return nil, refuse("it gives no picture: it may be damaged or empty")
	}
	page := &Page{PNG: picture, Pages: pages}
	if longerSideInches > 0 {
		page.PixelsPerInch = float64(max(config.Width, config.Height)) / longerSideInches
	}
	return page, nil
}

func refuse(format string, args ...any) error {
	return &model.InputError{Cause: fmt.Sprintf(format, args...)}
}

// A tool is a program that reads some format.
type tool struct{ program, format, install string }

func (t tool) run(ctx context.Context, input []byte, limits Limits, args ...string) ([]byte, error) {
	timed, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	output, remarks := cappedBuffer{limit: maxOutputBytes}, cappedBuffer{limit: maxRemarkBytes}
	cmd := exec.CommandContext(timed, t.program, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &output, &remarks, time.Second
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return nil, refuse("reading %s needs the program %s, which this machine lacks: install %s, or save the plan as PNG", t.format, t.program, t.install)
	} else if err != nil {
		return nil, fmt.Errorf("start %s: %w", t.program, err)
	}
	// The program waits for its input, so it is confined before it has read any.
	confine(cmd.Process.Pid, limits.MemoryBytes)
	_, _ = stdin.Write(input) // If it stops reading, its exit status says why.
	_ = stdin.Close()
	switch err := cmd.Wait(); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && timed.Err() != nil:
		return nil, refuse("%s did not draw it within %.0f seconds: save the plan as PNG", t.program, timeout.Seconds())
	case output.overflowed || outOfMemory(cmd, remarks.text.String()):
		return nil, refuse("%s could not draw it in %d MB of memory: save the plan as PNG", t.program, limits.MemoryBytes>>20)
	case strings.Contains(remarks.text.String(), "Incorrect password"):
		return nil, refuse("it is locked with a password: save a copy without one")
	case err != nil:
		first, _, _ := strings.Cut(strings.TrimSpace(remarks.text.String()), "\n")
		return nil, refuse("it is damaged, or is not %s: %s says %.200q", t.format, t.program, cmp.Or(first, err.Error()))
	}
	return output.text.Bytes(), nil
}

// outOfMemory knows both ways in which the programs meet their limit: they
// abort, or say so and go on to draw nothing.
func outOfMemory(cmd *exec.Cmd, remarks string) bool {
	return !cmd.ProcessState.Exited() || strings.Contains(strings.ToLower(remarks), "out of memory")
}

// A cappedBuffer drops what is written beyond its limit.
type cappedBuffer struct {
	text       bytes.Buffer
	limit      int
	overflowed bool
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	room := b.limit - b.text.Len()
	b.overflowed = b.overflowed || len(p) > room
	b.text.Write(p[:min(len(p), room)])
	return len(p), nil
}
