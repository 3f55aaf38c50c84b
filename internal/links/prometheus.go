package links

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apscout/apscout/model"
)

const (
	// queryTimeout is Prometheus's own default limit.
	queryTimeout  = 2 * time.Minute
	maxQueryBytes = 32 << 20
	// addressesPerQuery keeps a query under VictoriaMetrics' default limit of 16 kB.
	addressesPerQuery = 400
)

// Prometheus is a server with Prometheus's query API that holds the agents' metrics.
type Prometheus struct {
	URL   string
	Token string
	// Tenant is sent as X-Scope-OrgID, which Mimir and Cortex ask for.
	Tenant string
	// Selector narrows every query by label matchers, such as site="depot".
	Selector string
}

const matcher = `\s*[a-zA-Z_]\w*\s*(=|!=|=~|!~)\s*"([^"\\\n]|\\.)*"\s*`

// CheckSelector accepts only label matchers, so that a selector cannot change
// the rest of a query.
func CheckSelector(selector string) error {
	if ok, _ := regexp.MatchString(`^`+matcher+`(,`+matcher+`)*$`, selector); !ok && selector != "" {
		return fmt.Errorf(`%.80q is not a list of label matchers such as job="apscout",site="depot"`, selector)
	}
	return nil
}

// A sample is one element of a query's result.
type sample struct {
	labels map[string]string
	value  float64
}

// machine identifies the scraped target by whatever labels Prometheus added.
func (s sample) machine() string {
	var id strings.Builder
	for _, name := range slices.Sorted(maps.Keys(s.labels)) {
		if !slices.Contains(ownLabels, name) {
			fmt.Fprintf(&id, "%s=%q,", name, s.labels[name])
		}
	}
	return id.String()
}

// ownLabels are those that the agent itself puts on the series read here.
var ownLabels = []string{"__name__", "interface", "mac", "bssid", "ssid", "phy", "radio", "mode", "driver"}

// A port is one interface of one machine, and a hop one transmitter heard there.
type (
	port struct{ machine, name string }
	hop  struct {
		port
		transmitter string
	}
)

func (s sample) port() port { return port{s.machine(), s.labels["interface"]} }

// A fleet is the sets as they are being put together.
type fleet struct {
	Prometheus
	client *http.Client
	url    *url.URL
	sets   map[string]*Set
	radios map[port]*Radio
}

func (p Prometheus) read(ctx context.Context, client *http.Client, u *url.URL, site *model.Site) ([]Set, error) {
	if err := CheckSelector(p.Selector); err != nil {
		return nil, err
	}
	f := &fleet{p, client, u, map[string]*Set{}, map[port]*Radio{}}
	if err := f.readRadios(ctx); err != nil {
		return nil, err
	}
	// Foreign networks and passing clients are most of a fleet's series, so ask only for the site's own.
	addresses := slices.Sorted(maps.Keys(ownersOf(site, f.list())))
	for chunk := range slices.Chunk(addresses, addressesPerQuery) {
		pattern := strings.Join(chunk, "|")
		if err := f.readLinks(ctx, KindNeighbor, pattern); err != nil {
			return nil, err
		}
		if err := f.readLinks(ctx, KindClient, pattern); err != nil {
			return nil, err
		}
	}
	return f.list(), nil
}

func (f *fleet) list() []Set {
	sets := make([]Set, 0, len(f.sets))
	for _, machine := range slices.Sorted(maps.Keys(f.sets)) {
		f.sets[machine].clean()
		sets = append(sets, *f.sets[machine])
	}
	return sets
}

func (f *fleet) readRadios(ctx context.Context) error {
	// Ordered by when each was last scraped, so that an interface that changed its address ends with the new one.
	infos, err := f.query(ctx, "last_over_time(%s)", "apscout_interface_info", "")
	if err != nil {
		return err
	}
	if len(infos) == 0 {
		return errors.New("it holds no apscout_interface_info from the last day, so check that it scrapes the agents")
	}
	for _, info := range infos {
		f.radios[info.port()] = &Radio{Interface: info.labels["interface"], Phy: info.labels["phy"], Address: info.labels["mac"]}
	}
	for _, part := range []struct {
		function, metric string
		set              func(*Radio, float64)
	}{
		{"last_over_time(%s)", "apscout_interface_frequency_hertz", func(r *Radio, hertz float64) { r.FrequencyMHz = new(megahertz(hertz)) }},
		{"quantile_over_time(0.5, %s)", "apscout_tx_power_dbm", func(r *Radio, dBm float64) { r.TxPowerDBm = &dBm }},
		{"quantile_over_time(0.5, %s)", "apscout_noise_dbm", func(r *Radio, dBm float64) { r.NoiseDBm = &dBm }},
	} {
		samples, err := f.query(ctx, part.function, part.metric, "")
		if err != nil {
			return err
		}
		for _, s := range samples {
			if radio := f.radios[s.port()]; radio != nil {
				part.set(radio, s.value)
			}
		}
	}
	for _, info := range infos {
		set := f.sets[info.machine()]
		if set == nil {
			set = &Set{Version: Version, Agent: hostOf(info.labels["instance"]), Source: Origin(f.url)}
			f.sets[info.machine()] = set
		}
		radio := *f.radios[info.port()]
		radio.Address = info.labels["mac"]
		set.Radios = append(set.Radios, radio)
	}
	return nil
}

