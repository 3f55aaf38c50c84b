package walk

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

const house = `
floors:
  - {name: "=ground", image: {file: a.png, metres_per_pixel: 0.1}}
  - {name: attic}
aps:
  - {name: hall, floor: "=ground", at: [1, 1]}
  - {name: shed, floor: "=ground", at: [19, 1], radios: [{band: 2.4}]}
zones: [{floor: "=ground", polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func siteOf(edits ...string) *model.Site {
	return must(model.ParseSite("site", []byte(strings.NewReplacer(edits...).Replace(house))))
}

// walked has a level on the ground floor, and no signal in the attic.
func walked(t *testing.T) *Log {
	t.Helper()
	site := siteOf()
	l := must(Open(filepath.Join(t.TempDir(), "walk.csv"), site))
	for _, rows := range [][]calibrate.Measurement{
		{Uplink(site, site.ClientAt(0, model.Point{X: 4, Y: 6}), "hall", 5180, -61)}, Silence(site, site.ClientAt(1, model.Point{X: 18, Y: 2})),
	} {
		if err := l.Add(rows, 1<<20); err != nil {
			t.Fatal(err)
		}
	}
	return l
}

func TestPointsAreKeptAsASurvey(t *testing.T) {
	l := walked(t)
	want := `ap,floor,x_m,y_m,height_m,band,frequency_mhz,rssi_dbm,tx_power_dbm
hall,'=ground,4,6,1,5,5180,-61,14
shed,attic,18,2,1,2.4,,none,
hall,attic,18,2,1,5,,none,
`
	if diff := cmp.Diff(want, string(must(os.ReadFile(l.path)))); diff != "" {
		t.Error(diff)
	}
	points := []Point{{0, 1, "=ground", model.Point{X: 4, Y: 6}, "hall", new(-61.0), 1}, {1, 2, "attic", model.Point{X: 18, Y: 2}, "", nil, 0}}
	if diff := cmp.Diff(points, must(Open(l.path, l.site)).Points()); diff != "" {
		t.Error(diff)
	}
	site, rows, err := Standalone(l.path)
	if err != nil || !cmp.Equal(points, pointsOf(site, rows)) {
		t.Errorf("with no site file: got %v, %v", rows, err)
	}
}

func TestAPointAndItsUndoingDoNotRewriteTheFile(t *testing.T) {
	l := walked(t)
	before, text := must(os.Stat(l.path)), must(os.ReadFile(l.path))
	if err := errors.Join(l.Add(l.Rows[:1], 1<<20), l.Remove(3, 1)); err != nil {
		t.Fatal(err)
	}
	if !os.SameFile(before, must(os.Stat(l.path))) || string(must(os.ReadFile(l.path))) != string(text) || Exists(l.path+".bak") {
		t.Error("the file was replaced, or differs")
	}
	if l.Add(l.Rows[:1], int64(len(text))) == nil || l.Remove(2, 2) == nil || len(l.Rows) != 3 {
		t.Error("removed past the limit, or past the last row")
	}
	if err := l.Remove(0, 3); err != nil || Exists(l.path) || string(must(os.ReadFile(l.path+".bak"))) != string(text) {
		t.Errorf("removing all must leave only the backup: %v", err)
	}
}

func TestUnseen(t *testing.T) {
	l := walked(t)
	fresh := Uplink(l.site, *l.Rows[0].At, "hall", 5180, -62)
	if got := must(l.Unseen([]calibrate.Measurement{l.Rows[2], fresh, l.Rows[0]})); !cmp.Equal(got, []calibrate.Measurement{fresh}) {
		t.Errorf("got %v", got)
	}
}

func TestPointsFollowTheMap(t *testing.T) {
	l := walked(t)
	edited := siteOf(`"=ground"`, "lower", "0.1}", "0.2, origin: [1, 0]}", "name: hall", "name: porch", "  - {name: attic}\n", "")
	if err := l.Follow(edited); err != nil {
		t.Fatal(err)
	}
	want := []Point{{0, 1, "lower", model.Point{X: 9, Y: 12}, "porch", new(-61.0), 1}}
	if diff := cmp.Diff(want, must(Open(l.path, edited)).Points()); diff != "" {
		t.Error(diff)
	}
	if len(must(Open(l.path+".bak", siteOf())).Rows) != 3 {
		t.Error("the attic's point is not in the backup")
	}
}

func TestNextTakesAdviceAndThenFillsGaps(t *testing.T) {
	advice := func(x, y float64) calibrate.Advice {
		return calibrate.Advice{Kind: calibrate.AdviceMeasure, Floor: "=ground", At: &model.Point{X: x, Y: y}}
	}
	var got []model.Point
	log := walked(t)
	for _, spot := range log.Next([]calibrate.Advice{advice(4, 7), advice(10, 1)}, PlacesIn(log.site)) {
		got = append(got, spot.At)
	}
	// The first advice has been followed. The far corner is then furthest from everything.
	if len(got) != 3 || got[0] != (model.Point{X: 10, Y: 1}) || got[1].X < 14 || got[1].Y < 8 {
		t.Errorf("got %v", got)
	}
}

func TestSpotsStayInsideTheBuilding(t *testing.T) {
	const shapedAsL = `floors: [{walls: [{points: [[0, 0], [30, 0], [30, 16], [16, 16], [16, 30], [0, 30], [0, 0]]}]}]
aps: [{at: [2, 2]}]
`
	const box = "zones: [{polygon: [[0, 0], [30, 0], [30, 30], [0, 30]]"
	for zones, wantOutside := range map[string]bool{"": false, box + "}]": false, box + ", outdoor: true}]": true} {
		site, err := model.ParseSite("site.yaml", []byte(shapedAsL+zones))
		if err != nil {
			t.Fatal(err)
		}
		spots := (&Log{site: site}).Next(nil, PlacesIn(site))
		if outside := slices.ContainsFunc(spots, func(s Spot) bool { return s.At.X > 16 && s.At.Y > 16 }); outside != wantOutside || len(spots) == 0 {
			t.Errorf("with %q: got %v", zones, spots)
		}
	}
}
