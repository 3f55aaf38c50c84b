package links

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/model"
)

// NameMetric carries the name of an agent, in the label NameLabel, and whether its readings are simulated.
const (
	NameMetric = "apscout_agent_info"
	NameLabel  = "agent_name"
)

// now writes a query for what some metrics showed at the last scrape.
func (p Prometheus) now(metrics ...string) string {
	if len(metrics) == 1 {
		return p.selected(metrics[0], "")
	}
	return fmt.Sprintf("{%s}", strings.TrimSuffix(fmt.Sprintf("__name__=~%q,%s", strings.Join(metrics, "|"), p.Selector), ","))
}

// readUsage adds what the check-up needs of each agent as it is now: its name,
// which radios are running, and the week of each.
func (r *seriesReader) readUsage() error {
	running := map[interfaceKey]string{}
	samples, err := r.ask(r.now(NameMetric, "apscout_interface_info"))
	for _, s := range samples {
		if name := s.label(NameLabel); name == "" {
			running[s.interfaceKey()] = s.label("mac")
		} else if set := r.sets[s.interfaceKey().machine]; set != nil {
			set.Simulated = s.label("simulated") == "true"
			// An admin may have named the target after its AP, and left the router its factory name.
			if !slices.ContainsFunc(r.site.APs, func(ap model.AP) bool { return strings.EqualFold(ap.Name, set.Agent) }) {
				set.Agent = name
			}
		}
	}
	for machine, set := range r.sets {
		for i, radio := range set.Radios {
			set.Radios[i].Stale = running[interfaceKey{machine, radio.Interface}] != radio.Address
		}
		// A machine that is up would tell a peer that it only remembers those.
		up := slices.ContainsFunc(set.Radios, func(radio Radio) bool { return !radio.Stale })
		for i, radio := range set.Radios {
			if up && radio.Stale {
				set.Radios[i].Mode = ""
			}
		}
	}

	r.readChannels()

	// One query for each keeps a fleet's replies within their limit.
	for _, metrics := range [][]string{{usage.InUseMetric}, metricsOf(usage.DayFields), metricsOf(usage.EvidenceFields)} {
		if err != nil {
			break
		}
		samples, err = r.ask(r.now(metrics...))
		for _, s := range samples {
			r.update(s, func(radio *Radio) {
				if radio.Usage == nil {
					radio.Usage = &usage.Week{Symptoms: map[usage.Symptom]usage.Evidence{}}
				}
				s.fill(radio.Usage)
			})
		}
	}
	return err
}

// readChannels adds those that each radio may use. Older agents give none, and the advice does without.
func (r *seriesReader) readChannels() {
	samples, _ := r.ask(r.now("apscout_channel_info"))
	type phyKey struct{ machine, phy string }
	channels, total := map[phyKey][]Channel{}, 0
	for _, s := range samples {
		listener := r.radios[s.interfaceKey()]
		if listener == nil {
			continue
		}
		c := Channel{Radar: s.label("rule") == "radar", ListenOnly: s.label("rule") == "listen-only"}
		if dBm, err := strconv.ParseFloat(s.label("max_tx_power_dbm"), 64); err == nil {
			c.MaxTxPowerDBm = within(&dBm, -30, 50)
		}
		key := phyKey{s.machine, listener.Phy}
		for mhz := range strings.SplitSeq(s.label("frequencies_mhz"), ",") {
			if c.FrequencyMHz, _ = strconv.Atoi(mhz); c.FrequencyMHz > 0 && total < maxChannels {
				channels[key], total = append(channels[key], c), total+1
			}
		}
	}
	// One interface gives them for all of its radio's.
	for machine, set := range r.sets {
		for i, radio := range set.Radios {
			set.Radios[i].Channels = channels[phyKey{machine, radio.Phy}]
		}
	}
}

func metricsOf[T any](fields []usage.Field[T]) (metrics []string) {
	for _, field := range fields {
		metrics = append(metrics, field.Metric)
	}
	return metrics
}

// fill puts a sample in its place in a week.
func (s sample) fill(week *usage.Week) {
	if symptom := usage.Symptom(s.label("symptom")); slices.Contains(usage.Symptoms[:], symptom) {
		evidence := week.Symptoms[symptom]
		fillField(&evidence, usage.EvidenceFields, s)
		week.Symptoms[symptom] = evidence
	}
	daysAgo, err := strconv.Atoi(s.label("days_ago"))
	if err != nil || daysAgo < 0 || daysAgo >= usage.KeptDays {
		return
	}
	week.Days = append(week.Days, make([]usage.Day, max(daysAgo+1-len(week.Days), 0))...)
	fillField(&week.Days[daysAgo], usage.DayFields, s)
	for bin := range usage.SignalBins {
		if s.label("from_dbm") == strconv.Itoa(usage.BinDBm(bin)) {
			week.Days[daysAgo].InUseSeconds[bin] = int64(s.value)
		}
	}
}

func fillField[T any](value *T, fields []usage.Field[T], s sample) {
	for _, field := range fields {
		if field.Metric == s.metric {
			*field.Of(value) = int64(s.value)
		}
	}
}
