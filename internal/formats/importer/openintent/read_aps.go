package openintent

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/model"
)

func (r *reader) apsByFloor() map[*floorplan][]*accessPoint {
	type key struct{ building, floor string }
	plans := map[key]*floorplan{}
	for i, plan := range slices.Backward(r.Floorplans) {
		plans[key{plan.BuildingName, plan.Name}] = &r.Floorplans[i]
		plans[key{"", strings.ToLower(plan.Name)}] = cmp.Or(plans[key{"", strings.ToLower(plan.Name)}], &r.Floorplans[i])
	}
	if len(r.Floorplans) == 1 {
		plans[key{}] = &r.Floorplans[0]
	}
	aps := map[*floorplan][]*accessPoint{}
	for i, ap := range r.AccessPoints {
		plan := cmp.Or(plans[key{ap.BuildingName, ap.FloorplanName}], plans[key{"", ap.FloorplanName}], plans[key{"", strings.ToLower(ap.FloorplanName)}])
		if plan == nil {
			r.site.LeftOut.Name("APs that are on no floor", ap.Name)
			r.unplaced++
			continue
		}
		aps[plan] = append(aps[plan], &r.AccessPoints[i])
	}
	return aps
}

func (r *reader) ap(l *level, a *accessPoint) {
	ap, placed := draft.AP{Name: a.Name, Model: strings.TrimSpace(a.Manufacturer + " " + a.Model)}, false
	for _, c := range append(slices.Clip(a.Coordinates), *cmp.Or(a.Coordinate, &coordinate{})) {
		at, ok := l.point(c.XYZ)
		if !ok {
			continue
		}
		// The unit of the walls keeps an AP on its side of them, and a true length is the surer height.
		inPixels := unitName(c.XYZ.Unit) == "pixels"
		if !placed || unitName(c.XYZ.Unit) == l.unit {
			ap.At, placed = at, true
		}
		if c.XYZ.Z != nil && (ap.HeightM == nil || !inPixels) {
			ap.HeightM = new(*c.XYZ.Z * l.metres(c.XYZ.Unit))
		}
	}
	if !placed {
		r.site.LeftOut.Name("APs with no x and y", a.Name)
		r.unplaced++
		return
	}
	listed, serving := a.Radios, false
	if len(listed) == 0 {
		// The antennas' bands are then all that tells of the radios.
		for _, band := range model.Bands() {
			if found, gain := a.antennaIn(band); found != nil && gain != nil {
				listed = append(listed, radio{Band: bandName(band)})
			}
		}
	}
	for _, own := range listed {
		if own.Function == "DISABLED" || own.Function == "MONITORING" || own.Function == "BACKHAUL" {
			r.site.LeftOut.Name("Radios that serve no clients, by AP", a.Name)
			continue
		}
		serving = true
		if radio, ok := r.radio(a, own); ok {
			ap.Radios = append(ap.Radios, radio)
		} else {
			r.site.LeftOut.Name("Radios of no known band, by AP", a.Name)
		}
	}
	if len(listed) > 0 && !serving {
		r.site.LeftOut.Name("APs with no radio that serves clients", a.Name)
		return
	}
	if len(ap.Radios) == 0 {
		r.site.Assumed.Name("APs with no stated radios have a typical power and antenna in every band", a.Name)
	}
	l.APs = append(l.APs, ap)
}

// antennaIn finds the antenna for a band, or else one that names no bands.
func (a *accessPoint) antennaIn(band model.Band) (found *antenna, gainDBi *float64) {
	for i, own := range a.Antennas {
		for _, b := range own.Bands {
			if strings.EqualFold(b.Band, bandName(band)) {
				return &a.Antennas[i], b.GainDBi
			}
		}
		if len(own.Bands) == 0 && found == nil {
			found = &a.Antennas[i]
		}
	}
	return found, nil
}

// totalPowerDBm adds up a radio's chains: OpenIntent states the power of each, and a site that of all.
func (r *reader) totalPowerDBm(a *accessPoint, own radio) *float64 {
	const mostChains = 16
	switch {
	case own.PowerDBm == nil:
		return nil
	case own.Chains != nil && *own.Chains >= 1 && *own.Chains <= mostChains:
		return new(*own.PowerDBm + chainsDB(*own.Chains))
	case own.EIRPdBm == nil:
		r.site.Assumed.Name("Radios with no stated number of chains send their power once, which is 3 dB too little for two chains, by AP", a.Name)
	}
	return own.PowerDBm
}

func (r *reader) radio(a *accessPoint, own radio) (draft.Radio, bool) {
	var out draft.Radio
	for _, band := range model.Bands() {
		mhz, hasChannel := band.ChannelMHz(int(min(max(own.Channel, 0), 1000)))
		hasChannel = hasChannel && own.Channel >= 1
		if strings.EqualFold(own.Band, bandName(band)) || own.Band == "" && hasChannel {
			out.Band = band
			if hasChannel {
				out.FrequencyMHz = &mhz
			}
			break
		}
	}
	if out.Band == 0 {
		return out, false
	}
	out.TxPowerDBm = r.totalPowerDBm(a, own)
	for part := range strings.SplitSeq(strings.TrimSuffix(strings.ToUpper(own.Width), "_MHZ"), "+") {
		mhz, _ := strconv.Atoi(part)
		out.WidthMHz += mhz
	}

	found, gainDBi := a.antennaIn(out.Band)
	found = cmp.Or(found, &antenna{})
	if gainDBi == nil && own.EIRPdBm != nil && out.TxPowerDBm != nil {
		gainDBi = new(*own.EIRPdBm - *out.TxPowerDBm)
	}
	const typicalOmniDBi, typicalPanelDBi = 3.0, 8.0
	if found.Type == "DIRECTIONAL" {
		gainDBi = cmp.Or(gainDBi, new(typicalPanelDBi))
	} else if own.EIRPdBm != nil {
		gainDBi = cmp.Or(gainDBi, new(typicalOmniDBi))
	}
	if gainDBi == nil {
		r.site.Assumed.Name("Radios with no stated antenna gain have 3 dBi in every direction, by AP", a.Name)
		return out, true
	}
	out.Antenna = &draft.Antenna{GainDBi: *gainDBi}
	if own.EIRPdBm != nil {
		out.TxPowerDBm = new(*own.EIRPdBm - *gainDBi)
	}
	if found.Type == "DIRECTIONAL" {
		aim := cmp.Or(found.Orientation, a.Orientation, &orientation{})
		out.Antenna.BeamwidthDeg = new(draft.BeamwidthFor(*gainDBi))
		out.Aim = draft.Aim{AzimuthDeg: aim.Rotation, TiltDeg: -aim.Tilt}
		r.site.Assumed.Name("Directional antennas have a beamwidth that is usual for their gain, by AP", a.Name)
	}
	return out, true
}
