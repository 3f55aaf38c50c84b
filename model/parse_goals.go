package model

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
)

// needKeys say what a zone asks: in the zone itself, or for one of its bands.
var needKeys = []string{"min_signal_dbm", "min_rate_mbps", "second_signal_dbm", "coverage", "demand_mbps", "users_per_ap", "users", "m2_per_user", "mbps_per_user"}

// userKeys give a zone's traffic by its users.
var userKeys = []string{"users", "m2_per_user", "mbps_per_user"}

// zones reads one zone of the file, which gives a Zone for each band that it asks for.
func (p *siteParser) zones(v yamldoc.Value, number int) []Zone {
	o := v.Object(append([]string{"name", "floor", "polygon", "points", "weight", "use", "outdoor", "band", "bands"}, needKeys...)...)
	oneOf(o, "polygon", "points")
	whole := Zone{
		Region:   p.region(o, "zone", number),
		Band:     parseBand(o.Get("band"), p.site.Band),
		Points:   parsePoints(o.Get("points"), 1),
		Weight:   o.Get("weight").Number(1, 0, 1e6),
		Coverage: defaultCoverage,
	}
	whole.Use, whole.Outdoor = parseUse(o, p.site.Use, p.site.Outdoor)
	p.outdoorZones = p.outdoorZones || whole.Outdoor
	whole = withNeeds(whole, o)
	if !statesTraffic(v) && !o.Get("bands").Any(statesTraffic) && p.site.Floors[whole.Floor].TrafficFile == "" {
		whole.assumeTraffic()
	}

	zones := []Zone{whole}
	if bands := o.Get("bands"); bands.Len() > 0 {
		oneOf(o, "band", "bands")
		zones = each(bands, func(item yamldoc.Value, _ int) Zone {
			z := zoneInBand(whole, item, bands.Len())
			p.claim(item, "zone", z.Name)
			return z
		})
		if len(zones) == 0 {
			return nil // The file has a fault.
		}
		// The zone's own traffic is carried once: in the band planned for, if it asks for that.
		planned := slices.IndexFunc(zones, func(z Zone) bool { return z.Band == p.site.Band })
		zones[max(0, planned)].DemandMbps += whole.DemandMbps
		zones[max(0, planned)].Clients += whole.Clients
	}
	for i, z := range zones {
		if z.MinSignalDBm == nil && z.MinRateMbps == nil {
			zones[i].MinSignalDBm = new(presetFor(z.Use).signalDBm)
		}
	}
	return zones
}

// zoneInBand reads an item of "bands": a band alone, or a band with needs of its own.
func zoneInBand(z Zone, item yamldoc.Value, bands int) Zone {
	z.DemandMbps, z.Clients = 0, 0
	if item.IsObject() {
		o := item.Object(append([]string{"band"}, needKeys...)...)
		z = withNeeds(z, o)
		item = o.Need("band")
	}
	z.Band = parseBand(item, z.Band)
	z.Name = fmt.Sprintf("%s (%s GHz)", z.Name, z.Band)
	z.Weight /= float64(bands)
	return z
}

func withNeeds(z Zone, o yamldoc.Object) Zone {
	z.MinSignalDBm = cmp.Or(o.Get("min_signal_dbm").Optional(-150, 0), z.MinSignalDBm)
	z.MinRateMbps = cmp.Or(o.Get("min_rate_mbps").Optional(0.001, 1e5), z.MinRateMbps)
	if second := o.Get("second_signal_dbm"); strings.EqualFold(second.Text(""), "none") {
		z.SecondSignalDBm = noSecondAP
	} else {
		z.SecondSignalDBm = cmp.Or(second.Optional(-150, 0), z.SecondSignalDBm)
	}
	z.Coverage = o.Get("coverage").Number(z.Coverage, 0, 1)
	z.ClientsPerAP = cmp.Or(o.Get("users_per_ap").Optional(1, maxUsers), z.ClientsPerAP)
	z.DemandMbps = o.Get("demand_mbps").Number(0, 0, 1e8)
	if !slices.ContainsFunc(userKeys, func(key string) bool { return o.Get(key).Present() }) {
		return z
	}
	usual := presetFor(z.Use)
	if o.Get("demand_mbps").Present() {
		o.Fail(`give either "demand_mbps" or "users"`)
	}
	if m2PerUser := o.Get("m2_per_user").Number(usual.m2PerUser, 0.1, 1e6); o.Get("users").Present() || m2PerUser == 0 || len(z.Polygon) == 0 {
		z.Clients = o.Need("users").Number(0, 0, maxUsers)
	} else {
		z.Clients = z.usersAt(m2PerUser)
	}
	z.DemandMbps = z.Clients * o.Get("mbps_per_user").Number(usual.mbpsPerUser, 0, 1e5)
	return z
}

