package daemon

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"

	"github.com/apscout/apscout/model"
)

const testToken = "a-token-for-the-tests"

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t testing.TB, args ...string) (Config, error) {
	flags := pflag.NewFlagSet("agent", pflag.ContinueOnError)
	AddFlags(flags)
	if err := flags.Parse(args); err != nil {
		t.Error(err)
	}
	config, _, err := LoadConfig(flags)
	return config, err
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "secret"), "\ufeff"+testToken+"\r\n")
	t.Setenv("APSCOUT_CONFIG", writeFile(t, filepath.Join(dir, "agent.yaml"),
		"interval: 1s\nscan-interval: 1s\nreport-interval: 7d\npeers: [a]\nsite: here.yaml\ntoken-file: secret\npeer-token-file: missing\n"))
	t.Setenv("APSCOUT_INTERVAL", "2s")
	t.Setenv("APSCOUT_SCAN_INTERVAL", "2s")
	t.Setenv("APSCOUT_PEER", "b, c")
	t.Setenv("APSCOUT_PEER_TOKEN", "theirs")
	got, err := load(t, "--interval", "3s", "--survey", "a, b.csv", "--survey", "c.csv", "--require-token")
	want := Config{
		Interval: 3 * time.Second, ScanInterval: 2 * time.Second, ReportInterval: 7 * 24 * time.Hour, Peers: []string{"b", "c"},
		Site: filepath.Join(dir, "here.yaml"), Token: testToken, PeerToken: "theirs", Surveys: []string{"a, b.csv", "c.csv"}, RequireToken: true,
	}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(err, diff)
	}
}

func TestASwitchTakesEachOfUCIsWords(t *testing.T) {
	for words, want := range map[string]bool{"1 on yes true enabled": true, "0 off no false disabled": false} {
		for word := range strings.FieldsSeq(words) {
			t.Setenv("APSCOUT_OPENWRT_NAMES", word)
			if got, err := load(t, "--require-token="+word); err != nil || got.RequireToken != want || got.OpenWrtNames != want {
				t.Errorf("%s: flag %t, variable %t, %v", word, got.RequireToken, got.OpenWrtNames, err)
			}
		}
	}
}

func TestAFileReadsTheSameHoweverItIsWritten(t *testing.T) {
	want := Config{Scan: "off", ScanInterval: 90 * time.Minute, MaxDBBytes: 128 << 10, Confidence: new(0.9), OpenWrtNames: true, Peers: []string{"a", "b"}}
	plain := "scan: off\nscan-interval: 1h30m\nmax-db-size: 128KiB\nconfidence: 0.9\nopenwrt-names: true\npeer: [a, b]\n"
	wide := "\xff\xfe"
	for _, b := range []byte(strings.ReplaceAll(plain, "\n", "\r\n")) {
		wide += string([]byte{b, 0})
	}
	for name, text := range map[string]string{
		"plain.yaml": plain,
		"wide.yaml":  wide,
		"typed.conf": "# Hall\n\nSCAN:\u00a0off\nScan_Interval: 90 m\nmaxDBSize: 131072\nconfidence: 0,9\nopenwrt names: Yes\nPeers:\n  - a\n  - b\nsite:\n",
		"a.json":     "{\n\t\"scan\": \"off\", \"scan_interval\": \"90m\", \"max-db-size\": 131072, \"confidence\": 0.9, \"openwrt-names\": true, \"peers\": [\"a\", \"b\"]}",
		"a.toml":     "scan = 'off'\nscan_interval = '1.5h'\nmax_db_size = '128 kib'\nconfidence = 0.9\nopenwrt_names = true\npeers = ['a', 'b']\n",
	} {
		got, err := load(t, "--config", writeFile(t, filepath.Join(t.TempDir(), name), text))
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Error(name, err, diff)
		}
	}
}

func TestTextIsKeptAsTyped(t *testing.T) {
	for file, want := range map[[2]string]Config{
		{"a.yaml", "name: 007\nbudget: 0500\nkeep-reports: 010"}:              {Name: "007", Budget: new(500.0), KeepReports: 10},
		{"a.yaml", "name: 2026-01-05\ntoken: 01234567012345670"}:              {Name: "2026-01-05", Token: "01234567012345670"},
		{"a.yaml", "name: 1.10\nbudget: 1_000\nprometheus-tenant: no"}:        {Name: "1.10", Budget: new(1000.0), PrometheusTenant: "no"},
		{"a.yaml", "name: 1e3\npeers: [010, ~]"}:                              {Name: "1e3", Peers: []string{"010"}},
		{"a.yaml", "---\n# name: 007\n...\n"}:                                 {},
		{"a.json", `{"name": 12345678901234567890, "keep-reports": 1000000}`}: {Name: "12345678901234567890", KeepReports: 1000000},
		{"a.toml", "name = 1.10 # the first floor\nbudget = 1_500"}:           {Name: "1.10", Budget: new(1500.0)},
	} {
		got, err := load(t, "--config", writeFile(t, filepath.Join(t.TempDir(), file[0]), file[1]))
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Error(file, err, diff)
		}
	}
}

func TestAWrongSettingNamesItsPlaceAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{"a.yaml", "# intervall: 1s\nintervall: 30s", `line 2: unknown setting "intervall"; did you mean "interval"?`},
		{"a.yaml", "scan-interval: 5m\ninterval: 30", "line 2: interval: want a time above zero with its unit"},
		{"a.yaml", "\ninterval: -1s", "line 2: interval: want a time above zero"},
		{"a.yaml", "\ninterval: 30ms", "line 2: interval: want at least 50ms"},
		{"a.yaml", "\nscan: often", `line 2: scan: "often" is not a scan mode`},
		{"a.yaml", "\nscan:\n  mode: idle", "line 2: scan: want a value, not more keys"},
		{"a.yaml", "\nsite: [a, b]", "line 2: site: want one value"},
		{"a.yaml", "\nlisten: 9841", "line 2: listen: want an address and a port"},
		{"a.yaml", "data_dir: a\ndata-dir: b", "line 2: data-dir is given twice; the first is on line 1"},
		{"a.yaml", "scan: off\nscan: idle", `line 2: "scan" is given twice; the first is on line 1`},
		{"a.yaml", "peers:\n\t- a", "line 2: not valid YAML: indent with spaces"},
		{"a.yaml", "interval=30s", "line 1: not valid YAML: want one setting on each line"},
		{"a.yaml", "\npeers: [a, 'ftp://b']", `line 2: peer: "ftp://b" is not an address`},
		{"a.yaml", "\ntoken: hunter2", "line 2: token: a token needs at least 16 characters"},
		{"a.yaml", "token-file: b\ntoken: c", "line 2: token: give this or token-file, not both"},
		{"a.yaml", "\nwebhook-format: xml", "line 2: webhook-format: want one of auto, json"},
		{"a.yaml", "\ntls-cert: c", "line 2: tls-cert: it needs tls-key too"},
		{"a.yaml", "\nbudget: 1,500", "line 2: budget: want a number"},
		{"a.yaml", "\nconfidence: 90", "line 2: confidence: want a chance"},
		{"a.yaml", "\nkeep-reports: 0", "line 2: keep-reports: want a whole number"},
		{"a.yaml", "\nreport-memory: 64", "line 2: report-memory: want at least 16MiB"},
		{"a.yaml", "\nmax-db-size: 5MB", "line 2: max-db-size: a daily snapshot at a max-db-size of 5MB needs a flash-budget of 7151kB"},
		{"a.json", "{\n\"scan\": \"off\"\n\"name\": \"a\"}", "line 3: not valid JSON"},
		{"a.json", "{\"scan\": \"off\",\n\"scan\": \"idle\"}", `line 2: "scan" is given twice`},
		{"a.json", "{\"scan\": \"off\",\n \"name\": \"a\", \"pear\": 1}", `line 2: unknown setting "pear"; did you mean "peer"?`},
		{"a.toml", "scan = 'off'\ninterval = 30s", "line 2: not valid TOML"},
		{"a.toml", "\n[report]\ninterval = '1h'", `line 2: unknown setting "report"`},
	} {
		_, err := load(t, "--config", writeFile(t, filepath.Join(t.TempDir(), c[0]), c[1]))
		if _, bad := errors.AsType[*model.InputError](err); !bad || !strings.Contains(err.Error(), c[0]+": "+c[2]) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v, want %s", c[1], err, c[2])
		}
	}
}

func FuzzConfigFile(f *testing.F) {
	f.Add("interval: 7d\npeers: [a, b]\nmax-db-size: 64kB\n", uint8(0))
	f.Add(`{"budget": 1e3, "scan": "off"}`, uint8(1))
	f.Add("keep_reports = 3\n", uint8(2))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, format uint8) {
		if strings.ContainsAny(text, "/\\") {
			t.Skip("a token file could be any file on this machine")
		}
		config, err := load(t, "--config", writeFile(t, filepath.Join(dir, []string{"a.yaml", "a.json", "a.toml"}[format%3]), text))
		if _, bad := errors.AsType[*model.InputError](err); err != nil && !bad {
			t.Fatalf("%v is not an input error", err)
		}
		if c := WithDefaults(config); c.Interval <= 0 || c.KeepReports <= 0 || c.MaxDBBytes <= 0 {
			t.Fatalf("accepted %+v", c)
		}
	})
}
