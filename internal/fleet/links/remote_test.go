package links

import (
	"bytes"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/apscout/apscout/model"
)

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func agentWith(token string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		if r.URL.Path != Path || r.Header.Get("Authorization") != "Bearer "+token && password != token {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		_ = json.NewEncoder(w).Encode(Set{Links: []Link{{Transmitter: "02:00:00:00:00:0b", Receiver: "02:00:00:00:00:0a", FrequencyMHz: 5180, RSSIdBm: -60}}})
	}
}

func says(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, text) }
}

func withUser(address, user string) string { return strings.Replace(address, "//", "//"+user+"@", 1) }

func TestEachMissingPeerIsNamed(t *testing.T) {
	gone := httptest.NewServer(nil)
	defer gone.Close()
	var followed atomic.Bool
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { followed.Store(true) })
	bad := map[string]string{
		gone.URL:                         "connect",
		serve(t, agentWith("other")):     "the token is missing or wrong",
		serve(t, says("<html>")):         "not an apscout agent",
		serve(t, says("{}")):             "not an apscout agent",
		serve(t, says(`{"version": 2}`)): "version 2",
		serve(t, says(strings.Repeat(" ", maxPeerBytes+1))):                                                         "over the limit of 2 MB",
		serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, elsewhere, http.StatusFound) }): "302",
	}
	own := serve(t, agentWith("own-secret"))
	remote := Remote{PeerToken: "shared", Peers: []string{serve(t, agentWith("shared")) + Path, withUser(own, "own-secret"), withUser(own, "me:own-secret")}}
	for address := range bad {
		remote.Peers = append(remote.Peers, withUser(address, "own-secret"))
	}
	_ = gone.Listener.Close()

	sets, failures, err := remote.Gather(t.Context(), nil)
	if err != nil || len(sets) != 3 || len(failures) != len(bad) || followed.Load() {
		t.Fatalf("%d sets, failures %v, followed a redirect: %v, %v", len(sets), failures, followed.Load(), err)
	}
	notes := strings.Join(Notes(failures), "\n")
	for _, f := range failures {
		if !strings.Contains(f.Err.Error(), bad[f.Source]) || !strings.Contains(notes, f.Source) {
			t.Errorf("%v: want %q, and a note", f, bad[f.Source])
		}
	}
	if strings.Contains(notes+sets[1].Source, "own-secret") {
		t.Errorf("a token shows in %q", notes)
	}
}

func TestAPeerThatStallsMeetsItsDeadline(t *testing.T) {
	silent := serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	halting := serve(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, `{"links": [`)
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	_, failures, _ := Remote{Peers: []string{silent, halting}, Timeout: 100 * time.Millisecond}.Gather(t.Context(), nil)
	if got, want := Notes(failures), "The measurements of "+silent+", "+halting+" are missing: it did not answer within 100ms."; len(got) != 1 || got[0] != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPeerWithTLSMustBeTrusted(t *testing.T) {
	server := httptest.NewTLSServer(agentWith("shared"))
	defer server.Close()
	remote := Remote{Peers: []string{server.URL}, PeerToken: "shared"}
	if _, failures, _ := remote.Gather(t.Context(), nil); len(failures) != 1 || !strings.Contains(failures[0].Error(), "certificate") {
		t.Errorf("untrusted: %v", failures)
	}
	remote.CAFile = filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(remote.CAFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	if sets, failures, err := remote.Gather(t.Context(), nil); len(sets) != 1 {
		t.Errorf("trusted: %v, %v", failures, err)
	}
}

func TestParsePeer(t *testing.T) {
	for address, want := range map[string]string{
		"hall": "http://hall:9841", "hall:80": "http://hall:80", "::1": "http://[::1]:9841", "[::1]": "http://[::1]:9841",
		"HTTPS://hall/apscout/": "https://hall/apscout", "http://hall:9841/api/v1/links": "http://hall:9841",
		"": "", "ftp://hall": "", "hall:99999": "", "http://secret@": "",
	} {
		got := ""
		u, err := ParsePeer(address)
		if err == nil {
			got = u.String()
		}
		if got != want || err != nil && strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %q, %v; want %q", address, got, err, want)
		}
	}
}

func TestPrometheusGetsItsCredentialsAndIsQuoted(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusUnprocessableEntity)
		_ = json.NewEncoder(w).Encode(map[string]string{"error": strings.Join([]string{
			r.URL.Path, r.Header.Get("Authorization"), r.Header.Get("X-Scope-OrgID"), r.FormValue("query"), "\x1b[2J",
		}, " ")})
	})
	remote := Remote{PeerToken: "not-this", Prometheus: Prometheus{URL: address + "/prometheus", Token: "t", Tenant: "farm", Selector: `site="a"`}}
	_, failures, _ := remote.Gather(t.Context(), &model.Site{})
	want := `/prometheus/api/v1/query Bearer t farm last_over_time(apscout_interface_info{site=\"a\"}[24h]) \x1b[2J`
	if len(failures) != 1 || !strings.Contains(failures[0].Error(), want) {
		t.Errorf("got %v, want %s", failures, want)
	}
}

