package esx

import (
	"cmp"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/model"
)

// A need is what a requirement asks in one band.
type need struct {
	draft.Zone
	// aps is the most APs that must be heard at once, at apsDBm.
	aps, apsDBm float64
}

func (r *reader) zones(band model.Band) {
	requirements, usageMbps := byID[requirement](r.project, "requirements"), r.usageMbps()
	needs := map[string]need{}
	for _, a := range list[area](r.project, "areas") {
		l := r.levelOf(a.FloorPlanID, "Areas", a.Name)
		if l == nil {
			continue
		}
		asked, known := needs[a.RequirementID]
		if !known {
			asked = r.asked(requirements[a.RequirementID], band)
			needs[a.RequirementID] = asked
		}
		if asked.aps > 2 {
			r.keepAPs(l, asked, requirements[a.RequirementID].Name)
		}
		zone := asked.Zone
		if zone.MinSignalDBm == nil {
			r.site.Assumed.Name("Areas that ask for no signal level in the band need -67 dBm", a.Name)
		}
		zone.Name, zone.Polygon = a.Name, l.polygon(a.Area)
		for _, item := range a.CapacityItems {
			zone.DemandMbps += item.DeviceCount * usageMbps[item.UsageProfileID]
		}
		l.Zones = append(l.Zones, zone)
		r.site.Assumed.Say("An area is served when 95%% of it gets what it asks.")
	}
	for _, a := range list[area](r.project, "exclusionAreas") {
		if l := r.levelOf(a.FloorPlanID, "Areas", a.Name); l != nil {
			l.Excluded = append(l.Excluded, l.polygon(a.Area))
		}
	}
}

// keepAPs guards the APs of a floor that needs more at once than a plan counts, which would find them spare.
func (r *reader) keepAPs(l *level, asked need, requirement string) {
	for i := range l.APs {
		l.APs[i].Fixed = true
	}
	r.site.Checks.Say(`The requirement %s asks for %g APs at %g dBm, and plans count only two. The APs on its floors are "fixed", `+
		"so that no plan removes or moves them; check in Ekahau that a plan has enough.", draft.QuoteAll([]string{requirement}), asked.aps, asked.apsDBm)
}

func (r *reader) asked(from requirement, band model.Band) need {
	var n need
	for _, c := range from.Criteria {
		own, named := bands[c.FrequencyBand]
		switch {
		case c.RadioTechnology == "BLUETOOTH":
		case named && own != band:
			r.site.LeftOut.Say("What the areas ask in bands other than %s GHz.", band).Offer(remedy.ChooseBand)
		case c.Value == nil:
		case c.Type == "SIGNAL_STRENGTH":
			n.hear(1, *c.Value)
		case c.Type == "SECONDARY_SIGNAL_STRENGTH":
			n.hear(2, *c.Value)
		case c.Type == "TERTIARY_SIGNAL_STRENGTH":
			n.hear(3, *c.Value)
		case c.Type == "NUMBER_OF_ACCESS_POINTS" && c.Function != "AT_MOST" && c.AdditionalLimit != nil:
			n.hear(*c.Value, *c.AdditionalLimit)
		case c.Type == "DATA_RATE":
			n.MinRateMbps = c.Value
		default:
			r.site.LeftOut.Name("Requirements of other kinds", strings.ToLower(strings.ReplaceAll(c.Type, "_", " ")))
		}
	}
	return n
}

// hear asks that a number of APs reach a level. What holds for a third AP holds for the second.
func (n *need) hear(aps, levelDBm float64) {
	atLeast := func(old *float64) *float64 { return new(max(levelDBm, *cmp.Or(old, &levelDBm))) }
	switch {
	case aps > 1:
		n.SecondSignalDBm = atLeast(n.SecondSignalDBm)
	case aps > 0:
		n.MinSignalDBm = atLeast(n.MinSignalDBm)
	}
	if aps > n.aps {
		n.aps, n.apsDBm = aps, levelDBm
	}
}

// usageMbps is the traffic of one device under each usage profile.
func (r *reader) usageMbps() map[string]float64 {
	// Ekahau's "2 Mbps" profile is 2 × 1024 × 1024 bit/s.
	const bitsPerMbit = 1 << 20
	applications, mbps := byID[profile](r.project, "applicationProfiles"), map[string]float64{}
	for id, usage := range byID[profile](r.project, "usageProfiles") {
		for _, application := range usage.ApplicationProfileIDs {
			mbps[id] += applications[application].BitRate / bitsPerMbit
		}
	}
	return mbps
}
