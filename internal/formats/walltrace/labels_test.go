package walltrace

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/formats/render"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A labelled picture is a real plan, with what a model saw in it. Lengths are in metres from its lower left corner.
//
// Its file in testdata/labels has a keyword and numbers on each line. "width" gives the picture's width in the
// file's own units and in metres; the rest are x and y, from the top left.
type labelled struct {
	name    string
	picture []byte
	pixelM  float64
	// walls run on across doors and windows.
	walls []plane.Segment
	// either is what may or may not be called a wall: railings, cupboard fronts, changes of floor.
	either            []plane.Segment
	indoors, outdoors []pt
}

// sharedPicture reads a third-party plan as the importer would.
func sharedPicture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../../../../shared/cases/pictures", name))
	if err != nil {
		t.Skipf("the third-party plans are not in ../shared: %v", err)
	}
	page, limits := &render.Page{PNG: data}, render.Limits{LongerSidePx: 3200, MemoryBytes: 1 << 30}
	if render.IsPDF(data) {
		page, err = render.PDF(t.Context(), data, 1, limits)
	} else if render.IsSVG(data) {
		page, err = render.SVG(t.Context(), data, limits)
	}
	if err != nil {
		t.Skip(err)
	}
	return page.PNG
}

func readLabelled(t testing.TB) []labelled {
	t.Helper()
	var all []labelled
	for _, path := range must(filepath.Glob("testdata/labels/*.txt")) {
		l := labelled{name: strings.TrimSuffix(filepath.Base(path), ".txt")}
		l.picture = sharedPicture(t, l.name)
		size, _, _ := image.DecodeConfig(bytes.NewReader(l.picture))
		var unitM float64
		for line := range strings.Lines(string(must(os.ReadFile(path)))) {
			words := strings.Fields(line)
			if words[0] == "#" {
				continue
			}
			var points []pt
			for pair := range slices.Chunk(words[1:], 2) {
				x, y := must(strconv.ParseFloat(pair[0], 64)), must(strconv.ParseFloat(pair[1], 64))
				if words[0] == "width" {
					unitM, l.pixelM = y/x, y/float64(size.Width)
				}
				points = append(points, pt{X: x * unitM, Y: float64(size.Height)*l.pixelM - y*unitM})
			}
			switch words[0] {
			case "wall":
				l.walls = append(l.walls, plane.Segments(points)...)
			case "either":
				l.either = append(l.either, plane.Segments(points)...)
			case "indoors":
				l.indoors = points
			case "outdoors":
				l.outdoors = points
			}
		}
		all = append(all, l)
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// labelSlackM allows for thick walls, and for labels placed by eye.
const labelSlackM = 0.3

// score gives the shares, by length, of the labelled walls that were found and of the found ones that are labelled.
func (l labelled) score(found []plane.Segment) (recall, precision float64) {
	foundM, trueM := matched(l.walls, found, labelSlackM)
	rightM, suggestedM := matched(found, l.walls, labelSlackM)
	allowedM, _ := matched(found, slices.Concat(l.walls, l.either), labelSlackM)
	return foundM / trueM, rightM / max(suggestedM-(allowedM-rightM), 0.01)
}

var altered = flag.Bool("altered", false, "also score the real plans resized, turned, spoilt and wrongly scaled")

// With -v this prints the figures.
func TestFindsTheWallsOfRealPlans(t *testing.T) {
	plans, table := readLabelled(t), "Copy | Recall / precision of each plan | Mean"
	for i, a := range alterations {
		if i > 0 && !*altered {
			break
		}
		var meanRecall, meanPrecision float64
		table += "\n" + a.name + " |"
		for _, l := range plans {
			l = l.altered(t, a)
			plan := trace(t, l.picture, l.pixelM)
			recall, precision := l.score(segments(plan))
			meanRecall, meanPrecision = meanRecall+recall/float64(len(plans)), meanPrecision+precision/float64(len(plans))
			table += fmt.Sprintf(" %s %.0f / %.0f,", l.name, 100*recall, 100*precision)
			if plan.Doubt != nil {
				t.Errorf("%s, %s: doubted, since %s", l.name, a.name, plan.Doubt.Reason)
			}
			if i == 0 {
				l.checkOutline(t, plan)
				if recall < 0.75 {
					t.Errorf("%s: recall is %.2f", l.name, recall)
				}
			}
		}
		table += fmt.Sprintf(" | %.1f%% / %.1f%%", 100*meanRecall, 100*meanPrecision)
		// Uneven light hides pale walls, so a spoilt copy is allowed a little less.
		if meanRecall < 0.85 || i == 0 && meanRecall < 0.9 || meanPrecision < 0.85 {
			t.Errorf("%s: recall %.2f and precision %.2f", a.name, meanRecall, meanPrecision)
		}
	}
	t.Log("against model-labelled walls\n" + table)
}

func (l labelled) checkOutline(t *testing.T, plan *Plan) {
	t.Helper()
	outlines := plan.Outlines()
	if left := plan.RoomsOutside(outlines); len(outlines) != 1 || len(left) > 0 {
		t.Fatalf("%s: %d outlines, which leave out %v", l.name, len(outlines), left)
	}
	for _, p := range slices.Concat(l.indoors, l.outdoors) {
		if indoors := slices.Contains(l.indoors, p); outlines[0].Contains(p) != indoors {
			t.Errorf("%s: the outline is wrong about %v, where indoors is %t", l.name, p, indoors)
		}
	}
}
