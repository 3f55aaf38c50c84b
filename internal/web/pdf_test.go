package web

import (
	"bytes"
	"image/png"
	"net/http"
	"os/exec"
	"testing"
)

func TestShowsAPageOfAPDF(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("needs poppler-utils")
	}
	pdf := []byte(`%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Count 2/Kids[3 0 R 4 0 R]>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 720 72]>> endobj
4 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 72 720]>> endobj
trailer <</Root 1 0 R>>`)
	r := newRig(t, "")
	reply := ask[struct {
		Pages int
		PNG   []byte
	}](r, "POST /web/pdf?page=2", pdf)
	if size := must(png.DecodeConfig(bytes.NewReader(reply.PNG))); reply.Pages != 2 || size.Width != 200 || size.Height != RouterLimits.PicturePx {
		t.Errorf("%d pages, and the second is %d × %d", reply.Pages, size.Width, size.Height)
	}
	r.refused("POST /web/pdf?page=3&name=plan.pdf", pdf, http.StatusBadRequest, "cannot show plan.pdf: it has no page 3")
	r.refused("POST /web/pdf?page=two", pdf, http.StatusBadRequest, "whole number")
	t.Setenv("PATH", t.TempDir())
	r.refused("POST /web/pdf", pdf, http.StatusBadRequest, "install poppler-utils")
}
