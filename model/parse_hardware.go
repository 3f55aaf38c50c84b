package model

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
)

const minPowerDBm, maxPowerDBm = -40, 70

// radioKeys describe a radio: for a whole type of hardware, or for one of its bands.
var radioKeys = []string{"tx_power_dbm", "min_tx_power_dbm", "gain_dbi", "beamwidth_deg", "vertical_beamwidth_deg",
	"pattern", "capacity_mbps", "generation", "width_mhz"}

// hardwareTypes reads the site's own types. They replace the built-in ones as things
// to buy, though an installed AP may still name a built-in type or a catalogue's device.
func (p *siteParser) hardwareTypes(v yamldoc.Value, outdoors bool) {
	weatherproof := func(h Hardware) bool { return h.Outdoor }
	known := builtinHardware()
	if !outdoors && !p.site.hasUse() {
		known = slices.DeleteFunc(known, weatherproof) // A file from before those types may use their names for its own.
	}
	known = append(known, catalogueHardware()...)
	for i, item := range v.List() {
		o := item.Object(append([]string{"name", "cost", "for_sale", "outdoor", "tilt_deg", "radios"}, radioKeys...)...)
		h := p.hardwareType(o, i+1, known)
		p.hardware = append(p.hardware, h)
		if o.Get("for_sale").Bool(true) {
			p.site.Hardware = append(p.site.Hardware, h)
		}
	}
	redefined := func(h Hardware) bool { _, ok := p.names["hardware"][h.Name]; return ok }
	builtin := slices.DeleteFunc(builtinHardware(), redefined)
	p.hardware = slices.Concat(p.hardware, builtin, slices.DeleteFunc(catalogueHardware(), redefined))

	// A list that only puts prices on indoor types does not rule out the outdoor ones.
	none := len(p.site.Hardware) == 0
	onlyPriced := !slices.ContainsFunc(p.site.Hardware, func(h Hardware) bool { return h.Generic == "" || h.Outdoor })
	for _, h := range builtin {
		if h.Outdoor && outdoors && onlyPriced || !h.Outdoor && none {
			p.site.Hardware = append(p.site.Hardware, h)
		}
	}
}

func (p *siteParser) hardwareType(o yamldoc.Object, number int, known []Hardware) Hardware {
	name := p.name(o, "hardware", number)
	h := typicalHardware()
	// A built-in name with only a price, say, means that type at that price.
	i := slices.IndexFunc(known, func(b Hardware) bool { return strings.EqualFold(b.Name, name) })
	restated := o.Get("tx_power_dbm").Present() || o.Get("gain_dbi").Present()
	switch {
	case i >= 0 && known[i].Radios != nil: // a device of the catalogue
		h, name = known[i], known[i].Name
		if o.Get("tx_power_dbm").Present() && o.Get("gain_dbi").Present() || o.Get("radios").Present() {
			h.Generic = ""
		}
	case i >= 0 && !restated:
		h = known[i]
	case o.Get("for_sale").Bool(true):
		o.Need("cost")
	}
	h.Name = name
	h.Cost = o.Get("cost").Number(h.Cost, 0, maxCost)
	h.Outdoor = o.Get("outdoor").Bool(h.Outdoor)
	h.TiltDeg = o.Get("tilt_deg").Number(0, -90, 90)
	fitted := h.Radios
	h.Radios = nil
	h = withRadioKeys(h, o)

	radios := map[Band]Hardware{}
	for _, item := range o.Get("radios").List() {
		radio := item.Object(append([]string{"band"}, radioKeys...)...)
		band := parseBand(radio.Need("band"), p.site.Band)
		if _, twice := radios[band]; twice {
			item.Fail("band %s is given twice", band)
		}
		radios[band] = withRadioKeys(h, radio)
	}
	if len(radios) == 0 {
		for band, onRecord := range fitted {
			radio := h
			radio.TxPowerDBm, radio.Antenna = onRecord.TxPowerDBm, onRecord.Antenna
			radios[band] = withRadioKeys(radio, o)
		}
	}
	if len(radios) > 0 {
		// The type's own figures are those of the band planned for.
		if planned, ok := radios[p.site.Band]; ok {
			h = planned
		}
		h.Radios = radios
	}
	return h
}

