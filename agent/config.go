package agent

import (
	"log/slog"
	"net"
	"reflect"
	"time"

	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/collector"
)

// Config holds an agent's settings, each named as its flag is. A field that
// is left at zero takes its default, so the zero Config works.
type Config struct {
	Listen  string
	DataDir string
	NoMDNS  bool
	// Name is this machine's name; the default is its host name.
	Name string
	// Site is the path of a site file; the default is site.yaml in DataDir, if
	// that exists. Without one there are no reports.
	Site    string
	Surveys []string

	Interval     time.Duration
	Scan         string
	ScanInterval time.Duration
	ForceSurvey  bool
	HostapdDir   string

	RAMDir           string
	Retention        time.Duration
	SnapshotInterval time.Duration
	MaxDBBytes       int64
	FlashBytesPerDay int64

	ReportInterval    time.Duration
	ReportTimeLimit   time.Duration
	ReportMemoryBytes int64
	KeepReports       int
	Budget            *float64
	Chance            *float64 // nil is 0.8
	Confidence        *float64
	Webhook           string
	WebhookFormat     string

	Peers              []string
	PeerTimeout        time.Duration
	PeerToken          string
	Prometheus         string
	PrometheusToken    string
	PrometheusTenant   string
	PrometheusSelector string
	CAFile             string

	// Token opens the API. The default is one made at the first start and kept in DataDir.
	Token        string
	RequireToken bool
	MetricsToken string
	TLSCert      string
	TLSKey       string

	MaxDevices        int
	NodeExporterNames bool
	OpenWrtNames      bool
	LogLevel          string
	InfoToStdout      bool

	// Hooks are for a program that embeds the agent. A reload does not change them.
	Hooks
}

// Hooks join an agent to the program that runs it. All are optional.
type Hooks struct {
	// Source replaces this machine's radios. The agent does not close it.
	Source collector.Source
	// Simulated labels the readings, and every report made from them, as simulated.
	Simulated bool
	// Ready is told the address once the agent is listening. It must not block.
	Ready func(net.Addr)
	// Log replaces the log on standard error, and then LogLevel has no effect.
	Log *slog.Logger
	// Reload, if set, gives the settings to use after each SIGHUP.
	Reload func() (Config, error)
	// PlannerCommand starts a process that calls [Plan]. Without it, planning
	// runs inside the agent, at its priority and with no limit on memory.
	PlannerCommand []string
	// Version is shown in the metrics and the status.
	Version string
}

// internal gives the daemon's form of a Config. The daemon has a type of its own
// because it may not import this package, which plans.
func (c Config) internal() daemon.Config {
	converted := daemon.Config{Hooks: daemon.Hooks{Source: c.Source, Simulated: c.Simulated, Ready: c.Ready, Log: c.Log, Version: c.Version}}
	copySettings(&converted, &c)
	if c.Reload != nil {
		converted.Reload = func() (daemon.Config, error) {
			next, err := c.Reload()
			return next.internal(), err
		}
	}
	return converted
}

// copySettings copies every field but Hooks between a *Config and a *daemon.Config, either way.
func copySettings(to, from any) {
	for field, value := range reflect.ValueOf(from).Elem().Fields() {
		if !field.Anonymous {
			reflect.ValueOf(to).Elem().FieldByName(field.Name).Set(value)
		}
	}
}
