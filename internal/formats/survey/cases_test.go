package survey

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// The files in testdata are simulated walks through one office of 30 by 16 m.
func testFile(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// office is the site of testdata, with some of its text replaced. A picture "plan.png"
// of 640 by 360 pixels lies beside it.
func office(t testing.TB, replacements ...string) *model.Site {
	t.Helper()
	var blank bytes.Buffer
	folder := t.TempDir()
	err := png.Encode(&blank, image.NewGray(image.Rect(0, 0, 640, 360)))
	if err = errors.Join(err, os.WriteFile(filepath.Join(folder, "plan.png"), blank.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	site, err := model.ParseSite(filepath.Join(folder, "site.yaml"), []byte(strings.NewReplacer(replacements...).Replace(testFile(t, "site.yaml"))))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

// withPicture makes a pixel 5 cm, and leaves a metre round the building.
var withPicture = []string{"  - walls:", "  - image: {file: plan.png, metres_per_pixel: 0.05, origin: [-1, -1]}\n    walls:"}

func inPixels(p model.Point) (x, y float64) { return (p.X + 1) * 20, (17 - p.Y) * 20 }

func read(t testing.TB, site *model.Site, text string) *Survey {
	t.Helper()
	got, err := Read("walk.csv", []byte(text), site)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

// rewritten is metres.csv under another header, with each row made anew.
func rewritten(t testing.TB, header string, row func(ap string, at model.Point, levelDBm float64) string) string {
	text := header + "\n"
	for _, m := range read(t, office(t), testFile(t, "metres.csv")).Measurements {
		text += row(m.AP, m.At.Point, *m.RSSIdBm) + "\n"
	}
	return text
}

func moved(t testing.TB, header string, move func(model.Point) (x, y float64)) string {
	return rewritten(t, header, func(ap string, at model.Point, levelDBm float64) string {
		x, y := move(at)
		return fmt.Sprintf("%s,%g,%g,%g", ap, x, y, levelDBm)
	})
}

func scaled(by float64) func(model.Point) (x, y float64) {
	return func(p model.Point) (x, y float64) { return p.X * by, p.Y * by }
}

func relevelled(t testing.TB, heading string, level func(float64) string) string {
	return rewritten(t, "ap,x_m,y_m,"+heading, func(ap string, at model.Point, levelDBm float64) string {
		return fmt.Sprintf("%s,%g,%g,%s", ap, at.X, at.Y, level(levelDBm))
	})
}

// wantSaid checks that there is one sentence, which holds want; or none, where that is empty.
func wantSaid(t *testing.T, sentences []string, want string) {
	t.Helper()
	if want == "" && len(sentences) > 0 || want != "" && (len(sentences) != 1 || !strings.Contains(sentences[0], want)) {
		t.Errorf("got %q, want %q", sentences, want)
	}
}

func wantSameWalk(t *testing.T, got *Survey, withinM float64) {
	t.Helper()
	want := read(t, office(t), testFile(t, "metres.csv"))
	near := cmp.Comparer(func(p, q model.Point) bool { return p.DistanceM(q) <= withinM })
	if diff := cmp.Diff(want.Measurements, got.Measurements, anywhereBut, near, cmpopts.IgnoreFields(calibrate.Measurement{}, "Band", "FrequencyMHz")); diff != "" {
		t.Error(diff)
	}
}

func TestOneWalkInManyTerms(t *testing.T) {
	const bare = "bssid,x,y,rssi"
	for name, c := range map[string]struct{ text, check string }{
		"other headings":      {text: testFile(t, "signal.csv")},
		"Android's":           {text: testFile(t, "collector.csv")},
		"feet, stated":        {text: moved(t, "MAC Address,X (ft),Y (ft),Signal Strength (dBm)", scaled(1/0.3048))},
		"cm, stated":          {text: moved(t, "AP,pos_x_cm,pos_y_cm,avg_rssi", scaled(100))},
		"inches, stated":      {text: moved(t, "ap,x [in],y [in],rss", scaled(1/0.0254))},
		"pixels, stated":      {text: moved(t, "ap,pixel_x,pixel_y,level", inPixels)},
		"feet":                {testFile(t, "feet.csv"), "far better in feet"},
		"millimetres":         {moved(t, bare, scaled(1000)), "in millimetres"},
		"pixels":              {moved(t, bare, inPixels), "in pixels of the floor's picture"},
		"mirrored":            {testFile(t, "ydown.csv"), "far better mirrored, with y counted down from 16 m"},
		"y below zero":        {moved(t, bare, func(p model.Point) (x, y float64) { return p.X, -p.Y }), "counted down from 0 m"},
		"feet and mirror":     {moved(t, bare, func(p model.Point) (x, y float64) { return p.X / 0.3048, (16 - p.Y) / 0.3048 }), "in feet and mirrored"},
		"no minus sign":       {relevelled(t, "rssi", func(l float64) string { return fmt.Sprint(-l) }), "without the minus sign"},
		"unusual headings":    {text: moved(t, "wlan.bssid,East (m),North (m),radiotap.dbm_antsignal", scaled(1))},
		"a row of units":      {text: moved(t, bare+"\n,[ft],[ft],dBm", scaled(1/0.3048))},
		"the phone's address": {text: relevelled(t, "rssi,mac", func(l float64) string { return fmt.Sprint(l, ",0a:00:00:00:00:07") })},
		"mBm":                 {text: relevelled(t, "signal_mbm", func(l float64) string { return fmt.Sprint(100 * l) })},
		"percent beside":      {text: relevelled(t, "signal,level", func(l float64) string { return fmt.Sprintf("70,%g", l) })},
		"units in a cell": {text: rewritten(t, bare, func(ap string, at model.Point, l float64) string {
			return fmt.Sprintf(`%s,"%g,000 mm",%g cm,%gdBm`, ap, at.X, at.Y*100, l)
		})},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, office(t, withPicture...), c.text)
			wantSaid(t, got.Checks, c.check)
			wantSameWalk(t, got, 0.03)
		})
	}
}

func TestWhatAFileStatesIsDoubtedButBelieved(t *testing.T) {
	const stated = "ap,x_m,y_m,rssi_dbm"
	for want, text := range map[string]string{
		"far better in feet":        moved(t, stated, scaled(1/0.3048)),
		"far better mirrored":       moved(t, stated, func(p model.Point) (x, y float64) { return p.X, 16 - p.Y }),
		"x counted leftwards":       moved(t, "ap,x,y,rssi", func(p model.Point) (x, y float64) { return 30 - p.X, p.Y }),
		"x and y exchanged":         moved(t, "ap,x,y,rssi", func(p model.Point) (x, y float64) { return p.Y, p.X }),
		"points lie outside the bu": moved(t, stated, func(p model.Point) (x, y float64) { return p.X + 50, p.Y + 20 }),
	} {
		got := read(t, office(t), text)
		wantSaid(t, got.Checks, want)
		if literal, _ := Parse("walk.csv", []byte(text), office(t)); !cmp.Equal(literal, got.Measurements) {
			t.Errorf("%s: the points were moved", want)
		}
	}
}

func TestASurveyThatFitsIsKeptWhereLittleIsDrawn(t *testing.T) {
	corner, err := model.ParseSite("site.yaml", []byte("aps: [{name: west, at: [4, 3]}]\nzones: [{polygon: [[2, 2], [5, 2], [5, 5], [2, 5]]}]"))
	if err != nil {
		t.Fatal(err)
	}
	got := read(t, corner, strings.ReplaceAll(moved(t, "ap,x,y,rssi", scaled(1)), "02:00:00:00:01:10", "west"))
	if wantSaid(t, got.Checks, "outside the building"); got.Measurements[17].At.Point != (model.Point{X: 28, Y: 13}) {
		t.Errorf("the points were moved: %+v", got.Measurements[17].At)
	}
}

func TestWhatCannotBeASurveyIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		testFile(t, "pixels.csv"):                             "outside the building: they run from (40, 60) to (560, 280)",
		moved(t, "ap,x,y,rssi", scaled(45)):                   "may be feet or pixels",
		relevelled(t, "signal", percentOf):                    `head the column "signal_percent"`,
		testFile(t, "airodump.csv"):                           "airodump-ng",
		testFile(t, "analyzer.csv"):                           "WiFiAnalyzer",
		testFile(t, "wigle.csv"):                              "WiGLE",
		"BSS 02:00:00:00:01:10(on wlan0)\n\tfreq: 5180\n":     "iw scan",
		"SSID 1 : n\n    BSSID 1     : 02:00:00:00:01:10\n":   "netsh",
		"bssid,lat,lon,rssi\n02:00:00:00:01:10,1,2,-50\n":     "latitudes and longitudes",
		"SSID,BSSID,Channel,Signal\nn,02:00:00:00:01:10,1,-5": "a scanner's export",
		`{"type": "FeatureCollection"}`:                       "GeoJSON",
		`{"points": []}`:                                      "python-wifi-survey-heatmap and wifi-heatmapper are read",
		"{\"survey_points\": [\n{\"x\": \"left\"}]}":          `line 2: "survey_points.X" should not be a JSON string`,
		"{\"survey_points\": [\n\n{":                          "line 3: the JSON is damaged",
		"[{}" + strings.Repeat(",0", 300_000) + "]":           "over the limit",
		"x,y,WAP001,WAP002\n1,2,-50,100\n":                    "a column of levels under the name or BSSID",
	} {
		_, err := Read("walk.csv", []byte(text), office(t))
		if _, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gave %v, want %q", text, err, want)
		}
	}
}

