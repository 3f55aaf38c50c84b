package survey

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
)

var draws = flag.Int("draws", 2, "how many times to cut each real survey to each size")

// cut keeps the readings at some of a survey's places: scattered ones, or those nearest to one, as after a short walk.
func cut(rows []calibrate.Measurement, places int, together bool, random *rand.Rand) []calibrate.Measurement {
	var all []model.Position
	seen := map[model.Position]bool{}
	for _, m := range rows {
		if !seen[*m.At] {
			all, seen[*m.At] = append(all, *m.At), true
		}
	}
	random.Shuffle(len(all), func(i, k int) { all[i], all[k] = all[k], all[i] })
	if start := all[0]; together {
		far := func(p model.Position) int {
			return int(100*p.Point.DistanceM(start.Point)) + 100_000*max(p.Floor-start.Floor, start.Floor-p.Floor)
		}
		slices.SortStableFunc(all, func(a, b model.Position) int { return far(a) - far(b) })
	}
	for _, p := range all[min(places, len(all)):] {
		delete(seen, p)
	}
	return slices.DeleteFunc(slices.Clone(rows), func(m calibrate.Measurement) bool { return !seen[*m.At] })
}

// strongestOnly keeps one reading a place, as a tool does that asks only about the AP that it has joined.
func strongestOnly(rows []calibrate.Measurement) (kept []calibrate.Measurement) {
	index := map[model.Position]int{}
	for _, m := range rows {
		if i, ok := index[*m.At]; !ok {
			index[*m.At], kept = len(kept), append(kept, m)
		} else if *m.RSSIdBm > *kept[i].RSSIdBm {
			kept[i] = m
		}
	}
	return kept
}

// A distortion is a way of getting a survey's coordinates wrong. The first changes nothing.
type distortion struct {
	name  string
	apply func(model.Point, model.Rect) (x, y float64)
}

var distortions = []distortion{
	{"sound", func(p model.Point, _ model.Rect) (x, y float64) { return p.X, p.Y }},
	{"mirrored", func(p model.Point, b model.Rect) (x, y float64) { return p.X, b.Min.Y + b.Max.Y - p.Y }},
	{"feet", func(p model.Point, _ model.Rect) (x, y float64) { return p.X / 0.3048, p.Y / 0.3048 }},
	{"pixels", func(p model.Point, b model.Rect) (x, y float64) {
		return 40 + (p.X-b.Min.X)/0.02, 40 + (b.Max.Y-p.Y)/0.02
	}},
}

type tally struct{ tried, noticed, restored, misread int }

// try reads some rows under bare headings. They are misread where they were moved, but not back to their place.
func (c *tally) try(site *model.Site, rows []calibrate.Measurement, how distortion) (said string) {
	var text strings.Builder
	text.WriteString("ap,floor,x,y,band,rssi\n")
	bounds := buildingOf(site).Rect
	var first model.Point
	for i, m := range rows {
		x, y := how.apply(m.At.Point, bounds)
		if i == 0 {
			first = model.Point{X: x, Y: y}
		}
		fmt.Fprintf(&text, "%s,%s,%.3f,%.3f,%s,%g\n", m.AP, site.Floors[m.At.Floor].Name, x, y, m.Band, *m.RSSIdBm)
	}
	c.tried++
	got, err := Read("walk.csv", []byte(text.String()), site)
	if err != nil {
		c.noticed++
		return err.Error()
	}
	if len(got.Checks) > 0 {
		c.noticed++
	}
	worstM := 0.0
	for i, m := range got.Measurements {
		worstM = math.Max(worstM, m.At.Point.DistanceM(rows[i].At.Point))
	}
	if worstM < 0.1 {
		c.restored++
	} else if got.Measurements[0].At.Point.DistanceM(first) > 0.1 {
		c.misread++
	}
	return strings.Join(got.Checks, " ")
}

// wantNoDoubtOfAFewRows tries a survey's first rows, and then rows drawn from all of it.
func wantNoDoubtOfAFewRows(t *testing.T, site *model.Site, rows []calibrate.Measurement, random *rand.Rand) {
	rows = slices.Clone(rows)
	for range *draws {
		for _, size := range []int{10, 30} {
			var text bytes.Buffer
			if err := Write(&text, site, rows[:size]); err != nil {
				t.Fatal(err)
			}
			if got := read(t, site, text.String()); len(got.Checks) > 0 {
				t.Errorf("%s, %d rows: %q", site.File, size, got.Checks)
			}
		}
		random.Shuffle(len(rows), func(i, k int) { rows[i], rows[k] = rows[k], rows[i] })
	}
}

// With -v this prints how often each distortion is caught.
func TestRealSurveysRaiseNoDoubtUnlessDistorted(t *testing.T) {
	measured, _ := filepath.Glob("../../../../shared/surveys/*/survey.csv")
	replayed, _ := filepath.Glob("../../../../shared/replay/sites/*/survey.csv")
	if len(measured) == 0 {
		t.Skip("the third-party surveys are not in ../shared")
	}
	sizes := []string{"all", "30", "10", "30, one AP each", "10, one AP each"}
	tallies := make([][4]tally, len(sizes))
	for _, path := range slices.Concat(measured, replayed) {
		site, err := pipeline.LoadSite(filepath.Join(filepath.Dir(path), "site.yaml"))
		if err != nil {
			t.Fatal(err)
		}
		whole, err := Load(path, site)
		if err != nil || len(whole.Checks)+len(site.Doubts()) > 0 {
			t.Fatalf("%s: %v, %+v, %q", path, err, whole.Checks, site.Doubts())
		}
		random := rand.New(rand.NewPCG(uint64(*draws), 2))
		wantNoDoubtOfAFewRows(t, site, whole.Measurements, random)
		if whole.Measurements[0].At == nil {
			continue
		}
		for size, places := range []int{math.MaxInt, 30, 10, 30, 10} {
			for draw := 0; draw < *draws && (size > 0 || draw == 0); draw++ {
				rows := cut(whole.Measurements, places, draw%2 == 1, random)
				if size > 2 {
					rows = strongestOnly(rows)
				}
				for i, how := range distortions {
					if said := tallies[size][i].try(site, rows, how); i == 0 && said != "" {
						t.Errorf("%s, %s places, draw %d: %s", path, sizes[size], draw, said)
					}
				}
			}
		}
	}
	for size, row := range tallies {
		for i, c := range row {
			t.Logf("%-16s %-9s noticed %4d of %4d, in place %4d, moved wrongly %d", sizes[size], distortions[i].name, c.noticed, c.tried, c.restored, c.misread)
			if size == 0 && i > 0 && 3*c.noticed < 2*c.tried {
				t.Errorf("only %d of %d whole surveys were noticed to be %s", c.noticed, c.tried, distortions[i].name)
			}
		}
	}
}
