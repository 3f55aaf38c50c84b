package importer_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/model"
)

// simulated reads a file of testdata. No planning tool or CAD program saved those.
func simulated(name string) []byte { return must(os.ReadFile("testdata/" + name)) }

func wantNoChecks(t *testing.T, result *importer.Result) {
	t.Helper()
	if len(result.Checks) > 0 {
		t.Errorf("a sound file is doubted: %v", result.Checks)
	}
}

func TestPowerIsThatOfAllChains(t *testing.T) {
	site, result := imported(t, simulated("oi-per-chain-power.json"), importer.Options{})
	if _, total := imported(t, simulated("oi-per-chain-power-total.json"), importer.Options{}); !bytes.Equal(result.Site, total.Site) {
		t.Errorf("got\n%s\nwant\n%s", result.Site, total.Site)
	}
	wantNoChecks(t, result)

	var export bytes.Buffer
	must(0, must(importer.Export(site, nil, 0, nil)).WriteJSON(&export))
	for _, want := range []string{`"transmit_power": 11,`, `"mimo_chains": 2,`} {
		if !strings.Contains(export.String(), want) {
			t.Errorf("%s is not in %s", want, &export)
		}
	}
	if back, _ := imported(t, export.Bytes(), importer.Options{}); *back.APs[0].Radios[0].TxPowerDBm != 14 {
		t.Errorf("it comes back as %v dBm", *back.APs[0].Radios[0].TxPowerDBm)
	}
}

func floorNames(site *model.Site) string {
	var names []string
	for _, floor := range site.Floors {
		names = append(names, floor.Name)
	}
	return strings.Join(names, "|")
}

// storeys is OpenIntent of empty floors, each given as NAME, NAME=ID or NAME=ID=BUILDING.
func storeys(floors string) []byte {
	var plans list
	for floor := range strings.SplitSeq(floors, "|") {
		parts := strings.Split(floor+"==", "=")
		plans = append(plans, object{
			"name": parts[0], "floor_id": parts[1], "building_name": parts[2], "dimensions": list{object{"width": 30, "length": 20, "unit": "meters"}},
		})
	}
	return must(json.Marshal(object{"floorplans": plans}))
}

func TestFloorsStackByTheirNumbers(t *testing.T) {
	site, result := imported(t, simulated("oi-floor-order.json"), importer.Options{})
	if got := floorNames(site); got != "Level 1|Level 2|Level 3" {
		t.Errorf("got %s", got)
	}
	wantNoChecks(t, result)
	for written, want := range map[string]string{
		"Level 10=1|Level 9=2|Level -1=3":                       "Level -1|Level 9|Level 10",
		"HQ-Floor-2|HQ-Floor-1|HQ_Basement":                     "HQ_Basement|HQ-Floor-1|HQ-Floor-2",
		"Roof|2nd floor|Mezzanine|First Floor|Ground floor|B1":  "B1|Ground floor|Mezzanine|First Floor|2nd floor|Roof",
		"Haus 7 2.OG|Haus 7 EG|Haus 7 1. UG|Haus 7 1.OG":        "Haus 7 1. UG|Haus 7 EG|Haus 7 1.OG|Haus 7 2.OG",
		"B2 Level 3|B2 Level 1|B2 Level 2":                      "B2 Level 1|B2 Level 2|B2 Level 3",
		"3F|B1F|1F":                                             "B1F|1F|3F",
		"Sales=2|Shop=G|Stores=-1":                              "Stores|Shop|Sales",
		"Level 2|Lobby=0|L01":                                   "Lobby|L01|Level 2",
		"1st Floor Block 2|3rd Floor Block 2|2nd Floor Block 2": "1st Floor Block 2|2nd Floor Block 2|3rd Floor Block 2",
	} {
		site, result := imported(t, storeys(written), importer.Options{})
		if got := floorNames(site); got != want || len(result.Checks) > 0 {
			t.Errorf("%s: got %s, and %v", written, got, result.Checks)
		}
	}
	_, result = imported(t, storeys("Sales|Shop|Stores"), importer.Options{})
	wantNotes(t, result.Checks, "stacked as written")

	site, _ = imported(t, storeys("n2=2=North|s1=1=South|n1=1=North"), importer.Options{})
	if between := site.Materials[site.Floors[2].Slab].LossDB.In(5); floorNames(site) != "n1|n2|s1" || between != 200 || site.Floors[1].Slab == site.Floors[2].Slab {
		t.Errorf("got %s, with %v dB between the buildings", floorNames(site), between)
	}
}

