package web

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strconv"

	"github.com/apscout/apscout/internal/formats/render"
)

type pdfPage struct {
	Pages         int     `json:"pages"`
	PNG           []byte  `json:"png"`
	PixelsPerInch float64 `json:"pixels_per_inch"`
}

// renderPDF answers with a picture of one page, which the editor then treats as any other.
func (a *app) renderPDF(r *http.Request) (any, error) { return uploadJob[pdfPage](a, r, renderingPDF) }

func (j fileJob) renderPDF(ctx context.Context, data []byte) (none pdfPage, _ error) {
	number, err := strconv.Atoi(cmp.Or(j.Query.Get("page"), "1"))
	if err != nil {
		return none, refuse("the page must be a whole number")
	}
	// Poppler mostly takes its own needs, the file, and two copies of the largest page.
	side := int64(j.PicturePx)
	if err := checkMemory("read that file", 16<<20+2*int64(len(data))+side*side*8); err != nil {
		return none, err
	}
	page, err := render.PDF(ctx, data, number, render.Limits{LongerSidePx: j.PicturePx, MemoryBytes: j.RenderBytes})
	if err != nil {
		return none, fmt.Errorf("cannot show %s: %w", j.Name, err)
	}
	return pdfPage{page.Pages, page.PNG, page.PixelsPerInch}, nil
}
