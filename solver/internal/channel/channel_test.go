package channel

import (
	"fmt"
	"math"
	"testing"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// linearLoss is 40 dB and 1 dB a metre, so that the tests' figures follow by hand.
type linearLoss struct{ xM float64 }

func (linearLoss) From(tx model.Transmitter) model.Field { return linearLoss{tx.Position.Point.X} }
func (linearLoss) SigmaDB(model.Position) float64        { return 0 }
func (l linearLoss) LossDB(to model.Position, _ float64) float64 {
	return 40 + math.Abs(to.Point.X-l.xM)
}

// corridor is 100 cells in a row that need -67 dBm: P dBm covers 27 + P metres each way.
func corridor(tb testing.TB, more string) *Sample {
	tb.Helper()
	site, err := model.ParseSite("corridor.yaml", []byte(`
band: 2.4
propagation: {fade_margin_db: 0}
zones: [{polygon: [[0, 0], [100, 0], [100, 1], [0, 1]]}]
`+more))
	if err != nil {
		tb.Fatal(err)
	}
	return NewSample(site, linearLoss{}, 100)
}

var ch1, ch6, ch11 = spectrum.BlockOf(2412, 20), spectrum.BlockOf(2437, 20), spectrum.BlockOf(2462, 20)

func optionsOf(blocks ...spectrum.Block) (options []spectrum.Channel) {
	for _, b := range blocks {
		options = append(options, spectrum.Channel{Block: b})
	}
	return options
}

func radiosAt(powerDBm float64, xsM ...float64) (radios []Radio) {
	for _, x := range xsM {
		tx := model.Transmitter{Position: model.Position{Point: model.Point{X: x}}, Band: model.Band2GHz, TxPowerDBm: powerDBm}
		radios = append(radios, Radio{Tx: tx, Options: optionsOf(ch1, ch6, ch11)})
	}
	return radios
}

// stranger is the network of a radio of its own.
func stranger(number int, on spectrum.Block, dBm float64) spectrum.Network {
	return spectrum.Network{Block: on, BSSID: fmt.Sprintf("02:00:%02x:%02x:%02x:01", number>>16, number>>8&255, number&255), RSSIdBm: dBm}
}

func TestContendersAreTheRadiosInEarshotOnOneChannel(t *testing.T) {
	s := corridor(t, "")
	near := s.NewNetwork(radiosAt(40, 45, 50, 55, 60)).Contenders([]spectrum.Block{ch1, ch1, ch1, ch6})
	for i, want := range []float64{2, 2, 2, 0} {
		if math.Abs(near[i]-want) > 0.01 {
			t.Errorf("radio %d has %v contenders, want %v", i, near[i], want)
		}
	}
	if far := s.NewNetwork(radiosAt(-20, 0, 100)).Contenders([]spectrum.Block{ch1, ch1}); far[0]+far[1] != 0 {
		t.Errorf("out of earshot: %v contenders", far)
	}
}

func TestForeignNetworks(t *testing.T) {
	const loudDBm = -30
	on1, on6 := stranger(1, ch1, loudDBm), stranger(2, ch6, loudDBm)
	secondName := spectrum.Network{Block: ch6, BSSID: "06:00:00:00:02:02", RSSIdBm: loudDBm - 2}
	for _, c := range []struct {
		name    string
		foreign []spectrum.Network
		scanned []int
		want    [3]float64 // on channels 1, 6 and 11
	}{
		{"silence", nil, nil, [3]float64{}},
		{"two channels", []spectrum.Network{on1, on6}, nil, [3]float64{0.5, 0.5, 0}},
		{"at the threshold", []spectrum.Network{stranger(1, ch6, spectrum.DeferDBm)}, nil, [3]float64{0, 0.25, 0}},
		{"one radio's two names", []spectrum.Network{on6, secondName}, nil, [3]float64{0, 0.5, 0}},
		{"two radios", []spectrum.Network{on6, stranger(3, ch6, loudDBm)}, nil, [3]float64{0, 1, 0}},
		{"a wide one", []spectrum.Network{stranger(1, spectrum.BlockOf(2412, 40), loudDBm)}, nil, [3]float64{0.5, 0.433, 0}},
		{"11 was not scanned", []spectrum.Network{on1}, []int{2412, 2437}, [3]float64{0.5, 0, 0.5}},
	} {
		radios := radiosAt(20, 50)
		radios[0].Now, radios[0].Report = &ch1, &spectrum.Report{Foreign: c.foreign, ScannedMHz: c.scanned, Swept: c.scanned == nil}
		n := corridor(t, "").NewNetwork(radios)
		for i, block := range []spectrum.Block{ch1, ch6, ch11} {
			if got := n.foreignOn(0, block); math.Abs(got-c.want[i]) > 0.001 {
				t.Errorf("%s: %v contenders at %v MHz, want %v", c.name, got, block.PrimaryMHz, c.want[i])
			}
		}
	}
}
