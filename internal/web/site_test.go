package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
)

func TestSavingNeverOverwritesAChange(t *testing.T) {
	r := newRig(t, "")
	first := ask[siteBody](r, "PUT /web/site", siteBody{Document: object{"name": "first"}})
	r.refused("PUT /web/site", siteBody{Document: object{"name": "also first"}}, http.StatusConflict, "someone else")
	r.refused("PUT /web/site", siteBody{Revision: first.Revision, Document: object{"bnad": 5}}, http.StatusBadRequest, `did you mean \"band\"`)

	r.write("site.yaml", []byte("name: [by hand"))
	r.refused("PUT /web/site", siteBody{Revision: first.Revision, Document: object{"name": "second"}}, http.StatusConflict, "someone else")
	broken := ask[siteBody](r, "GET /web/site", nil)
	r.refused("PUT /web/site", siteBody{Revision: broken.Revision, Document: object{"name": "second"}}, http.StatusBadRequest, "line 1")
	if !strings.Contains(broken.Problem, "line 1") || r.read("site.yaml") != "name: [by hand" {
		t.Errorf("got %+v and the file %q", broken, r.read("site.yaml"))
	}
}

func withPicture(name string) object {
	return object{"floors": []any{object{"image": object{"file": name, "metres_per_pixel": 0.1}}}}
}

func TestOnlyThePicturesInUseReachTheDisk(t *testing.T) {
	r := newRig(t, "")
	var names []string
	for width := range 3 {
		names = append(names, ask[map[string]string](r, "POST /web/pictures", pictureOf(10+width))["file"])
	}
	revision := ""
	// After each save, the disk has the site's picture and its backup's. The last save is an undo.
	for _, step := range []struct {
		use    int
		onDisk [3]bool
	}{
		{0, [3]bool{true, false, false}}, {1, [3]bool{true, true, false}}, {2, [3]bool{false, true, true}}, {0, [3]bool{true, false, true}},
	} {
		revision = ask[siteBody](r, "PUT /web/site", siteBody{Revision: revision, Document: withPicture(names[step.use])}).Revision
		var got [3]bool
		for i, name := range names {
			got[i] = len(must(filepath.Glob(filepath.Join(r.dir, name)))) == 1
		}
		if got != step.onDisk {
			t.Errorf("after saving picture %d the disk has %v, want %v", step.use, got, step.onDisk)
		}
	}
}

func TestUploadsAreChecked(t *testing.T) {
	r := newRig(t, "")
	whole := pictureOf(500)
	r.refused("POST /web/pictures", []byte("<svg onload=alert(1)>"), http.StatusBadRequest, "not a PNG or JPEG")
	r.refused("POST /web/pictures", whole[:len(whole)-20], http.StatusBadRequest, "damaged")
	r.refused("POST /web/pictures", pictureOf(2001), http.StatusBadRequest, "2001 × 10 pixels")
	r.refused("POST /web/pictures", make([]byte, 600<<10), http.StatusRequestEntityTooLarge, "too large")
	r.refused("POST /web/import?name=a.esx", []byte("PK\x03\x04 and no more"), http.StatusBadRequest, "a.esx")
}

func TestThePageCannotNameOtherFiles(t *testing.T) {
	r := newRig(t, "")
	r.write("private.png", pictureOf(10))
	for _, name := range []string{"private.png", filepath.Join(r.dir, "private.png")} {
		r.refused("GET /web/picture?file="+name, nil, http.StatusBadRequest, "has no picture")
		r.refused("PUT /web/site", siteBody{Document: withPicture(name)}, http.StatusBadRequest, "load it again")
	}
	r.refused("PUT /web/site", siteBody{Document: object{"floors": []any{object{"traffic": "private.csv"}}}}, http.StatusBadRequest, "traffic file")

	r.write("site.yaml", []byte("floors: [{image: {file: private.png, metres_per_pixel: 1}}]"))
	if reply := r.send("GET /web/picture?file=private.png", nil, "Authorization", "Bearer secret"); reply.Header().Get("Content-Type") != "image/png" {
		t.Errorf("a picture that the admin named: %d %s", reply.Code, reply.Body)
	}
}

func TestThePreviewFollowsAnUnsavedDrawing(t *testing.T) {
	r := newRig(t, room)
	document := ask[siteBody](r, "GET /web/site", nil).Document
	request := object{"document": document, "floor": "ground", "layer": "signal", "area": [][]int{{0, 0}, {20, 10}}}
	walled := ask[preview](r, "POST /web/preview", request)
	document["floors"] = []any{object{"name": "ground"}}
	open := ask[preview](r, "POST /web/preview", request)
	if got := []float64{walled.Zones[0].Coverage, open.Zones[0].Coverage}; !cmp.Equal(got, []float64{0.5, 1}) || len(open.Map.Levels[2].Outlines) == 0 {
		t.Errorf("coverage with and without a metal wall across the middle is %v", got)
	}
	delete(document, "zones")
	for rough, zones := range map[bool]int{false: 1, true: 0} {
		request["rough"] = rough
		if got := ask[preview](r, "POST /web/preview", request); len(got.Zones) != zones || len(got.Map.Levels[2].Outlines) == 0 || (got.Choices == nil) != rough {
			t.Errorf("with no zones, and rough %v: %+v", rough, got)
		}
	}
	document["cell_m"] = -1
	if problem := ask[preview](r, "POST /web/preview", request).Problem; !strings.HasPrefix(problem, "cell_m: ") {
		t.Errorf("got the problem %q", problem)
	}
}

