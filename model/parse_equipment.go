package model

import (
	"slices"
	"strings"

	"github.com/apscout/apscout/model/internal/doc"
)

// hardwareTypes reads the site's own types. They replace the built-in ones as
// things to buy, though an installed AP may still name a built-in type.
func (p *siteParser) hardwareTypes(v doc.Value) {
	for i, item := range v.List() {
		o := item.Object("name", "cost", "for_sale", "tx_power_dbm", "min_tx_power_dbm", "gain_dbi",
			"beamwidth_deg", "capacity_mbps", "generation", "width_mhz")
		h := p.hardwareType(o, i+1)
		p.hardware = append(p.hardware, h)
		if o.Get("for_sale").Bool(true) {
			p.site.Hardware = append(p.site.Hardware, h)
		}
	}
	var builtin []Hardware
	for _, h := range builtinHardware() {
		if _, redefined := p.names[[2]string{"hardware", h.Name}]; !redefined {
			builtin = append(builtin, h)
		}
	}
	p.hardware = append(p.hardware, builtin...)
	if len(p.site.Hardware) == 0 {
		p.site.Hardware = builtin
	}
}

func (p *siteParser) hardwareType(o doc.Object, number int) Hardware {
	name := p.name(o, "hardware", number)
	h := typicalHardware()
	// A built-in name with only a price, say, means that type at that price.
	builtin := builtinHardware()
	if i := slices.IndexFunc(builtin, func(b Hardware) bool { return strings.EqualFold(b.Name, name) }); i >= 0 &&
		!o.Get("tx_power_dbm").Present() && !o.Get("gain_dbi").Present() {
		h = builtin[i]
	} else if o.Get("for_sale").Bool(true) {
		o.Need("cost")
	}
	h.Name = name
	h.Cost = o.Get("cost").Number(h.Cost, 0, maxCost)
	h.TxPowerDBm = o.Get("tx_power_dbm").Number(h.TxPowerDBm, minPowerDBm, maxPowerDBm)
	h.MinTxPowerDBm = o.Get("min_tx_power_dbm").Optional(minPowerDBm, h.TxPowerDBm)
	h.Antenna.GainDBi = o.Get("gain_dbi").Number(h.Antenna.GainDBi, -30, 50)
	h.Antenna.BeamwidthDeg = o.Get("beamwidth_deg").Number(h.Antenna.BeamwidthDeg, 1, 360)
	if capacity := o.Get("capacity_mbps"); capacity.Present() {
		h.CapacityMbps = capacity.Optional(0.001, 1e6)
	}
	h.Generation = o.Get("generation").OneOf(h.Generation, 4, 5, 6, 7)
	widths := []int{20, 40, 80, 160, 320}
	h.WidthMHz = o.Get("width_mhz").OneOf(h.WidthMHz, widths[:map[int]int{4: 2, 5: 4, 6: 4, 7: 5}[h.Generation]]...)
	return h
}

const minPowerDBm, maxPowerDBm = -40, 70

func hardwareNames(types []Hardware) []string {
	names := make([]string, len(types))
	for i, h := range types {
		names[i] = h.Name
	}
	return names
}

func (p *siteParser) ap(v doc.Value, number int) AP {
	o := v.Object("name", "floor", "at", "height_m", "hardware", "azimuth_deg", "radios")
	ap := AP{
		Name:       p.name(o, "AP", number),
		Position:   p.position(o, defaultMountM),
		Hardware:   typicalHardware(),
		AzimuthDeg: o.Get("azimuth_deg").Number(0, -360, 360),
		Radios:     each(o.Get("radios"), p.radio),
	}
	if hardware := o.Get("hardware"); hardware.Present() {
		ap.Hardware = p.hardware[choose(hardware, hardwareNames(p.hardware))]
	}
	return ap
}

func (p *siteParser) radio(v doc.Value, _ int) Radio {
	o := v.Object("band", "frequency_mhz", "tx_power_dbm", "bssids")
	radio := Radio{
		Band:         parseBand(o.Get("band"), p.site.Band),
		FrequencyMHz: o.Get("frequency_mhz").Optional(0, 1e6),
		TxPowerDBm:   o.Get("tx_power_dbm").Optional(minPowerDBm, maxPowerDBm),
		BSSIDs:       each(o.Get("bssids"), func(item doc.Value, _ int) string { return p.address(item) }),
	}
	if radio.FrequencyMHz != nil {
		band, ok := BandOf(*radio.FrequencyMHz)
		switch {
		case !ok:
			o.Get("frequency_mhz").Fail("%g is in no WiFi band: give MHz, such as 2437 or 5180, not a channel number", *radio.FrequencyMHz)
		case o.Get("band").Present() && band != radio.Band:
			o.Get("frequency_mhz").Fail("%g MHz is in band %s, not band %s", *radio.FrequencyMHz, band, radio.Band)
		}
		radio.Band = band
	}
	return radio
}

// address reads a MAC address, which only one thing in the site may have.
func (p *siteParser) address(v doc.Value) string {
	if !v.Present() {
		return ""
	}
	mac, err := ParseMAC(v.Text(""))
	if err != nil {
		v.Fail("%v", err)
	}
	p.claim(v, "address", mac)
	return mac
}

func (p *siteParser) station(v doc.Value, number int) Station {
	o := v.Object("name", "mac", "floor", "at", "height_m")
	return Station{
		Name:     p.name(o, "station", number),
		MAC:      p.address(o.Get("mac")),
		Position: p.position(o, p.site.Client.HeightM),
	}
}
