package importer_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/png"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/model"
)

type (
	object = map[string]any
	list   = []any
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// zipped stores bytes as they are, and anything else as JSON.
func zipped(files object) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		data, isBytes := files[name].([]byte)
		if !isBytes {
			data = must(json.MarshalIndent(files[name], "", " "))
		}
		must(must(w.Create(name)).Write(data))
	}
	must(0, w.Close())
	return out.Bytes()
}

func blankPNG(width, height int) []byte {
	var out bytes.Buffer
	must(0, png.Encode(&out, image.NewGray(image.Rect(0, 0, width, height))))
	return out.Bytes()
}

func imported(t failer, data []byte, options importer.Options) (*model.Site, *importer.Result) {
	t.Helper()
	result, err := importer.Import("given.file", data, options)
	if err != nil {
		t.Fatalf("import: %v", err)
	}
	return must(model.ParseSite("site.yaml", result.Site)), result
}

func wantRefusal(t *testing.T, data []byte, options importer.Options, want string) {
	t.Helper()
	_, err := importer.Import("given.file", data, options)
	err = remedies.Explain(err)
	if _, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a refusal with %q", err, want)
	}
	if strings.Contains(fmt.Sprint(err), " --") {
		t.Errorf("%q names a flag, which the web page does not have", err)
	}
}

// remedies marks each remedy that the tests look for.
var remedies = remedy.Wording{
	remedy.SetUnit: "[unit]", remedy.SetPixelSize: "[pixel size]", remedy.ChooseLayers: "[layers]",
	remedy.ChooseBand: "[band]", remedy.SkipPictures: "[no pictures]", remedy.DropLayers: "[no layers]",
	remedy.ChooseDrawing: "[drawing]",
}

func wantNotes(t *testing.T, notes []remedy.Note, wanted ...string) {
	t.Helper()
	if strings.Contains(fmt.Sprint(notes), " --") {
		t.Errorf("%v name a flag, which the web page does not have", notes)
	}
	for _, want := range wanted {
		if all := strings.Join(remedies.Sentences(notes), "\n"); !strings.Contains(all, want) {
			t.Errorf("no note has %q:\n%s", want, all)
		}
	}
}

func near(a, b float64) bool { return math.Abs(a-b) < 0.011 }

func at(x, y float64) model.Point { return model.Point{X: x, Y: y} }

func wallLengthM(floor model.Floor) (lengthM float64, pieces int) {
	for _, w := range floor.Walls {
		for i := 1; i < len(w.Points); i++ {
			lengthM, pieces = lengthM+w.Points[i].DistanceM(w.Points[i-1]), pieces+1
		}
	}
	return lengthM, pieces
}

// wallsAt lists the walls that pass within a distance of a point.
func wallsAt(floor model.Floor, p model.Point, withinM float64) []model.Wall {
	return slices.DeleteFunc(slices.Clone(floor.Walls), func(w model.Wall) bool {
		for i := 1; i < len(w.Points); i++ {
			a, b := w.Points[i-1], w.Points[i]
			share := min(1, max(0, ((p.X-a.X)*(b.X-a.X)+(p.Y-a.Y)*(b.Y-a.Y))/math.Pow(a.DistanceM(b), 2)))
			if p.DistanceM(at(a.X+share*(b.X-a.X), a.Y+share*(b.Y-a.Y))) <= withinM {
				return false
			}
		}
		return true
	})
}

func sample(t *testing.T, name string) []byte {
	data, err := os.ReadFile("../../../../shared/formats/" + name)
	if err != nil {
		t.Skipf("the third-party sample is not beside the repository: %v", err)
	}
	return data
}
