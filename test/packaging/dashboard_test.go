// Package packaging_test checks the Grafana and Prometheus files against a real Prometheus.
// The shell scripts beside it check the packages.
package packaging_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/apscout/apscout/agent"
	"github.com/apscout/apscout/collector"
)

const site = `
aps:
  - {name: a, at: [0, 5], radios: [{bssids: ["02:00:00:00:00:00"]}]}
  - {name: b, at: [12, 5], radios: [{bssids: ["02:00:00:00:01:00"]}]}
zones: [{polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]
candidates: [{at: [18, 5]}]`

// busyAP is a simulated radio with one client and one neighbour.
type busyAP struct{ started time.Time }

func (b busyAP) Read(context.Context) (collector.Reading, error) {
	up := time.Since(b.started)
	bytes := uint64(up.Milliseconds())
	return collector.Reading{Interfaces: []collector.Interface{{
		Name: "wlan0", Radio: "phy0", Mode: collector.ModeAP, MAC: "02:00:00:00:00:00",
		FrequencyMHz: new(5180), TxPowerDBm: new(17.0), NoiseDBm: new(-92.0), Airtime: &collector.Airtime{Active: up, Busy: up / 4},
		Stations:  []collector.Station{{MAC: "02:00:00:00:09:00", SignalDBm: new(-61.0), RxBytes: &bytes, TxBytes: &bytes}},
		Neighbors: []collector.Neighbor{{BSSID: "02:00:00:00:01:00", SSID: "b", FrequencyMHz: 5180, SignalDBm: new(-55.0)}},
	}}}, nil
}
func (busyAP) Scan(context.Context, string, int) error { return nil }
func (busyAP) Close() error                            { return nil }

func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAlertRules(t *testing.T) {
	need(t, "promtool")
	if out, err := exec.Command("promtool", "test", "rules", "alerts_test.yml").CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func startAgent(t *testing.T, dir string) string {
	path := filepath.Join(dir, "site.yaml")
	if err := os.WriteFile(path, []byte(site), 0o600); err != nil {
		t.Fatal(err)
	}
	ready, stopped := make(chan net.Addr, 1), make(chan error, 1)
	go func() {
		stopped <- agent.Run(t.Context(), agent.Config{
			Listen: "127.0.0.1:0", DataDir: dir, RAMDir: dir, Site: path, Interval: 50 * time.Millisecond, Scan: "off",
			Hooks: agent.Hooks{Version: "test", Source: busyAP{time.Now()}, Simulated: true, Log: slog.New(slog.DiscardHandler), Ready: func(a net.Addr) { ready <- a }},
		})
	}()
	select {
	case address := <-ready:
		t.Cleanup(func() {
			if err := <-stopped; err != nil {
				t.Error(err)
			}
		})
		return address.String()
	case err := <-stopped:
		t.Fatal(err)
		return ""
	}
}

// startPrometheus runs the shipped configuration, with our agent as its only target.
func startPrometheus(t *testing.T, dir, target string) string {
	config := string(must(os.ReadFile("../../packaging/prometheus/prometheus.yml")))
	config = regexp.MustCompile(`targets: .*`).ReplaceAllString(config, fmt.Sprintf("targets: [%q]", target))
	config = strings.NewReplacer("30s", "500ms", "alerts.yml", must(filepath.Abs("../../packaging/prometheus/alerts.yml"))).Replace(config)
	path := filepath.Join(dir, "prometheus.yml")
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	address := listener.Addr().String()
	listener.Close()
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	server := exec.CommandContext(t.Context(), "prometheus", "--config.file="+path, "--storage.tsdb.path="+filepath.Join(dir, "tsdb"), "--web.listen-address="+address)
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	return address
}

func seriesOf(prometheus, query string) (int, error) {
	response, err := http.Get("http://" + prometheus + "/api/v1/query?query=" + url.QueryEscape(query))
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	var reply struct {
		Error string
		Data  struct{ Result []any }
	}
	if err := json.NewDecoder(response.Body).Decode(&reply); err != nil || reply.Error != "" {
		return 0, fmt.Errorf("%s: %s", response.Status, reply.Error)
	}
	return len(reply.Data.Result), nil
}

func TestEveryDashboardQueryAndAlertMetricHasData(t *testing.T) {
	need(t, "prometheus")
	dashboard := must(os.ReadFile("../../packaging/grafana/apscout.json"))
	var parsed struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	if err := json.Unmarshal(dashboard, &parsed); err != nil || len(parsed.Panels) < 10 {
		t.Fatalf("%d panels, %v", len(parsed.Panels), err)
	}
	rules := must(os.ReadFile("../../packaging/prometheus/alerts.yml"))
	queries := regexp.MustCompile(`apscout_\w+|up\{.*?\}`).FindAllString(string(rules)+string(dashboard), -1)
	for _, panel := range parsed.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, strings.NewReplacer("$instance", ".*", "$__rate_interval", "1m").Replace(target.Expr))
		}
	}

	dir := t.TempDir()
	prometheus := startPrometheus(t, dir, startAgent(t, dir))
	deadline := time.Now().Add(time.Minute)
	for _, query := range queries {
		n, err := seriesOf(prometheus, query)
		for ; n == 0 && time.Now().Before(deadline); n, err = seriesOf(prometheus, query) {
			time.Sleep(250 * time.Millisecond)
		}
		if n == 0 {
			t.Errorf("%s gives nothing (%v)", query, err)
		}
	}
}
