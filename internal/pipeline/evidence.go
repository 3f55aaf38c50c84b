package pipeline

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// maxNamed is how many APs a note names.
const maxNamed = 8

// Evidence is what has been measured in a site.
type Evidence struct {
	Measurements []calibrate.Measurement
	// NoiseDBm holds the noise floors that the site's radios report, by band.
	NoiseDBm map[model.Band][]float64
	// Radios are the installed radios as they describe themselves.
	Radios []Radio
	// Checkup is set where agents were asked.
	Checkup *checkup.Result
	// Notes name what is missing, such as a peer that did not answer.
	Notes []string
	// Checks are doubts about a source that probably change the advice.
	Checks []string
	// Simulated is set where any of it came from simulated radios.
	Simulated bool
}

// A Radio is an installed radio's own account of its settings and surroundings.
type Radio struct {
	solver.RadioReport
	TxPowerDBm *float64
	Country    string // empty where it is set to none
}

// withReportedCountry gives a site that names no country the one that all its radios
// are set to. It says where they differ, from the site or from each other.
func withReportedCountry(site *model.Site, radios []Radio) (*model.Site, []string) {
	apsIn := map[string][]string{}
	for _, radio := range radios {
		if radio.Country != "" && radio.Country != site.Country && !slices.Contains(apsIn[radio.Country], radio.AP) {
			apsIn[radio.Country] = append(apsIn[radio.Country], radio.AP)
		}
	}
	countries := slices.Sorted(maps.Keys(apsIn))
	if len(countries) == 0 {
		return site, nil
	}
	if site.Country == "" && len(countries) == 1 {
		located := *site
		located.Country = countries[0]
		return &located, []string{fmt.Sprintf("The radios are set to the country %s, so the plan keeps to its limits.", located.Country)}
	}
	var settings []string
	for _, country := range countries {
		settings = append(settings, fmt.Sprintf("%s on %s", country, words.List(apsIn[country], maxNamed)))
	}
	if site.Country == "" {
		return site, []string{fmt.Sprintf("The radios disagree on the country: it is %s. Correct them, and set the site's country.", strings.Join(settings, "; "))}
	}
	return site, []string{fmt.Sprintf("The site is in %s, but the country is set to %s. Correct it there, or the radio may break the law.", site.Country, strings.Join(settings, "; "))}
}

// useReportedSettings gives a site's APs the channel and power that they really
// use, without changing the site that it was copied from.
func useReportedSettings(site *model.Site, radios []Radio) (reports []solver.RadioReport) {
	site.APs = slices.Clone(site.APs)
	for _, radio := range radios {
		if useReportedSetting(site, radio) {
			reports = append(reports, radio.RadioReport)
		}
	}
	return reports
}

// useReportedSetting changes one of the site's APs, and reports false if there is none such.
func useReportedSetting(site *model.Site, radio Radio) bool {
	band, ok := model.BandOf(radio.FrequencyMHz)
	i := slices.IndexFunc(site.APs, func(ap model.AP) bool { return ap.Name == radio.AP })
	if !ok || i < 0 {
		return false
	}
	ap := &site.APs[i]
	ap.Radios = slices.Clone(ap.Radios)
	if len(ap.Radios) == 0 {
		// Listing one radio must not take the AP out of the other bands that are planned for.
		for _, b := range model.Bands() {
			if _, serves := ap.Hardware.InBand(b); serves && slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return z.Band == b }) {
				ap.Radios = append(ap.Radios, model.Radio{Band: b})
			}
		}
	}
	k := slices.IndexFunc(ap.Radios, func(r model.Radio) bool { return r.Band == band })
	if k < 0 {
		k = len(ap.Radios)
		ap.Radios = append(ap.Radios, model.Radio{Band: band})
	}
	ap.Radios[k].FrequencyMHz = &radio.FrequencyMHz
	if radio.TxPowerDBm != nil {
		ap.Radios[k].TxPowerDBm = radio.TxPowerDBm
		ap.Hardware.MaxEIRPdBm = nil // What it really sends is counted, and the channel plan minds the limit.
	}
	return true
}

// useMeasuredNoise replaces the assumed noise floor with the radios' median.
func useMeasuredNoise(r *report.Report, readingsDBm map[model.Band][]float64) {
	measured := map[model.Band]float64{}
	for band, readings := range readingsDBm {
		if len(readings) > 0 {
			measured[band] = slices.Sorted(slices.Values(readings))[len(readings)/2]
		}
	}
	r.Site.MeasuredNoiseDBm = measured
	if slices.ContainsFunc(r.Site.Zones, func(z model.Zone) bool {
		_, known := measured[z.Band]
		return z.MinRateMbps != nil && !known
	}) {
		r.Defaults = append(r.Defaults, fmt.Sprintf("No radio reported its noise, so bit rates assume a floor of %.3g dBm.", r.Site.NoiseDBm))
	}
}
