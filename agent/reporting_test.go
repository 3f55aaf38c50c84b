package agent

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report"
)

func latest(a *running) report.Report { return fetch[report.Report](a, "/api/v1/reports/latest") }

func TestItCalibratesOnceLinksArrive(t *testing.T) {
	slow(t)
	source := &air{own: []int{0, 1, 2, 3}, quiet: true}
	a := start(t, withSite(t, Config{Hooks: Hooks{Source: source, Simulated: true}}))
	a.untilLinks(0)
	if r := latest(a); r.Calibrated || len(r.Front) == 0 || len(r.Changes) > 0 {
		t.Errorf("the first report: %+v", r)
	}
	if status, _ := a.ask("GET /api/v1/reports/latest/model", ""); status != http.StatusNotFound {
		t.Errorf("an uncalibrated report's model: %d", status)
	}

	source.set(func() { source.quiet = false })
	a.untilLinks(12)
	r := latest(a)
	if !r.Calibrated || !r.Simulated || r.GeneratedAt == nil || r.Calibration.LeftOutCount > 0 {
		t.Errorf("the second report: %+v", r)
	}
	wantAll(t, strings.Join(r.Changes, "\n"), "now rests on 12 measured links")
	wantAll(t, a.text("/metrics"), "apscout_fit_links 12", `apscout_fit_rmse_db{stage="after"}`, "apscout_coverage_ratio",
		fmt.Sprintf("apscout_recommended_cost %g\n", r.Front[r.Recommended].Cost), "apscout_report_age_seconds")
	if _, err := calibrate.ParseModel("model", []byte(a.text("/api/v1/reports/latest/model"))); err != nil {
		t.Error(err)
	}

	a.client.CloseIdleConnections()
	a.client.Transport = &http.Transport{DisableCompression: true}
	wantAll(t, a.text("/api/v1/reports/latest/html"), "Barn", "</html>")
}

func TestReportsComeOnScheduleAndFewAreKept(t *testing.T) {
	slow(t)
	a := start(t, withSite(t, Config{ReportInterval: 20 * time.Millisecond, KeepReports: 2, Hooks: everyAP()}))
	a.until("five reports", func(s daemon.Status) bool { return s.Report != nil && s.Report.ID >= 5 })
	list := fetch[struct{ Reports []archive.Summary }](a, "/api/v1/reports").Reports
	if status, _ := a.ask("GET /api/v1/reports/1", ""); len(list) != 2 || list[0].ID != list[1].ID+1 || status != http.StatusNotFound {
		t.Errorf("kept %+v; the first gives %d", list, status)
	}
	wantAll(t, strings.Join(list[0].Changes, "\n"), "Nothing of note")
	a.stop()
	if files, _ := os.ReadDir(filepath.Join(a.DataDir, "reports")); len(files) != 5 {
		t.Errorf("want two reports, and one page, model and list of levels: %v", files)
	}
}

// The peer is replaced by one that has heard only the new level, as if a day had passed.
func TestTheNextReportKnowsTheLast(t *testing.T) {
	slow(t)
	peer := start(t, Config{Hooks: everyAP()})
	config := withSite(t, Config{Peers: []string{peer.url}})
	writeFile(t, config.Site, siteText("Barn", 3))
	a := start(t, config)
	a.untilLinks(6)
	a.stop()

	peer = start(t, Config{Hooks: Hooks{Source: &air{own: []int{0, 1, 2, 3}, lossDB: 20}}})
	a.Peers = []string{peer.url}
	writeFile(t, config.Site, siteText("Barn", 4))
	b := start(t, a.Config)
	b.untilLinks(12)
	r := latest(b)
	wantAll(t, strings.Join(r.Changes, "\n"), "by -20 dB", "used 12 links; last time it used 6")
	if !slices.ContainsFunc(r.Calibration.Advice, func(a calibrate.Advice) bool { return a.Kind == calibrate.AdvicePromise && a.AP == "ap3" }) {
		t.Errorf("the new AP is not compared with its promise: %+v", r.Calibration.Advice)
	}
}

func TestAMissingPeerIsNamedAndAskedAgain(t *testing.T) {
	slow(t)
	peer := func(n int) *running {
		return start(t, Config{Token: testToken, RequireToken: true, Hooks: Hooks{Source: &air{own: []int{n}}}})
	}
	present, late := peer(1), peer(2)
	var up atomic.Bool
	gate := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !up.Load() {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		_, body := late.ask("GET "+r.URL.Path, testToken)
		fmt.Fprint(w, body)
	}))
	defer gate.Close()

	a := start(t, withSite(t, Config{Token: testToken, Peers: []string{present.url, gate.URL}, Hooks: Hooks{Source: &air{own: []int{0}}}}))
	a.untilLinks(6)
	wantAll(t, strings.Join(latest(a).Notes, "\n"), "The measurements of "+gate.URL+" are missing")
	wantAll(t, a.text("/api/v1/reports/latest/html"), gate.URL)
	wantAll(t, a.text("/metrics"), "apscout_report_missing_peers 1")
	up.Store(true)
	a.untilLinks(9)
	wantAll(t, a.text("/metrics"), "apscout_report_missing_peers 0")
	a.stop()
}

