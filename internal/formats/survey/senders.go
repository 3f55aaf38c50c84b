package survey

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// A sender is what a name or an address in a survey stands for.
type sender struct {
	ap    *model.AP    // nil for a fixed station
	radio *model.Radio // set for a BSSID
}

// senders finds them as calibration does. It remembers each spelling, since a survey repeats few.
type senders map[string]*sender

func folded(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

func sendersOf(site *model.Site) senders {
	all := senders{}
	for _, station := range site.Stations {
		all[folded(station.Name)], all[station.MAC] = &sender{}, &sender{}
	}
	for i := range site.APs {
		ap := &site.APs[i]
		all[folded(ap.Name)] = &sender{ap: ap}
		for k, radio := range ap.Radios {
			for _, bssid := range radio.BSSIDs {
				all[bssid] = &sender{ap, &ap.Radios[k]}
			}
		}
	}
	all[""] = nil
	return all
}

// find is nil for a name that the site lacks.
func (all senders) find(name string) *sender {
	const maxRemembered = 20_000
	found, known := all[name]
	if known {
		return found
	}
	if found = all[folded(name)]; found == nil {
		mac, _ := model.ParseMAC(name)
		found = all[mac]
	}
	if len(all) < maxRemembered {
		all[name] = found
	}
	return found
}

// hasSeveralBands reports whether a reading of it must say which band it is in.
func (s *sender) hasSeveralBands() bool {
	return s != nil && s.ap != nil && s.radio == nil &&
		(len(s.ap.Radios) == 0 || slices.ContainsFunc(s.ap.Radios, func(r model.Radio) bool { return r.Band != s.ap.Radios[0].Band }))
}

// likeliest chooses among bands that all have a channel of some number.
func (s *sender) likeliest(bands []model.Band, channel int) model.Band {
	if s == nil || s.ap == nil {
		return bands[0]
	}
	if s.radio != nil && slices.Contains(bands, s.radio.Band) {
		return s.radio.Band
	}
	for _, radio := range s.ap.Radios {
		if slices.Contains(bands, radio.Band) && radio.FrequencyMHz != nil && model.ChannelOf(*radio.FrequencyMHz) == channel {
			return radio.Band
		}
	}
	served := func(band model.Band) bool { _, ok := s.ap.Transmitter(band); return ok }
	return bands[max(slices.IndexFunc(bands, served), 0)]
}

// bandOf is the band in which calibration will take a reading of an AP to be.
func (s *sender) bandOf(m *calibrate.Measurement, site *model.Site) model.Band {
	if m.FrequencyMHz != nil {
		if band, ok := model.BandOf(*m.FrequencyMHz); ok {
			return band
		}
	}
	switch {
	case m.Band != nil:
		return *m.Band
	case s.radio != nil:
		return s.radio.Band
	case len(s.ap.Radios) > 0 && !slices.ContainsFunc(s.ap.Radios, func(r model.Radio) bool { return r.Band == site.Band }):
		return s.ap.Radios[0].Band
	}
	return site.Band
}

// forgetNetworkName drops an SSID that every row has and no AP does: it says whose the APs are, not which was heard.
func (d *draft) forgetNetworkName() {
	all := d.Measurements
	if len(all) == 0 || d.senders.find(all[0].AP) != nil || slices.ContainsFunc(all, func(m calibrate.Measurement) bool { return m.AP != all[0].AP }) {
		return
	}
	for i := range all {
		all[i].AP = ""
	}
}

// nameSenders finds the AP of readings that name none, as on a Mac, which hides BSSIDs. It is
// the site's only one, or the only one on that frequency. A file that names some may hold neighbours too.
func (d *draft) nameSenders() {
	onFrequency := map[float64][]string{}
	for _, ap := range d.site.APs {
		for _, radio := range ap.Radios {
			if radio.FrequencyMHz != nil {
				onFrequency[*radio.FrequencyMHz] = append(onFrequency[*radio.FrequencyMHz], ap.Name)
			}
		}
	}
	scan := slices.ContainsFunc(d.Measurements, func(m calibrate.Measurement) bool { return m.AP != "" && d.senders.find(m.AP) == nil })
	named := 0
	for i := range d.Measurements {
		switch m := &d.Measurements[i]; {
		case m.AP != "":
		case !scan && len(d.site.APs) == 1:
			m.AP, named = d.site.APs[0].Name, named+1
		case !scan && m.FrequencyMHz != nil && len(onFrequency[*m.FrequencyMHz]) == 1:
			m.AP, named = onFrequency[*m.FrequencyMHz][0], named+1
		default:
			m.Fault = cmp.Or(m.Fault, "it does not say which AP was heard")
		}
	}
	if named > 0 && len(d.site.APs) == 1 {
		d.note("%s without an AP's name went to %q, the site's only one", words.Count(named, "reading"), d.site.APs[0].Name)
	} else if named > 0 {
		d.note("%s without an AP's name went to the AP that has their channel", words.Count(named, "reading"))
	}
}

// checkSenders says where the site's own APs have probably gone unrecognised. A scan rightly holds neighbours too.
func (d *draft) checkSenders() {
	const indoorsDBm = -50
	heard, loud := map[*model.AP]bool{}, map[string]bool{}
	assumed := map[model.Band]int{}
	known, unnamed := 0, 0
	for i := range d.Measurements {
		m := &d.Measurements[i]
		if receiver := d.senders.find(m.HeardBy); receiver != nil {
			heard[receiver.ap] = true
		}
		switch s := d.senders.find(m.AP); {
		case s != nil:
			heard[s.ap], known = true, known+1
			if m.Band == nil && m.FrequencyMHz == nil && s.hasSeveralBands() && len(s.ap.Radios) > 0 {
				assumed[s.bandOf(m, d.site)]++
			}
		case m.AP == "":
			unnamed++
		case m.At != nil && m.Fault == "" && m.RSSIdBm != nil && *m.RSSIdBm > indoorsDBm && len(loud) < 1000:
			loud[fmt.Sprintf("%.40q", m.AP)] = true
		}
	}
	for _, band := range slices.Sorted(maps.Keys(assumed)) {
		d.note("%s without a band or channel went to %s GHz", words.Count(assumed[band], "reading"), band)
	}
	var unheard []string
	for i, ap := range d.site.APs {
		if !heard[&d.site.APs[i]] {
			unheard = append(unheard, fmt.Sprintf("%q", ap.Name))
		}
	}
	strangers := words.List(slices.Sorted(maps.Keys(loud)), maxNamed)
	switch {
	case unnamed > known:
		d.check("%s cannot be used, for want of the AP that was heard. Add a column of names or BSSIDs, "+
			"or give each radio's frequency_mhz in the site file so that the channel tells", words.Count(unnamed, "reading"))
	case known == 0 && len(d.Measurements) > 0:
		first := slices.IndexFunc(d.Measurements, func(m calibrate.Measurement) bool { return m.AP != "" })
		d.check(`no reading is of an AP that the site has; the first is of %.40q. Use the site's names, or list each radio's "bssids" in the site file`, d.Measurements[first].AP)
	case len(loud) > 0 && len(unheard) > 0:
		d.check(`nothing is known of %s, while %s came in too strongly for a neighbour. If that is yours, add it to its radio's "bssids" in the site file`,
			words.List(unheard, maxNamed), strangers)
	}
}
