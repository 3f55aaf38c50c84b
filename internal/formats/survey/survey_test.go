package survey

import (
	"bytes"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

var (
	site, _     = model.ParseSite("site.yaml", []byte(`floors: [{name: Ground}, {name: "=up"}]`))
	anywhereBut = cmpopts.IgnoreFields(calibrate.Measurement{}, "Source", "Line")
)

func save(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "walk.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryDialectReadsTheSame(t *testing.T) {
	const clean = "ap,floor,x_m,y_m,rssi_dbm,frequency_mhz\nBüro,ground,1.5,2,-60.5,5180\nhall,ground,3,4,none,\n"
	want := []calibrate.Measurement{
		{AP: "Büro", At: new(site.ClientAt(0, model.Point{X: 1.5, Y: 2})), RSSIdBm: new(-60.5), FrequencyMHz: new(5180.0)},
		{AP: "hall", At: new(site.ClientAt(0, model.Point{X: 3, Y: 4}))},
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"clean":           clean,
		"UTF-16 and tabs": wide,
		"mark and CRLF":   "\ufeff" + swap("\n", "\r\n"),
		"Windows-1252":    swap("ü", "\xfc"),
		"decimal commas":  "sep=;\n" + swap(",", ";", ".", ",", "5180", "5.180"),
		"quoted commas":   swap("1.5", `"1,5"`, "5180", `"5,180"`),
		"titles and gaps": "Walk of 3 May, with AP list,,\n\n" + swap("\n", "\n,,,\n\n# note\n"),
		"pasted":          "```csv\n" + clean + "```\n",
		"spaces":          swap(",", " , "),
		"headings":        swap("ap,", "BSSID,", "x_m", "X (m)", "rssi_dbm", "RSSI (dBm)", "ground", "GROUND", "none", "Not heard"),
		"units":           swap("-60.5", "\u221260.5 dBm", "5180", "5.18 GHz"),
		"joined files":    swap("\nhall", "\nap,floor,x_m,y_m,rssi_dbm,frequency_mhz\nhall"),
		"odd spaces":      swap("ground", "\u00a0Ground\u00a0"),
		"other columns":   swap("ap,", "note,ap,", "Büro", "\"two\nlines\",Büro", "hall", ",hall"),
	} {
		got, err := Load(save(t, text), site)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if diff := cmp.Diff(want, got.Measurements, anywhereBut); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	const header = "title\nap,floor,x_m,y_m,rssi_dbm,band\n\n"
	for text, want := range map[string]string{
		"":                                                    "the file is empty",
		"name,level\na,-60\n":                                 "line 1: no header names ap",
		"ap,x_m,y_m\n":                                        "line 1: there is no rssi_dbm",
		"ap,x_m,rssi_dbm\n":                                   "line 1: there must be x_m and y_m",
		"ap,heard_by,rssi_dbm,RSSI dBm\n":                     "line 1: there are two rssi_dbm",
		header + "a,ground,1,2,loud\n":                        `line 4: rssi_dbm is "loud"`,
		header + "a,ground,inf,2,-60\n":                       `line 4: x_m is "inf"`,
		header + "a,ground,1,,-60\n":                          "line 4: no receiver",
		header + ",ground,1,2,-60\n":                          "line 4: ap is empty",
		header + "a,cellar,1,2,-60\n":                         `line 4: the site has no floor "cellar"`,
		header + "a,,1,2,-60\n":                               "line 4: no floor is given",
		header + "a,ground,1,2,-60,3\n":                       `line 4: "3" is not a band`,
		header + "a,ground,1,5,2,5,-60,5\n":                   "line 4: 8 values for 6 columns",
		header + "\"a,ground,1,2,-60,5\nb,ground,1,2,-60,5\n": "line 4: a quotation mark is never closed",
	} {
		_, err := Parse("walk.csv", []byte(text), site)
		if _, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(err.Error(), "walk.csv: "+want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestBlankLevelIsNotTakenForSilence(t *testing.T) {
	got, err := Parse("walk.csv", []byte("ap,heard_by,rssi_dbm\na,b,\na,b,NaN\n"), site)
	if err != nil || got[0].Fault == "" || got[1].Fault == "" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestSimulatedLabel(t *testing.T) {
	for first, want := range map[string]bool{"# simulated\n": true, "\"# Simulated radios\",,\n": true, "# not simulated\n": false, "": false} {
		if got, err := Load(save(t, first+"ap,heard_by,rssi_dbm\nsimulated,b,-60\n"), site); err != nil || got.Simulated != want {
			t.Errorf("%q: %v, %v", first, got, err)
		}
	}
}

func TestWhatIsWrittenReadsBackAndIsNoFormula(t *testing.T) {
	name := rapid.StringMatching(`[=+\-@'"#a,;]{0,3}[a-z"',;=ü \x1b\x07]{0,4}[a-z]`)
	number := rapid.Ptr(rapid.Float64Range(-100, -1), true)
	proptest.Check(t, func(t *rapid.T) {
		want := rapid.SliceOf(rapid.Custom(func(t *rapid.T) calibrate.Measurement {
			m := calibrate.Measurement{
				AP: strings.TrimSpace(name.Draw(t, "ap")), RSSIdBm: number.Draw(t, "level"), TxPowerDBm: number.Draw(t, "power"),
				SpreadDB: number.Draw(t, "spread"), EarlierDBm: number.Draw(t, "earlier"), Count: rapid.IntRange(0, 9).Draw(t, "count"),
				Band: rapid.Ptr(rapid.SampledFrom(model.Bands()), true).Draw(t, "band"),
			}
			if m.HeardBy = strings.TrimSpace(name.Draw(t, "by")); rapid.Bool().Draw(t, "surveyed") {
				m.Device, m.HeardBy, m.At = m.HeardBy, "", &model.Position{Point: model.Point{X: -1.25, Y: 1e-7}, Floor: 1, HeightM: 2}
			}
			return m
		})).Draw(t, "rows")
		var text bytes.Buffer
		if err := Write(&text, site, want); err != nil {
			t.Fatal(err)
		}
		got, err := Parse("out.csv", text.Bytes(), site)
		if diff := cmp.Diff(want, got, anywhereBut, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Fatalf("%v\n%s\n%s", err, diff, &text)
		}
		if strings.ContainsAny(text.String(), "\x1b\x07") {
			t.Fatalf("a terminal would obey %q", &text)
		}
		records, _ := csv.NewReader(&text).ReadAll()
		for _, record := range records {
			for _, cell := range record {
				if strings.IndexAny(cell, "=+-@") == 0 && strings.Trim(cell, "-.0123456789") != "" {
					t.Fatalf("a spreadsheet would run %q", cell)
				}
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("ap;floor;x_m;y_m;rssi_dbm;heard_by\n'=a;ground;1,5;2;-60\nb;;;;none;\"c\"\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		rows, err := Parse("walk.csv", text, site)
		if _, ok := errors.AsType[*model.InputError](err); err != nil && !ok {
			t.Fatalf("%v is not an InputError", err)
		}
		var out bytes.Buffer
		if err := Write(&out, site, rows); err != nil {
			t.Fatal(err)
		}
	})
}