func TestTheOutlineFollowsAnUnsavedDrawing(t *testing.T) {
	r := newRig(t, room)
	wall := object{"material": "brick", "points": [][]int{{1, 0}, {8, 0}, {8, 5}, {0, 5}, {0, 0}}}
	request := object{"document": object{"floors": []any{object{"walls": []any{wall}}}}}
	if got := ask[outlined](r, "POST /web/outline?floor=0", request).Outlines; len(got) != 1 || got[0].AreaM2() != 40 {
		t.Errorf("got %v", got)
	}
	r.refused("POST /web/outline?floor=1", request, 400, "no such floor")
}

// BenchmarkPreview maps the example office, from the coarsest grid to the finest.
func BenchmarkPreview(b *testing.B) {
	site := must(pipeline.LoadSite("../../examples/office.yaml"))
	area, _ := site.Bounds(0)
	for _, samples := range []int{minSamples, firstSamples, maxSamples} {
		b.Run(fmt.Sprint(samples, "-samples"), func(b *testing.B) {
			a := &app{Config: Config{Planner: &idlePlanner{}}}
			for b.Loop() {
				a.rate.perSample = previewTime / time.Duration(samples)
				a.addCoverage(&preview{}, site, site.Predictor(), 0, area, &previewRequest{Layer: "signal"})
			}
		})
	}
}

func TestWhatAKillLeftIsRemovedAtStart(t *testing.T) {
	r := newRig(t, room)
	for _, target := range []string{"site.yaml", "site.yaml.bak", "walk.csv", "site-yaml-picture-0123456789ab.png", "notes.txt"} {
		r.write("."+target+".4711.tmp", nil)
	}
	Mount(server.NewRouter(nil), Config{Settings: func() Settings { return r.Settings }, Limits: RouterLimits})
	if left := must(filepath.Glob(filepath.Join(r.dir, "*.tmp"))); len(left) != 1 || !strings.Contains(left[0], "notes") {
		t.Errorf("these are left: %q", left)
	}
}

func TestThePageUsesOnlyThePatternFilesThatTheSiteNames(t *testing.T) {
	r := newRig(t, "hardware: [{name: panel, cost: 1, pattern: panel.msi}]\naps: [{at: [0, 0], hardware: panel}]\n"+
		"zones: [{polygon: [[-1, 60], [1, 60], [1, 62]]}, {polygon: [[-1, -60], [1, -60], [1, -62]]}]\n")
	r.write("panel.msi", []byte("GAIN 14 dBi\nHORIZONTAL 3\n0 0\n90 25\n270 25\n"))
	site := ask[siteBody](r, "GET /web/site", nil)
	request := previewRequest{Document: must(json.Marshal(site.Document)), Floor: "ground", Layer: "signal", Area: [2]model.Point{{X: -5, Y: -65}, {X: 5, Y: 65}}}
	if got := ask[preview](r, "POST /web/preview", request); len(got.Zones) != 2 || got.Zones[0].Coverage != 1 || got.Zones[1].Coverage != 0 {
		t.Errorf("ahead of the panel and behind it: %+v %s", got.Zones, got.Problem)
	}
	site.Document["name"] = "Yard"
	site.Revision = ask[siteBody](r, "PUT /web/site", site).Revision

	site.Document["hardware"] = []any{object{"name": "panel", "cost": 1, "pattern": "private.txt"}}
	r.refused("PUT /web/site", site, http.StatusBadRequest, "pattern file")
	request.Document = must(json.Marshal(site.Document))
	if got := ask[preview](r, "POST /web/preview", request); !strings.Contains(got.Problem, "not through this page") {
		t.Errorf("the preview read another file: %q", got.Problem)
	}
}

func TestASiteThatAliasesMultiplyIsNotWrittenOut(t *testing.T) {
	r := newRig(t, "floors:\n- walls: &all [&w {points: [[0, 0], [1, 1]]}"+strings.Repeat(", *w", 2000)+"]\n"+strings.Repeat("- walls: *all\n", 20))
	if body := ask[siteBody](r, "GET /web/site", nil); body.Document != nil || !strings.Contains(body.Problem, "512 kB") {
		t.Errorf("got %q", body.Problem)
	}
}
