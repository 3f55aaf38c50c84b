package pipeline

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

const hall = `
aps: [{name: a, at: [0, 5]}]
zones: [{polygon: [[0, 0], [40, 0], [40, 10], [0, 10]], min_rate_mbps: 100}]
candidates: [{at: [30, 5]}]
`

func run(t *testing.T, text string, evidence Evidence) *report.Report {
	t.Helper()
	site, err := ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	untouched, _ := ParseSite("site.yaml", []byte(text))
	r, err := Run(t.Context(), Request{Site: site, Evidence: evidence})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(untouched, site, cmp.AllowUnexported(model.Zone{})); diff != "" {
		t.Errorf("the caller's site was changed: %s", diff)
	}
	return r
}

func noted(r *report.Report, words string) bool {
	return slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, words) })
}

func TestASiteWithNothingUsableIsPlannedUncalibrated(t *testing.T) {
	r := run(t, hall+"floors: [{image: {file: gone.png, metres_per_pixel: 1}}]", Evidence{
		Measurements: []calibrate.Measurement{{AP: "stranger", HeardBy: "a", RSSIdBm: new(-60.0)}},
		Notes:        []string{"A peer is missing."},
	})
	if r.Calibrated || !r.Front[r.Recommended].MeetsRequirements {
		t.Errorf("calibrated %v, front %+v", r.Calibrated, r.Front)
	}
	for _, words := range []string{"Calibration was not possible", "A peer is missing", "assume a floor of -92", "gone.png"} {
		if !noted(r, words) {
			t.Errorf("no note says %q: %q", words, r.Notes)
		}
	}
}

func TestWhatRadiosReportReplacesWhatWasAssumed(t *testing.T) {
	assumed := run(t, hall, Evidence{}).Front[0].Coverage
	noisy := run(t, hall, Evidence{NoiseDBm: map[model.Band][]float64{model.Band5GHz: {-86, -50, -87}}})
	if noisy.Site.NoiseIn(model.Band5GHz) != -86 || noisy.Front[0].Coverage > assumed-0.2 || noted(noisy, "assume a floor") {
		t.Errorf("coverage %g with noise, %g without; notes %q", noisy.Front[0].Coverage, assumed, noisy.Notes)
	}
	// 6 dB less power costs what 6 dB more noise does.
	quiet := run(t, hall, Evidence{Radios: []Radio{{RadioReport: solver.RadioReport{AP: "a", FrequencyMHz: 5500}, TxPowerDBm: new(11.0)}}})
	if quiet.Front[0].Coverage != noisy.Front[0].Coverage {
		t.Errorf("coverage %g at the reported power, want %g", quiet.Front[0].Coverage, noisy.Front[0].Coverage)
	}
}

func TestTrafficIsReadFromBesideTheSite(t *testing.T) {
	dir := t.TempDir()
	load := func(csv string) (*model.Site, error) {
		if err := os.WriteFile(filepath.Join(dir, "t.csv"), []byte(csv), 0o600); err != nil {
			t.Fatal(err)
		}
		return ParseSite(filepath.Join(dir, "site.yaml"), []byte("floors: [{traffic: t.csv}]"))
	}
	site, err := load("Busy hour\r\n\r\nX (m);Y (m);Mbps\r\n1,5;2;7,25\r\n3;4;\r\n")
	if err != nil || !slices.Equal(site.Floors[0].Traffic, []model.Traffic{{At: model.Point{X: 1.5, Y: 2}, Mbps: 7.25}}) {
		t.Errorf("got %+v, %v", site, err)
	}
	if _, err := load("x_m,y_m,mbps\n1,2,3\n1,2,-3\n"); err == nil || !strings.Contains(err.Error(), "t.csv: line 3: mbps") {
		t.Errorf("a negative demand gave %v", err)
	}
	for rows, ambiguous := range map[string]bool{"1.5;2;1,200": true, "1;2;1,200": true, "1,5;2;1.200": true, "1,5;2;1,200": false, "1;2;1.200": false} {
		if _, err := load("x_m;y_m;mbps\n" + rows); (err != nil) != ambiguous || ambiguous && !strings.Contains(err.Error(), "line 2: mbps") {
			t.Errorf("%s gave %v", rows, err)
		}
	}
	if _, err := load("x_m,y_m,mbps\n1,2,\n"); err == nil || !strings.Contains(err.Error(), "t.csv: no row gives mbps") {
		t.Errorf("an empty column gave %v", err)
	}
}

func FuzzParseTraffic(f *testing.F) {
	f.Add([]byte("x_m,y_m,mbps\n1,2,3\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		traffic, _ := parseTraffic("t.csv", text)
		if slices.ContainsFunc(traffic, func(d model.Traffic) bool { return !(d.Mbps > 0) }) {
			t.Fatalf("got %+v", traffic)
		}
	})
}

func TestTheCountryIsTheSitesOrElseTheRadios(t *testing.T) {
	for _, c := range []struct {
		site       string
		radios     []string
		want, note string
	}{
		{"", []string{"DE", "", "DE"}, "DE", "set to the country DE"},
		{"", []string{"DE", "US"}, "", "disagree"},
		{"DE", []string{"DE", "US"}, "DE", "set to US on ap1."},
		{"DE", []string{"DE", ""}, "DE", ""},
	} {
		var radios []Radio
		for i, country := range c.radios {
			radios = append(radios, Radio{RadioReport: solver.RadioReport{AP: fmt.Sprint("ap", i)}, Country: country})
		}
		site, notes := withReportedCountry(&model.Site{Country: c.site}, radios)
		if note := strings.Join(notes, " "); site.Country != c.want || !strings.Contains(note, c.note) || (note == "") != (c.note == "") {
			t.Errorf("%q with radios in %q: got %q and %q", c.site, c.radios, site.Country, notes)
		}
	}
}
