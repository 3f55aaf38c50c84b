package metrics

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/poll"
	"github.com/apscout/apscout/agent/internal/scan"
	"github.com/apscout/apscout/agent/internal/store"
	"github.com/apscout/apscout/collector"
	"github.com/apscout/apscout/internal/fleet/links"
)

type state struct {
	snapshot poll.Snapshot
	options  Options
	agent    Agent
}

func (s *state) handler() http.Handler {
	return Handler(func() Agent {
		agent := s.agent
		agent.Radios, agent.Options = s.snapshot, s.options
		agent.Scans = []scan.Status{{Interface: "wlan0", Done: 7, Busy: 2, LastSuccess: new(time.Now())}}
		return agent
	})
}

func scrape(t testing.TB, handler http.Handler) string {
	t.Helper()
	reply := httptest.NewRecorder()
	handler.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if reply.Code != http.StatusOK {
		t.Fatalf("status %d: %s", reply.Code, reply.Body)
	}
	return reply.Body.String()
}

func station(mac string) collector.Station {
	return collector.Station{
		MAC: mac, SignalDBm: new(-61.0), AckSignalDBm: new(-63.0), Inactive: new(70 * time.Millisecond), Connected: new(time.Hour),
		RxBitsPerSecond: new(uint64(2401.9e6)), TxBitsPerSecond: new(uint64(144e6)), ExpectedBitsPerSecond: new(uint64(90e6)),
		RxBytes: new(uint64(3e9)), TxBytes: new(uint64(2)), RxPackets: new(uint64(3)), TxPackets: new(uint64(4)),
		TxRetries: new(uint64(5)), TxFailed: new(uint64(6)), BeaconLoss: new(uint64(7)),
	}
}

// full has a value for every metric.
func full() *state {
	now := time.Now()
	return &state{
		snapshot: poll.Snapshot{Time: now, Polls: 9, Rejected: 3, BusyShare: map[string]float64{"wlan0": 0.25}, Reading: collector.Reading{
			Interfaces: []collector.Interface{{
				Name: "wlan0", Radio: "phy0", Driver: "mt7915e", Mode: collector.ModeAP, MAC: "02:00:00:00:00:0a", SSID: "home", Country: "DE",
				FrequencyMHz: new(5180), WidthMHz: new(80), TxPowerDBm: new(23.0), NoiseDBm: new(-92.0),
				Stations:  []collector.Station{station("02:00:00:00:00:0c")},
				Neighbors: []collector.Neighbor{{BSSID: "02:00:00:00:00:0d", SSID: "next door", FrequencyMHz: 5200, SignalDBm: new(-70.5)}},
				Problems:  []collector.Problem{{Part: collector.PartSurvey, Rejected: 1}, {Part: collector.PartSurvey, Rejected: 1}},
			}, {
				Name: "wlan1", Radio: "phy1", Mode: collector.ModeClient, MAC: "02:00:00:00:00:0b", SSID: "uplink", FrequencyMHz: new(2412),
				Stations: []collector.Station{{MAC: "02:00:00:00:00:0e", Peer: true}},
			}},
		}},
		agent: Agent{
			Version: "1.2.3", Errors: map[string]uint64{"store": 2},
			Store: store.Stats{Links: 4, SizeBytes: 32768, SnapshotAge: new(time.Minute)},
			Memory: links.Set{
				Radios: []links.Radio{{Interface: "wlan0", BeaconingSeconds: new(9000.0), Listened: []links.Listen{{FrequencyMHz: 5200, WithinSeconds: 1500}}}},
				Links:  []links.Link{{Interface: "wlan0", Receiver: "02:00:00:00:00:1c", Transmitter: "02:00:00:00:00:0d", FrequencyMHz: 5200, RSSIdBm: -72}},
			},
			Report: &archive.Summary{
				Fit: archive.Fit{RMSEBeforeDB: new(11.0), RMSEAfterDB: new(2.0), RMSEHeldOutDB: new(3.5)}, Coverage: 0.62, RecommendedCost: 210,
			},
		},
	}
}

