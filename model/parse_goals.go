package model

import "github.com/apscout/apscout/model/internal/doc"

func (p *siteParser) zone(v doc.Value, number int) Zone {
	o := v.Object("name", "floor", "polygon", "points", "weight", "min_signal_dbm", "min_rate_mbps", "coverage",
		"second_signal_dbm", "demand_mbps", "users", "mbps_per_user")
	oneOf(o, "polygon", "points")
	z := Zone{
		Region:          p.region(o, "zone", number),
		Points:          parsePoints(o.Get("points"), 1),
		Weight:          o.Get("weight").Number(1, 0, 1e6),
		MinSignalDBm:    o.Get("min_signal_dbm").Optional(-150, 0),
		MinRateMbps:     o.Get("min_rate_mbps").Optional(0.001, 1e5),
		SecondSignalDBm: o.Get("second_signal_dbm").Optional(-150, 0),
		Coverage:        o.Get("coverage").Number(defaultCoverage, 0, 1),
		DemandMbps:      o.Get("demand_mbps").Number(0, 0, 1e8),
	}
	if z.MinSignalDBm == nil && z.MinRateMbps == nil {
		z.MinSignalDBm = new(float64(defaultMinSignalDBm))
	}
	if o.Get("users").Present() || o.Get("mbps_per_user").Present() {
		oneOf(o, "demand_mbps", "users")
		z.DemandMbps = o.Need("users").Number(0, 0, 1e7) * o.Get("mbps_per_user").Number(defaultMbpsPerUser, 0, 1e5)
	}
	return z
}

func (p *siteParser) candidate(v doc.Value, number int) Candidate {
	o := v.Object("name", "floor", "at", "polygon", "height_m", "height_range_m", "cost", "azimuth_deg", "hardware")
	oneOf(o, "at", "polygon")
	c := Candidate{
		Region:     p.region(o, "candidate", number),
		HeightM:    o.Get("height_m").Number(defaultMountM, 0, maxHeightM),
		Cost:       o.Get("cost").Number(0, 0, maxCost),
		AzimuthDeg: o.Get("azimuth_deg").Optional(-360, 360),
	}
	if at := o.Get("at"); at.Present() {
		c.At = new(parsePoint(at))
	}
	if heights := o.Get("height_range_m"); heights.Present() {
		low, high := parseRange(heights, 0, maxHeightM)
		c.HeightRangeM = &[2]float64{low, high}
		c.HeightM = o.Get("height_m").Number(min(max(defaultMountM, low), high), low, high)
	}
	for _, item := range o.Get("hardware").List() {
		forSale := hardwareNames(p.site.Hardware)
		if len(forSale) == 0 {
			item.Fail("no hardware is for sale")
			break
		}
		c.Hardware = append(c.Hardware, forSale[choose(item, forSale)])
	}
	return c
}

func (p *siteParser) forbidden(v doc.Value, number int) Region {
	o := v.Object("name", "floor", "polygon")
	o.Need("polygon")
	return p.region(o, "forbidden area", number)
}

func (p *siteParser) leakLimit(v doc.Value, number int) LeakLimit {
	o := v.Object("name", "floor", "polygon", "max_signal_dbm")
	o.Need("polygon")
	return LeakLimit{p.region(o, "leak limit", number), o.Need("max_signal_dbm").Number(0, -150, 0)}
}