const runningAP = `{"interface": "wlan0", "mac": "02:00:00:00:00:0a", "mode": "ap"}`

// result writes a reply's data, with one value for each set of labels.
func result(value int, labels ...string) string {
	var samples []string
	for _, metric := range labels {
		samples = append(samples, fmt.Sprintf(`{"metric": %s, "value": [1, "%d"]}`, metric, value))
	}
	return `"data": {"resultType": "vector", "result": [` + strings.Join(samples, ",") + "]}"
}

// prometheusWith has one AP, whose mesh point is gone. It answers each query that starts as a key does with that key's fields.
func prometheusWith(t *testing.T, replies map[string]string) Remote {
	replies["last_over_time(apscout_interface_info"] = result(1, runningAP, `{"interface": "wlan1", "mac": "02:00:00:00:00:0d", "mode": "mesh"}`)
	replies[`{__name__=~"`+NameMetric] = result(1, runningAP)
	return Remote{Prometheus: Prometheus{URL: serve(t, func(w http.ResponseWriter, r *http.Request) {
		more := ""
		for start, fields := range replies {
			if strings.HasPrefix(r.FormValue("query"), start) {
				more = ", " + fields
			}
		}
		_, _ = io.WriteString(w, `{"status": "success", "data": {"resultType": "vector"}`+more+"}")
	})}}
}

func TestAnIncompleteReplyIsUsedWithANote(t *testing.T) {
	for fields, want := range map[string]string{
		`"warnings": ["store 2 is down\u001b"]`: `may be incomplete: it warned "store 2 is down\x1b".`,
		`"isPartial": true`:                     "may be incomplete: it said that its reply was partial.",
		`"status": "error"`:                     "may be incomplete: a query failed, as its reply is not",
		`"isPartial": false, "infos": ["hint"]`: "",
	} {
		sets, failures, err := prometheusWith(t, map[string]string{"last_over_time(apscout_station_": fields}).Gather(t.Context(), nil)
		notes := strings.Join(Notes(failures), "\n")
		if err != nil || len(sets) != 1 || !strings.Contains(notes, want) || (notes == "") != (want == "") {
			t.Errorf("%s: %d sets, notes %q, %v", fields, len(sets), notes, err)
		}
	}
}

func TestAnInterfaceThatIsGoneIsOnlyRemembered(t *testing.T) {
	sets, _, _ := prometheusWith(t, map[string]string{}).Gather(t.Context(), nil)
	if len(sets) != 1 || sets[0].Radios[0].Mode != ModeAP || sets[0].Radios[1].Mode != "" {
		t.Errorf("got %+v", sets)
	}
}

func TestAFixedStationsReportComesThroughPrometheus(t *testing.T) {
	const labels = `{"interface": "wlan0", "mac": "02:00:00:00:00:0c", "bssid": "02:00:00:00:00:0b", "frequency_mhz": "5200"}`
	remote := prometheusWith(t, map[string]string{ReportMetric: result(-72, labels)})
	sets, _, _ := remote.Gather(t.Context(), nil)
	want := Link{Transmitter: "02:00:00:00:00:0b", Receiver: "02:00:00:00:00:0c", Interface: "wlan0", Kind: KindReport, FrequencyMHz: 5200, RSSIdBm: -72, Count: 1}
	if len(sets) != 1 || !reflect.DeepEqual(sets[0].Links, []Link{want}) {
		t.Errorf("got %+v", sets)
	}
}

func TestCheckSelector(t *testing.T) {
	for selector, ok := range map[string]bool{
		``: true, `job="apscout"`: true, `a="b", c=~"d\"|e"`: true, `job=apscout`: false, `a="b"} or up{`: false, "a=\"b\"\n#": false,
	} {
		if err := CheckSelector(selector); (err == nil) != ok {
			t.Errorf("%q: %v", selector, err)
		}
	}
}

func FuzzParsePeer(f *testing.F) {
	for _, seed := range []string{"hall", "::1", "hall:99", "https://secret@hall/api/v1/links/"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, address string) {
		u, err := ParsePeer(address)
		if err == nil && (u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" || strings.Contains(Origin(u), "@")) {
			t.Fatalf("%q is taken for %s", address, u)
		}
	})
}

func FuzzReadVector(f *testing.F) {
	f.Add([]byte(`{"status":"success","data":{"resultType":"vector","result":[{"metric":{"a":"b"},"value":[1,"-60"]}]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		samples, _, _ := readVector(bytes.NewReader(data))
		for _, s := range samples {
			if math.IsNaN(s.value) || math.IsInf(s.value, 0) {
				t.Fatalf("got %+v", s)
			}
		}
	})
}
