// Package evidence turns what agents heard, and survey files, into evidence for calibration.
//
// Each direction between two of the site's devices gives one measurement for each channel, with the
// power that the sender reported. Foreign networks and unlisted clients give none. An AP counts as not
// heard where another within 60 m scanned three times for it while it was sending beacons, and has not
// heard it in the last day.
package evidence

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/formats/survey"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// maxSilenceM is the distance past which it says nothing that an AP is not heard.
// It also keeps a fleet's silent pairs from growing with the square of its size.
const maxSilenceM = 60

// maxNamed is how many of what may be hundreds of APs a note names.
const maxNamed = 8

// A path is one direction between two of the site's devices, on one channel.
type path struct {
	from, to     *links.Owner
	frequencyMHz int
}

// A sighting is a link and the set that it came in.
type sighting struct {
	*links.Link
	source string
}

// FromLinks matches what agents heard to a site. Each direction between two of
// the site's devices gives one measurement for each channel, however many
// BSSIDs it was heard under. Foreign networks and unlisted clients give none.
func FromLinks(site *model.Site, sets []links.Set) pipeline.Evidence {
	owners := links.Owners(site, sets)
	sets, powerNotes := withoutDoubtedPowers(site, sets, owners)
	evidence := pipeline.Evidence{NoiseDBm: noise(sets, owners), Radios: installedRadios(sets, owners)}
	powerDBm := links.Powers(sets)
	heard := map[path][]sighting{}
	for _, set := range sets {
		evidence.Simulated = evidence.Simulated || set.Simulated
		for i, link := range set.Links {
			if p := (path{owners[link.Transmitter], owners[link.Receiver], link.FrequencyMHz}); p.from != nil && p.to != nil && p.from != p.to {
				heard[p] = append(heard[p], sighting{&set.Links[i], set.Source})
			}
		}
	}

	measurements := map[path]calibrate.Measurement{}
	for p, sightings := range heard {
		measurements[p] = medianSighting(sightings).measurement(powerDBm)
	}
	maps.Copy(measurements, notHeard(site, sets, owners, heard))
	for _, p := range slices.SortedStableFunc(maps.Keys(measurements), comparePaths) {
		m := measurements[p]
		m.AP, m.HeardBy = p.from.Name, p.to.Name
		evidence.Measurements = append(evidence.Measurements, m)
	}
	evidence.Notes = append(unmeasured(site, sets, owners, heard), powerNotes...)
	return evidence
}

// Heard counts the measurements that have a level. Silence alone calibrates nothing.
func Heard(evidence pipeline.Evidence) (n int) {
	for _, m := range evidence.Measurements {
		if m.RSSIdBm != nil {
			n++
		}
	}
	return n
}

// Measurements gives every link as it is, by address, for when there is no site.
func Measurements(sets []links.Set) []calibrate.Measurement {
	powerDBm := links.Powers(sets)
	var measurements []calibrate.Measurement
	for _, set := range sets {
		for i := range set.Links {
			measurements = append(measurements, sighting{&set.Links[i], set.Source}.measurement(powerDBm))
		}
	}
	return measurements
}

func comparePaths(a, b path) int {
	return cmp.Or(cmp.Compare(a.from.Name, b.from.Name), cmp.Compare(a.to.Name, b.to.Name), cmp.Compare(a.frequencyMHz, b.frequencyMHz))
}

func (s sighting) measurement(powerDBm map[string]*float64) calibrate.Measurement {
	m := onFrequency(s.FrequencyMHz)
	m.AP, m.HeardBy, m.Source = s.Transmitter, s.Receiver, s.source
	m.RSSIdBm, m.Count, m.TxPowerDBm = new(s.RSSIdBm), s.Count, powerDBm[s.Transmitter]
	if s.Count > 1 {
		m.SpreadDB = new(s.SpreadDB)
	}
	return m
}

func onFrequency(frequencyMHz int) calibrate.Measurement {
	m := calibrate.Measurement{FrequencyMHz: new(float64(frequencyMHz))}
	if band, ok := model.BandOf(*m.FrequencyMHz); ok {
		m.Band = &band
	}
	return m
}

// medianSighting picks the median of the sightings that are still current. They cross
// the same air at the same moments, so their counts do not add up.
func medianSighting(sightings []sighting) sighting {
	limit := youngest(sightings) + links.Window.Seconds()
	current := slices.DeleteFunc(slices.Clone(sightings), func(s sighting) bool { return s.AgeSeconds > limit })
	slices.SortStableFunc(current, func(a, b sighting) int { return cmp.Compare(a.RSSIdBm, b.RSSIdBm) })
	var total, below int64
	for _, s := range current {
		total += int64(s.Count)
	}
	for _, s := range current {
		below += int64(s.Count)
		if 2*below >= total {
			return s
		}
	}
	return current[0]
}

func youngest(sightings []sighting) (ageSeconds float64) {
	return slices.MinFunc(sightings, func(a, b sighting) int { return cmp.Compare(a.AgeSeconds, b.AgeSeconds) }).AgeSeconds
}

