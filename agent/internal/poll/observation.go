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