// statesTraffic reports whether a zone, or an item of its "bands", says how busy it is.
func statesTraffic(v yamldoc.Value) bool {
	if v.IsObject() {
		for e := range v.Entries() {
			if e.Value.Present() && (e.Key == "demand_mbps" || slices.Contains(userKeys, e.Key)) {
				return true
			}
		}
	}
	return false
}

var candidateKeys = []string{"name", "floor", "at", "polygon", "height_m", "height_range_m", "cost", "azimuth_deg",
	"tilt_deg", "wired", "outdoor", "clearance_m", "rooms_first", "hardware"}

func (p *siteParser) candidate(v yamldoc.Value, number int) Candidate {
	o := v.Object(candidateKeys...)
	oneOf(o, "at", "polygon")
	region, middle := p.region(o, "candidate", number), parsePoint(o.Get("at"))
	if bounds := region.Polygon.Bounds(); len(region.Polygon) > 0 {
		middle = Point{X: (bounds.Min.X + bounds.Max.X) / 2, Y: (bounds.Min.Y + bounds.Max.Y) / 2}
	}
	use, outdoor := p.site.useAt(region.Floor, middle)
	c := p.site.usualCandidate(region, use, o.Get("outdoor").Bool(outdoor))
	c.Cost = o.Get("cost").Number(*cmp.Or(p.site.InstallCost, new(0.0)), 0, maxCost)
	c.AzimuthDeg = o.Get("azimuth_deg").Optional(-360, 360)
	c.TiltDeg = o.Get("tilt_deg").Optional(-90, 90)
	c.Wireless = !o.Get("wired").Bool(true)
	c.ClearanceM = o.Get("clearance_m").Number(c.ClearanceM, 0, 10)
	c.RoomsFirst = o.Get("rooms_first").Bool(c.RoomsFirst)
	if o.Get("at").Present() {
		c.At = &middle
	}
	low, high := 0.0, float64(maxHeightM)
	if heights := o.Get("height_range_m"); heights.Present() {
		low, high = parseRange(heights, low, high)
		c.HeightRangeM = &[2]float64{low, high}
	}
	c.HeightM = o.Get("height_m").Number(min(max(c.HeightM, low), high), low, high)
	switch types, forSale := o.Get("hardware"), hardwareNames(p.site.Hardware); {
	case types.Len() == 0:
	case len(forSale) == 0:
		types.Fail("no hardware is for sale")
	default:
		c.Hardware = each(types, func(item yamldoc.Value, _ int) string { return forSale[choose(item, forSale)] })
	}
	return c
}

func (p *siteParser) forbidden(v yamldoc.Value, number int) Region {
	o := v.Object("name", "floor", "polygon")
	o.Need("polygon")
	return p.region(o, "forbidden area", number)
}

func (p *siteParser) leakLimit(v yamldoc.Value, number int) LeakLimit {
	o := v.Object("name", "floor", "polygon", "max_signal_dbm")
	o.Need("polygon")
	return LeakLimit{p.region(o, "leak limit", number), o.Need("max_signal_dbm").Number(0, -150, 0)}
}
