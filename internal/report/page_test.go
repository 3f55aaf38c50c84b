package report

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/png"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/clients"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func TestThePageHasEveryPart(t *testing.T) {
	r := depot(t)
	page := written(t, r.WriteHTML)
	wantAll(t, strings.ReplaceAll(page, "\u00a0", " "),
		"<h1>Add 2 access points</h1>", "Coverage today fell", `id="plan-3"`, "calls and video", `class="short"`, "Bill of materials",
		"120 Mbit/s", "36 at 20 MHz", "about 50%", "shared with radar", "Covers more", "taking 11 dB", "reception to meeting room", `class="fit more"`, "16.2",
		"Measured against predicted", "walk.csv, line 7", "A peer did not answer.")
	if page != written(t, r.WriteHTML) {
		t.Error("the page differs from one run to the next")
	}
	checkLinks(t, page)
}

// checkLinks wants every reference to lead to one place in the page itself.
func checkLinks(t *testing.T, page string) {
	t.Helper()
	page, _, _ = strings.Cut(page, "<script>")
	ids := map[string]int{}
	for _, match := range regexp.MustCompile(` id="([^"]*)"`).FindAllStringSubmatch(page, -1) {
		ids["#"+match[1]]++
	}
	for _, match := range regexp.MustCompile(`(?:href="|src="|url\()([^")]*)`).FindAllStringSubmatch(page, -1) {
		if !strings.HasPrefix(match[1], "data:") && ids[match[1]] != 1 {
			t.Errorf("%q leads to %d places", match[1], ids[match[1]])
		}
	}
	if strings.Contains(page, "NaN") || strings.Contains(page, "Inf") {
		t.Error("the page has a number that is not one")
	}
}

func TestNamesStayTextOnThePage(t *testing.T) {
	page := written(t, renamed(t, `'"></title></style><hostile onload=x>`).WriteHTML)
	if strings.Contains(page, "<hostile") || strings.Contains(page, `'">`) || strings.Count(page, "&lt;hostile") < 50 {
		t.Errorf("%d names became markup, and %d stayed text", strings.Count(page, "<hostile"), strings.Count(page, "&lt;hostile"))
	}
}

func TestNamesCannotReverseThePage(t *testing.T) {
	page := written(t, renamed(t, "\u202e\x1bforged").WriteHTML)
	if strings.ContainsAny(page, "\u202e\x1b") || !strings.Contains(page, "\ufffd\ufffdforged") {
		t.Error("a control character got through, or the names are not shown")
	}
}

func TestThePolicyAllowsTheScriptAsWritten(t *testing.T) {
	page := written(t, depot(t).WriteHTML)
	_, inline, _ := strings.Cut(page, "<script>")
	inline, _, _ = strings.Cut(inline, "</script>")
	hash := sha256.Sum256([]byte(inline))
	wantAll(t, html.UnescapeString(page), "script-src 'sha256-"+base64.StdEncoding.EncodeToString(hash[:])+"'")
}

// A template's fields are looked up only when its branch runs, so this takes the rarer branches.
func TestLongListsAreFoldedOrCut(t *testing.T) {
	r := depot(t)
	r.Plan().Channels = slices.Repeat(r.Plan().Channels, 30)
	r.Unreachable = []solver.Patch{{Zone: "scanners", Floor: "ground", Cells: 2, Why: "Too far."}}
	r.Site.Zones = slices.Repeat(r.Site.Zones, 5)
	other := &r.Front[3]
	other.Zones, other.Loads = slices.Repeat(other.Zones, 5), slices.Repeat(other.Loads, 8)
	other.Channels = append(other.Channels, solver.Channel{AP: "meeting room", Band: 5, Channel: 149})
	c := r.Calibration
	c.Advice = slices.Repeat(c.Advice, 30)
	c.LeftOut, c.LeftOutCount = slices.Repeat(c.LeftOut, 60), 70
	c.RMSEHeldOutDB = nil
	c.Materials = append(c.Materials, calibrate.MaterialFit{Absorption: calibrate.Absorption{Material: "racks", Band: 5, PerMetre: true}})
	page := written(t, r.WriteHTML)
	wantAll(t, page, "The changes for 30 radios", "2 points of zone “scanners”", "the 12 that fare worst, of 15 zones",
		"the 12 busiest, of 16 APs", "the other 1 radio", ">Z</a>", "and 20 more", "misses them by 2.1 dB", "0 dB/m", "not seen")
	checkLinks(t, page)
	wantAll(t, written(t, vast(t, 6, 16, 8, 1, 12).WriteHTML), "more places</summary>", "<h3>Floor “f5”")
}

