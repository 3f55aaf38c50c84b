package clients

import (
	"fmt"
	"slices"

	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

const (
	// leastWatchedSeconds takes in a day's busy hour.
	leastWatchedSeconds = 20 * 60 * 60
	// mostMbpsEach keeps a download, which takes whatever there is, from counting as a need. It is an HD film's.
	mostMbpsEach = 5
)

// UseMeasuredLoad gives the zones of a site that states no traffic the load that its APs
// carried at their busiest, and says so. It leaves the site that this one was copied from alone.
func UseMeasuredLoad(site *model.Site, predictor model.Predictor, seen *checkup.Result) (notes []string) {
	if slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return !z.TrafficAssumed }) {
		return nil
	}
	site.Zones = slices.Clone(site.Zones)
	for _, band := range model.Bands() {
		inBand := func(z *model.Zone) bool { return z.Band == band }
		peaks, clients, mbps := peaksOf(site, band, seen)
		if clients == 0 || !slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return inBand(&z) }) {
			continue
		}
		for i := range site.Zones {
			if z := &site.Zones[i]; inBand(z) {
				z.Clients, z.DemandMbps, z.TrafficAssumed = 0, 0, false
			}
		}
		areas := areasOf(site, predictor, band, inBand)
		for _, ap := range site.APs {
			cells := cellsIn(areas[ap.Name])
			for _, p := range areas[ap.Name] {
				site.Zones[p.zone].Clients += peaks[ap.Name].clients * p.cells / cells
				site.Zones[p.zone].DemandMbps += peaks[ap.Name].mbps * p.cells / cells
			}
		}
		notes = append(notes, fmt.Sprintf(`The site states no traffic, so the plan is for what the APs carried in %s GHz at their busiest: %s in use, and %s Mbit/s. `+
			`Give a zone its "users" if you expect more.`, band, words.Count(int(clients), "device"), words.Number(mbps, 1)))
	}
	return notes
}

// A peak is an AP's load at its busiest.
type peak struct{ clients, mbps float64 }

// peaksOf gives none unless every AP of a band has been watched for long enough, since a part would pass for the whole.
func peaksOf(site *model.Site, band model.Band, seen *checkup.Result) (peaks map[string]peak, clients, mbps float64) {
	peaks = map[string]peak{}
	for _, ap := range site.APs {
		if _, serves := ap.Transmitter(band); !serves {
			continue
		}
		week := weekOf(ap.Name, band, seen)
		if week == nil || week.WatchedSeconds < leastWatchedSeconds {
			return nil, 0, 0
		}
		p := peak{float64(week.PeakClients), min(float64(week.PeakBytesPerSecond)*8/1e6, mostMbpsEach*float64(week.PeakClients))}
		peaks[ap.Name], clients, mbps = p, clients+p.clients, mbps+p.mbps
	}
	return peaks, clients, mbps
}

func weekOf(ap string, band model.Band, seen *checkup.Result) *usage.Day {
	for _, r := range seen.Radios {
		if r.AP == checkup.Shown(ap) && r.Band == band {
			return r.Week
		}
	}
	return nil
}