func wantLines(t *testing.T, page string, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if !strings.Contains(page, "\n"+line+"\n") {
			t.Errorf("no line %s", line)
		}
	}
}

func wantNone(t *testing.T, page string, prefixes ...string) {
	t.Helper()
	for _, prefix := range prefixes {
		if strings.Contains(page, "\n"+prefix) {
			t.Errorf("a line starts with %s", prefix)
		}
	}
}

func TestValues(t *testing.T) {
	page := scrape(t, full().handler())
	wantLines(t, page,
		`apscout_station_signal_dbm{interface="wlan0",mac="02:00:00:00:00:0c"} -61`,
		`apscout_station_snr_db{interface="wlan0",mac="02:00:00:00:00:0c"} 31`,
		`apscout_station_receive_bytes_total{interface="wlan0",mac="02:00:00:00:00:0c"} 3e+09`,
		`apscout_station_transmit_rate_bytes_per_second{interface="wlan0",mac="02:00:00:00:00:0c"} 1.8e+07`,
		`apscout_neighbor_signal_dbm{bssid="02:00:00:00:00:0d",interface="wlan0"} -70.5`,
		`apscout_neighbor_frequency_hertz{bssid="02:00:00:00:00:0d",interface="wlan0"} 5.2e+09`,
		`apscout_noise_dbm{interface="wlan0"} -92`,
		`apscout_channel_listen_seconds{frequency_mhz="5200",interface="wlan0"} 1500`,
		`apscout_station_beacon_signal_dbm{bssid="02:00:00:00:00:0d",frequency_mhz="5200",interface="wlan0",mac="02:00:00:00:00:1c"} -72`,
		`apscout_tx_power_dbm{interface="wlan0"} 23`,
		`apscout_channel_busy_ratio{interface="wlan0"} 0.25`,
		`apscout_interface_problem{interface="wlan0",part="survey"} 1`,
		`apscout_scans_total{interface="wlan0",result="busy"} 2`,
		`apscout_rejected_values_total 3`,
		`apscout_errors_total{part="store"} 2`,
		`apscout_fit_rmse_db{stage="held_out"} 3.5`,
		`apscout_coverage_ratio 0.62`,
		`apscout_recommended_cost 210`,
		`apscout_radios_up 1`,
	)
	wantNone(t, page, "node_", "wifi_")
}

func TestUnknownValuesHaveNoSeries(t *testing.T) {
	s := full()
	s.agent.Report.Fit.RMSEHeldOutDB = nil
	s.snapshot.Interfaces[0].NoiseDBm = nil
	s.snapshot.Interfaces[1].Problems = []collector.Problem{{Part: collector.PartStations}}
	page := scrape(t, s.handler())
	wantLines(t, page, `apscout_station_info{interface="wlan1",mac="02:00:00:00:00:0e",role="peer"} 1`)
	wantNone(t, page, "apscout_noise_dbm", "apscout_station_snr_db", `apscout_station_signal_dbm{interface="wlan1"`,
		`apscout_tx_power_dbm{interface="wlan1"`, `apscout_stations{interface="wlan1"`, `apscout_fit_rmse_db{stage="held_out"`)
}

func TestWithNoRadioAndNothingElse(t *testing.T) {
	page := scrape(t, Handler(func() Agent { return Agent{} }))
	wantLines(t, page, "apscout_radios_up 0")
	wantNone(t, page, "apscout_poll_age_seconds", "apscout_report")
}

func TestProcessMetrics(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("they are read from Linux")
	}
	page, now := scrape(t, full().handler()), float64(time.Now().Unix())
	for name, limits := range map[string][2]float64{
		"cpu_seconds_total": {1e-4, 1e3}, "resident_memory_bytes": {1e6, 4e9}, "open_fds": {3, 1000}, "start_time_seconds": {now - 3600, now + 1},
	} {
		var value float64
		_, rest, _ := strings.Cut(page, "\nprocess_"+name)
		if _, err := fmt.Sscan(rest, &value); err != nil || value < limits[0] || value > limits[1] {
			t.Errorf("process_%s is %g (%v)", name, value, err)
		}
	}
}

func TestAFloodOfScrapesTakesTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var inside atomic.Int32
		release := make(chan struct{})
		handler := Handler(func() Agent {
			inside.Add(1)
			<-release
			return Agent{}
		})
		var scrapers sync.WaitGroup
		for range 20 {
			scrapers.Go(func() { scrape(t, handler) })
		}
		synctest.Wait()
		atOnce := inside.Load()
		close(release)
		if scrapers.Wait(); atOnce != scrapesAtOnce || inside.Load() != 20 {
			t.Errorf("%d at once, %d in all", atOnce, inside.Load())
		}
	})
}

func TestADepartedStationVanishes(t *testing.T) {
	s := full()
	handler := s.handler()
	scrape(t, handler)
	s.snapshot.Interfaces[0].Stations = nil
	if strings.Contains(scrape(t, handler), "02:00:00:00:00:0c") {
		t.Error("it is still there")
	}
}

func TestHostileNamesStayLabels(t *testing.T) {
	s := full()
	s.options = Options{NodeExporterNames: true, OpenWrtNames: true}
	s.snapshot.Interfaces[0].Neighbors[0].SSID = "\xff\"} 1\nevil 1"
	s.snapshot.Interfaces[1].SSID, s.snapshot.Interfaces[1].Name = "\xc3\x28", "wlan\xff"
	page := scrape(t, s.handler())
	wantLines(t, page,
		`apscout_neighbor_info{bssid="02:00:00:00:00:0d",interface="wlan0",ssid="\\xff\"} 1\\x0aevil 1"} 1`,
		"node_wifi_station_info{bssid=\"02:00:00:00:00:0e\",device=\"wlan\uFFFD\",mode=\"client\",ssid=\"\\\\xc3(\"} 1")
	wantNone(t, page, "evil")
}

func TestOneBadMetricDoesNotFailTheScrape(t *testing.T) {
	s := full()
	s.snapshot.Interfaces[0].Stations = []collector.Station{station("twice"), station("twice")}
	wantLines(t, scrape(t, s.handler()), `apscout_noise_dbm{interface="wlan0"} -92`)
}

func TestSeriesAreCapped(t *testing.T) {
	crowd := func(size int) string {
		s := full()
		s.options = Options{MaxDevices: 5, Keep: map[string]bool{"s0": true, "n0": true}, NodeExporterNames: true, OpenWrtNames: true}
		ap := &s.snapshot.Interfaces[0]
		ap.Stations, ap.Neighbors = nil, nil
		for i := range size {
			ap.Stations = append(ap.Stations, station(fmt.Sprint("s", i)))
			ap.Stations[i].Connected = new(time.Duration(i) * time.Second)
			ap.Neighbors = append(ap.Neighbors, collector.Neighbor{BSSID: fmt.Sprint("n", i), SignalDBm: new(-90 + float64(i)/100)})
		}
		return scrape(t, s.handler())
	}
	page := crowd(1000)
	if small, large := strings.Count(crowd(10), "\n"), strings.Count(page, "\n"); small != large {
		t.Errorf("%d lines for 10 devices and %d for 1000", small, large)
	}
	wantLines(t, page, `apscout_stations{interface="wlan0"} 1000`,
		`apscout_omitted_devices{kind="station"} 996`, `apscout_omitted_devices{kind="neighbor"} 995`)
	for address, want := range map[string]bool{"s0": true, "02:00:00:00:00:0e": true, "s997": true, "s996": false, "n0": true, "n996": true, "n995": false} {
		if strings.Contains(page, `"`+address+`"`) != want {
			t.Errorf("%s has series: want %t", address, want)
		}
	}
}