func percentOf(levelDBm float64) string { return fmt.Sprint(min(2*(levelDBm+100), 100)) }

func TestPercentagesAreReadAsWindowsMeansThem(t *testing.T) {
	for _, text := range []string{
		"ap,x_m,y_m,Signal (%)\nwest,2,2,100\nwest,9,9,50\nwest,28,9,0\n",
		"ap,x_m,y_m,signal\nwest,2,2,100%\nwest,9,9,50 %\nwest,28,9,0%\n",
	} {
		got := read(t, office(t), text)
		wantSaid(t, got.Checks, "percentages")
		if m := got.Measurements; m[0].Fault == "" || *m[1].RSSIdBm != -75 || m[2].RSSIdBm != nil {
			t.Errorf("%q gave %+v", text, m)
		}
	}
}

func TestPlaceholders(t *testing.T) {
	for placeholder, silent := range map[string]bool{"-1": false, "0": false, "100": false, "-128": false, "-100": true, "-110": true} {
		got := read(t, office(t), strings.ReplaceAll(testFile(t, "minus-one.csv"), ",-1\n", ","+placeholder+"\n"))
		for _, m := range got.Measurements {
			marked := m.Line >= 14 && m.Line <= 19
			if (m.Fault != "") != (marked && !silent) || (m.RSSIdBm == nil) != (marked && silent) {
				t.Errorf("%s: line %d gave %+v", placeholder, m.Line, m)
			}
		}
		if silent {
			wantSaid(t, got.Notes, "6 levels of exactly "+placeholder)
		} else {
			wantSaid(t, got.Checks, "6 of 36 levels were left out")
		}
	}
	faint := read(t, office(t), "ap,heard_by,rssi\nwest,mid,-96\nwest,mid,-96\nwest,mid,-96\nwest,mid,-95\n")
	if faint.Measurements[0].RSSIdBm == nil {
		t.Error("a receiver's real floor was taken for a placeholder")
	}
}