func TestDoubtsComeBeforeTheAnswer(t *testing.T) {
	r := depot(t)
	r.Checks, r.Contradictions = []string{"The flat is 1 km long."}, []clients.Contradiction{{AP: "reception", Text: "Its clients are weak."}}
	top, _, _ := strings.Cut(spoken(t, r.WriteHTML), "<h1>")
	wantAll(t, top, "<b>Check:</b> The flat is 1 km long.", "Real clients contradict the map.</b> Its clients are weak.")
}

func TestAPageForTheBrowserNamesNoFlag(t *testing.T) {
	r := depot(t)
	flags := regexp.MustCompile(`<code>--|survey CSV`)
	for _, r.ForBrowser = range []bool{false, true} {
		if named := flags.MatchString(written(t, r.WriteHTML)); named == r.ForBrowser {
			t.Errorf("for the browser: %v; names flags: %v", r.ForBrowser, named)
		}
	}
}

func TestFloorPictures(t *testing.T) {
	r := depot(t)
	r.Site.Floors[0].Image = &model.Image{MetresPerPixel: 1}
	var file bytes.Buffer
	if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, 48, 24))); err != nil {
		t.Fatal(err)
	}
	r.Pictures = map[int][]byte{0: file.Bytes()}
	page := written(t, r.WriteHTML)
	if n := strings.Count(page, "data:image/png"); n != 1 {
		t.Errorf("the picture is embedded %d times", n)
	}
	checkLinks(t, page)

	r.Pictures[0] = []byte("%PDF-1.7")
	wantAll(t, written(t, r.WriteHTML), "shown without its picture: it is not a PNG or JPEG")
}

func TestOddSitesStillGetAPage(t *testing.T) {
	for name, text := range map[string]string{
		"one point":   `{zones: [{points: [[3, 3]]}]}`,
		"a row":       `{aps: [{at: [0, 0]}], zones: [{points: [[0, 0], [900, 0]]}]}`,
		"far away":    `{aps: [{at: [500000, 900000]}], zones: [{polygon: [[500000, 900000], [500020, 900000], [500020, 900010]]}]}`,
		"empty floor": `{floors: [{name: a}, {name: b}], zones: [{floor: b, polygon: [[0, 0], [0.1, 0], [0, 0.1]], weight: 0}]}`,
		"two bands":   `{aps: [{at: [1, 1], radios: [{band: 2.4}]}], zones: [{polygon: [[0, 0], [9, 0], [9, 9]], bands: [2.4, 5]}]}`,
	} {
		t.Run(name, func(t *testing.T) {
			site := parseSite(t, text)
			r := &Report{Band: site.Band, Site: site, Predictor: site.Predictor(), Result: solver.Result{Front: []solver.Plan{{}}}}
			page := written(t, r.WriteHTML)
			checkLinks(t, page)
			if maps := strings.Count(page, `data-floor="`); maps != len(site.Zones) {
				t.Errorf("%d maps for %d zones", maps, len(site.Zones))
			}
		})
	}
}