func withRadioKeys(h Hardware, o yamldoc.Object) Hardware {
	h.TxPowerDBm = o.Get("tx_power_dbm").Number(h.TxPowerDBm, minPowerDBm, maxPowerDBm)
	h.MinTxPowerDBm = cmp.Or(o.Get("min_tx_power_dbm").Optional(minPowerDBm, h.TxPowerDBm), h.MinTxPowerDBm)
	h.CapacityMbps = cmp.Or(o.Get("capacity_mbps").Optional(0.001, 1e6), h.CapacityMbps)
	h.Generation = o.Get("generation").OneOf(h.Generation, 4, 5, 6, 7)
	widths := map[int][]int{4: {20, 40}, 5: {20, 40, 80, 160}, 6: {20, 40, 80, 160}, 7: {20, 40, 80, 160, 320}}[h.Generation]
	h.WidthMHz = o.Get("width_mhz").OneOf(min(h.WidthMHz, slices.Max(widths)), widths...)
	if h.WidestMHz = min(h.WidestMHz, slices.Max(widths)); o.Get("width_mhz").Present() {
		h.WidestMHz = 0
	}

	a := &h.Antenna
	a.GainDBi = o.Get("gain_dbi").Number(a.GainDBi, -30, 50)
	a.BeamwidthDeg = o.Get("beamwidth_deg").Number(a.BeamwidthDeg, 1, 360)
	a.VerticalBeamwidthDeg = o.Get("vertical_beamwidth_deg").Number(a.VerticalBeamwidthDeg, 1, 180)
	if pattern := o.Get("pattern"); pattern.IsObject() || pattern.IsList() {
		cuts := pattern.Object("horizontal", "vertical")
		a.Pattern = &Pattern{Horizontal: parseCut(cuts.Get("horizontal"), 360), Vertical: parseCut(cuts.Get("vertical"), 90)}
		a.PatternFile, a.GainFromFile = "", false
	} else if file := pattern.Text(""); file != "" {
		a.Pattern, a.PatternFile, a.GainFromFile = nil, file, true
	}
	a.GainFromFile = a.GainFromFile && !o.Get("gain_dbi").Present()
	return h
}

// parseCut reads [angle, gain] pairs. Only the shape matters, so the gains may
// be in dBi or relative to the peak.
func parseCut(v yamldoc.Value, widestDeg float64) []PatternPoint {
	peakDB := math.Inf(-1)
	cut := each(v, func(item yamldoc.Value, _ int) PatternPoint {
		pair, ok := item.Pair()
		if !ok {
			item.Fail("want pairs of angle and gain, as [[0, 0], [90, -12], ...]")
			return PatternPoint{}
		}
		angleDeg, gainDB := pair[0].Number(0, -widestDeg, widestDeg), pair[1].Number(0, -200, 60)
		if widestDeg == 360 {
			angleDeg = math.Mod(angleDeg+360, 360)
		}
		peakDB = max(peakDB, gainDB)
		return PatternPoint{angleDeg, -gainDB}
	})
	for i := range cut {
		cut[i].DownDB += peakDB
	}
	slices.SortStableFunc(cut, func(a, b PatternPoint) int { return cmp.Compare(a.AngleDeg, b.AngleDeg) })
	return slices.CompactFunc(cut, func(a, b PatternPoint) bool { return a.AngleDeg == b.AngleDeg })
}

func hardwareNames(types []Hardware) []string {
	names := make([]string, len(types))
	for i, h := range types {
		names[i] = h.Name
	}
	return names
}

func (p *siteParser) backhaul(v yamldoc.Value) {
	o := v.Object("band", "min_rate_mbps", "min_signal_dbm", "mesh", "point_to_point")
	b := &p.site.Backhaul
	b.Band = parseBand(o.Get("band"), p.site.Band)
	b.MinRateMbps = o.Get("min_rate_mbps").Number(defaultBackhaulMbps, 0.001, 1e5)
	if b.MinSignalDBm = o.Get("min_signal_dbm").Optional(-150, 0); b.MinSignalDBm == nil && p.site.hasUse() {
		b.MinSignalDBm = new(float64(indoorHopDBm))
		if p.site.Outdoor || slices.ContainsFunc(p.site.Candidates, func(c Candidate) bool { return c.Wireless && c.Outdoor }) {
			b.MinSignalDBm = new(float64(outdoorHopDBm))
		}
	}
	// With nothing said, APs mesh at no cost. Listing bridges alone rules that out.
	if mesh := o.Get("mesh").Object("cost"); mesh.Present() || o.Get("point_to_point").Len() == 0 {
		b.Links = append(b.Links, BackhaulLink{Name: "mesh", Cost: mesh.Get("cost").Number(0, 0, maxCost)})
	}
	for i, item := range o.Get("point_to_point").List() {
		pair := item.Object("name", "cost", "tx_power_dbm", "gain_dbi", "generation", "width_mhz")
		pair.Need("gain_dbi")
		radio := withRadioKeys(typicalHardware(), pair)
		radio.Name = p.name(pair, "bridge", i+1)
		b.Links = append(b.Links, BackhaulLink{radio.Name, pair.Need("cost").Number(0, 0, maxCost), &radio})
	}
}

func (p *siteParser) channels(v yamldoc.Value) {
	for entry := range v.Entries() {
		band, err := ParseBand(entry.Key)
		if err != nil {
			v.Fail("want a list of channels for each band, as {2.4: [1, 6, 11]}; %v", err)
		}
		if p.site.Channels == nil {
			p.site.Channels = map[Band][]int{}
		}
		p.site.Channels[band] = each(entry.Value, func(item yamldoc.Value, _ int) int {
			number := item.Number(1, 1, 233)
			if _, ok := band.ChannelMHz(int(number)); !ok || number != math.Trunc(number) {
				item.Fail("%g is not a 20 MHz channel of band %s", number, band)
			}
			return int(number)
		})
	}
}
