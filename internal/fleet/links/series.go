package links

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/apscout/apscout/model"
)

const (
	// addressesPerQuery keeps a query that lists them three times under VictoriaMetrics' default limit of 16 kB.
	addressesPerQuery = 250

	// These bound what replies can make of a fleet. They allow at least a thousand APs, with ten interfaces and three bands each.
	maxMachines   = 3000
	maxInterfaces = 10_000
	maxChannels   = 120_000
	// maxAddresses is how many of those that an interface had during the day are kept.
	maxAddresses = 8

	// Foreign networks are most of a fleet's series. Beyond smallFleet machines, only the
	// recent and the loud are read: those at the level where WiFi waits for its turn.
	smallFleet      = 100
	recentSpan      = time.Hour
	foreignLeastDBm = -82
	// neighborLifetime is how long after a scan an agent's metrics still show what it heard.
	neighborLifetime = 30 * time.Minute

	neighborSignal    = "apscout_neighbor_signal_dbm"
	neighborFrequency = "apscout_neighbor_frequency_hertz"
	neighborWidth     = "apscout_neighbor_width_hertz"
	neighborAge       = "apscout_neighbor_age_seconds"
	stationSignal     = "apscout_station_signal_dbm"
	stationBytes      = "apscout_station_receive_bytes_total"
	scanAge           = "apscout_channel_scan_age_seconds"

	last   = "last_over_time(%s)"
	median = "quantile_over_time(0.5, %s)"
)

// An interfaceKey is one interface of one machine, and a linkKey one transmitter heard there.
type (
	interfaceKey struct{ machine, name string }
	linkKey      struct {
		interfaceKey
		transmitter string
	}
)

// A column is one query, and the field of each radio or link that it fills.
type column[T any] struct {
	expression string
	set        func(*T, float64)
	optional   bool
}

// A seriesReader rebuilds each agent's [Set] from its metrics.
type seriesReader struct {
	Prometheus
	ask    func(expression string) ([]sample, error)
	source string
	site   *model.Site
	sets   map[string]*Set
	radios map[interfaceKey]*Radio
	// peers holds the stations that are mesh, WDS or upstream links.
	peers map[linkKey]bool
}

func (p Prometheus) read(ctx context.Context, client *http.Client, server *url.URL, site *model.Site) ([]Set, error) {
	if err := CheckSelector(p.Selector); err != nil {
		return nil, err
	}
	r := &seriesReader{
		Prometheus: p, source: Origin(server), site: cmp.Or(site, &model.Site{}), sets: map[string]*Set{}, radios: map[interfaceKey]*Radio{},
	}
	// Some queries can be done without, but the reader of the advice must know.
	var doubts []string
	r.ask = func(expression string) ([]sample, error) {
		samples, warnings, err := p.query(ctx, client, server, expression)
		if err != nil {
			warnings = []string{"a query failed, as " + err.Error()}
		}
		doubts = append(doubts, warnings...)
		return samples, err
	}
	if err := cmp.Or(r.readAll(), ctx.Err()); err != nil {
		return nil, err
	}
	if len(doubts) > 0 {
		return r.list(), incompleteError{slices.Compact(slices.Sorted(slices.Values(doubts)))}
	}
	return r.list(), nil
}

func (r *seriesReader) readAll() error {
	if err := r.readRadios(); err != nil {
		return err
	}
	if err := r.readUsage(); err != nil {
		return err
	}
	owners := Owners(r.site, r.list())
	r.peers = r.addCheckupAddresses(owners)
	for chunk := range slices.Chunk(slices.Sorted(maps.Keys(owners)), addressesPerQuery) {
		if err := r.readSiteLinks(strings.Join(chunk, "|")); err != nil {
			return err
		}
	}
	r.readListens()
	r.readReports()
	// Calibration does not need these, so a reply that is too large only makes a note.
	if r.readForeign(owners) == nil { // Without its networks, a scanned channel would pass for empty.
		r.readScans()
	}
	return nil
}

// foreignSpan is how far back foreign networks are read.
func (r *seriesReader) foreignSpan() time.Duration {
	if len(r.sets) > smallFleet {
		return recentSpan
	}
	return Window
}

