package msi

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
)

// sector is simulated: 65 degrees wide, and tilted 6 degrees down, so that its level cut misses the peak.
func sector() string {
	text := "Panel 65\nMAKE nobody\nFREQUENCY 5500\nGAIN 11.5 dBi\nTILT ELECTRICAL\nHORIZONTAL 360\n"
	loss := func(offDeg, widthDeg float64) float64 {
		return min(12*math.Pow(math.Remainder(offDeg, 360)/widthDeg, 2), 25)
	}
	for deg := range 360 {
		text += fmt.Sprintf("%d %.2f\n", deg, loss(float64(deg), 65)+loss(6, 12))
	}
	text += "VERTICAL 360\n"
	for deg := range 360 {
		text += fmt.Sprintf("%d %.2f\n", deg, loss(float64(deg-6), 12))
	}
	return text
}

// siteWith has one AP that faces +y, whose hardware has some keys and the pattern "a.msi".
func siteWith(t testing.TB, keys, pattern string) (*model.Site, error) {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte("hardware: [{name: h, cost: 1, "+keys+"}]\naps: [{at: [0, 0], height_m: 10, hardware: h}]"))
	if err != nil {
		t.Fatal(err)
	}
	return site, site.LoadPatterns(func(name string) (model.Antenna, error) { return parse(name, pattern) })
}

func gainDBi(site *model.Site, band model.Band, rightDeg, downDeg float64) float64 {
	tx, _ := site.APs[0].Transmitter(band)
	sin, cos := math.Sincos(rightDeg * math.Pi / 180)
	return site.GainDBi(&tx, model.Position{Point: model.Point{X: 10 * sin, Y: 10 * cos}, HeightM: 10 - 10*math.Tan(downDeg*math.Pi/180)})
}

func TestASectorPointsAheadAndDown(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sector()) }
	rows := func(separator string) string { return swap("11.5 dBi", "11.5dBi", " ", separator) }
	for name, text := range map[string]string{
		"as made": sector(), "in dBd": swap("11.5 dBi", "9.35 dBd"), "lower case": strings.ToLower(sector()), "tabs": rows("\t"), "commas": rows(","),
		"decimal commas": strings.ReplaceAll(rows(";"), ".", ","), "gains": swap("GAIN 11.5 dBi", "GAIN\t11.5dBi", "AL 360", "AL", " 5500", "\t5500", " ", " -"),
	} {
		site, err := siteWith(t, "pattern: a.msi", text)
		if err != nil || len(site.Doubts())+len(site.Warnings()) > 0 {
			t.Fatalf("%s: %v %q %q", name, err, site.Doubts(), site.Warnings())
		}
		for _, c := range [][3]float64{{0, 6, 11.5}, {0, 0, 8.5}, {0, -6, -0.5}, {32.5, 6, 8.5}, {-32.5, 6, 8.5}, {180, 6, -13.5}} {
			if got := gainDBi(site, model.Band5GHz, c[0], c[1]); math.Abs(got-c[2]) > 0.05 {
				t.Errorf("%s: %g right and %g down has %.2f dBi, want %g", name, c[0], c[1], got, c[2])
			}
		}
	}
}

func TestTheSitesGainWinsAndEachRadioMayHaveAFile(t *testing.T) {
	for keys, want := range map[string][2]float64{
		"pattern: a.msi, gain_dbi: 9":                                   {9, 9},
		"pattern: a.msi, radios: [{band: 2.4, gain_dbi: 7}, {band: 5}]": {7, 11.5},
		"gain_dbi: 4, radios: [{band: 2.4}, {band: 5, pattern: a.msi}]": {4, 11.5},
	} {
		site, err := siteWith(t, keys, sector())
		for i, band := range model.Bands()[:2] {
			if forSale, _ := site.Hardware[0].InBand(band); err != nil || math.Abs(gainDBi(site, band, 0, 6)-want[i]) > 0.05 || forSale.Antenna.GainDBi != want[i] {
				t.Errorf("%s: %+v at %s GHz, want %g dBi; %v", keys, forSale.Antenna, band, want[i], err)
			}
		}
	}
}

func TestAnOmniNeedNotBeAimed(t *testing.T) {
	omni, err := parse("a.msi", "GAIN 5 dBi\nHORIZONTAL 3\n0 0\n120 1\n240 2\nVERTICAL 3\n0 0\n90 20\n270 20\n")
	if err != nil || omni.Directional() || omni.GainDBi != 4 {
		t.Errorf("got %+v, %v", omni, err)
	}
}

func TestWhatIsAssumedOrOddIsSaid(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(sector(), "11.5 dBi", "11.5", 1):     "means dBd: it is taken as 13.7 dBi",
		strings.Replace(sector(), "5500", "2.45 GHz", 1):     "measured at 2450 MHz",
		"GAIN 9 dBi\nHORIZONTAL\n0 25\n90 9\n180 0\n270 9\n": `strongest behind the antenna. In "a.msi"`,
	} {
		site, err := siteWith(t, "pattern: a.msi", text)
		if said := append(site.Doubts(), site.Warnings()...); err != nil || len(said) != 1 || !strings.Contains(said[0], want) {
			t.Errorf("got %q, %v; want %q", said, err, want)
		}
	}
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"hello":                              "a.msi: this is no MSI",
		sector()[:1000]:                      "a.msi: line ",
		"GAIN 1\nHORIZONTAL 360\n0 0\n":      "a.msi: line 2: HORIZONTAL promises 360 rows, and has 1",
		"GAIN high\n":                        "a.msi: line 1: want a gain",
		"HORIZONTAL\n0 0\n10 1 2\n":          "a.msi: line 3: want an angle and an attenuation",
		"HORIZONTAL\n0 0\nHORIZONTAL\n0 0\n": "a.msi: line 3: HORIZONTAL is given twice",
		"HORIZONTAL\n0 0\n":                  `"a.msi" states no gain: give hardware "h" a gain_dbi`,
	} {
		_, err := siteWith(t, "pattern: a.msi", text)
		if _, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("GAIN 9 dBd\nFREQUENCY 5,5 GHz\nHORIZONTAL 2\n0 0\n180;20,5\nVERTICAL\n0 1\n350 -2\n")
	f.Fuzz(func(t *testing.T, text string) {
		site, err := siteWith(t, "pattern: a.msi", text)
		if _, ok := errors.AsType[*model.InputError](err); err != nil && !ok {
			t.Fatalf("%v is not an InputError", err)
		}
		for deg := -180.0; err == nil && deg <= 180; deg += 45 {
			if got := gainDBi(site, model.Band5GHz, deg, deg/3); !(got <= site.APs[0].Hardware.Antenna.GainDBi+0.01) {
				t.Fatalf("%g dBi at %g degrees", got, deg)
			}
		}
	})
}
