// Package links is what agents tell each other: the radios of one machine and
// what they heard. It reads that from peers and from Prometheus, and tells which
// of a site's devices each address is.
package links

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/internal/formats/jsonsize"
	"github.com/apscout/apscout/model"
)

// Version is the newest version of the format that [Parse] reads.
const Version = 1

// Path is where an agent serves its [Set].
const Path = "/api/v1/links"

// Window is how much of a link's history its level summarises, counted back
// from when it was last heard. A whole day evens out doors and people.
const Window = 24 * time.Hour

// ListenScans is how many scans must miss a radio before it counts as not
// heard. One scan can miss a beacon by chance.
const ListenScans = 3

// IQRPerSigma turns an interquartile range into a standard deviation.
const IQRPerSigma = 1.349

// A Set is what one machine knows. Times in it are ages, so that machines need
// not agree on the date.
type Set struct {
	Version   int     `json:"version"`
	Agent     string  `json:"agent"` // the machine's name
	Simulated bool    `json:"simulated,omitempty"`
	Radios    []Radio `json:"radios"`
	Links     []Link  `json:"links"`

	// Source says where the set came from, for messages.
	Source string `json:"-"`
}

// Some values of [Radio.Mode].
const (
	ModeAP     = "ap"
	ModeClient = "client"
	ModeMesh   = "mesh"
)

// A Radio is one of the machine's own interfaces.
type Radio struct {
	Interface string `json:"interface"`
	Phy       string `json:"phy,omitempty"` // shared by the interfaces of one radio
	Address   string `json:"address"`
	// Mode is empty for an interface that is only remembered.
	Mode         string   `json:"mode,omitempty"`
	FrequencyMHz *int     `json:"frequency_mhz,omitempty"`
	WidthMHz     *int     `json:"width_mhz,omitempty"`
	TxPowerDBm   *float64 `json:"tx_power_dbm,omitempty"`
	NoiseDBm     *float64 `json:"noise_dbm,omitempty"`
	Country      string   `json:"country,omitempty"` // whose rules it keeps
	// Channels are those that it may use.
	Channels []Channel `json:"channels,omitempty"`
	// BeaconingSeconds is how long it is known to have sent beacons on this frequency.
	BeaconingSeconds *float64 `json:"beaconing_seconds,omitempty"`
	Listened         []Listen `json:"listened,omitempty"`
	Scanned          []Scan   `json:"scanned,omitempty"`
	// Usage is on one of the interfaces that share a radio and a band. Older agents give none.
	Usage *usage.Week `json:"usage,omitempty"`

	// Stale marks one that Prometheus remembers, but that its last scrape did not show running.
	Stale bool `json:"-"`
}

// Country gives the code of a regulatory domain that is a country, and "" for any other, such as "00".
func Country(domain string) string {
	if len(domain) != 2 || strings.Trim(domain, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		return ""
	}
	return domain
}

// A Channel is a frequency that the radio's regulatory domain allows.
type Channel struct {
	FrequencyMHz  int      `json:"frequency_mhz"`
	Radar         bool     `json:"radar,omitempty"`
	ListenOnly    bool     `json:"listen_only,omitempty"`
	MaxTxPowerDBm *float64 `json:"max_tx_power_dbm,omitempty"`
}

// A Listen says that a radio scanned a frequency [ListenScans] times within so many seconds.
type Listen struct {
	FrequencyMHz  int     `json:"frequency_mhz"`
	WithinSeconds float64 `json:"within_seconds"`
}

// A Scan says how long ago a radio last scanned a frequency.
type Scan struct {
	FrequencyMHz int     `json:"frequency_mhz"`
	AgeSeconds   float64 `json:"age_seconds"`
}

// A Kind says how a transmitter was heard.
type Kind string

