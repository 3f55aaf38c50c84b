package model_test

import (
	"math"
	"testing"

	"github.com/apscout/apscout/model"
)

func TestAntennas(t *testing.T) {
	site := mustParse(t, `
hardware:
  - {name: panel, cost: 1, gain_dbi: 14, beamwidth_deg: 60, vertical_beamwidth_deg: 20, tilt_deg: 45}
  - {name: stick, cost: 1, gain_dbi: 9, vertical_beamwidth_deg: 15}
  - name: table
    cost: 1
    gain_dbi: 10
    pattern: {horizontal: [[0, 10], [90, 0], [180, -10], [-90, 4]], vertical: [[-45, -8], [0, 0], [45, -16]]}
floors: [{name: ground}, {name: roof, elevation_m: 8}]
aps:
  - {at: [0, 0], floor: roof, height_m: 2, hardware: panel, azimuth_deg: 180}
  - {at: [0, 0], floor: roof, height_m: 2, hardware: stick, tilt_deg: 45}
  - {at: [0, 0], floor: roof, height_m: 2, hardware: table, azimuth_deg: 90}
  - {at: [0, 0], floor: roof, height_m: 2, hardware: sector, azimuth_deg: 90}`)
	for _, test := range []struct {
		what string
		ap   int
		to   model.Position
		want float64
	}{
		{"along the tilted axis", 0, at(0, -10, 0), 14},
		{"half a beamwidth under it", 0, at(0, -10/math.Tan(55*math.Pi/180), 0), 11},
		{"level, in the side lobes", 0, at(0, -10, 10), -6},
		{"an omni tilts all round", 1, at(-6, 8, 0), 9},
		{"table, ahead", 2, at(10, 0, 10), 10},
		{"table, between two points", 2, at(10, -10, 10), 5},
		{"table, across north", 2, at(10, 10, 10), 7},
		{"table, downwards", 2, at(10, 0, 0), 2},
		{"sector, ahead is to the right of the plan", 3, at(10, 0, 1), 12},
		{"sector, half a beamwidth off", 3, at(10, 10, 1), 9},
		{"sector, behind", 3, at(-10, 0, 1), -13},
		{"sector, straight down", 3, at(0, 0, 1), 12},
	} {
		tx, _ := site.APs[test.ap].Transmitter(site.Band)
		wantNear(t, test.what, site.GainDBi(&tx, test.to), test.want, 1e-9)
	}
}

func TestSeveralBands(t *testing.T) {
	site := mustParse(t, `
hardware:
  - {name: dual, cost: 9, gain_dbi: 4, radios: [{band: 2.4, tx_power_dbm: 20}, {band: 5, tx_power_dbm: 16, width_mhz: 80}]}
aps: [{at: [0, 0], hardware: dual}]
zones:
  - {name: hall, points: [[0, 0]], weight: 6, demand_mbps: 50, min_signal_dbm: -70, bands: [2.4, {band: 5, min_signal_dbm: -62}, 6]}`)
	for i, want := range []struct {
		name                 string
		needDBm, demand, dBm float64
	}{{"hall (2.4 GHz)", -70, 0, 20}, {"hall (5 GHz)", -62, 50, 16}, {"hall (6 GHz)", math.Inf(1), 0, 16}} {
		z := &site.Zones[i]
		tx, serves := site.APs[0].Transmitter(z.Band)
		if z.Name != want.name || site.NeedDBm(z, site.Hardware[0]) != want.needDBm || z.DemandMbps != want.demand || z.Weight != 2 ||
			tx.TxPowerDBm != want.dBm || tx.Antenna.GainDBi != 4 || serves != (i < 2) {
			t.Errorf("zone %+v with radio %+v, want %+v", z, tx, want)
		}
	}
}

func TestAWeakClientLimitsALink(t *testing.T) {
	site := mustParse(t, `
noise_dbm: -91
client: {tx_power_dbm: 12}
hardware: [{name: loud, cost: 1, tx_power_dbm: 27}, {name: quiet, cost: 1, tx_power_dbm: 10}]
zones: [{points: [[0, 0]], min_rate_mbps: 50}, {points: [[0, 0]], min_signal_dbm: -75}, {points: [[0, 0]], min_signal_dbm: -60}]`)
	for i, want := range [][2]float64{{-55, -70}, {-67, -75}, {-60, -60}} {
		if got := [2]float64{site.NeedDBm(&site.Zones[i], site.Hardware[0]), site.NeedDBm(&site.Zones[i], site.Hardware[1])}; got != want {
			t.Errorf("zone %d needs %v dBm from the loud and the quiet AP, want %v", i+1, got, want)
		}
	}
	site.MeasuredNoiseDBm = map[model.Band]float64{model.Band5GHz: -85}
	wantNear(t, "with measured noise", site.NeedDBm(&site.Zones[0], site.Hardware[1]), -64, 0)
}

func TestChannelNumbers(t *testing.T) {
	for mhz, want := range map[float64]int{2412: 1, 2484: 14, 5180: 36, 5955: 1} {
		if got := model.ChannelOf(mhz); got != want {
			t.Errorf("%g MHz is channel %d, want %d", mhz, got, want)
		}
	}
	for _, band := range model.Bands() {
		channels := 0
		for channel := 1; channel < 256; channel++ {
			mhz, ok := band.ChannelMHz(channel)
			if !ok {
				continue
			}
			channels++
			if in, _ := model.BandOf(mhz); in != band || model.ChannelOf(mhz) != channel {
				t.Errorf("channel %d of band %s is at %g MHz, which reads as channel %d of band %s", channel, band, mhz, model.ChannelOf(mhz), in)
			}
		}
		if want := map[model.Band]int{2.4: 14, 5: 31, 6: 60}[band]; channels != want {
			t.Errorf("band %s has %d channels, want %d", band, channels, want)
		}
	}
}
