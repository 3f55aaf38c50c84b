package floorplan

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image"
	"image/gif"
	"image/png"
	"io"
	"slices"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"golang.org/x/image/webp"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/formats/render"
)

const (
	maxFileBytes = 128 << 20
	// maxConvertedPixels is an A2 sheet at 300 dpi.
	maxConvertedPixels = 36e6
	// pdfPixelsPerInch is what poppler's programs take unless told otherwise.
	pdfPixelsPerInch = 150
)

var renderLimits = render.Limits{LongerSidePx: 3200, MemoryBytes: 1 << 30}

// A page is a picture as a site shows it.
type page struct {
	*draft.Picture
	// ownPixels is how many of the file's own pixels each of the picture's is.
	ownPixels float64
	// pixelsPerInch is 0 unless the file states its size on paper.
	pixelsPerInch float64
	// pixelNote says what a pixel is, for a file that has none.
	pixelNote string
	pages     int
}

type reader func(data []byte, number int) (*page, error)

// readerFor tells a picture's format from its first bytes. It is nil for what is no picture.
func readerFor(start []byte) reader {
	has := func(offset int, marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(start[min(offset, len(start)):], []byte(mark)) })
	}
	switch {
	case has(0, "\x89PNG", "\xff\xd8\xff"):
		return func(data []byte, _ int) (*page, error) { return newPage(data) }
	case has(0, "GIF87a", "GIF89a"):
		return converter(gif.DecodeConfig, gif.Decode)
	case has(0, "RIFF") && has(8, "WEBP"):
		return converter(webp.DecodeConfig, webp.Decode)
	case has(0, "II*\x00", "MM\x00*"):
		return converter(tiff.DecodeConfig, tiff.Decode)
	case has(0, "BM") && has(6, "\x00\x00\x00\x00"):
		return converter(bmp.DecodeConfig, bmp.Decode)
	case render.IsSVG(start):
		return readSVG
	case render.IsPDF(start):
		return readPDF
	}
	return nil
}

// longStart is enough of a file to get past the comments with which an SVG may begin.
func longStart(source draft.Source) []byte {
	file, err := source.Open()
	if err != nil {
		return nil
	}
	start, _ := io.ReadAll(io.LimitReader(file, render.StartBytes)) // A fault shows when the file is read.
	return start
}

func readPage(source draft.Source, number int) (*page, error) {
	data, err := source.Bytes(maxFileBytes)
	if err != nil {
		return nil, err
	}
	p, err := readerFor(data)(data, cmp.Or(number, 1))
	if err == nil && number > p.pages {
		return nil, fmt.Errorf("it has no page %d: only a PDF has pages to choose", number)
	}
	return p, err
}

func newPage(data []byte) (*page, error) {
	p, err := draft.NewPicture(data)
	if err != nil {
		return nil, err
	}
	size := picture.Orientation(data).Upright(image.Pt(p.WidthPx, p.HeightPx))
	p.WidthPx, p.HeightPx = size.X, size.Y
	return &page{Picture: p, ownPixels: 1, pages: 1}, nil
}

// converter reads a format that sites do not show, and makes a PNG of it.
func converter(measure func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error)) reader {
	return func(data []byte, _ int) (*page, error) {
		size, err := measure(bytes.NewReader(data))
		if err == nil && float64(size.Width)*float64(size.Height) > maxConvertedPixels {
			return nil, fmt.Errorf("at %d × %d pixels it is too large; save it about 4000 pixels wide", size.Width, size.Height)
		}
		var decoded image.Image
		if err == nil {
			decoded, err = decode(bytes.NewReader(data))
		}
		var file bytes.Buffer
		if err == nil {
			err = png.Encode(&file, decoded)
		}
		if err != nil {
			return nil, fmt.Errorf("it is damaged, or of a rare kind (%w): save it as PNG", err)
		}
		return newPage(file.Bytes())
	}
}

func readPDF(data []byte, number int) (*page, error) {
	drawn, err := render.PDF(context.Background(), data, number, renderLimits)
	if err != nil {
		return nil, err
	}
	return drawnPage(drawn, pdfPixelsPerInch, "A pixel of a PDF is 1/150 inch on paper")
}

func readSVG(data []byte, _ int) (*page, error) {
	drawn, err := render.SVG(context.Background(), data, renderLimits)
	if err != nil {
		return nil, err
	}
	return drawnPage(drawn, render.SVGPixelsPerInch, "A pixel of an SVG is its own px")
}

func drawnPage(drawn *render.Page, ownPixelsPerInch float64, note string) (*page, error) {
	p, err := newPage(drawn.PNG)
	if err != nil {
		return nil, err
	}
	if p.pages, p.pixelsPerInch = drawn.Pages, drawn.PixelsPerInch; p.pixelsPerInch > 0 {
		p.ownPixels, p.pixelNote = ownPixelsPerInch/p.pixelsPerInch, note
	}
	return p, nil
}
