package layers

import (
	"math"
	"strconv"
	"testing"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// corridor has three APs in a row, and a wall that nothing passes beyond the last.
func corridor(t *testing.T) (*model.Site, []Radio) {
	site, err := model.ParseSite("site.yaml", []byte(`
client: {tx_power_dbm: 5}
materials: {steel: {loss_db: 90}}
floors: [{walls: [{material: steel, points: [[190, -900], [190, 900]]}]}]
aps: [{name: a, at: [0, 0]}, {name: b, at: [60, 0]}, {name: c, at: [120, 0], hardware: basic}]`))
	if err != nil {
		t.Fatal(err)
	}
	var radios []Radio
	for i, r := range coverage.Installed(site, site.Band) {
		radios = append(radios, Radio{Radio: r, Name: site.APs[i].Name})
	}
	return site, radios
}

func draw(name string, site *model.Site, radios []Radio) *Map {
	return Draw(name, site, site.Predictor(), 0, model.Rect{Max: model.Point{X: 200, Y: 4}}, 2000, radios)
}

// at gives the node nearest to a place along the corridor, its value, and its AP.
func at(m *Map, x float64) (node model.Point, value float64, ap string) {
	r := m.Readings
	i := int(math.Round((x - r.First.X) / r.StepM))
	if r.From[i] >= 0 {
		ap = r.APs[r.From[i]].Name
	}
	return model.Point{X: r.First.X + float64(i)*r.StepM, Y: r.First.Y}, float64(r.Values[i]), ap
}

func TestTheLayersAgreeWithTheModel(t *testing.T) {
	site, radios := corridor(t)
	for _, place := range []struct {
		x           float64
		first, next int
	}{{10, 0, 1}, {50, 1, 0}, {170, 2, 1}} {
		node, _, _ := at(draw("signal", site, radios), place.x)
		to, first := site.ClientAt(0, node), &radios[place.first]
		signalDBm := func(r *Radio) float64 {
			return site.SignalDBm(&r.Transmitter, site.Predictor().From(r.Transmitter), to)
		}
		backDBm := signalDBm(first) - first.Transmitter.TxPowerDBm + 5
		for name, want := range map[string]float64{
			"signal": signalDBm(first), "way-back": backDBm, "second": signalDBm(&radios[place.next]),
			"rate": first.Hardware.Rates(site.Client).Mbps(backDBm - site.NoiseDBm), "uncertainty": site.Predictor().From(first.Transmitter).SigmaDB(to),
		} {
			wantAP := first.Name
			if name == "second" {
				wantAP = radios[place.next].Name
			}
			if _, got, ap := at(draw(name, site, radios), place.x); got != math.Floor(want) || ap != wantAP {
				t.Errorf("%s at %g m: got %g from %q, want %g from %q", name, place.x, got, ap, want, wantAP)
			}
		}
	}
	for name := range layers {
		if _, _, ap := at(draw(name, site, radios), 198); ap != "" {
			t.Errorf("%s has a value behind the wall, from %s", name, ap)
		}
	}
}

func TestInterferenceCountsTheOthersOnOverlappingChannels(t *testing.T) {
	site, radios := corridor(t)
	on := func(mhz, widthMHz int) *spectrum.Block { return new(spectrum.BlockOf(mhz, widthMHz)) }
	for _, test := range []struct {
		b, c      *spectrum.Block
		want      float64
		noChannel int
	}{{on(5200, 20), on(5220, 20), 0, 0}, {on(5180, 20), nil, 1, 1}, {on(5240, 80), on(5180, 20), 2, 0}} {
		radios[0].Block, radios[1].Block, radios[2].Block = on(5180, 20), test.b, test.c
		m := draw("interference", site, radios)
		if node, got, _ := at(m, 25); got != test.want || m.NoChannel != test.noChannel {
			t.Errorf("%+v: got %g, and %d with no channel", test, got, m.NoChannel)
		} else if isClear := len(m.Levels[0].Outlines) > 0 && m.Levels[0].Outlines[0].Contains(node); isClear != (got == 0) {
			t.Errorf("%+v: coloured as clear: %v", test, isClear)
		}
	}
}

func TestEachScaleKeepsItsOrderWithoutColour(t *testing.T) {
	lightness := func(colour string) (y float64) {
		for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
			channel, _ := strconv.ParseUint(colour[1+2*i:3+2*i], 16, 8)
			y += weight * math.Pow((float64(channel)/255+0.055)/1.055, 2.4)
		}
		return 116*math.Cbrt(y) - 16
	}
	for name, l := range layers {
		levels := l.levels(&model.Site{})
		for i := range len(levels) - 2 {
			step := lightness(levels[i+1].Colour) - lightness(levels[i].Colour)
			if l.lessIsBetter {
				step = -step
			}
			if step < 5 {
				t.Errorf("%s: %s and %s are %.1f apart in CIE lightness", name, levels[i].Name, levels[i+1].Name, step)
			}
		}
	}
}