func (r *seriesReader) readForeign(skip map[string]*Owner) error {
	span := r.foreignSpan()
	loud := fmt.Sprintf(median, r.series(neighborSignal, "", span))
	if len(r.sets) > smallFleet {
		loud += fmt.Sprintf(" >= %d", foreignLeastDBm)
	}
	age := fmt.Sprintf("(%s) and (%s)", ageOf(r.now(neighborAge), span), loud)
	return r.readLinks(KindNeighbor, "bssid", skip, []column[Link]{
		{expression: loud, set: setLevel},
		{expression: fmt.Sprintf(last+" and (%s)", r.series(neighborFrequency, "", span), loud), set: setFrequency},
		{expression: fmt.Sprintf(last+" and (%s)", r.series(neighborWidth, "", span), loud), set: setWidth, optional: true},
		{expression: age, set: setAge, optional: true},
	})
}

// ageOf asks for the present value of an age. Its series ends a while after
// the transmitter was last heard, and then it is found from when that was.
func ageOf(age string, span time.Duration) string {
	return fmt.Sprintf("%[1]s or (time() - max_over_time((timestamp(%[1]s) - %[1]s)[%[2]gh:5m]))", age, span.Hours())
}

// scannedWithin asks for the frequencies whose networks were in the metrics during a span.
func (r *seriesReader) scannedWithin(span time.Duration) string {
	return fmt.Sprintf("(min_over_time(%s) < %g)", r.series(scanAge, "", span), neighborLifetime.Seconds())
}

// readScans finds the frequencies whose networks were in the metrics during the span that they were read for.
func (r *seriesReader) readScans() {
	span := r.foreignSpan()
	// Where the agent is gone, the sample may be from the start of the span.
	samples, _ := r.ask(fmt.Sprintf("(%s and %s) or (%[2]s + %g)", r.now(scanAge), r.scannedWithin(span), span.Seconds()))
	for _, s := range samples {
		r.update(s, func(radio *Radio) { radio.Scanned = append(radio.Scanned, Scan{s.frequencyMHz(), s.value}) })
	}
}

// update changes the radio that a sample is of, under each address that it has had.
func (r *seriesReader) update(s sample, change func(*Radio)) {
	key := s.interfaceKey()
	if set := r.sets[key.machine]; set != nil {
		for i := range set.Radios {
			if set.Radios[i].Interface == key.name {
				change(&set.Radios[i])
			}
		}
	}
}

func (r *seriesReader) list() []Set {
	sets := make([]Set, 0, len(r.sets))
	for _, machine := range slices.Sorted(maps.Keys(r.sets)) {
		r.sets[machine].clean()
		slices.SortStableFunc(r.sets[machine].Links, func(a, b Link) int { return cmp.Compare(a.Transmitter, b.Transmitter) })
		sets = append(sets, *r.sets[machine])
	}
	return sets
}

// over applies a function to the last [Window] of a metric.
func (r *seriesReader) over(function, metric, filter string) string {
	return fmt.Sprintf(function, r.series(metric, filter, Window))
}

func (r *seriesReader) readRadios() error {
	infos, err := r.ask(r.over(last, "apscout_interface_info", ""))
	if err != nil {
		return err
	}
	if len(infos) == 0 {
		return errors.New("it holds no apscout_interface_info from the last day, so check that it scrapes the agents")
	}
	if len(infos) > maxInterfaces {
		return errTooManySeries
	}
	for _, info := range infos {
		r.radios[info.interfaceKey()] = &Radio{Interface: info.label("interface"), Phy: info.label("phy"), Address: info.label("mac"), Mode: info.label("mode")}
	}
	for _, c := range []column[Radio]{
		{expression: r.over(last, "apscout_interface_frequency_hertz", ""), set: func(radio *Radio, hertz float64) { radio.FrequencyMHz = new(megahertz(hertz)) }},
		{expression: r.over(last, "apscout_interface_width_hertz", ""), set: func(radio *Radio, hertz float64) { radio.WidthMHz = new(megahertz(hertz)) }},
		{expression: r.over(median, "apscout_tx_power_dbm", ""), set: func(radio *Radio, dBm float64) { radio.TxPowerDBm = &dBm }},
		{expression: r.over(median, "apscout_noise_dbm", ""), set: func(radio *Radio, dBm float64) { radio.NoiseDBm = &dBm }},
	} {
		samples, err := r.ask(c.expression)
		if err != nil {
			return err
		}
		for _, s := range samples {
			if radio := r.radios[s.interfaceKey()]; radio != nil {
				c.set(radio, s.value)
			}
		}
	}
	addresses := map[interfaceKey]int{}
	for _, info := range infos {
		p := info.interfaceKey()
		if addresses[p]++; addresses[p] > maxAddresses {
			continue
		}
		if r.sets[p.machine] == nil {
			r.sets[p.machine] = &Set{Version: Version, Agent: hostOf(info.instance), Source: r.source}
		}
		// An interface that changed its address during the day is listed under each.
		radio := *r.radios[p]
		radio.Address = info.label("mac")
		r.sets[p.machine].Radios = append(r.sets[p.machine].Radios, radio)
	}
	if len(r.sets) > maxMachines {
		return errTooManySeries
	}
	// A country that was corrected has two series for a while, and then neither is believed.
	countries, err := r.ask(fmt.Sprintf(last, r.series("apscout_interface_country_info", "", recentSpan)))
	series := map[interfaceKey]int{}
	for _, s := range countries {
		series[s.interfaceKey()]++
	}
	for _, s := range countries {
		if series[s.interfaceKey()] == 1 {
			r.update(s, func(radio *Radio) { radio.Country = s.label("alpha2") })
		}
	}
	return err
}