func TestBandsUnderTheirUsualHeadings(t *testing.T) {
	site := office(t, "{name: mid,", "{name: six, at: [9, 9], radios: [{band: 6}]}\n  - {name: mid,")
	for row, want := range map[string]string{
		"channel west 1": "2412", "Ch west 13": "2472", "chan west 36(80MHz)": "5180", `channel west "149,+1"`: "5745", "channel west 42": "5210",
		"channel west 6g37/160": "6135", "channel west 37": "6135", "channel six 5": "5975", "channel west 5": "2432", "channel west 2437": "2437",
		"channel,band west 1,6": "5955", "channel west 5GHz": "5", "channel west 0": "", "Primary_Frequency west 5180MHz": "5180",
		"freq west 2.412": "2412", "freq_khz west 5180000": "5180", `frequency west "2,412,000"`: "2412", "frequency west 2.412e9": "2412",
		"frequency west 2.4GHz": "2.4", "frequency west 5": "5", "frequency west 11": "2462", "frequency_mhz west 36": "5180",
		"wlan_radio.channel west 6": "2437", "Frequenz west 5180": "5180", "bandwidth west 40": "", "band west 5.8": "5", "band west ng": "2.4", "band west 802.11a": "5", "Band(GHz) west 2400": "2.4",
	} {
		parts := strings.Fields(row)
		got := read(t, site, fmt.Sprintf("ap,x,y,rssi,%s\n%s,3,3,-50,%s\n", parts[0], parts[1], parts[2]))
		tuned := formatNumber(got.Measurements[0].FrequencyMHz)
		if band := got.Measurements[0].Band; tuned == "" && band != nil {
			tuned = band.String()
		}
		if tuned != want || len(got.Checks) > 0 {
			t.Errorf("%s gave %q, want %q; %q", row, tuned, want, got.Checks)
		}
	}
	wantSaid(t, read(t, site, "ap,x,y,rssi,channel\nwest,3,3,-50,auto\n").Checks, "channel of 1 row could not be read")
	wantSaid(t, read(t, site, "ap,x,y,rssi\nwest,3,3,-50\n").Notes, "1 reading without a band or channel went to 5 GHz")
	if got := read(t, site, "ap,bssid,x,y,rssi\nwest,02:00:00:00:01:00,3,3,-50\n"); got.Measurements[0].AP != "02:00:00:00:01:00" {
		t.Error("the BSSID beside a name, which tells the band, was dropped")
	}
}

