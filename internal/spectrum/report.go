package spectrum

import (
	"slices"

	"github.com/apscout/apscout/model"
)

// A Report is what an installed radio says of itself, and of the air round it.
type Report struct {
	AP       string
	Band     model.Band
	MHz      int // its primary channel
	WidthMHz *int
	Linked   bool // it carries a mesh or WDS link
	// ClientsDBm has the level at which it hears each client that it has had lately.
	ClientsDBm []float64
	Allowed    []Allowed // empty where it does not say
	Foreign    []Network
	// ScannedMHz are the channels that it has looked at lately.
	ScannedMHz []int
	Swept      bool // it has looked at them all
}

// Allowed is a 20 MHz channel that a radio says it may serve on.
type Allowed struct {
	MHz    int
	Radar  bool
	MaxDBm float64 // +Inf where it does not say
}

// A Network is a foreign transmitter as one of ours hears it.
type Network struct {
	Block
	BSSID   string
	RSSIdBm float64
}

// Scanned reports whether the radio has lately looked at all of a block.
func (r *Report) Scanned(b Block) bool {
	return r.Swept || !slices.ContainsFunc(b.ChannelsMHz(), func(mhz int) bool { return !slices.Contains(r.ScannedMHz, mhz) })
}

// AllowedByAll lists the channels of a band that every radio reports. A radio that has
// not spoken for itself keeps to them, since it stands in the same country.
func AllowedByAll(reports []Report, band model.Band) (common []Allowed) {
	for _, r := range reports {
		shared := slices.DeleteFunc(slices.Clone(r.Allowed), func(c Allowed) bool {
			return common != nil && !slices.ContainsFunc(common, func(d Allowed) bool { return d.MHz == c.MHz })
		})
		if r.Band == band && len(shared) > 0 { // A tri-band AP splits one band between two radios.
			common = shared
		}
	}
	return common
}
