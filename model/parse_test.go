package model_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apscout/apscout/model"
)

func TestParseEveryKey(t *testing.T) {
	text, err := os.ReadFile("testdata/site-v1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	s := mustParse(t, string(text))
	tx, serves := s.APs[0].Transmitter(model.Band5GHz)
	_, serves6 := s.APs[0].Transmitter(model.Band6GHz)
	got := []any{
		s.Name, s.Band, s.Materials["brick"].LossDB, s.Materials["trees"].LossDBPerM.In(model.Band6GHz),
		len(s.Hardware), s.Hardware[1].Antenna.Directional(), *s.Hardware[0].CapacityMbps, s.Floors[0].Image.MetresPerPixel,
		tx.FrequencyMHz, tx.TxPowerDBm, serves, serves6, s.APs[0].Radios[0].BSSIDs, s.Stations[0].Position.HeightM,
		s.Zones[0].Weight, s.Zones[0].DemandMbps, len(s.Zones[0].Cells(s.CellM)), s.Zones[1].DemandMbps, s.Zones[1].MinSignalDBm == nil,
		*s.Candidates[0].At, s.Candidates[1].Cost, s.Candidates[1].Hardware, len(s.Forbidden), s.LeakLimits[0].MaxSignalDBm,
	}
	want := []any{
		"Depot", model.Band5GHz, model.PerBand{6, 10, 10}, 0.5,
		2, true, 300.0, 0.05,
		5180.0, 17.0, true, false, []string{"02:00:00:00:00:0a"}, 1.0,
		2.0, 400.0, 800, 30.0, true,
		model.Point{X: 20, Y: 10}, 150.0, []string{"ceiling"}, 1, -75.0,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestSpellingsReadTheSame(t *testing.T) {
	want := mustParse(t, `
name: Café 😀
band: 2.4
cell_m: 0.5
floors: [{name: ground, walls: [{material: brick, points: [[0, 0], [1, 2]]}]}]
stations: [{mac: "02:00:00:0a:0b:0c", at: [1, 2]}]`)
	for name, text := range map[string]string{
		"JSON": "{\n\t\"name\": \"Caf\\u00e9 \\ud83d\\ude00\", \"band\": 2.4, \"cell_m\": 5e-1, \"aps\": null,\n" +
			`"floors": [{"name": "ground", "walls": [{"material": "brick", "points": [[0, 0], [1, 2]]}]}],
			"stations": [{"mac": "0200000A0B0C", "at": [1, 2]}]}`,
		"as typed": "\ufeff---\nName: Café 😀\nBAND: 2,4 GHz\n\ncell_m: 0,5\nzones:\n" +
			"Floors:\n  Name: ground\n  walls: {Material: Brick, points: [[0, 0], ['1', 2]]}\n" +
			"stations: {mac: 2-0-0-A-B-C, floor: GROUND, at: [1, 2]}\n---\n",
		"anchors": "name: Café 😀\nband: 2.4\ncell_m: .5\n" +
			"floors: [{name: ground, walls: [{<<: {material: brick}, points: [[0, 0], &p [1, 2]]}]}]\n" +
			"stations: [{mac: 0200.000a.0b0c, at: *p}]",
	} {
		if diff := cmp.Diff(want, mustParse(t, text)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

var badSites = []struct {
	text  string
	line  int
	cause string
}{
	{"", 0, "empty"},
	{"just words", 1, "want keys and values"},
	{"name: a\nzone: []", 2, `unknown key "zone" in the file; did you mean "zones"?`},
	{"aps:\n- at: [0, 0]\n  height: 2", 3, `did you mean "height_m"?`},
	{"future: 1\nversion: 2", 2, "upgrade apscout"},
	{"name: a\nNAME: b", 2, "given twice"},
	{"band: 3", 1, "use 2.4, 5 or 6"},
	{"cell_m: 0", 1, "out of range"},
	{"cell_m: .nan", 1, "want a number"},
	{"cell_m: NaN", 1, "want a number"},
	{"hardware:\n- name: a\n  cost: 1,200", 3, "write 1200 or 1.200"},
	{"hardware: [{name: a, tx_power_dbm: 3}]", 1, `"cost" is missing`},
	{"hardware: [{name: a, cost: 1, generation: 4, width_mhz: 80}]", 1, "not one of 20, 40"},
	{"client: {height_m: 1,5}", 1, "decimals with a point"},
	{"aps:\n\t- at: [0, 0]", 2, "spaces, not tabs"},
	{"aps:\n  - at: [0, 0]\n  - at: [1, 0]\n  - at: [2, 0]\n   name: x", 5, "indentation"},
	{"name: a\naps:\n  - at: [0, 0\n  - at: [1, 0]", 3, "bracket"},
	{"{\n\"name\": \"a\",\n\"band\": 5 \"x\": 1}", 3, "not valid JSON"},
	{"{\n\"name\": \"a\",\n\"bnad\": 5}", 3, `did you mean "band"?`},
	{"name: a\n---\nname: b", 2, "second document"},
	{"aps: [{name: a}]", 1, `"at" is missing`},
	{"aps: [{at: [1, 2, 3]}]", 1, "[x, y]"},
	{"aps:\n- at: [0, 0]\n-\n", 3, "is empty"},
	{"aps:\n- {name: a, at: [0, 0]}\nstations:\n- {name: A, at: [1, 1]}", 4, "already used on line 2"},
	{"aps: [{at: [0, 0], hardware: celing}]", 1, `did you mean "ceiling"?`},
	{"aps: [{at: [0, 0], radios: [{frequency_mhz: 36}]}]", 1, "not a channel number"},
	{"aps: [{at: [0, 0], radios: [{band: 5, frequency_mhz: 2412}]}]", 1, "is in band 2.4"},
	{"aps: [{at: [0, 0], radios: [{bssids: [02:00]}]}]", 1, "not a MAC address"},
	{"stations:\n- {at: [0, 0], mac: 020000000001}\n- {at: [0, 0], mac: '02:00:00:00:00:01'}", 3, "already used"},
	{"floors: [{name: a}, {name: b}]\naps: [{at: [0, 0]}]", 2, `"floor" is missing`},
	{"floors: [{name: a, elevation_m: 0}, {name: b, elevation_m: 0}]", 1, "both at elevation_m 0"},
	{"floors: [{walls: [{material: brik, points: [[0, 0], [1, 1]]}]}]", 1, `did you mean "brick"?`},
	{"floors: [{walls: [{material: trees, points: [[0, 0], [1, 1]]}]}]", 1, "by the metre"},
	{"floors: [{walls: [{points: [[0, 0]]}]}]", 1, "2 or more points"},
	{"materials: {a: {loss_db: -3}}", 1, "out of range"},
	{"materials: {a: {loss_db: {7: 3}}}", 1, "no band"},
	{"materials: {a: {}}", 1, "loss_db"},
	{"zones: [{name: a}]", 1, `either "polygon" or "points"`},
	{"zones: [{polygon: [[0, 0], [1, 1], [2, 2]]}]", 1, "no area"},
	{"zones: [{polygon: [[0, 0], [4, 0], [0, 3], [4, 3]]}]", 1, "in order round the outline"},
	{"zones: [{points: [[0, 0]], coverage: 95}]", 1, "want 0 to 1"},
	{"zones: [{points: [[0, 0]], min_signal_dbm: 67}]", 1, "want -150 to 0"},
	{"zones: [{points: [[0, 0]], users: 3, demand_mbps: 9}]", 1, "either"},
	{"candidates: [{at: [0, 0], height_range_m: [3, 2]}]", 1, "out of range"},
	{"leak_limits: [{polygon: [[0, 0], [1, 0], [1, 1]]}]", 1, "max_signal_dbm"},
	{"name: a\nuse: ofice", 2, `did you mean "office"?`},
	{"zones: [{points: [[0, 0]], use: hotels}]", 1, `did you mean "hotel"?`},
	{"country: Germny", 1, `did you mean "DE", for Germany?`},
	{"country: UK", 1, `did you mean "GB"`},
	{"country: FRA", 1, `did you mean "FR"`},
	{"country: XX", 1, `did you mean "AX"`},
	{"aps: [{at: [0, 0], radios: [{band: 2.4, width_mhz: 80}]}]", 1, "not one of 20, 40"},
	{"zones: [{points: [[0, 0]], m2_per_user: 3}]", 1, `"users" is missing`},
	{"client: &a {<<: *a}", 1, "nested too deeply"},
}

func TestBadSitesNameTheLineAndCause(t *testing.T) {
	for _, test := range badSites {
		_, err := model.ParseSite("site.yaml", []byte(test.text))
		got, ok := errors.AsType[*model.InputError](err)
		if !ok || got.File != "site.yaml" || got.Line != test.line || !strings.Contains(got.Cause, test.cause) {
			t.Errorf("%q:\n got %v\nwant line %d and %q", test.text, err, test.line, test.cause)
		}
	}
}

func TestAliasesCannotBlowUp(t *testing.T) {
	text := fmt.Sprintf("zones: [&z {points: [&p [0, 0]%s]}%s]", strings.Repeat(", *p", 3000), strings.Repeat(", *z", 3000))
	if _, err := model.ParseSite("site.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), "more than") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestOwnHardwareReplacesTheBuiltInTypes(t *testing.T) {
	s := mustParse(t, `
hardware: [{name: Sector, cost: 99}, {name: old, for_sale: false, tx_power_dbm: 9}]
aps: [{at: [0, 0], hardware: old}, {at: [1, 1], hardware: basic}]`)
	if len(s.Hardware) != 1 || s.Hardware[0].Cost != 99 || !s.Hardware[0].Antenna.Directional() {
		t.Errorf("for sale: %+v, want only the built-in sector, at 99", s.Hardware)
	}
	if s.APs[0].Hardware.TxPowerDBm != 9 || s.APs[1].Hardware.TxPowerDBm != 14 {
		t.Errorf("installed: %+v", s.APs)
	}
}

func TestCompletedFillsOnlyWhatIsMissing(t *testing.T) {
	bare := mustParse(t, `floors: [{walls: [{points: [[0, 0], [20, 0], [20, 10]]}]}]`)
	site, assumed := bare.Completed()
	if len(assumed) != 2 || len(site.Zones[0].Cells(1)) != 200 || site.Candidates[0].Polygon.AreaM2() != 200 {
		t.Errorf("got %+v and %+v, assuming %q", site.Zones, site.Candidates, assumed)
	}
	if len(bare.Zones) != 0 {
		t.Error("the original was changed")
	}
	if _, assumed = site.Completed(); len(assumed) != 0 {
		t.Errorf("a whole site needs no assumptions, got %q", assumed)
	}
}

func FuzzParseSite(f *testing.F) {
	whole, err := os.ReadFile("testdata/site-v1.yaml")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(whole)
	f.Add([]byte("use: office\ncountry: DE\nhardware: [{name: unifi-ac-mesh}]\nzones: [{use: outdoor, m2_per_user: 9, second_signal_dbm: none, polygon: [[0, 0], [40, 0], [40, 30]]}]"))
	for _, test := range badSites {
		f.Add([]byte(test.text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		site, err := model.ParseSite("site.yaml", text)
		if err != nil {
			if _, ok := errors.AsType[*model.InputError](err); !ok {
				t.Fatalf("%v is not an InputError", err)
			}
			return
		}
		site, _ = site.Completed()
		site.PlanningNotes()
		if loss := lossDB(site, at(1, 2, 2), on(len(site.Floors)-1, at(30, 17, 1))); math.IsNaN(loss) || math.IsInf(loss, 0) {
			t.Fatalf("loss is %g", loss)
		}
	})
}

func FuzzParseMAC(f *testing.F) {
	f.Add("02-00-00-AB-CD-EF")
	f.Add("0200.00ab.cdef")
	f.Fuzz(func(t *testing.T, text string) {
		if mac, err := model.ParseMAC(text); err == nil {
			if again, err := model.ParseMAC(mac); err != nil || again != mac || len(mac) != 17 {
				t.Fatalf("%q gave %q, then %q, %v", text, mac, again, err)
			}
		}
	})
}

func TestTheUnitShownChangesNoLength(t *testing.T) {
	if unit := mustParse(t, "name: plain").ShowLengthsIn; unit != "m" {
		t.Errorf("the default unit is %q", unit)
	}
	site := mustParse(t, "show_lengths_in: FT\nfloors: [{elevation_m: 3}]")
	if site.ShowLengthsIn != "ft" || site.Floors[0].ElevationM != 3 {
		t.Errorf("shown in %q, with a floor at %g m", site.ShowLengthsIn, site.Floors[0].ElevationM)
	}
	if _, err := model.ParseSite("site.yaml", []byte("show_lengths_in: yards")); err == nil || !strings.Contains(err.Error(), "m, cm, mm, ft") {
		t.Errorf("an unknown unit gives %v", err)
	}
}