// vast is a made-up report on square floors of rooms. Its front has a plan for each count of APs.
func vast(t testing.TB, floors int, sideM, roomM, cellM float64, aps int) *Report {
	var text strings.Builder
	fmt.Fprintf(&text, "cell_m: %g\nfloors:\n", cellM)
	for floor := range floors {
		fmt.Fprintf(&text, "- name: f%d\n  walls:\n", floor)
		for x := 0.0; x < sideM; x += roomM {
			for y := 0.0; y < sideM; y += roomM {
				fmt.Fprintf(&text, "  - {material: %s, points: [[%g, %g], [%g, %g], [%g, %g]]}\n",
					[]string{"drywall", "brick", "glass"}[int(x/roomM+2*y/roomM)%3], x, y+roomM-1, x, y, x+roomM, y)
			}
		}
	}
	text.WriteString("aps: [{floor: f0, at: [5, 5]}]\nzones:\n")
	for floor := range floors {
		fmt.Fprintf(&text, "- {floor: f%d, polygon: [[0, 0], [%[2]g, 0], [%[2]g, %[2]g], [0, %[2]g]]}\n", floor, sideM)
	}
	site := parseSite(t, text.String())
	r := &Report{SiteName: "Made up", Simulated: true, Band: site.Band, Site: site, Predictor: site.Predictor(), Result: solver.Result{Recommended: aps}}
	random := rand.New(rand.NewPCG(1, 1))
	for count := range aps + 1 {
		plan := solver.Plan{Cost: 280 * float64(count), Coverage: float64(count) / float64(aps)}
		for i := range count {
			plan.APs = append(plan.APs, solver.NewAP{
				Name: fmt.Sprint("new-", i+1), Hardware: "ceiling", Floor: fmt.Sprint("f", i%floors), HeightM: 2.7, HardwareCost: 130, InstallCost: 150,
				At: model.Point{X: sideM * random.Float64(), Y: sideM * random.Float64()},
			})
		}
		r.Front = append(r.Front, plan)
	}
	return r
}

// countingPredictor stands in for a model, and counts the paths that it is asked for.
type countingPredictor struct{ paths *int }

func (c countingPredictor) From(model.Transmitter) model.Field { return c }
func (c countingPredictor) SigmaDB(model.Position) float64     { return 0 }
func (c countingPredictor) LossDB(model.Position, float64) float64 {
	*c.paths++
	return 200
}

func TestWorkIsBoundedOnACampus(t *testing.T) {
	r, paths := vast(t, 1, 8000, 2000, 1, 300), 0
	r.Predictor = countingPredictor{&paths}
	page := written(t, r.WriteHTML)
	if float64(paths) > 4*defaultLimits.finePaths || len(page) > 1<<20 {
		t.Errorf("%d paths and %d bytes", paths, len(page))
	}
	wantAll(t, page, "more coarsely than the planner", "of the 301 plans found")
}

func TestAPageThatIsLateDoesLittleWork(t *testing.T) {
	r, paths := vast(t, 1, 150, 50, 1, 20), 0
	r.Predictor, r.Deadline = countingPredictor{&paths}, new(time.Now())
	page := written(t, r.WriteHTML)
	if paths > 2*minSamplesPerMap*minPlans*21 {
		t.Errorf("%d paths", paths)
	}
	wantAll(t, page, "more coarsely than the planner", "Add 20 access points")
}

func TestOnlyALatePageLeavesOutReflectionsAndSaysSo(t *testing.T) {
	r := vast(t, 1, 30, 10, 1, 1)
	r.Site.Propagation.Model = model.ModelRaytrace
	for left, late := range map[time.Duration]bool{0: true, time.Hour: false} {
		r.Deadline = new(time.Now().Add(left))
		if noted := strings.Contains(written(t, r.WriteHTML), "the maps leave out reflections"); noted != late {
			t.Errorf("with %v left, the note is there: %v", left, noted)
		}
	}
}

func BenchmarkWriteHTML(b *testing.B) {
	for _, c := range []struct {
		name   string
		report *Report
	}{
		{"depot", depot(b)},
		{"office", vast(b, 1, 64, 8, 1, 12)},
		{"five-floors", vast(b, 5, 142, 8, 1, 100)},
		{"campus", vast(b, 1, 4000, 400, 5, 100)},
	} {
		b.Run(c.name, func(b *testing.B) {
			size := 0
			for b.Loop() {
				size = len(written(b, c.report.WriteHTML))
			}
			b.ReportMetric(float64(size)/1000, "kB/page")
		})
	}
}
