package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"

	"github.com/apscout/apscout/internal/formats/render"
)

// memoryToRender is what poppler mostly takes: its own needs, the file, and two copies of the largest page.
func (a *app) memoryToRender(pdf []byte) int64 {
	side := int64(a.Limits.PicturePx)
	return 16<<20 + 2*int64(len(pdf)) + side*side*8
}

// renderPDF answers with a picture of one page, which the editor then treats as any other.
func (a *app) renderPDF(r *http.Request, name string, data []byte) (any, error) {
	number, err := strconv.Atoi(cmp.Or(r.URL.Query().Get("page"), "1"))
	if err != nil {
		return nil, refuse("the page must be a whole number")
	}
	page, err := render.PDF(r.Context(), data, number, render.Limits{LongerSidePx: a.Limits.PicturePx, MemoryBytes: a.Limits.RenderBytes})
	if err != nil {
		return nil, fmt.Errorf("cannot show %s: %w", name, err)
	}
	return map[string]any{"pages": page.Pages, "png": page.PNG, "pixels_per_inch": page.PixelsPerInch}, nil
}
