package importer_test

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/model"
)

// planPixelM makes lShaped a house of 10 × 8 m, and 60 m².
const planPixelM = 0.05

// lShaped is the walls of a simulated house, in pixels from the top left. The partition has a doorway.
var lShaped = []image.Rectangle{
	image.Rect(18, 18, 122, 22), image.Rect(118, 18, 122, 102), image.Rect(118, 98, 222, 102), image.Rect(218, 98, 222, 182),
	image.Rect(18, 178, 222, 182), image.Rect(18, 18, 22, 182), image.Rect(18, 99, 60, 102), image.Rect(78, 99, 122, 102),
}

// sheetOf draws copies of some walls side by side.
func sheetOf(walls []image.Rectangle, copies int, encode func(io.Writer, image.Image) error) []byte {
	sheet := image.NewGray(image.Rect(0, 0, 300*copies, 200))
	draw.Draw(sheet, sheet.Rect, image.White, image.Point{}, draw.Src)
	for i := range copies {
		for _, wall := range walls {
			draw.Draw(sheet, wall.Add(image.Pt(300*i, 0)), image.Black, image.Point{}, draw.Src)
		}
	}
	var file bytes.Buffer
	_ = encode(&file, sheet)
	return file.Bytes()
}

func wantTracedHouse(t *testing.T, data []byte, options importer.Options) *model.Site {
	t.Helper()
	site, result := imported(t, data, options)
	if len(site.Zones) != 1 || len(result.Checks) > 0 || len(result.Pictures) != 1 {
		t.Fatalf("%s, with %d pictures and checks %v", result.Summary, len(result.Pictures), result.Checks)
	}
	if areaM2 := site.Zones[0].Polygon.AreaM2(); math.Abs(areaM2-60) > 2 || !strings.Contains(result.Summary, "10.0 × 8.0 m") {
		t.Errorf("%s, of %.1f m²", result.Summary, areaM2)
	}
	if !slices.ContainsFunc(site.Floors[0].Walls, func(w model.Wall) bool { return w.Name == "door" && w.Material == "wood" }) {
		t.Error("it has no door")
	}
	return site
}

func TestImportsPictures(t *testing.T) {
	for name, encode := range map[string]func(io.Writer, image.Image) error{
		"PNG": png.Encode, "BMP": bmp.Encode,
		"GIF":  func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) },
		"TIFF": func(w io.Writer, m image.Image) error { return tiff.Encode(w, m, nil) },
	} {
		t.Run(name, func(t *testing.T) {
			data := sheetOf(lShaped, 1, encode)
			wantTracedHouse(t, data, importer.Options{UnitM: new(planPixelM)})
			wantRefusal(t, data[:len(data)/2], importer.Options{UnitM: new(planPixelM)}, "damaged")
		})
	}
	data := sheetOf(lShaped, 1, png.Encode)
	if got := wantTracedHouse(t, data, importer.Options{BuildingWidthM: 10}).Floors[0].Image.MetresPerPixel; math.Abs(got/planPixelM-1) > 0.01 {
		t.Errorf("the width gives %g m a pixel", got)
	}
	wantRefusal(t, data, importer.Options{PaperScale: 100}, "does not state its size on paper")
	wantRefusal(t, data, importer.Options{UnitM: new(planPixelM), Page: 2}, "no page 2")
	wantRefusal(t, sheetOf(nil, 1, png.Encode), importer.Options{BuildingWidthM: 10}, "no closed building")
}

func TestImportsPDFAndSVG(t *testing.T) {
	for _, program := range []string{"pdftoppm", "rsvg-convert"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(err)
		}
	}
	var boxes, rects string
	for _, w := range lShaped {
		boxes += fmt.Sprintf("%d %d %d %d re f\n", w.Min.X, 200-w.Max.Y, w.Dx(), w.Dy())
		rects += fmt.Sprintf(`<rect x="%d" y="%d" width="%d" height="%d"/>`, w.Min.X, w.Min.Y, w.Dx(), w.Dy())
	}
	wantTracedHouse(t, []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 200">`+rects+`</svg>`), importer.Options{UnitM: new(planPixelM)})

	pdf := fmt.Appendf(nil, `%%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Count 2/Kids[3 0 R 4 0 R]/MediaBox[0 0 900 200]>> endobj
3 0 obj <</Type/Page/Parent 2 0 R>> endobj
4 0 obj <</Type/Page/Parent 2 0 R/Contents 5 0 R>> endobj
5 0 obj <</Length %d>> stream
%sendstream endobj
trailer <</Root 1 0 R>>`, len(boxes), boxes)
	const pointM = 0.0254 / 72
	wantTracedHouse(t, pdf, importer.Options{Page: 2, PaperScale: planPixelM / pointM})
	wantTracedHouse(t, pdf, importer.Options{Page: 2, UnitM: new(planPixelM * 72 / 150)})
	_, result := imported(t, pdf, importer.Options{PaperScale: 100})
	wantNotes(t, result.Checks, "has 2 pages")
	wantNotes(t, result.Checks, "No closed building")
}

func TestDoubtsAPicture(t *testing.T) {
	_, result := imported(t, sheetOf(lShaped, 1, png.Encode), importer.Options{UnitM: new(100 * planPixelM)})
	wantNotes(t, result.Checks, "About 0.05 m a pixel is likelier")

	storeys := sheetOf(lShaped, 2, png.Encode)
	_, result = imported(t, storeys, importer.Options{UnitM: new(planPixelM)})
	wantCheck(t, result, "2 separate plans")
	for _, drawing := range result.Drawings {
		var crop model.Rect
		if _, err := fmt.Sscanf(drawing.Crop, "%g,%g,%g,%g", &crop.Min.X, &crop.Min.Y, &crop.Max.X, &crop.Max.Y); err != nil {
			t.Fatal(err)
		}
		wantTracedHouse(t, storeys, importer.Options{UnitM: new(planPixelM), Crop: &crop})
	}
	if len(result.Drawings) != 2 {
		t.Errorf("offers %v", result.Drawings)
	}
}