func TestANetworkOverTheCapDoesNotPassForSilence(t *testing.T) {
	s := full()
	s.options.MaxDevices = 1
	s.snapshot.Interfaces[0].Neighbors = append(s.snapshot.Interfaces[0].Neighbors, collector.Neighbor{BSSID: "02:00:00:00:00:0f"})
	wantNone(t, scrape(t, s.handler()), links.ListenMetric)
}

func TestOtherExportersNames(t *testing.T) {
	s := full()
	s.options.NodeExporterNames = true
	page := scrape(t, s.handler())
	const client = `{device="wlan0",mac_address="02:00:00:00:00:0c"} `
	wantLines(t, page,
		`node_wifi_interface_frequency_hertz{device="wlan0"} 5.18e+09`,
		`node_wifi_station_info{bssid="02:00:00:00:00:0e",device="wlan1",mode="client",ssid="uplink"} 1`)
	for name, value := range map[string]string{
		"signal_dbm": "-61", "inactive_seconds": "0.07", "connected_seconds_total": "3600",
		"receive_bits_per_second": "2.4019e+09", "transmit_bits_per_second": "1.44e+08", "receive_bytes_total": "3e+09", "transmit_bytes_total": "2",
		"received_packets_total": "3", "transmitted_packets_total": "4", "transmit_retries_total": "5", "transmit_failed_total": "6", "beacon_loss_total": "7",
	} {
		wantLines(t, page, "node_wifi_station_"+name+client+value)
	}
	wantNone(t, page, "wifi_")

	s.options = Options{OpenWrtNames: true}
	page = scrape(t, s.handler())
	const network = `{bssid="02:00:00:00:00:0A",channel="36",country="DE",device="radio0",frequency="5180",ifname="wlan0",mode="Master",ssid="home"} `
	wantLines(t, page, `wifi_stations{ifname="wlan0"} 1`, "wifi_network_quality"+network+"70", "wifi_network_bitrate"+network+"144000",
		"wifi_network_noise_dbm"+network+"-92", "wifi_network_signal_dbm"+network+"-61")
	for name, value := range map[string]string{
		"signal_dbm": "-61", "inactive_milliseconds": "70", "receive_kilobits_per_second": "2.4019e+06", "transmit_kilobits_per_second": "144000",
		"expected_throughput_kilobits_per_second": "90000", "receive_packets_total": "3", "transmit_packets_total": "4",
		"receive_bytes_total": "3e+09", "transmit_bytes_total": "2",
	} {
		wantLines(t, page, "wifi_station_"+name+`{ifname="wlan0",mac="02:00:00:00:00:0C"} `+value)
	}
	wantNone(t, page, "node_")
}

func TestPromtoolFindsNothing(t *testing.T) {
	if _, err := exec.LookPath("promtool"); err != nil {
		t.Skip("promtool is not installed (Debian: prometheus)")
	}
	check := func(options Options) string {
		s := full()
		s.options = options
		cmd := exec.Command("promtool", "check", "metrics")
		cmd.Stdin = strings.NewReader(scrape(t, s.handler()))
		out, err := cmd.CombinedOutput()
		if err != nil && len(out) == 0 {
			t.Fatal(err)
		}
		return string(out)
	}
	if out := check(Options{}); out != "" {
		t.Errorf("promtool says:\n%s", out)
	}
	// The other exporters count in bits and milliseconds, and their names must stay as they are.
	for line := range strings.Lines(check(Options{NodeExporterNames: true, OpenWrtNames: true})) {
		if !strings.Contains(line, "wifi_station_") || !strings.Contains(line, "use base unit") {
			t.Errorf("promtool says: %s", line)
		}
	}
}

func BenchmarkScrape(b *testing.B) {
	s := full()
	for i := range 50 {
		s.snapshot.Interfaces[0].Stations = append(s.snapshot.Interfaces[0].Stations, station(fmt.Sprint(i)))
	}
	handler := s.handler()
	b.ReportAllocs()
	for b.Loop() {
		scrape(b, handler)
	}
}