func TestCanopyIsKept(t *testing.T) {
	site, result := imported(t, simulated("oi-raised-canopy.json"), importer.Options{})
	wantNoChecks(t, result)
	var export bytes.Buffer
	must(0, must(importer.Export(site, nil, 0, nil)).WriteJSON(&export))
	if back, _ := imported(t, export.Bytes(), importer.Options{}); back.Floors[0].Obstacles[0].BottomM != 2.5 {
		t.Errorf("it comes back as %v", back.Floors[0].Obstacles)
	}

	document := hall("meters", 1)
	document["wall_materials"] = list{object{"name": "Thick", "bottom_height": 2.5, "rf_properties": object{"attenuation_flat": 9}}}
	for z, want := range map[float64]int{3: 1, 9: 2} {
		document["accesspoints"] = list{object{"floorplan_name": "down", "coordinate": object{"coordinate_xyz": object{"x": 1, "y": 1, "z": z}}}}
		if site, _ := imported(t, must(json.Marshal(document)), importer.Options{}); len(site.Floors[0].Walls) != want {
			t.Errorf("with an AP %v m up, the walls are %v", z, site.Floors[0].Walls)
		}
	}
}

func TestNumberOfAPsAsked(t *testing.T) {
	site, result := imported(t, simulated("esx-ap-count-requirement.esx"), importer.Options{})
	zone := site.Zones[0]
	if got := fmt.Sprint(*zone.MinSignalDBm, *zone.SecondSignalDBm, site.APs[0].Fixed, site.APs[1].Fixed, site.APs[2].Fixed); got != "-67 -72 true true true" {
		t.Errorf("got %s", got)
	}
	wantNotes(t, result.Checks, `"Tracking" asks for 3 APs at -72 dBm`)
	if doubts := site.Doubts(); len(doubts) != 1 || len(result.Checks) != 1 || doubts[0] != result.Checks[0].Text {
		t.Errorf("a plan should repeat the doubt once, and has %q", doubts)
	}

	// A site can say all of a requirement for two.
	p := oneFloor()
	p.add("accessPoints", object{"id": "a", "location": place("ground", 1, 1)})
	p.add("areas", object{"floorPlanId": "ground", "requirementId": "q", "area": box(0, 0, 9, 9)})
	p.add("requirements", object{"id": "q", "criteria": list{
		object{"type": "NUMBER_OF_ACCESS_POINTS", "value": 2, "additionalLimit": -70}, object{"type": "SECONDARY_SIGNAL_STRENGTH", "value": -75},
	}})
	site, result = imported(t, zipped(p.files()), importer.Options{})
	if *site.Zones[0].SecondSignalDBm != -70 || site.APs[0].Fixed {
		t.Errorf("got\n%s", result.Site)
	}
	wantNoChecks(t, result)
}

func TestWhatIsLostIsDoubted(t *testing.T) {
	change := func(old, text string) []byte {
		return bytes.Replace(simulated("oi-raised-canopy.json"), []byte(old), []byte(text), 1)
	}
	_, result := imported(t, change("Yard", "Renamed"), importer.Options{})
	wantCheck(t, result, "left out (1 of 1)")
	site, _ := imported(t, change(`"channel": 36`, `"channel": 36.0`), importer.Options{})
	if got := *site.APs[0].Radios[0].FrequencyMHz; got != 5180 {
		t.Errorf("channel 36.0 is at %v MHz", got)
	}

	p := oneFloor()
	p.add("floorPlans", object{"id": "b", "name": "annexe", "width": 220, "height": 170})
	_, result = imported(t, zipped(p.files()), importer.Options{})
	wantCheck(t, result, "no scale")
}

func TestDoubtsOfTheSiteAreChecks(t *testing.T) {
	_, result := imported(t, bytes.Replace(simulated("oi-per-chain-power.json"), []byte("2.5"), []byte("270"), 1), importer.Options{})
	wantNotes(t, result.Checks, "270")
}