func TestHeights(t *testing.T) {
	for row, want := range map[string]float64{
		"x_m,y_m,height 3,3,1.5": 1.5, "x_m,y_m,Height(cm) 3,3,150": 1.5, "x_ft,y_ft,z 9,9,5": 1.524, "x,y,z_ft 3,3,5": 1.524, "x,y,height 3,3,150cm": 1.5,
		"x,y,z 3,3,0": 1, "x,y,z 3,3,312": 1, "x,y,z 3,3,": 1, "x,y,height_m 3,3,0": 0, "x,y,height_m 3,3,8": 8,
	} {
		headings, cells, _ := strings.Cut(row, " ")
		got := read(t, office(t), fmt.Sprintf("ap,band,rssi,%s\nwest,5,-50,%s\n", headings, cells))
		if heightM := got.Measurements[0].At.HeightM; heightM != want || len(got.Checks) > 0 {
			t.Errorf("%s gave %g, want %g; %q", row, heightM, want, got.Checks)
		}
	}
	wantSaid(t, read(t, office(t), "ap,rssi,x,y,height_m\nwest,-50,3,3,120\n").Checks, "over 25 m above their floor")
}

func TestLevelMayBeAFloor(t *testing.T) {
	got := read(t, site, "ap,Level,x,y,Signal\na,=up,1,2,-60\n")
	if m := got.Measurements[0]; m.At.Floor != 1 || *m.RSSIdBm != -60 {
		t.Errorf("got %+v", m)
	}
}

func TestAColumnForEachAP(t *testing.T) {
	got := read(t, office(t), "room,x,y,RSSI West (dBm),02:00:00:00:02:10,cafe\nhall,3,3,-40,-60,-80\nstore,28,9,,none,-70\n")
	var links []string
	for _, m := range got.Measurements {
		links = append(links, fmt.Sprint(m.AP, " ", m.At.Point.X, " ", formatNumber(m.RSSIdBm)))
	}
	if want := []string{"West 3 -40", "02:00:00:00:02:10 3 -60", "02:00:00:00:02:10 28 "}; !cmp.Equal(links, want) {
		t.Errorf("got %q", links)
	}
	wantSaid(t, got.Notes[:1], `ignored: "room" and "cafe"`)
}