// noise takes one figure from each of the site's radios, however many interfaces it has.
func noise(sets []links.Set, owners map[string]*links.Owner) map[model.Band][]float64 {
	byBand, seen := map[model.Band][]float64{}, map[path]bool{}
	for _, set := range sets {
		for _, radio := range set.Radios {
			if owners[radio.Address] == nil || radio.NoiseDBm == nil || radio.FrequencyMHz == nil {
				continue
			}
			p := path{to: owners[radio.Address], frequencyMHz: *radio.FrequencyMHz}
			if band, ok := model.BandOf(float64(p.frequencyMHz)); ok && !seen[p] {
				byBand[band] = append(byBand[band], *radio.NoiseDBm)
				seen[p] = true
			}
		}
	}
	return byBand
}

// notHeard finds the pairs where one AP scanned for another again and again
// while that one was sending beacons, and has not heard it for a day or ever.
func notHeard(site *model.Site, sets []links.Set, owners map[string]*links.Owner, heard map[path][]sighting) map[path]calibrate.Measurement {
	beacons := map[int][]links.Radio{}
	for _, set := range sets {
		for _, radio := range set.Radios {
			if owners[radio.Address] != nil && radio.BeaconingSeconds != nil && radio.FrequencyMHz != nil {
				beacons[*radio.FrequencyMHz] = append(beacons[*radio.FrequencyMHz], radio)
			}
		}
	}
	silent := map[path]calibrate.Measurement{}
	for _, set := range sets {
		for _, receiver := range set.Radios {
			for _, listen := range receiver.Listened {
				for _, sender := range beacons[listen.FrequencyMHz] {
					p := path{owners[sender.Address], owners[receiver.Address], listen.FrequencyMHz}
					if p.to == nil || p.from == p.to || site.DistanceM(p.from.Position, p.to.Position) > maxSilenceM {
						continue
					}
					sentThroughout := *sender.BeaconingSeconds > listen.WithinSeconds
					heardLately := len(heard[p]) > 0 && youngest(heard[p]) <= max(links.Window.Seconds(), listen.WithinSeconds)
					if !sentThroughout || heardLately {
						continue
					}
					m := onFrequency(p.frequencyMHz)
					m.TxPowerDBm, m.Source = sender.TxPowerDBm, set.Source
					silent[p] = m
				}
			}
		}
	}
	return silent
}

// unmeasured says which APs the evidence leaves out, and what to do about it.
func unmeasured(site *model.Site, sets []links.Set, owners map[string]*links.Owner, heard map[path][]sighting) []string {
	if !slices.ContainsFunc(sets, func(s links.Set) bool { return len(s.Radios)+len(s.Links) > 0 }) {
		return nil
	}
	known, linked := map[string]bool{}, map[string]bool{}
	for _, o := range owners {
		known[o.Name] = true
	}
	for p := range heard {
		linked[p.from.Name], linked[p.to.Name] = true, true
	}
	var unknown, unlinked []string
	for _, ap := range site.APs {
		if !known[ap.Name] {
			unknown = append(unknown, ap.Name)
		} else if !linked[ap.Name] && len(site.APs)+len(site.Stations) > 1 {
			unlinked = append(unlinked, ap.Name)
		}
	}
	var notes []string
	if len(unknown) > 0 {
		notes = append(notes, fmt.Sprintf("The site file gives no BSSID for %s, so the agents' readings cannot be matched there. "+
			"'apscout-agent status' or 'apscout status' on an AP shows its BSSIDs.", words.List(unknown, maxNamed)))
	}
	if len(unlinked) > 0 {
		notes = append(notes, fmt.Sprintf("No link between %s and another of the site's APs or stations has been measured yet.", words.List(unlinked, maxNamed)))
	}
	return notes
}

// simulatedMark on a survey's first line carries the label through a file.
const simulatedMark = "# simulated"

// WriteSurvey writes the evidence's measurements as a survey CSV.
func WriteSurvey(w io.Writer, site *model.Site, evidence pipeline.Evidence) error {
	if evidence.Simulated {
		if _, err := io.WriteString(w, simulatedMark+"\n"); err != nil {
			return err
		}
	}
	return survey.Write(w, site, evidence.Measurements)
}

// AddSurvey adds a survey file to the evidence. Any error is a [*model.InputError].
func AddSurvey(evidence *pipeline.Evidence, path string, site *model.Site) error {
	surveyed, err := survey.Load(path, site)
	if err != nil {
		return err
	}
	evidence.Simulated = evidence.Simulated || surveyed.Simulated
	evidence.Notes, evidence.Checks = append(evidence.Notes, surveyed.Notes...), append(evidence.Checks, surveyed.Checks...)
	if len(evidence.Measurements) == 0 {
		evidence.Measurements = surveyed.Measurements // A million rows are not worth copying.
	} else {
		evidence.Measurements = append(evidence.Measurements, surveyed.Measurements...)
	}
	return nil
}
