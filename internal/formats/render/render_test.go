package render

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
)

var small = Limits{LongerSidePx: 200, MemoryBytes: 256 << 20}

// twoPages has a blank page of 4 × 2 inches, and a black one of 1 × 2. Its title poses as pdfinfo's output.
const twoPages = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Count 2/Kids[3 0 R 4 0 R]>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 288 144]>> endobj
4 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 72 144]/Contents 5 0 R>> endobj
5 0 obj <</Length 15>> stream
0 0 72 144 re f
endstream endobj
6 0 obj <</Title(plan\nPages: 9\n)>> endobj
trailer <</Root 1 0 R/Info 6 0 R>>
`

func need(t *testing.T, program tool) {
	t.Helper()
	if _, err := exec.LookPath(program.program); err != nil {
		t.Skipf("needs %s", program.install)
	}
}

// look gives a page's size, and the grey at its middle.
func look(t *testing.T, page *Page, err error) (image.Point, uint8) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(page.PNG))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	return size, color.GrayModel.Convert(picture.At(size.X/2, size.Y/2)).(color.Gray).Y
}

func wantRefusal(t *testing.T, err error, cause string) {
	t.Helper()
	if _, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
}

func TestPDFDrawsTheChosenPage(t *testing.T) {
	need(t, pdftoppm)
	for i, want := range []string{"2 pages, (200,100) at 50 dpi, grey 255", "2 pages, (100,200) at 100 dpi, grey 0"} {
		page, err := PDF(t.Context(), []byte(twoPages), i+1, small)
		size, grey := look(t, page, err)
		if got := fmt.Sprintf("%d pages, %v at %g dpi, grey %d", page.Pages, size, page.PixelsPerInch, grey); got != want {
			t.Errorf("page %d: got %s, want %s", i+1, got, want)
		}
	}
}

func TestPDFRefusals(t *testing.T) {
	need(t, pdftoppm)
	refusal := func(data string, page int, limits Limits) error {
		_, err := PDF(t.Context(), []byte(data), page, limits)
		return err
	}
	wantRefusal(t, refusal(twoPages, 3, small), "no page 3: its last is page 2")
	wantRefusal(t, refusal(twoPages, 0, small), "no page 0")
	wantRefusal(t, refusal(twoPages[:60], 1, small), "damaged")
	wantRefusal(t, refusal("plain text", 1, small), "not a PDF")
	if runtime.GOOS == "linux" {
		wantRefusal(t, refusal(twoPages, 1, Limits{LongerSidePx: 10_000, MemoryBytes: 64 << 20}), "in 64 MB of memory")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := PDF(ctx, []byte(twoPages), 1, small); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := PDF(t.Context(), []byte(twoPages), 1, small)
	wantRefusal(t, err, "install poppler-utils")
	_, err = SVG(t.Context(), []byte("<svg/>"), small)
	wantRefusal(t, err, "install librsvg2-bin")
}

func drawing(attributes, content string) []byte {
	return fmt.Appendf(nil, `<?xml version="1.0"?><!-- <svg> --><svg xmlns="http://www.w3.org/2000/svg" %s>%s</svg>`, attributes, content)
}

func TestSVGKnowsItsSize(t *testing.T) {
	need(t, rsvgConvert)
	for attributes, wantDPI := range map[string]float64{
		`width="96" height="48"`:                             200,
		`width="50.8mm" height="25.4mm" viewBox="0 0 20 10"`: 100,
		`width="100%" stroke-width="3" viewBox="-5,0,48,24"`: 400,
	} {
		page, err := SVG(t.Context(), drawing(attributes, `<rect x="-9" width="999" height="999"/>`), small)
		if size, grey := look(t, page, err); size != image.Pt(200, 100) || grey != 0 || math.Abs(page.PixelsPerInch-wantDPI) > 0.01 {
			t.Errorf("%s: %v at %g dpi, grey %d", attributes, size, page.PixelsPerInch, grey)
		}
	}
	_, err := SVG(t.Context(), drawing("", "<g>"), small)
	wantRefusal(t, err, "damaged")
}

func TestSVGLoadsNothingElse(t *testing.T) {
	need(t, rsvgConvert)
	var black bytes.Buffer
	if err := png.Encode(&black, image.NewGray(image.Rect(0, 0, 9, 9))); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	t.Chdir(dir)
	if err := os.WriteFile("black.png", black.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("fetched %s", r.URL) }))
	defer server.Close()
	embedded := "data:image/png;base64," + base64.StdEncoding.EncodeToString(black.Bytes())
	for _, address := range []string{embedded, "black.png", "file://" + filepath.Join(dir, "black.png"), server.URL + "/black.png"} {
		page, err := SVG(t.Context(), drawing(`width="9" height="9"`, `<image width="9" height="9" href="`+address+`"/>`), small)
		if _, grey := look(t, page, err); (grey == 0) != (address == embedded) {
			t.Errorf("%.40s gives grey %d", address, grey)
		}
	}
}

func FuzzSVGSize(f *testing.F) {
	f.Add(drawing(`width="5cm" height="1e2" viewBox="0 0 1 2"`, ""))
	f.Fuzz(func(t *testing.T, data []byte) {
		if inches := longerSideInches(data); !(inches >= 0) || math.IsInf(inches, 0) || inches > 0 && !IsSVG(data) {
			t.Errorf("%g inches", inches)
		}
	})
}