func setLevel(l *Link, dBm float64)       { l.RSSIdBm = dBm }
func setAge(l *Link, seconds float64)     { l.AgeSeconds = seconds }
func setFrequency(l *Link, hertz float64) { l.FrequencyMHz = megahertz(hertz) }
func setWidth(l *Link, hertz float64)     { l.WidthMHz = new(megahertz(hertz)) }

// readSiteLinks reads what was heard of the addresses that a pattern matches.
func (r *seriesReader) readSiteLinks(pattern string) error {
	summary := func(metric, filter, receptions, age string) []column[Link] {
		return []column[Link]{
			{expression: r.over(median, metric, filter), set: setLevel},
			{expression: r.over("quantile_over_time(0.75, %s)", metric, filter), set: func(l *Link, dBm float64) { l.SpreadDB += dBm / IQRPerSigma }},
			{expression: r.over("quantile_over_time(0.25, %s)", metric, filter), set: func(l *Link, dBm float64) { l.SpreadDB -= dBm / IQRPerSigma }},
			{expression: receptions, set: func(l *Link, later float64) { l.Count = int(later) + 1 }, optional: true},
			{expression: ageOf(r.selected(age, filter), Window), set: setAge, optional: true},
		}
	}
	// Scrapes repeat a reading until the next. A new beacon shows as a fall in
	// its age, and a station's new frame as a change of level or of its counter.
	bssids, macs := fmt.Sprintf("bssid=~%q", pattern), fmt.Sprintf("mac=~%q", pattern)
	neighbors := append(summary(neighborSignal, bssids, r.over("resets(%s)", neighborAge, bssids), neighborAge),
		column[Link]{expression: r.over(last, neighborFrequency, bssids), set: setFrequency})
	if err := r.readLinks(KindNeighbor, "bssid", nil, neighbors); err != nil {
		return err
	}
	frames := fmt.Sprintf("%s > %s or %[2]s", r.over("changes(%s)", stationBytes, macs), r.over("changes(%s)", stationSignal, macs))
	return r.readLinks(KindClient, "mac", nil, summary(stationSignal, macs, frames, "apscout_station_inactive_seconds"))
}

// readLinks adds a link for each result of the first column, except from the transmitters to skip.
func (r *seriesReader) readLinks(kind Kind, label string, skip map[string]*Owner, columns []column[Link]) error {
	var order []linkKey
	found := map[linkKey]*Link{}
	for i, c := range columns {
		samples, err := r.ask(c.expression)
		if err != nil {
			return err
		}
		values := make(map[linkKey]float64, len(samples))
		for _, s := range samples {
			h := linkKey{s.interfaceKey(), s.label(label)}
			if radio := r.radios[h.interfaceKey]; i == 0 && radio != nil && found[h] == nil && skip[h.transmitter] == nil {
				found[h] = &Link{Transmitter: h.transmitter, Receiver: radio.Address, Interface: h.name, Kind: kind}
				if kind == KindClient && r.peers[h] {
					found[h].Kind = KindPeer
				}
				order = append(order, h)
				if radio.FrequencyMHz != nil {
					found[h].FrequencyMHz = *radio.FrequencyMHz
				}
			}
			values[h] = s.value
		}
		for h, link := range found {
			if value, ok := values[h]; ok {
				c.set(link, value)
			} else if !c.optional {
				delete(found, h) // It left the window between two queries.
			}
		}
		if len(found) == 0 {
			return nil
		}
	}
	for _, h := range order {
		if found[h] != nil {
			r.sets[h.machine].Links = append(r.sets[h.machine].Links, *found[h])
		}
	}
	return nil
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
