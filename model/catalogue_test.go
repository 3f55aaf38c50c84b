package model_test

import (
	"os"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/catalogue"
	"github.com/apscout/apscout/model"
)

func TestADeviceOfTheCatalogueIsAType(t *testing.T) {
	s := mustParse(t, `
country: US
hardware: [{name: UniFi-AC-Mesh, cost: 95}, {name: cudy-ap3000}, {name: unifi-u6-lr, tx_power_dbm: 21, gain_dbi: 5}]
aps: [{at: [0, 0], hardware: ubiquiti-liteap-ac}]`)
	type radio struct {
		cost, dBm, dBi float64
		generation     int
	}
	for _, test := range []struct {
		hardware model.Hardware
		band     model.Band
		want     radio
	}{
		{s.Hardware[0], 2.4, radio{95, 20, 3, 5}},
		{s.Hardware[0], 5, radio{95, 20, 4, 5}},
		{s.Hardware[0], 6, radio{}},
		{s.Hardware[1], 5, radio{70, 17, 3, 6}},
		{s.Hardware[2], 2.4, radio{220, 21, 5, 6}},
		{s.APs[0].Hardware, 2.4, radio{}},
	} {
		var got radio
		if h, ok := test.hardware.InBand(test.band); ok {
			got = radio{h.Cost, h.TxPowerDBm, h.Antenna.GainDBi, h.Generation}
		}
		if got != test.want {
			t.Errorf("%s at %s GHz is %+v, want %+v", test.hardware.Name, test.band, got, test.want)
		}
	}
	const want = `generic type, for cudy-ap3000 (as "ceiling"), ubiquiti-liteap-ac (as "outdoor-sector").`
	if notes := strings.Join(s.PlanningNotes(), "\n"); !strings.Contains(notes, want) {
		t.Errorf("want %q in:\n%s", want, notes)
	}
}

func TestTheManualGivesEachDeviceASource(t *testing.T) {
	manual, err := os.ReadFile("../docs/reference/defaults.md")
	if err != nil {
		t.Skip(err) // as in an emulator's guest
	}
	for _, device := range catalogue.Devices() {
		_, rest, _ := strings.Cut(string(manual), "\n| `"+device.ID+"` | "+device.Name+" |")
		if row, _, _ := strings.Cut(rest, "\n"); !strings.Contains(row, "](https://") {
			t.Errorf("%s has no row with a source", device.ID)
		}
	}
}
