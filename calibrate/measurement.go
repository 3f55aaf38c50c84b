package calibrate

import "github.com/apscout/apscout/model"

// A Measurement is how strongly one radio was heard at one place.
type Measurement struct {
	// AP is the transmitter: the name or address of an AP or a fixed station.
	AP string
	// HeardBy is the name or address of the AP or fixed station that received.
	// Where it is empty, a survey device did, at At.
	HeardBy string
	At      *model.Position
	Device  string // the survey device; may be empty

	Band         *model.Band
	FrequencyMHz *float64
	// TxPowerDBm is the power that the transmitter reported, if it did.
	TxPowerDBm *float64

	// RSSIdBm is nil where the receiver listened and heard nothing.
	RSSIdBm *float64
	// SpreadDB and Count describe the samples behind RSSIdBm, where there were several.
	SpreadDB *float64
	Count    int
	// EarlierDBm is the level of this link at the previous report, if it had one.
	EarlierDBm *float64

	// Source and Line say where it came from, for messages. Line may be 0.
	Source string
	Line   int
	// Fault, if set, says why its reader found it unusable. It is listed and left out.
	Fault string
}
