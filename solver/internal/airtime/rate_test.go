package airtime

import (
	"math"
	"testing"

	"github.com/apscout/apscout/model"
)

// The model should be a little under what one client near its AP gets, and never over. The figures are from
// https://www.cnlab.ch/en/performance/performance-wiki/home-network-wlan/ (typical for WiFi 5 with one and three streams),
// http://symmetricaldatasecurity.blogspot.com/2020/06/wi-fi-4566e-80211-nacax-educated.html (at best with two) and
// https://github.com/openwrt/mt76/issues/709 (iperf3 on two WiFi 6 routers, both ways).
func TestThroughputAgainstPublishedFigures(t *testing.T) {
	for _, c := range []struct {
		source                        string
		generation, streams, widthMHz int
		mbps                          float64
	}{
		{"cnlab", 5, 1, 80, 250},
		{"Duckware", 5, 2, 80, 520},
		{"cnlab", 5, 3, 80, 650},
		{"openwrt/mt76#709, the slowest iperf3", 6, 2, 80, 612},
		{"openwrt/mt76#709, the fastest iperf3", 6, 2, 80, 846},
	} {
		mbps := 1e6 / float64(NewCosts(c.generation, c.streams, -91)[LevelOf(-35)].At(c.widthMHz))
		if mbps > 1.005*c.mbps || mbps < 0.7*c.mbps {
			t.Errorf("%+v: the model gives %.0f Mbit/s", c, mbps)
		}
	}
}

func TestAPlanCountsOnAbout100MbpsFromARadioAt20MHz(t *testing.T) {
	if kbps := NewCosts(6, 2, -91).MostKbps(model.Band5GHz, 20); math.Abs(float64(kbps)-100_000) > 2000 {
		t.Errorf("got %d kbit/s", kbps)
	}
}
