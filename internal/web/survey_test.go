package web

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apscout/apscout/internal/fleet/hostapd"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/locate"
)

func TestAWalk(t *testing.T) {
	r := newRig(t, room)
	var heard atomic.Pointer[locate.Sighting]
	peer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(locate.Reply{Sighting: heard.Load()})
	}))
	defer peer.Close()
	r.Remote.Peers = []string{peer.URL}

	const add = "POST /web/walk/points"
	point := func(kind string, x int) object {
		return object{"kind": kind, "floor": "ground", "at": []int{x, 1}, "device": "p", "ap": "hall", "band": "5", "rssi_dbm": -70}
	}
	if got := ask[walkBody](r, add, point("measured", 1)); !strings.Contains(got.Problem, "None of your agents hears") || got.Rows != 0 {
		t.Errorf("unheard: got %+v", got)
	}
	sighting := locate.Sighting{Agent: "shed", BSSID: "02:00:00:00:00:09", FrequencyMHz: 2412, RSSIdBm: -55, Count: 5}
	heard.Store(new(sighting))
	r.refused(add, point("measured", 1), http.StatusBadRequest, "not on the saved map")
	sighting.Addresses = []string{"02:00:00:00:00:01"}
	heard.Store(new(sighting))
	for x, kind := range []string{"measured", "typed", "silent"} {
		ask[walkBody](r, add, point(kind, x))
	}
	resent := ask[walkBody](r, add, point("silent", 2))
	want := `ap,floor,x_m,y_m,height_m,device,band,frequency_mhz,rssi_dbm,tx_power_dbm,spread_db,samples
hall,ground,0,1,1,p,2.4,2412,-55,14,0,5
hall,ground,1,1,1,p,5,,-70,,,
hall,ground,2,1,1,p,5,,none,,,
`
	if diff := cmp.Diff(want, r.read("walk.csv")); diff != "" || len(resent.Next) == 0 {
		t.Error(diff, resent.Next)
	}

	removal := object{"revision": resent.Revision, "first": 1, "rows": 1}
	ask[walkBody](r, "POST /web/walk/remove", removal)
	r.refused("POST /web/walk/remove", removal, http.StatusConflict, "someone else")
	if strings.Contains(r.read("walk.csv"), "-70") {
		t.Error("the point is still there")
	}
}

func TestOneTapStoresEveryAPThatThePhoneReports(t *testing.T) {
	const hall, guests, shed = "02:00:00:00:00:01", "02:00:00:00:00:02", "02:00:00:00:00:03"
	r := newRig(t, strings.Replace(room, "aps: [", `aps: [{name: shed, at: [18, 5], radios: [{frequency_mhz: 5180, bssids: ["`+shed+`"]}]}, `, 1))
	replies := map[string]any{
		locate.Path: locate.Reply{Sighting: &locate.Sighting{BSSID: hall, FrequencyMHz: 2412, RSSIdBm: -55, Count: 5}},
		links.Path: links.Set{Links: []links.Link{}, Radios: []links.Radio{
			{Address: hall, Mode: links.ModeAP, FrequencyMHz: new(2412), TxPowerDBm: new(17.0)}, {Address: guests},
		}},
	}
	peer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if replies[r.URL.Path] == nil {
			http.NotFound(w, r)
		} else {
			_ = json.NewEncoder(w).Encode(replies[r.URL.Path])
		}
	}))
	defer peer.Close()
	r.Remote.Peers = []string{peer.URL}
	tap := func(x int) walkBody {
		return ask[walkBody](r, "POST /web/walk/points", object{"kind": "measured", "floor": "ground", "at": []int{x, 1}, "device": "p"})
	}
	level := func(bssid string, mhz int, dBm float64) hostapd.Level {
		return hostapd.Level{BSSID: bssid, FrequencyMHz: mhz, RSSIdBm: dBm}
	}

	if got := tap(1); !strings.Contains(got.Unreported, "too old") {
		t.Errorf("from a released agent: %+v", got)
	}
	replies[locate.ReportPath] = locate.Report{Levels: []hostapd.Level{
		level(guests, 2412, -51), level(hall, 2412, -50), level("02:00:00:00:00:99", 2412, -40), level(shed, 5180, -70),
	}}
	if got := tap(2); got.Unreported != "" || got.Points[1].APs != 2 {
		t.Errorf("got %+v", got)
	}
	replies[locate.ReportPath] = locate.Report{Levels: []hostapd.Level{level(hall, 2412, 20), level(shed, 5180, -60)}}
	tap(3)
	want := `ap,floor,x_m,y_m,height_m,device,band,frequency_mhz,rssi_dbm,tx_power_dbm,spread_db,samples
02:00:00:00:00:01,ground,1,1,1,p,2.4,2412,-55,14,0,5
02:00:00:00:00:01,ground,2,1,1,p-11k,2.4,2412,-50,17,,
02:00:00:00:00:03,ground,2,1,1,p-11k,5,5180,-70,,,
02:00:00:00:00:03,ground,3,1,1,p-11k,5,5180,-60,,,
02:00:00:00:00:01,ground,3,1,1,p,2.4,2412,-55,14,0,5
`
	if diff := cmp.Diff(want, r.read("walk.csv")); diff != "" {
		t.Error(diff)
	}
}

func TestLoadingASurvey(t *testing.T) {
	r := newRig(t, room)
	const load = "POST /web/walk/file?name=mine.csv"
	for _, want := range []int{1, 0} {
		if got := ask[walkBody](r, load, []byte("\ufeffAP;X_m;Y_m;RSSI_dBm\r\nhall;1,5;2;-60\r\n")); got.Added != want || got.Points[0].At.X != 1.5 {
			t.Errorf("got %+v, want %d added", got, want)
		}
	}
	r.refused(load, []byte("ap,x_m,y_m,rssi_dbm\nhall,1,2,loud\n"), http.StatusBadRequest, "mine.csv: line 2")

	if got := ask[walkBody](r, load, []byte("ap,x,y,rssi,room\nhall,1,2,-1,a\nhall,2,2,-1,b\n")); got.Added != 0 || len(got.Checks) != 1 || len(got.Notes) != 1 {
		t.Errorf("placeholders and a spare column gave %+v", got)
	}

	site := ask[siteBody](r, "GET /web/site", nil)
	site.Document["floors"] = []any{object{"name": "lobby"}}
	ask[siteBody](r, "PUT /web/site", site)
	if got := ask[walkBody](r, "GET /web/walk", nil); len(got.Points) != 1 || got.Points[0].Floor != "lobby" {
		t.Errorf("after the floor was renamed: %+v", got)
	}
}
