package calibrate_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/test/accuracy/simulate"
)

const twoStoreys = `
propagation: {exponent: %g}
materials: {wall: {loss_db: %g}, racks: {loss_db_per_m: %g}, slab: {loss_db: %g}}
floors:
  - name: down
    walls: [{material: wall, points: [[10, 0], [10, 16]]}, {material: wall, points: [[20, 0], [20, 16]]}]
    obstacles: [{material: racks, polygon: [[23, 5], [27, 5], [27, 11], [23, 11]]}]
  - name: up
    walls: [{material: wall, points: [[15, 0], [15, 16]]}]
aps:
  - {name: a, floor: down, at: [4, 4], hardware: ceiling}
  - {name: b, floor: down, at: [15, 12], hardware: ceiling}
  - {name: c, floor: down, at: [29, 8], hardware: ceiling}
  - {name: d, floor: up, at: [8, 9], hardware: ceiling}
  - {name: e, floor: up, at: [24, 5], hardware: ceiling}`

func TestRecoversEveryKindOfLoss(t *testing.T) {
	site, truth := parse(t, fmt.Sprintf(twoStoreys, 2.0, 3.0, 2.0, 20.0)), parse(t, fmt.Sprintf(twoStoreys, 2.4, 8.0, 1.0, 12.0))
	links := shifted(levels(truth, slices.Concat(mutual(site), walk(site, 32, 16, 3.7))), -5, func(l calibrate.Measurement) bool { return l.AP == "b" })
	s := fit(t, site, links).Summary
	near(t, "the exponent", s.Bands[0].Exponent.Fitted, 2.4, 0.1)
	for _, w := range s.Walls {
		want := map[calibrate.Part]float64{calibrate.PartWall: 8, calibrate.PartObstacle: 1, calibrate.PartSlab: 12}[w.Part]
		near(t, fmt.Sprint(w.Floor, " ", w.Part, w.Index), w.LossDB.Fitted, want, want/10)
	}
	near(t, "the offset of b beside a's", s.Radios[1].OffsetDB.Fitted-s.Radios[0].OffsetDB.Fitted, -5, 0.5)
	if len(s.InvisibleObstacles) > 0 || *s.RMSEHeldOutDB > 0.5 || s.RMSEAfterDB > 0.5 || s.RMSEBeforeDB < 4 {
		t.Errorf("obstacles %v; error before %g, after %g, held out %g", s.InvisibleObstacles, s.RMSEBeforeDB, s.RMSEAfterDB, *s.RMSEHeldOutDB)
	}
}

func TestSimulatedOffices(t *testing.T) {
	var table, fitted simulate.Score
	invented := 0
	for seed := range sites(12) {
		w := simulate.Office(seed, 14, simulate.Usual())
		m, newAt := fit(t, w.Site, w.Links()), w.Anywhere(3)
		predictor, _ := m.Predictor(w.Site)
		_, before := w.FloorScore(w.Site.Predictor(), newAt)
		_, after := w.FloorScore(predictor, newAt)
		table.Merge(before)
		fitted.Merge(after)
		invented += len(m.Summary.InvisibleObstacles) + len(adviceOf(m, calibrate.AdviceMisplaced))
	}
	if fitted.RMSEdB() > table.RMSEdB()/2 || fitted.InsideShare() < 0.85 || invented > 1 {
		t.Errorf("error %.1f dB from %.1f, %.2f inside the interval, %d faults invented", fitted.RMSEdB(), table.RMSEdB(), fitted.InsideShare(), invented)
	}
}

