package links

import (
	"fmt"
	"strconv"
)

// These metrics carry what only an agent's store knows.
const (
	BeaconingMetric = "apscout_interface_beaconing_seconds"
	ListenMetric    = "apscout_channel_listen_seconds"
	ReportMetric    = "apscout_station_beacon_signal_dbm"
)

// readListens adds what tells that one AP does not hear another. Older agents give none of it.
func (r *seriesReader) readListens() {
	beaconing, _ := r.ask(r.now(BeaconingMetric))
	for _, s := range beaconing {
		r.update(s, func(radio *Radio) { radio.BeaconingSeconds = &s.value })
	}
	// Silence counts only where Prometheus would hold what was heard.
	listens, _ := r.ask(fmt.Sprintf("%s < %g and %s", r.now(ListenMetric), Window.Seconds(), r.scannedWithin(Window)))
	for _, s := range listens {
		r.update(s, func(radio *Radio) { radio.Listened = append(radio.Listened, Listen{s.frequencyMHz(), s.value}) })
	}
}

// readReports adds what fixed stations said that they hear.
func (r *seriesReader) readReports() {
	samples, _ := r.ask(r.now(ReportMetric))
	for _, s := range samples {
		if set := r.sets[s.interfaceKey().machine]; set != nil {
			set.Links = append(set.Links, Link{
				Transmitter: s.label("bssid"), Receiver: s.label("mac"), Interface: s.label("interface"), Kind: KindReport,
				FrequencyMHz: s.frequencyMHz(), RSSIdBm: s.value,
			})
		}
	}
}

// frequencyMHz is 0, which is in no band, where the label is missing.
func (s sample) frequencyMHz() int {
	mhz, _ := strconv.Atoi(s.label("frequency_mhz"))
	return mhz
}
