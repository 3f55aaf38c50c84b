package poll

import (
	"time"

	"github.com/apscout/apscout/collector"
)

// A Kind says how a transmitter was heard.
type Kind int

// The kinds of observation.
const (
	KindClient   Kind = iota // a client of one of this machine's APs
	KindPeer                 // a mesh or WDS peer, or an upstream AP
	KindNeighbor             // a beacon, in a scan
)

// An Observation is one new signal level from one transmitter.
type Observation struct {
	Time         time.Time
	Kind         Kind
	Interface    string
	Receiver     string // the address of Interface
	Transmitter  string // a station's address or a BSSID
	SSID         collector.SSID
	FrequencyMHz int
	SignalDBm    float64
}

// freshness tells new signal levels from those that the kernel repeats.
type freshness struct{}

func (f *freshness) each(snapshot Snapshot, observe func(Observation)) {
	for _, iface := range snapshot.Interfaces {
		base := Observation{Time: snapshot.Time, Interface: iface.Name, Receiver: iface.MAC}
		for _, station := range iface.Stations {
			if station.SignalDBm == nil || iface.FrequencyMHz == nil {
				continue
			}
			o := base
			o.Transmitter, o.FrequencyMHz, o.SignalDBm = station.MAC, *iface.FrequencyMHz, *station.SignalDBm
			if station.Peer {
				o.Kind = KindPeer
			}
			observe(o)
		}
		for _, neighbor := range iface.Neighbors {
			if neighbor.SignalDBm == nil {
				continue
			}
			o := base
			o.Kind, o.Transmitter, o.SSID = KindNeighbor, neighbor.BSSID, neighbor.SSID
			o.FrequencyMHz, o.SignalDBm = neighbor.FrequencyMHz, *neighbor.SignalDBm
			observe(o)
		}
	}
}
