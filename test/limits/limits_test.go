// Package limits holds that what is refused is counted and not built. It counts bytes
// allocated, which no timing sways. bench.py measures the real program's memory.
package limits

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/formats/survey"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
)

const mb = 1 << 20

func fill(bytes int, head, item, tail string) []byte {
	return []byte(head + strings.Repeat(item, bytes/len(item)) + tail)
}

func readSite(text []byte) error {
	_, err := model.ParseSite("site.yaml", text)
	return err
}

func readSurvey(text []byte) error {
	site, _ := model.ParseSite("site.yaml", []byte("aps: [{name: a, at: [0, 0]}]"))
	_, err := survey.Read("survey.csv", text, site)
	return err
}

func readModel(text []byte) error {
	_, err := calibrate.ParseModel("model.json", text)
	return err
}

func askPeer(reply []byte) error {
	return ask(reply, func(url string) links.Remote { return links.Remote{Peers: []string{url}} })
}

func askPrometheus(reply []byte) error {
	return ask(reply, func(url string) links.Remote { return links.Remote{Prometheus: links.Prometheus{URL: url}} })
}

func ask(reply []byte, remoteAt func(url string) links.Remote) error {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(reply) }))
	defer server.Close()
	_, failures, err := remoteAt(server.URL).Gather(context.Background(), nil)
	if len(failures) > 0 {
		return failures[0]
	}
	return err
}

func TestARefusalBuildsLittle(t *testing.T) {
	const header = "ap,x_m,y_m,rssi_dbm\n"
	readTraffic := func(text []byte) error {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "traffic.csv"), text, 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := pipeline.ParseSite(filepath.Join(dir, "site.yaml"), []byte("floors: [{traffic: traffic.csv}]"))
		return err
	}
	for _, test := range []struct {
		name   string
		read   func([]byte) error
		text   []byte
		mostMB uint64
		cause  string
	}{
		{"too many values", readSite, fill(4*mb, "floors: [{walls: [{points: [", "[0,0],", "]}]}]"), 6, "more than 2000000 values"},
		{"too long a wall", readSite, fill(mb, "floors: [{walls: [{points: [", "[0,0],", "]}]}]"), 12, "limit is 20000"},
		{"too many corners", readSite, fill(mb, `{"zones": [{"polygon": [`, "[0,0],", "[0,0]]}]}"), 12, "limit is 5000"},
		{"a list that is wrong from the start", readSite, fill(mb, "aps: [", "{},", "]"), 9, `"at" is missing`},
		{"a bracket left open", readSite, fill(mb, "aps:\n", "- {at: [0, 0]}\n", "- {at: [0, 0}\n"), 3, "closing bracket"},
		{"deep nesting", readSite, fill(mb, "name: ", "[", ""), 3, "too deeply"},
		{"too many rows", readSurvey, fill(10_000_010, header, "a,1,2,-60\n", ""), 20, "limit of 1000000 rows"},
		{"one long row", readSurvey, fill(8*mb, header+"a", ",", "x"), 24, "row is over the limit"},
		{"a quotation mark left open", readSurvey, fill(8*mb, header+`"`, "a,1,2,-60\n", ""), 6, "line 2: a quotation mark"},
		{"too much traffic", readTraffic, fill(3_000_006, "x_m,y_m,mbps\n", "1,2,3\n", ""), 15, "limit of 500000 rows"},
		{"a model of empty nodes", readModel, fill(mb, `{"format":"apscout-model","version":1,"fit":{"nodes":[`, "{},", "{}]}}"), 3, "too many values"},
		{"a peer's empty links", askPeer, fill(2*mb-20, `{"links":[`, "{},", "{}]}"), 8, "more radios or links"},
		{"one endless series", askPrometheus, fill(8*mb, `{"data":{"result":[{"metric":{`, `"a":"",`, `"":""}}]}}`), 3, "not that of Prometheus"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := test.read(test.text)
		runtime.ReadMemStats(&after)
		if allocatedMB := (after.TotalAlloc - before.TotalAlloc) / mb; err == nil || !strings.Contains(err.Error(), test.cause) || allocatedMB > test.mostMB {
			t.Errorf("%s: %d MB were allocated, and the error is %v", test.name, allocatedMB, err)
		}
	}
}

func TestAFaultAfterManyGoodItemsIsStillFound(t *testing.T) {
	aps := string(fill(400_000, "aps:\n", "- {at: [0, 0]}\n", ""))
	if site, err := model.ParseSite("site.yaml", []byte(aps)); err != nil || len(site.APs) != strings.Count(aps, "at") {
		t.Errorf("a long list gives %v", err)
	}
	if err := readSite([]byte(aps + "- {name: AP 7, at: [0, 0]}")); err == nil || !strings.Contains(err.Error(), "already used on line 8") {
		t.Errorf("got %v", err)
	}
}
