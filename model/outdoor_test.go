package model_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// The expected losses are worked by hand from the published formulas.
func TestOutdoorLaws(t *testing.T) {
	for _, test := range []struct {
		propagation                  string
		highM, lowM, distanceM, want float64
	}{
		{"model: hata, frequency_mhz: 900", 30, 1.5, 1000, 126.40},
		{"model: hata, frequency_mhz: 900", 30, 1.5, 10_000, 161.63},
		{"model: hata, frequency_mhz: 900, environment: suburban", 30, 1.5, 10_000, 151.69},
		{"model: hata, frequency_mhz: 900, environment: rural", 30, 1.5, 10_000, 133.12},
		{"model: hata, frequency_mhz: 900, environment: large-city", 100, 2, 4000, 137.29},
		{"model: cost231, frequency_mhz: 1800", 30, 1.5, 1000, 136.20},
		{"model: cost231, frequency_mhz: 1800, environment: large-city", 30, 1.5, 1000, 139.20},
		// Pongthaipat's cell: 136 dB at 750 m.
		{"model: cost231, frequency_mhz: 2000, environment: large-city", 32, 1.5, 750, 135.99},
		{"model: two-ray, frequency_mhz: 2440", 10, 1.5, 100, 80.23},
		{"model: two-ray, frequency_mhz: 2440", 10, 1.5, 5000, 124.44},
		{"model: hata, frequency_mhz: 900, environment: rural", 2, 2, 1, 31.53}, // never under free space
	} {
		site := mustParse(t, fmt.Sprintf("propagation: {%s}", test.propagation))
		a, b := at(0, 0, test.highM), at(test.distanceM, 0, test.lowM)
		wantNear(t, test.propagation, lossDB(site, a, b), test.want, 0.03)
		wantNear(t, test.propagation+", back", lossDB(site, b, a), test.want, 0.03)
	}
}

// Pongthaipat's example: a margin of 6.2 dB shrinks 300 m to 210 m at exponent 4.
func TestShadowingMarginShrinksACell(t *testing.T) {
	signal := func(propagation string, distanceM float64) float64 {
		site := mustParse(t, "{aps: [{at: [0, 0], height_m: 1}], propagation: {model: log-distance, exponent: 4"+propagation+"}}")
		tx, _ := site.APs[0].Transmitter(site.Band)
		return site.SignalDBm(&tx, site.Predictor().From(tx), at(distanceM, 0, 1))
	}
	wantNear(t, "at 210 m", signal(", fade_margin_db: 6.2", 210), signal("", 300), 0.01)
	wantNear(t, "8 dB of shadowing, 90% sure", signal("", 99)-signal(", shadowing_db: 8", 99), 8*1.2816, 0.001)
	wantNear(t, "and 95% sure", signal("", 99)-signal(", shadowing_db: 8, reliability: 0.95", 99), 8*1.6449, 0.001)
}

func TestWarningsOutsideAModelsRange(t *testing.T) {
	const village = "zones: [{points: [[3000, 0]]}]\naps: [{at: [0, 0], height_m: %g}]\npropagation: {%s}"
	for _, test := range []struct {
		heightM           float64
		propagation, want string
	}{
		{40, "model: hata, frequency_mhz: 900", ""},
		{40, "model: hata", "frequencies of 150 to 1500 MHz, and this site has 5500 MHz"},
		{40, "model: cost231, frequency_mhz: 900", "1500 to 2000 MHz"},
		{8, "model: cost231, frequency_mhz: 1800", "AP heights of 30 to 200 m, and this site has 8 m"},
		{8, "model: two-ray", ""},
		{0.3, "model: two-ray", "clear of flat ground"},
	} {
		got := mustParse(t, fmt.Sprintf(village, test.heightM, test.propagation)).Warnings()
		if test.want == "" && len(got) > 0 || test.want != "" && (len(got) != 1 || !strings.Contains(got[0], test.want)) {
			t.Errorf("%s: got %q, want %q", test.propagation, got, test.want)
		}
	}
}

func TestAMastSeesOverABuilding(t *testing.T) {
	site := mustParse(t, `
propagation: {model: two-ray}
floors: [{obstacles: [{material: building, height_m: 6, polygon: [[95, -50], [105, -50], [105, 50], [95, 50]]}]}]`)
	behind := func(heightM float64) float64 { return excessDB(site, at(0, 0, heightM), at(200, 0, heightM)) }
	wantNear(t, "through it", behind(3), 28+5, 1e-6)
	wantNear(t, "well over it", behind(9), 0, 1e-6)
	// The Fresnel zone's radius is 1.65 m there, so seeing over the roof is not enough.
	wantNear(t, "just over it", behind(6.3), 28+5, 1e-6)
	if got := behind(7); got <= 0 || got >= 33 || math.IsNaN(got) {
		t.Errorf("a roof in a part of the zone costs %g dB", got)
	}
}