func (f *fleet) readLinks(ctx context.Context, kind Kind, addresses string) error {
	metric, label := "apscout_station_signal_dbm", "mac"
	if kind == KindNeighbor {
		metric, label = "apscout_neighbor_signal_dbm", "bssid"
	}
	filter := fmt.Sprintf("%s=~%q", label, addresses)
	type part struct {
		function, metric string
		set              func(*Link, float64)
	}
	parts := []part{
		{"quantile_over_time(0.5, %s)", metric, func(l *Link, dBm float64) { l.RSSIdBm = dBm }},
		{"quantile_over_time(0.75, %s)", metric, func(l *Link, dBm float64) { l.SpreadDB += dBm / IQRPerSigma }},
		{"quantile_over_time(0.25, %s)", metric, func(l *Link, dBm float64) { l.SpreadDB -= dBm / IQRPerSigma }},
		// Scrapes repeat a reading until the next scan, so only a change is surely a new one.
		{"changes(%s)", metric, func(l *Link, changes float64) { l.Count = int(changes) + 1 }},
	}
	if kind == KindNeighbor {
		parts = append(parts, part{"last_over_time(%s)", "apscout_neighbor_frequency_hertz", func(l *Link, hertz float64) { l.FrequencyMHz = megahertz(hertz) }})
	}

	var order []hop
	found, answers := map[hop]*Link{}, map[hop]int{}
	for i, part := range parts {
		samples, err := f.query(ctx, part.function, part.metric, filter)
		if err != nil || len(samples) == 0 {
			return err
		}
		for _, s := range samples {
			h := hop{s.port(), s.labels[label]}
			if radio := f.radios[h.port]; i == 0 && radio != nil && found[h] == nil {
				found[h], order = &Link{Transmitter: h.transmitter, Receiver: radio.Address, Interface: h.name, Kind: kind}, append(order, h)
				if radio.FrequencyMHz != nil {
					found[h].FrequencyMHz = *radio.FrequencyMHz
				}
			}
			if found[h] != nil && answers[h] == i {
				part.set(found[h], s.value)
				answers[h]++
			}
		}
	}
	for _, h := range order {
		// A series can leave the window between two queries.
		if answers[h] == len(parts) {
			f.sets[h.machine].Links = append(f.sets[h.machine].Links, *found[h])
		}
	}
	return nil
}

// query applies a function to the last [Window] of a metric.
func (f *fleet) query(ctx context.Context, function, metric, filter string) ([]sample, error) {
	matchers := slices.DeleteFunc([]string{f.Selector, filter}, func(m string) bool { return m == "" })
	series := fmt.Sprintf("%s{%s}[%gh]", metric, strings.Join(matchers, ","), Window.Hours())
	call := Call{
		URL: f.url.JoinPath("/api/v1/query"), Token: f.Token, Timeout: queryTimeout, MaxBytes: maxQueryBytes,
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
		// No time is given: the server's clock is the one that stamped the samples.
		Body: []byte(url.Values{"query": {fmt.Sprintf(function, series)}}.Encode()),
	}
	if f.Tenant != "" {
		call.Header.Set("X-Scope-OrgID", f.Tenant)
	}
	data, err := call.Do(ctx, f.client)
	if err != nil {
		return nil, err
	}
	return parseVector(data)
}

func parseVector(data []byte) ([]sample, error) {
	var reply struct {
		Status string
		Data   struct {
			ResultType string
			Result     []struct {
				Metric map[string]string
				Value  [2]json.RawMessage // a time, and a number in quotes
			}
		}
	}
	if err := json.Unmarshal(data, &reply); err != nil || reply.Status != "success" || reply.Data.ResultType != "vector" {
		return nil, errors.New("its reply is not that of Prometheus's query API")
	}
	var samples []sample
	for _, result := range reply.Data.Result {
		value, err := strconv.ParseFloat(strings.Trim(string(result.Value[1]), `"`), 64)
		if err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) {
			samples = append(samples, sample{result.Metric, value})
		}
	}
	return samples, nil
}

func megahertz(hertz float64) int { return int(math.Round(hertz / 1e6)) }

// hostOf gives "hall" for the instance "hall.lan:9841".
func hostOf(instance string) string {
	if host, _, err := net.SplitHostPort(instance); err == nil {
		instance = host
	}
	if net.ParseIP(instance) == nil {
		instance, _, _ = strings.Cut(instance, ".")
	}
	return instance
}
