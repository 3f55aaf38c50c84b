package survey

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
)

// asJSON lists metres.csv in a tool's form. The point's format gets x, y, the BSSID and the level.
func asJSON(t *testing.T, file, point string, enlarged float64) string {
	points := rewritten(t, "", func(ap string, at model.Point, levelDBm float64) string {
		x, y := inPixels(at)
		return fmt.Sprintf(point+",", x*enlarged, y*enlarged, ap, levelDBm)
	})
	return fmt.Sprintf(file, strings.TrimSuffix(points, ",\n"))
}

const (
	pythonFile     = `{"img_path": "/home/me/plan.png", "survey_points": [{"x": 5, "y": 5, "failed": true, "result": {"signal_mbm": -30}}, %s]}`
	pythonJoined   = `{"x": %g, "y": %g, "failed": false, "result": {"mac": %q, "frequency": 5180, "signal_mbm": %g, "scan_results": []}}`
	heatmapperFile = `{"floorplanImageName": "plan.png", "dimensions": {"width": 1280, "height": 720},
		"surveyPoints": [{"x": 5, "y": 5, "isEnabled": false, "wifiData": {"rssi": -30}}, %s]}`
	heatmapperPointForm = `{"x": %g, "y": %g, "isEnabled": true, "wifiData": {"bssid": %q, "rssi": %g, "signalStrength": 80, "band": 5, "channel": 36}}`
)

func TestHeatMapToolsAreLaidOnThePicture(t *testing.T) {
	for name, text := range map[string]string{
		"python": asJSON(t, pythonFile, pythonJoined, 1),
		"python with scans": asJSON(t, pythonFile, `{"x": %g, "y": %g, "result": {"mac": "0a:00:00:00:00:01", "bssid": %q, "signal_mbm": -20,
			"scan_results": {%[3]q: {"frequency": 5180, "signal_mbm": %[4]g}}}}`, 1),
		"early python":                 asJSON(t, "[%s]", `{"x": %g, "y": %g, "result": {"iwconfig": {"Access Point": %q, "Frequency": "5.18 GHz", "stats": {"level": %g}}}}`, 1),
		"heatmapper, on a larger copy": strings.ReplaceAll(asJSON(t, heatmapperFile, heatmapperPointForm, 2), "02:00:00:00:01:10", "020000000110"),
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, office(t, withPicture...), text)
			wantSaid(t, got.Checks, "")
			wantSameWalk(t, got, 0.01)
			if frequency := formatNumber(got.Measurements[0].FrequencyMHz); frequency != "5180" {
				t.Errorf("the frequency is %q", frequency)
			}
		})
	}
}

func TestHeatMapWithoutThePictureIsAGuess(t *testing.T) {
	got := read(t, office(t), asJSON(t, pythonFile, pythonJoined, 3))
	wantSaid(t, got.Checks, "has no picture, so their places are a guess")
	wantSameWalk(t, got, 3)

	if one := read(t, office(t), testFile(t, "pwsh.json")).Measurements; len(one) != 1 || *one[0].RSSIdBm != -50 || *one[0].FrequencyMHz != 5180 {
		t.Errorf("got %+v", one)
	}
}

func TestHeatMapOnAnotherPictureIsDoubted(t *testing.T) {
	site := office(t, withPicture...)
	wantSaid(t, read(t, site, asJSON(t, pythonFile, pythonJoined, 3)).Checks, "the same picture as the site has")
	wantSaid(t, read(t, site, asJSON(t, pythonFile, pythonJoined, 0.5)).Checks, "the same picture as the site has")
	wantSaid(t, read(t, site, strings.Replace(asJSON(t, heatmapperFile, heatmapperPointForm, 2), "720", "900", 1)).Checks, "another shape")
}

func TestHeatmapperWithHiddenOrNamedAddresses(t *testing.T) {
	got := read(t, office(t, withPicture...), `{"apMapping": [{"apName": "West", "macAddress": "0a0000000001"}], "surveyPoints": [
		{"x": 99, "y": 99, "wifiData": {"bssid": "<redacted>", "rssi": -50, "frequency": 2.4, "channel": 6}},
		{"x": 99, "y": 99, "wifiData": {"bssid": "0a0000000001", "rssi": -50, "band": null}},
		{"x": 99, "y": 99, "isDisabled": true, "wifiData": {"rssi": -50}}]}`)
	if m := got.Measurements; len(m) != 2 || m[0].AP != "mid" || m[1].AP != "West" {
		t.Errorf("got %+v", m)
	}
}

func TestHeatMapFindsItsFloor(t *testing.T) {
	site := office(t, "  - walls:", "  - name: cellar\n"+withPicture[1], "at: [", "floor: floor 2, at: [", "- polygon", "- floor: floor 2\n    polygon")
	text := asJSON(t, pythonFile, pythonJoined, 1)
	for picture, want := range map[string]string{"plan.png": "", "other.png": `put on "floor 2"`} {
		got := read(t, site, strings.Replace(text, "plan.png", picture, 1))
		if wantSaid(t, got.Checks, want); got.Measurements[0].At.Floor != 1 {
			t.Errorf("%s is on the wrong floor", picture)
		}
	}
}