func TestWebhook(t *testing.T) {
	slow(t)
	type post struct {
		Text  string
		Front []any
	}
	posts := make(chan post, 100)
	var tries atomic.Int32
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var p post
		switch n := tries.Add(1); {
		case n == 1:
			w.WriteHeader(http.StatusServiceUnavailable)
		case n == 2 && json.NewDecoder(r.Body).Decode(&p) == nil:
			posts <- p
		default:
			w.WriteHeader(http.StatusForbidden)
		}
	}))
	defer hook.Close()

	config := withSite(t, Config{Webhook: hook.URL + "/secret-path", ReportInterval: time.Second, Hooks: everyAP()})
	writeFile(t, config.Site, siteText(`"<!channel>"`, 4))
	a := start(t, config)
	if p := <-posts; len(p.Front) == 0 || !strings.HasPrefix(p.Text, "apscout, &lt;!channel&gt;: ") || !strings.Contains(p.Text, "simulated") {
		t.Errorf("got %+v", p)
	}
	s := a.until("the refusal", func(s daemon.Status) bool { return strings.Contains(s.Problems[daemon.PartWebhook], "403") })
	if strings.Contains(s.Problems[daemon.PartWebhook]+a.log.String(), "secret-path") {
		t.Errorf("the address leaks: %s", a.log)
	}
}

func TestEditsToTheSiteFile(t *testing.T) {
	slow(t)
	a := start(t, withSite(t, Config{Hooks: everyAP()}))
	a.untilLinks(12)
	writeFile(t, a.Site, "name: Shed\nzonez: []\n")
	a.nextReport()
	if r := latest(a); r.SiteName != "Barn" || !strings.Contains(strings.Join(r.Notes, "\n"), "site.yaml: line 2") {
		t.Errorf("after a bad edit: %q, %q", r.SiteName, r.Notes)
	}
	writeFile(t, a.Site, siteText("Shed", 3))
	a.nextReport()
	if s := a.untilLinks(6); s.Report.Site != "Shed" || len(s.Problems) > 0 {
		t.Errorf("after a good edit: %+v", s)
	}
}

func TestAReportCarriesTheDoubtsAboutItsFiles(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "back.msi"), "GAIN 9 dBi\nHORIZONTAL\n0 25\n90 9\n180 0\n270 9\n")
	a := start(t, Config{
		Site: writeFile(t, filepath.Join(dir, "site.yaml"), "hardware: [{name: panel, for_sale: false, pattern: back.msi}]\n"+
			"aps: [{name: a, at: [2, 2], hardware: panel}]\nzones: [{polygon: [[0, 0], [6, 0], [6, 4], [0, 4]]}]\n"),
		Surveys: []string{writeFile(t, filepath.Join(dir, "walk.csv"), "ap,x,y,rssi\na,1,1,-45\na,4,3,-1\na,5,3,-1\n")},
		Hooks:   everyAP(),
	})
	a.until("a report", func(s daemon.Status) bool { return s.Report != nil })
	wantAll(t, strings.Join(latest(a).Checks, "\n"), "strongest behind the antenna", "In walk.csv, 2 of 3 levels were left out")
}

func TestAFailedPlanIsExplainedAndCollectionGoesOn(t *testing.T) {
	a := start(t, Config{Site: writeFile(t, filepath.Join(t.TempDir(), "site.yaml"), "name: Empty\n"), Hooks: everyAP()})
	a.until("the failure, and links", func(s daemon.Status) bool { return s.Problems[daemon.PartReport] != "" && s.Store.Links > 0 })
	_, body := a.ask("GET /api/v1/reports/latest", "")
	wantAll(t, body, "nothing to plan")
}

func TestADamagedReportIsDropped(t *testing.T) {
	slow(t)
	a := start(t, withSite(t, Config{Hooks: everyAP()}))
	first := a.untilLinks(12).Report.ID
	a.nextReport()
	a.stop()
	for _, part := range []string{"report.json.gz", "model.json.gz", "levels.json.gz"} {
		if err := os.Truncate(filepath.Join(a.DataDir, "reports", fmt.Sprintf("%06d-%s", first+1, part)), 40); err != nil {
			t.Fatal(err)
		}
	}
	b := start(t, a.Config)
	b.until("a new report", func(s daemon.Status) bool { return s.Report.ID == first+2 })
	if list := fetch[struct{ Reports []archive.Summary }](b, "/api/v1/reports").Reports; list[1].ID != first {
		t.Errorf("got %+v", list)
	}
}
