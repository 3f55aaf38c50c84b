package channel

import (
	"math"
	"testing"

	"github.com/apscout/apscout/internal/spectrum"
)

func TestRaise(t *testing.T) {
	// The limit's one cell is 40.5 m away, so 80.5 dB down.
	const leakLimit = "leak_limits: [{polygon: [[-41, 0], [-40, 0], [-40, 1], [-41, 1]], max_signal_dbm: -65}]"
	for _, c := range []struct {
		name, site string
		xsM        []float64
		want       [][2]float64 // the power and the gain of each
	}{
		{"alone", "", []float64{0}, [][2]float64{{20, 0.1}}},
		{"up to a leak limit", leakLimit, []float64{0}, [][2]float64{{15, 0.05}}},
		{"the first fills the gap", "", []float64{0, 80}, [][2]float64{{20, 0.06}, {10, 0}}},
		{"all is covered", "", []float64{25, 75}, [][2]float64{{10, 0}, {10, 0}}},
	} {
		s, radios := corridor(t, c.site), radiosAt(10, c.xsM...)
		coverage, h := s.NewCoverage(), &s.site.Hardware[0]
		for _, r := range radios {
			coverage.Add(r.Tx, h)
		}
		for i, r := range radios {
			if toDBm, gain := coverage.Raise(r.Tx, h, 20); toDBm != c.want[i][0] || math.Abs(gain-c.want[i][1]) > 1e-4 {
				t.Errorf("%s: radio %d goes to %v dBm for %v, want %v", c.name, i, toDBm, gain, c.want[i])
			}
		}
	}
}

func TestTurningDownRelievesOnlyThoseOnTheChannel(t *testing.T) {
	n := corridor(t, "").NewNetwork(radiosAt(14, 25, 75, 76))
	if relief := n.Relief([]spectrum.Block{ch6, ch1, ch1}, 0, 6); relief != 0 {
		t.Errorf("on another channel: %v", relief)
	}
	shared := []spectrum.Block{ch1, ch1, ch1}
	before, relief := n.Contenders(shared), n.Relief(shared, 0, 6)
	n.TurnDown(0, 6)
	after := n.Contenders(shared)
	if got := before[1] + before[2] - after[1] - after[2]; relief < leastRelief || math.Abs(got-relief) > 1e-6 {
		t.Errorf("%v fewer contenders were promised, and there are %v fewer", relief, got)
	}
}
