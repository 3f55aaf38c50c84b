package model_test

import (
	"math"
	"testing"

	"github.com/apscout/apscout/model"
)

func TestTopRatesMatchTheStandards(t *testing.T) {
	for _, test := range []struct {
		generation, widthMHz, streams int
		mbps                          float64
	}{
		{4, 20, 1, 65}, {4, 40, 2, 270}, {5, 20, 1, 78}, {5, 80, 2, 780},
		{6, 20, 1, 143.4}, {6, 160, 2, 2402}, {7, 320, 2, 5765},
	} {
		rates := model.Hardware{Generation: test.generation, WidthMHz: test.widthMHz}.Rates(model.Client{Streams: test.streams})
		wantNear(t, "top rate", rates.Mbps(99), test.mbps, test.mbps/500)
	}
}

func TestZonesNeedTheStricterOfSignalAndRate(t *testing.T) {
	site := mustParse(t, `
noise_dbm: -91
zones:
  - {points: [[0, 0]], min_rate_mbps: 50}
  - {points: [[0, 0]], min_rate_mbps: 50, min_signal_dbm: -60}
  - {points: [[0, 0]], min_rate_mbps: 500}
  - {points: [[0, 0]]}`)
	for i, want := range []float64{-70, -60, math.Inf(1), -67} {
		if got := site.NeedDBm(&site.Zones[i], site.Hardware[0]); got != want {
			t.Errorf("zone %d needs %g dBm, want %g", i+1, got, want)
		}
	}
	if rates := site.Hardware[0].Rates(site.Client); rates.Mbps(8.99) != 0 || rates.Mbps(9) != 8.6 {
		t.Errorf("the lowest rate does not start at 9 dB: %v", rates[0])
	}
}