func TestReadingsOfNoKnownAP(t *testing.T) {
	alone := office(t, "  - {name: mid", "  # {name: mid")
	for _, text := range []string{"x,y,rssi,band\n3,3,-50,5\n", "ssid,x,y,rssi,band\nHome,3,3,-50,5\n"} {
		if got := read(t, alone, text); got.Measurements[0].AP != "west" || len(got.Checks) > 0 {
			t.Errorf("%q gave %+v", text, got)
		}
	}
	if got := read(t, office(t), "x,y,rssi,channel\n3,3,-50,44\n"); got.Measurements[0].AP != "mid" {
		t.Errorf("the channel did not tell the AP: %+v", got)
	}
	for text, want := range map[string]string{
		"x,y,rssi\n3,3,-50\n":                                        "for want of the AP that was heard",
		"ap,x,y,rssi\n\x1b[2J,3,3,-50\n":                             `the first is of "\x1b[2J"`,
		"ap,x,y,rssi\nwest,3,3,-50\n02:00:00:00:02:11,9,9,-41":       `nothing is known of "mid", while "02:00:00:00:02:11"`,
		"ap,heard_by,rssi\nmid,west,-60\n0a:00:00:00:00:07,west,-35": "",
		"ap,x,y,rssi\nwest,3,3,-50\n0a:00:00:00:02:11,9,9,-71":       "",
	} {
		wantSaid(t, read(t, office(t), text).Checks, want)
	}
}

func TestPointsToPredictAreReadLikeASurvey(t *testing.T) {
	points, err := LoadPoints("testdata/feet.csv", office(t))
	if err != nil {
		t.Fatal(err)
	}
	wantSaid(t, points.Checks, "in feet")
	wantSameWalk(t, &Survey{Measurements: points.Links}, 0.03)
	if points, err = LoadPoints(save(t, "ap,x_m,y_m\nwest,90,90\n"), office(t)); err != nil || len(points.Checks) > 0 {
		t.Errorf("a point in the street gave %+v, %v", points, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"pwsh.json", "feet.csv", "wigle.csv"} {
		f.Add(testFile(f, name))
	}
	f.Add(`{"dimensions": {"width": 9, "height": 5}, "surveyPoints": [{"x": 1, "y": 2, "wifiData": {"rssi": -50, "band": 5, "channel": "36"}}]}`)
	f.Add("x_px;y_px;z;West;channel\n1;2;3 ft;40%;6g37\n")
	f.Add("ap,x_px,y_px,height_ft,rssi\nwest,1e308,-1e308,1,-50\nwest,1,1,1e308,-50\n")
	f.Add(`{"dimensions": {"width": 1e-320}, "surveyPoints": [{"x": 1, "y": 2, "wifiData": {"bssid": "020000000110", "rssi": -50}}]}`)
	site := office(f, withPicture...)
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Read("walk.csv", []byte(text), site)
		if _, ok := errors.AsType[*model.InputError](err); err != nil && !ok {
			t.Fatalf("%v is not an InputError", err)
		}
		if said := fmt.Sprint(err); strings.Contains(said, "\x1b") || err == nil && strings.Contains(fmt.Sprint(got.Checks, got.Notes), "\x1b") {
			t.Fatalf("an escape reaches the terminal: %q, %+v", said, got)
		}
		if err != nil {
			return
		}
		// The page keeps what it was given as our own CSV, which must open again.
		var kept bytes.Buffer
		if err := Write(&kept, site, got.ByPlace()); err != nil {
			t.Fatal(err)
		}
		if _, err := Parse("walk.csv", kept.Bytes(), site); err != nil {
			t.Fatalf("%v\n%s", err, &kept)
		}
	})
}

func TestPredictionsPassNoTerminalEscapes(t *testing.T) {
	points, err := LoadPoints(save(t, "ap,x_m,y_m,\x1b[31mnote\nwest,4,3,\x1b]0;title\x07\u009b2J\n"), office(t))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := points.Write(&out, []calibrate.Prediction{{}}); err != nil || out.String() != "ap,x_m,y_m,␛[31mnote,predicted_dbm,sigma_db\nwest,4,3,␛]0;title␇\ufffd2J,0.00,0.00\n" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func BenchmarkRead(b *testing.B) {
	header, rows, _ := strings.Cut(testFile(b, "channel.csv"), "\n")
	site, text := office(b), header+"\n"+strings.Repeat(rows, 3000)
	b.ReportAllocs()
	for b.Loop() {
		read(b, site, text)
	}
}