// The kinds of link.
const (
	KindNeighbor Kind = "neighbor" // a beacon, in a scan
	KindPeer     Kind = "peer"     // a mesh or WDS peer, or an upstream AP
	KindClient   Kind = "client"
	// KindReport is a beacon that a fixed station heard, and told of by 802.11k. That station is the receiver.
	KindReport Kind = "beacon_report"
)

// A Link is how strongly one of the machine's radios hears a transmitter.
type Link struct {
	Transmitter  string  `json:"transmitter"`
	Receiver     string  `json:"receiver"`
	Interface    string  `json:"interface"`
	Kind         Kind    `json:"kind"`
	SSID         string  `json:"ssid,omitempty"`
	FrequencyMHz int     `json:"frequency_mhz"`
	WidthMHz     *int    `json:"width_mhz,omitempty"` // of a neighbour, from its beacon
	RSSIdBm      float64 `json:"rssi_dbm"`
	SpreadDB     float64 `json:"spread_db"`
	Count        int     `json:"count"`
	AgeSeconds   float64 `json:"age_seconds"`
	// History has the oldest hour first. It is sent only on request.
	History []Hour `json:"history,omitempty"`
}

// An Hour is one hour of a link's history.
type Hour struct {
	HoursAgo int     `json:"hours_ago"`
	RSSIdBm  float64 `json:"rssi_dbm"`
	SpreadDB float64 `json:"spread_db"`
	Count    int     `json:"count"`
}

// maxSetBytes is twice what the fullest true reply takes once it is decoded.
const maxSetBytes = 5 << 20

// Parse reads a peer's reply, and leaves out whatever in it is impossible.
func Parse(data []byte) (Set, error) {
	var set Set
	err := jsonsize.Unmarshal(data, &set, maxSetBytes)
	switch {
	case errors.Is(err, jsonsize.ErrTooLarge):
		return Set{}, errors.New("its reply holds more radios or links than any agent has")
	case set.Version > Version:
		return Set{}, fmt.Errorf("it speaks version %d of the links format, and this apscout only %d: upgrade this one", set.Version, Version)
	case err != nil || set.Links == nil:
		return Set{}, errors.New("its reply is not an apscout agent's list of links")
	}
	set.clean()
	return set, nil
}

func (s *Set) clean() {
	for i := range s.Radios {
		r := &s.Radios[i]
		r.Address, _ = model.ParseMAC(r.Address)
		r.Country = Country(r.Country)
		r.TxPowerDBm, r.NoiseDBm = within(r.TxPowerDBm, -30, 50), within(r.NoiseDBm, -128, -30)
		if r.Usage != nil {
			r.Usage.Clean()
		}
	}
	s.Radios = slices.DeleteFunc(s.Radios, func(r Radio) bool { return r.Address == "" })

	for i := range s.Links {
		l := &s.Links[i]
		l.Transmitter, _ = model.ParseMAC(l.Transmitter)
		l.Receiver, _ = model.ParseMAC(l.Receiver)
		if l.WidthMHz != nil && !slices.Contains([]int{20, 40, 80, 160, 320}, *l.WidthMHz) {
			l.WidthMHz = nil
		}
		l.SpreadDB, l.AgeSeconds = max(l.SpreadDB, 0), max(l.AgeSeconds, 0)
		l.Count = min(max(l.Count, 1), 1<<20) // Sums of counts then cannot overflow.
	}
	s.Links = slices.DeleteFunc(s.Links, func(l Link) bool {
		_, inBand := model.BandOf(float64(l.FrequencyMHz))
		return !inBand || l.Transmitter == "" || l.Receiver == "" || within(&l.RSSIdBm, -128, -0.1) == nil
	})
}

func within(value *float64, low, high float64) *float64 {
	if value != nil && *value >= low && *value <= high {
		return value
	}
	return nil
}

// SameBand reports whether two frequencies are in one WiFi band.
func SameBand(aMHz, bMHz int) bool {
	a, ok := model.BandOf(float64(aMHz))
	b, _ := model.BandOf(float64(bMHz))
	return ok && a == b
}
