package render

import (
	"bytes"
	"context"
	"regexp"
	"strconv"
)

const (
	installPoppler = "poppler-utils (on macOS, poppler)"
	pointsPerInch  = 72
)

var (
	pdfinfo  = tool{"pdfinfo", "PDF", installPoppler}
	pdftoppm = tool{"pdftoppm", "PDF", installPoppler}

	// A title may hold such lines too, but comes before the true ones.
	pageCount = regexp.MustCompile(`(?s).*(?:^|\n)Pages: +(\d+)\r?\n`)
	pageSize  = regexp.MustCompile(`(?s).*\nPage +\d+ size: +(\S+) x (\S+) pts`)
)

// IsPDF reports whether a file starts as a PDF does. Readers allow a little before the mark.
func IsPDF(data []byte) bool {
	return bytes.Contains(data[:min(len(data), 1024)], []byte("%PDF-"))
}

// PDF draws a page, counted from 1, as a viewer shows it. A fault in the file,
// or a missing program, is a [*model.InputError].
func PDF(ctx context.Context, data []byte, page int, limits Limits) (*Page, error) {
	if !IsPDF(data) {
		return nil, refuse("it is not a PDF")
	}
	// A first page beyond the end is an error and a last one is not, so the count comes with the size.
	number := strconv.Itoa(page)
	info, err := pdfinfo.run(ctx, data, limits, "-f", "1", "-l", strconv.Itoa(max(page, 1)), "-")
	if err != nil {
		return nil, err
	}
	count, size := pageCount.FindSubmatch(info), pageSize.FindSubmatch(info)
	if count == nil || size == nil {
		return nil, refuse("it has no pages")
	}
	pages, _ := strconv.Atoi(string(count[1]))
	if page < 1 || page > pages {
		return nil, refuse("it has no page %d: its last is page %d", page, pages)
	}
	picture, err := pdftoppm.run(ctx, data, limits, "-png", "-cropbox", "-f", number, "-l", number, "-scale-to", strconv.Itoa(limits.LongerSidePx), "-")
	if err != nil {
		return nil, err
	}
	width, _ := strconv.ParseFloat(string(size[1]), 64)
	height, _ := strconv.ParseFloat(string(size[2]), 64)
	return newPage(picture, pages, max(width, height)/pointsPerInch)
}