func TestInvisibleObstacleIsPlacedAndPlannedWith(t *testing.T) {
	w := simulate.Office(2, 14, simulate.Usual())
	centre := w.Site.Zones[0].Polygon.Bounds().Max
	centre.X, centre.Y = centre.X/2, centre.Y/2
	w.Obstacle, w.ObstacleDB = model.Rect{Min: centre, Max: centre}.Grow(2.5), 12
	m := fit(t, w.Site, w.Links())
	if len(m.Summary.InvisibleObstacles) != 1 {
		t.Fatalf("found %+v", m.Summary.InvisibleObstacles)
	}
	o := m.Summary.InvisibleObstacles[0]
	near(t, "its distance from the truth", o.At.DistanceM(centre), 0, 3)
	near(t, "its radius", o.RadiusM, 3, 1.6)
	near(t, "its loss", o.LossDB, 12, 3)
	if len(o.Evidence) < 3 || slices.ContainsFunc(o.Evidence, func(c calibrate.Comparison) bool { return c.PredictedDBm-c.MeasuredDBm < 4 }) {
		t.Errorf("evidence: %+v", o.Evidence)
	}

	// Once it is drawn, it must not count twice.
	drawn := *w.Site
	drawn.Floors = slices.Clone(drawn.Floors)
	drawn.Floors[0].Obstacles = []model.Obstacle{{Material: "furniture", Polygon: model.Rect{Min: o.At, Max: o.At}.Grow(0.01).Polygon()}}
	across := func(site *model.Site) (float64, []string) {
		p, warnings := m.Predictor(site)
		tx := site.Hardware[0].Transmitter(site.ClientAt(0, model.Point{X: o.At.X - 5, Y: o.At.Y + 0.5}), site.Band, 0)
		return p.From(tx).LossDB(site.ClientAt(0, model.Point{X: o.At.X + 5, Y: o.At.Y + 0.5}), model.NoLimit), warnings
	}
	with, _ := across(w.Site)
	without, warnings := across(&drawn)
	near(t, "what it takes from a new AP", with-without, o.LossDB, 0.1)
	if !strings.Contains(strings.Join(warnings, " "), "is dropped") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestOutliersDoLittleHarm(t *testing.T) {
	w := simulate.Office(2, 6, simulate.Usual())
	clean, newAt := w.Survey(w.Anywhere(60)), w.Anywhere(6)
	i := 0
	spoilt := shifted(clean, 30, func(l calibrate.Measurement) bool { i++; return i%12 == 0 && *l.RSSIdBm < -40 })
	near(t, "the error with one reading in twelve 30 dB out", floorErrorDB(w, fit(t, w.Site, spoilt), newAt), floorErrorDB(w, fit(t, w.Site, clean), newAt), 0.7)
}

func TestNotHeardIsEvidence(t *testing.T) {
	const hall = `
floors: [{walls: [{material: %s, points: [[20, -30], [20, 40]]}]}]
aps: [{name: a, at: [2, 2], hardware: basic}, {name: b, at: [6, 9], hardware: basic}]`
	site := parse(t, fmt.Sprintf(hall, "brick"))
	links := levels(site, walk(site, 18, 12, 4))
	silent := []calibrate.Measurement{at("a", 0, 26, 2), at("b", 0, 25, 3), at("a", 0, 27, 12), at("b", 0, 30, 11)}
	m := fit(t, site, slices.Concat(links, silent))
	if wall := m.Summary.Walls[0]; m.Summary.NotHeard != 4 || wall.LossDB.Fitted < 18 || wall.Links != 4 {
		t.Errorf("nothing is heard behind %+v", wall)
	}
	// Where nothing should be heard it says nothing, and beside the AP it is a missed scan.
	for _, link := range []calibrate.Measurement{at("a", 0, -150, 2), at("a", 0, 3, 3)} {
		quiet := at("a", 0, 12, 7)
		near(t, "a level elsewhere", predict(fit(t, site, append(slices.Clip(links), link)), site, quiet).SignalDBm, predict(nil, site, quiet).SignalDBm, 1)
	}
}

func TestDevicesHaveOffsets(t *testing.T) {
	w := simulate.Office(3, 5, simulate.Usual())
	rows := w.Survey(w.Anywhere(50))
	for i := range rows {
		rows[i].Device = []string{"My phone", "laptop"}[i/5%2]
	}
	m := fit(t, w.Site, shifted(rows, -8, func(l calibrate.Measurement) bool { return l.Device == "My phone" }))
	heard := func(device string) float64 {
		link := at("ap1", 0, 10, 10)
		link.Device = device
		return predict(m, w.Site, link).SignalDBm
	}
	near(t, "the laptop over the phone", heard("laptop")-heard("MY\u00a0PHONE"), 8, 1.5)
	near(t, "an unknown device", heard(""), (heard("laptop")+heard("my phone"))/2, 0.01)
}

func TestStationsOfUnknownPowerShowWalls(t *testing.T) {
	const office = `
floors: [{walls: [{material: %s, points: [[10, -9], [10, 19]]}]}]
aps: [{name: a, at: [2, 2]}, {name: b, at: [3, 9]}]
stations:
  - {name: near, mac: "02:00:00:00:00:01", at: [7, 5]}
  - {name: far, mac: "02:00:00:00:00:02", at: [15, 2]}
  - {name: farther, mac: "02:00:00:00:00:03", at: [18, 9]}
  - {name: farthest, mac: "02:00:00:00:00:04", at: [21, 4]}`
	site, truth := parse(t, fmt.Sprintf(office, "brick")), parse(t, fmt.Sprintf(office, "concrete"))
	links := mutual(site)
	for i := range 8 {
		links = append(links, calibrate.Measurement{AP: fmt.Sprintf("0200.0000.000%d", 1+i/2), HeardBy: site.APs[i%2].Name})
	}
	near(t, "the wall", fit(t, site, levels(truth, links)).Summary.Walls[0].LossDB.Fitted, 18, 4)
}

func TestUnmeasuredBand(t *testing.T) {
	w := simulate.Office(4, 8, simulate.Usual())
	links := w.Links()
	for i := range links {
		links[i].Band = new(model.Band5GHz)
	}
	measured := fit(t, w.Site, links).Summary
	w.Site.Band, w.Site.Zones[0].Band = model.Band6GHz, model.Band6GHz
	m := fit(t, w.Site, links)
	if len(adviceOf(m, calibrate.AdviceUnmeasured)) != 1 || m.Summary.NewAPSigmaDB < measured.NewAPSigmaDB+0.5 {
		t.Errorf("sigma %g against %g where measured; advice %v", m.Summary.NewAPSigmaDB, measured.NewAPSigmaDB, m.Summary.Advice)
	}
	for i, five := range measured.Materials {
		six := m.Summary.Materials[len(measured.Materials)+i]
		near(t, six.Material+" at 6 GHz, over its table value", six.LossDB.Fitted/six.LossDB.Table, five.LossDB.Fitted/five.LossDB.Table, 0.3)
	}
}

// Virtual radios are heard at their power less 50 dB, wherever they are drawn.
func TestLevelsThatIgnoreDistance(t *testing.T) {
	for _, third := range []string{"", ", {name: c, at: [30, 15]}"} {
		site := parse(t, `{band: 2.4, floors: [{walls: [{material: brick, points: [[10, 0], [10, 20]]}]}], aps: [{name: a, at: [2, 2]}, {name: b, at: [8, 3]}`+third+`]}`)
		links := mutual(site)
		for i := range links {
			powerDBm := map[string]float64{"a": 20, "b": 5, "c": 20}[links[i].AP]
			links[i].TxPowerDBm, links[i].RSSIdBm = &powerDBm, new(powerDBm-50)
		}
		m := fit(t, site, links)
		near(t, "b at the power that it reported", predict(m, site, calibrate.Measurement{AP: "b", HeardBy: "a"}).SignalDBm, -45, 2)
		if s := m.Summary; s.Bands[0].Exponent.Fitted < 1 || s.Walls[0].LossDB.Fitted < 0 || (third != "") != (len(adviceOf(m, calibrate.AdviceImplausible)) == 1) {
			t.Errorf("%+v", s)
		}
	}
}

func TestNeverWorseThanTheTableOnHeldOutLinks(t *testing.T) {
	right := simulate.Usual()
	right.LeastFactor, right.MostFactor, right.Exponent = 1, 1, 0
	for seed := range sites(30) {
		w := simulate.Office(seed, 5, right)
		if s := fit(t, w.Site, w.Links()).Summary; *s.RMSEHeldOutDB > s.RMSEBeforeDB+0.011 {
			t.Errorf("office %d: %g dB held out, %g dB with the table", seed, *s.RMSEHeldOutDB, s.RMSEBeforeDB)
		}
	}
}

func TestEveryPropagationModel(t *testing.T) {
	for _, name := range []string{"log-distance", "two-ray", "hata, frequency_mhz: 900", "raytrace, reflections: 1"} {
		text := `{propagation: {model: ` + name + `}, floors: [{walls: [{material: %s, points: [[10, 0], [10, 16]]}]}], aps: [{name: a, at: [2, 2]}, {name: b, at: [17, 12]}]}`
		site, truth := parse(t, fmt.Sprintf(text, "wood")), parse(t, fmt.Sprintf(text, "brick"))
		m := fit(t, site, shifted(levels(truth, walk(site, 24, 16, 4)), -7, func(calibrate.Measurement) bool { return true }))
		near(t, name, predict(m, site, at("a", 0, 15, 7)).SignalDBm, predict(nil, truth, at("a", 0, 15, 7)).SignalDBm-7, 1.5)
	}
}

func TestBadRowsAreListedAndLeftOut(t *testing.T) {
	site := parse(t, `{floors: [{walls: [{points: [[5, 0], [5, 9]]}]}], aps: [{name: a, at: [1, 1]}, {name: b, at: [9, 1]}]}`)
	good := levels(site, mutual(site))
	level := func(m calibrate.Measurement, dBm float64) calibrate.Measurement {
		m.RSSIdBm, m.Source, m.Line = &dBm, "walk.csv", 7
		return m
	}
	for want, bad := range map[string]calibrate.Measurement{
		`no AP or station "z"`:  level(at("z", 0, 1, 1), -50),
		`no AP or station "y"`:  level(calibrate.Measurement{AP: "a", HeardBy: "y"}, -50),
		"both the sender":       level(calibrate.Measurement{AP: "a", HeardBy: "A"}, -50),
		"55 dBm is not":         level(at("a", 0, 1, 1), 55),
		"-128 dBm is not":       level(at("a", 0, 1, 1), -128),
		"NaN dBm is not":        level(at("a", 0, 1, 1), math.NaN()),
		"(900, 1) is far off":   level(at("a", 0, 900, 1), -50),
		"(NaN, 1) is far off":   level(at("a", 0, math.NaN(), 1), -50),
		"no floor":              level(at("a", 3, 1, 1), -50),
		"no position":           level(calibrate.Measurement{AP: "a"}, -50),
		"36 MHz is in no":       level(calibrate.Measurement{AP: "a", HeardBy: "b", FrequencyMHz: new(36.0)}, -50),
		"transmit power of 200": level(calibrate.Measurement{AP: "a", HeardBy: "b", TxPowerDBm: new(200.0)}, -50),
	} {
		s := fit(t, site, append(slices.Clip(good), bad)).Summary
		if s.Links != 2 || s.LeftOutCount != 1 || s.LeftOut[0].Line != 7 || !strings.Contains(s.LeftOut[0].Reason, want) || s.RMSEBeforeDB != 0 {
			t.Errorf("want %q left out; got %d links and %v", want, s.Links, s.LeftOut)
		}
		if _, err := calibrate.Fit(t.Context(), site, []calibrate.Measurement{bad}, calibrate.Options{}); !errors.Is(err, calibrate.ErrNoLinks) || !strings.Contains(err.Error(), want) {
			t.Errorf("alone, %q gave %v", want, err)
		}
	}
}

func TestOrderAndRepeatsChangeNothing(t *testing.T) {
	w := simulate.Office(5, 5, simulate.Usual())
	links := slices.Concat(w.Links(), w.Survey(w.Anywhere(15)))
	first := fit(t, w.Site, links)
	slices.Reverse(links)
	if !bytes.Equal(marshal(t, first), marshal(t, fit(t, w.Site, links))) {
		t.Error("the order of the rows changed the model")
	}
	once, thrice := predict(first, w.Site, at("ap1", 0, 9, 9)), predict(fit(t, w.Site, slices.Repeat(links, 3)), w.Site, at("ap1", 0, 9, 9))
	near(t, "the level from repeated rows", thrice.SignalDBm, once.SignalDBm, 0.01)
	near(t, "its sigma", thrice.SigmaDB, once.SigmaDB, 0.1)
}

func TestFitStopsWithItsContext(t *testing.T) {
	w := simulate.Office(1, 3, simulate.Usual())
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := calibrate.Fit(ctx, w.Site, w.Links(), calibrate.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkFit(b *testing.B) {
	w := simulate.Office(1, 20, simulate.Usual())
	for name, links := range map[string][]calibrate.Measurement{"mutual": w.Links(), "survey": w.Survey(w.Anywhere(250))} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := calibrate.Fit(b.Context(), w.Site, links, calibrate.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
