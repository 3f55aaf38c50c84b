// Package catalogue lists some access points that run OpenWrt. docs/reference/defaults.md
// names the source of each figure; one with no source is left out.
package catalogue

import "slices"

// A Form is how a device is mounted.
type Form string

// The forms.
const (
	Desk      Form = "desk"
	Ceiling   Form = "ceiling"
	WallPlate Form = "wall plate"
	Outdoor   Form = "outdoor"
)

// A Device is one model that can be bought.
type Device struct {
	ID   string // its name in a site file
	Name string
	Form Form
	// Generic is the built-in type that it is an example of, and that stands in for missing figures.
	Generic    string
	Generation int
	RoughUSD   float64 // 0 where no price is on record
	Radios     []Radio
}

// A Radio is what is on record for one band. Figures that are not are nil.
type Radio struct {
	BandGHz                           float64
	TxPowerDBm, GainDBi, BeamwidthDeg *float64
}

var dualBand = []Radio{{BandGHz: 2.4}, {BandGHz: 5}}

// Among those of one type and form, the first is the one that a bill suggests first.
var devices = []Device{
	{"cudy-wr3000s", "Cudy WR3000S v1", Desk, "basic", 6, 0, dualBand},
	{"cudy-ap3000-wall", "Cudy AP3000 Wall v1", WallPlate, "basic", 6, 0, dualBand},
	{"tplink-eap615-wall", "TP-Link EAP615-Wall v1", WallPlate, "basic", 6, 90, dualBand},
	{"cudy-ap3000", "Cudy AP3000 v1", Ceiling, "ceiling", 6, 70, dualBand},
	{"zyxel-nwa50ax-pro", "Zyxel NWA50AX Pro", Ceiling, "ceiling", 6, 0, dualBand},
	{"unifi-u6-plus", "Ubiquiti UniFi U6+", Ceiling, "ceiling", 6, 0, dualBand},
	{"unifi-u6-lr", "Ubiquiti UniFi U6-LR", Ceiling, "long-range", 6, 0, dualBand},
	{"glinet-mt6000", "GL.iNet GL-MT6000", Desk, "long-range", 6, 170, dualBand},
	{"cudy-ap3000-outdoor", "Cudy AP3000 Outdoor v1", Outdoor, "outdoor", 6, 120, dualBand},
	{"tplink-eap610-outdoor", "TP-Link EAP610-Outdoor", Outdoor, "outdoor", 6, 0, dualBand},
	{"unifi-ac-mesh", "Ubiquiti UniFi AC Mesh", Outdoor, "outdoor", 5, 0, []Radio{{2.4, new(20.0), new(3.0), nil}, {5, new(20.0), new(4.0), nil}}},
	{"ubiquiti-liteap-ac", "Ubiquiti LiteAP ac", Outdoor, "outdoor-sector", 5, 0, []Radio{{5, nil, new(16.0), new(120.0)}}},
}

// Devices lists them all.
func Devices() []Device { return slices.Clone(devices) }

// ByID finds a device by its name in a site file.
func ByID(id string) (Device, bool) {
	if i := slices.IndexFunc(devices, func(d Device) bool { return d.ID == id }); i >= 0 {
		return devices[i], true
	}
	return Device{}, false
}

// Examples lists the devices of a built-in type that have a radio in each of some bands.
func Examples(generic string, bandsGHz ...float64) []Device {
	return slices.DeleteFunc(Devices(), func(d Device) bool {
		lacks := func(bandGHz float64) bool {
			return !slices.ContainsFunc(d.Radios, func(r Radio) bool { return r.BandGHz == bandGHz })
		}
		// A weatherproof sector serves indoors as well.
		return d.Generic != generic && (generic != "sector" || d.Generic != "outdoor-sector") || slices.ContainsFunc(bandsGHz, lacks)
	})
}
