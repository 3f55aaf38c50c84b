package solver

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// A RadioReport is what an installed radio says of itself and of the air round it.
type RadioReport struct {
	AP           string // its name in the site
	FrequencyMHz float64
	WidthMHz     *int
	// Linked is set where it carries a mesh or WDS link, or shares its radio with one.
	Linked  bool
	Allowed []AllowedChannel // empty where it does not say
	Foreign []ForeignNetwork
	// Scanned lists the channels that it has looked at. Of any other, Foreign says nothing.
	Scanned []ScannedChannel
	// ClientsDBm has the level at which it hears each client that it has had lately.
	ClientsDBm []float64
}

// A ScannedChannel is one that a radio has listened to for other networks.
type ScannedChannel struct {
	FrequencyMHz float64
	Age          time.Duration // since it last did, at most
}

// An AllowedChannel is one that a radio may serve on.
type AllowedChannel struct {
	FrequencyMHz  float64
	Radar         bool
	MaxTxPowerDBm *float64
}

// A ForeignNetwork is someone else's AP, as one of the site's hears it.
type ForeignNetwork struct {
	BSSID        string
	FrequencyMHz float64
	RSSIdBm      float64
	WidthMHz     *int // nil where its beacon's is not known
}

// scanLife is how long a scan says what is on a channel.
const scanLife = 24 * time.Hour

// reportsOf states the radios' reports in blocks of spectrum.
func reportsOf(radios []RadioReport) (reports []spectrum.Report) {
	for _, r := range radios {
		band, ok := model.BandOf(r.FrequencyMHz)
		if !ok {
			continue
		}
		inBand := func(mhz float64) bool { other, _ := model.BandOf(mhz); return other == band }
		report := spectrum.Report{AP: r.AP, Band: band, MHz: wholeMHz(r.FrequencyMHz), Linked: r.Linked, ClientsDBm: r.ClientsDBm}
		if r.WidthMHz != nil {
			report.WidthMHz = new(spectrum.WidthWithin(*r.WidthMHz))
		}
		for _, c := range r.Allowed {
			if inBand(c.FrequencyMHz) {
				report.Allowed = append(report.Allowed, spectrum.Allowed{MHz: wholeMHz(c.FrequencyMHz), Radar: c.Radar, MaxDBm: *cmp.Or(c.MaxTxPowerDBm, new(math.Inf(1)))})
			}
		}
		for _, n := range r.Foreign {
			if inBand(n.FrequencyMHz) {
				report.Foreign = append(report.Foreign, spectrum.Network{Block: n.block(band), BSSID: n.BSSID, RSSIdBm: n.RSSIdBm})
			}
		}
		for _, c := range r.Scanned {
			if c.Age <= scanLife {
				report.ScannedMHz = append(report.ScannedMHz, wholeMHz(c.FrequencyMHz))
			}
		}
		// With no list of scans, a network on another channel shows that there was one of them all.
		report.Swept = r.Scanned == nil && slices.ContainsFunc(report.Foreign, func(n spectrum.Network) bool {
			return !spectrum.BlockOf(n.PrimaryMHz, 20).Overlaps(spectrum.BlockOf(report.MHz, 20))
		})
		reports = append(reports, report)
	}
	return reports
}

// block takes a network of unknown width to have the usual one of its band.
func (n ForeignNetwork) block(band model.Band) spectrum.Block {
	widthMHz := 80
	if band == model.Band2GHz {
		widthMHz = spectrum.NarrowestMHz
	}
	return spectrum.BlockOf(wholeMHz(n.FrequencyMHz), spectrum.WidthWithin(*cmp.Or(n.WidthMHz, &widthMHz)))
}

func wholeMHz(mhz float64) int { return int(math.Round(mhz)) }

// clientsOf counts the clients of each AP that reports.
func clientsOf(radios []RadioReport) map[string]int {
	clients := map[string]int{}
	for _, r := range radios {
		clients[r.AP] += len(r.ClientsDBm)
	}
	return clients
}
