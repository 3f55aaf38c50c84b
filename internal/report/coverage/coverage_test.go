package coverage

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

func inside(rings []model.Polygon, p model.Point) bool {
	in := false
	for _, ring := range rings {
		in = in != ring.Contains(p)
	}
	return in
}

func TestContoursHoldExactlyTheNodesAboveZero(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		g := grid{cellM: 1, thirds: 3, left: -3, bottom: 2, columns: rapid.IntRange(1, 9).Draw(t, "columns"), rows: rapid.IntRange(1, 9).Draw(t, "rows")}
		values := rapid.SliceOfN(rapid.SampledFrom([]float32{-3, -2, 2, 3, float32(math.NaN())}), g.size(), g.size()).Draw(t, "values")
		rings := g.contours(values, 0)
		for i, value := range values {
			if node := g.at(float64(i%g.columns), float64(i/g.columns)); inside(rings, node) != (value >= 0) {
				t.Fatalf("node %v has %g; rings %v", node, value, rings)
			}
		}
	})
}

func parse(t interface{ Fatal(...any) }, text string) *model.Site {
	site, err := model.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func sample(site *model.Site, maxSamples int, confidence *float64) *Raster {
	area, _ := site.Bounds(0)
	floor := NewFloor(site, site.Predictor(), 0, Options{Area: area, Band: site.Band, MaxSamples: maxSamples, Confidence: confidence})
	radios := Installed(site, site.Band)
	return floor.Empty().With(radios[:1]).With(radios[1:])
}

// served judges a cell directly from the model, with no shortcuts.
func served(site *model.Site, zone *model.Zone, cell model.Point, marginDB float64) bool {
	strong, audible := false, 0
	for _, radio := range Installed(site, site.Band) {
		signalDBm := site.SignalDBm(&radio.Transmitter, site.Predictor().From(radio.Transmitter), site.ClientAt(0, cell)) - marginDB
		strong = strong || signalDBm >= site.NeedDBm(zone, radio.Hardware)
		if zone.SecondSignalDBm == nil || signalDBm >= *zone.SecondSignalDBm {
			audible++
		}
	}
	return strong && audible >= 2
}

func TestVerdictsAgreeWithTheModel(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		number := func(low, high float64) float64 {
			return math.Round(100*rapid.Float64Range(low, high).Draw(t, "n")) / 100
		}
		site := parse(t, fmt.Sprintf(`
cell_m: %g
propagation: {exponent: 3, fade_margin_db: %g}
hardware: [{name: old, cost: 1, generation: 4}, {name: beam, cost: 1, gain_dbi: 9, beamwidth_deg: 60}]
floors: [{walls: [{material: concrete, points: [[%g, -5], [%g, 9]]}]}]
aps: [{name: a, at: [%g, 1], hardware: old}, {name: b, at: [%g, 4], hardware: beam, azimuth_deg: 250}]
zones:
  - {polygon: [[-9, -3], [11, -4.3], [3, 8]], min_signal_dbm: %g}
  - {polygon: [[0, 0], [9, 0], [9, 5], [0, 5]], min_rate_mbps: %g}
  - {polygon: [[-7, 1], [2, 1], [2, 6]], second_signal_dbm: %g}
  - {polygon: [[4.01, 4.01], [4.1, 4.01], [4.1, 4.1]]}
  - {points: [[-8, 7.7], [10, 0.1]], min_signal_dbm: -60}`,
			rapid.SampledFrom([]float64{0.7, 1, 1.3}).Draw(t, "cell"), number(0, 6), number(-5, 5), number(-5, 5),
			number(-9, 0), number(0, 9), number(-95, -50), number(10, 160), number(-90, -60)))
		// Table values have a sigma of 10 dB, and 84.13% is one sigma.
		confidence, marginDB := new(0.5*(1+math.Erf(1/math.Sqrt2))), 10.0
		if rapid.Bool().Draw(t, "plain") {
			confidence, marginDB = nil, 0
		}
		for _, v := range sample(site, rapid.SampledFrom([]int{500, 5000}).Draw(t, "samples"), confidence).Verdicts() {
			cells, met := v.Zone.Cells(site.CellM), 0
			for i, cell := range cells {
				want, drawn := served(site, v.Zone, cell, marginDB), !inside(v.Short, cell)
				if v.Dots != nil {
					drawn = v.Dots[i].Met
				}
				if want {
					met++
				}
				// An outline may stray over a cell that only just has enough, but never hides a short one.
				if drawn != want && (!want || served(site, v.Zone, cell, marginDB+3)) && v.Zone.SecondSignalDBm == nil {
					t.Fatalf("%s: cell %v is drawn as served %t", v.Zone.Name, cell, drawn)
				}
			}
			if want := float64(met) / float64(len(cells)); v.Coverage != want || v.Cells != len(cells) {
				t.Fatalf("%s: coverage %g of %d cells, want %g of %d", v.Zone.Name, v.Coverage, v.Cells, want, len(cells))
			}
		}
	})
}

func TestOutlinesFollowTheSignal(t *testing.T) {
	site := parse(t, `{aps: [{at: [0, 0], height_m: 1}], zones: [{polygon: [[-40, -40], [40, -40], [40, 40], [-40, 40]]}]}`)
	// 20 dBm less 47.26 dB in the first metre reaches -55 dBm at 24.4 m.
	rings := sample(site, 10000, nil).Outlines(-55)
	if len(rings) != 1 || math.Abs(math.Sqrt(rings[0].AreaM2()/math.Pi)-24.4) > 0.15 {
		t.Errorf("want one circle of radius 24.4 m, got %v", rings)
	}
}

func TestACampusIsSampledWithinTheBound(t *testing.T) {
	site := parse(t, `
aps: [{at: [0, 0]}]
zones:
  - {name: park, polygon: [[0, 0], [4000, 0], [4000, 3000], [0, 3000]]}
  - {name: road, polygon: [[0, 0], [4, 0], [9000, 9000], [8996, 9000]]}
  - {name: kiosk, polygon: [[5000, 10], [5003, 10], [5003, 13], [5000, 13]]}`)
	r := sample(site, 5000, nil)
	if n := r.floor.Samples(); n > 2*5000 || r.floor.Exact() {
		t.Errorf("%d samples, exact %t", n, r.floor.Exact())
	}
	for _, v := range r.Verdicts() {
		if len(v.Short)+len(v.Dots) == 0 {
			t.Errorf("zone %s falls short and nothing shows it", v.Zone.Name)
		}
	}
}

func TestEachLevelIsLighterThanTheLast(t *testing.T) {
	previous := 0.0
	for _, level := range Scale() {
		var r, g, b float64
		var bytes [3]uint8
		if _, err := fmt.Sscanf(level.Colour, "#%02x%02x%02x", &bytes[0], &bytes[1], &bytes[2]); err != nil {
			t.Fatal(err)
		}
		r, g, b = math.Pow(float64(bytes[0])/255, 2.2), math.Pow(float64(bytes[1])/255, 2.2), math.Pow(float64(bytes[2])/255, 2.2)
		lightness := 116*math.Cbrt(0.2126*r+0.7152*g+0.0722*b) - 16
		if lightness < previous+4 {
			t.Errorf("%s has lightness %.0f after %.0f", level.Name, lightness, previous)
		}
		previous = lightness
	}
}
