package solver

import (
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

// A Backhaul is the radio hop from an AP with no cable to one that has a cable.
type Backhaul struct {
	Kind string `json:"kind"` // "mesh" or "point-to-point"
	Name string `json:"name"` // "mesh", or the pair's name in the site file
	// To is an installed AP's name or, where ToNew is set, a [NewAP.Name].
	To    string `json:"to"`
	ToNew bool   `json:"to_new,omitempty"`
	// RateMbps is the hop's predicted bit rate. It carries about half as much.
	RateMbps float64 `json:"rate_mbps"`
	// Cost is on top of the AP's hardware and installation.
	Cost float64 `json:"cost"`
}

// hopThroughput is the share of a hop's bit rate that is left for traffic.
const hopThroughput = 0.5

// A hop joins two APs of a design, which are counted with the installed ones first.
type hop struct {
	child, parent int
	mbps          float64
}

// linkOf is how a placement reaches a cable, or nil where it has one.
func (j *job) linkOf(p placement) *model.BackhaulLink {
	if p.link == 0 {
		return nil
	}
	return &j.site.Backhaul.Links[p.link-1]
}

// A hopEnd is an AP, as its radio in the backhaul band.
type hopEnd struct {
	hardware  *model.Hardware
	radio     model.Transmitter
	meshes    bool // it has such a radio
	installed bool
}

func (j *job) installedEnd(ap *model.AP) hopEnd {
	radio, meshes := ap.Transmitter(j.site.Backhaul.Band)
	return hopEnd{&ap.Hardware, radio, meshes, true}
}

func (j *job) newEnd(p placement) hopEnd {
	h, band := &j.site.Hardware[p.hardware], j.site.Backhaul.Band
	e := hopEnd{hardware: h, radio: h.Transmitter(p.at, band, p.azimuthDeg)}
	_, e.meshes = h.InBand(band)
	e.radio.TxPowerDBm = min(e.radio.TxPowerDBm, p.maxPowerDBm)
	if tiltDeg := j.site.Candidates[p.candidate].TiltDeg; tiltDeg != nil {
		e.radio.TiltDeg = *tiltDeg
	}
	return e
}

// through gives the end of a link that is mounted with this AP.
func (e hopEnd) through(link *model.BackhaulLink, band model.Band) hopEnd {
	if link.PointToPoint == nil {
		return e
	}
	e = hopEnd{link.PointToPoint, link.PointToPoint.Transmitter(e.radio.Position, band, 0), true, e.installed}
	return e.aimed()
}

// aimed gives the end with its full gain towards the other, wherever that is.
func (e hopEnd) aimed() hopEnd {
	e.radio.Antenna = model.Antenna{GainDBi: e.radio.Antenna.GainDBi}
	return e
}

// A hopper predicts hops. Each goroutine needs its own.
type hopper struct {
	*job
	fields map[fieldKey]model.Field
}

type fieldKey struct {
	ap           string
	at           model.Position
	frequencyMHz float64
}

// lossDB is the path loss from a radio, with the margin for the confidence asked.
func (h *hopper) lossDB(from *model.Transmitter, to model.Position) float64 {
	key := fieldKey{from.AP, from.Position, from.FrequencyMHz}
	field, ok := h.fields[key]
	if !ok {
		if h.fields == nil || len(h.fields) >= 128 {
			h.fields = map[fieldKey]model.Field{}
		}
		field = h.predictor.From(*from)
		h.fields[key] = field
	}
	return field.LossDB(to, model.NoLimit) + h.marginDB(field, to)
}

// mbps is the bit rate of a link between two APs, or 0 where there is none.
func (h *hopper) mbps(link *model.BackhaulLink, child, parent hopEnd) float64 {
	band := h.site.Backhaul.Band
	child, parent = child.through(link, band), parent.through(link, band)
	if !child.meshes || !parent.meshes {
		return 0
	}
	// What was learnt of an installed AP comes with its own field.
	from, to := &child.radio, &parent.radio
	if parent.installed {
		from, to = to, from
	}
	return h.site.HopMbps(&child.radio, &parent.radio, *child.hardware, *parent.hardware, h.lossDB(from, to.Position))
}

// fastest finds the wired AP that a link joins best. The rate may be too low.
func (h *hopper) fastest(link *model.BackhaulLink, child hopEnd, installed []installedAP, aps []placement) (parent int, mbps float64) {
	try := func(index int, end hopEnd) {
		if rate := h.mbps(link, child, end); rate > mbps {
			parent, mbps = index, rate
		}
	}
	for i, ap := range installed {
		if !ap.Wireless {
			try(i, h.installedEnd(ap.AP))
		}
	}
	for i, p := range aps {
		if p.link == 0 {
			try(len(installed)+i, h.newEnd(p))
		}
	}
	return parent, mbps
}

// hopsOf gives the hop of each new AP that has no cable, and reports whether all are fast enough.
func (j *job) hopsOf(installed []installedAP, aps []placement) (hops []hop, ok bool) {
	h := hopper{job: j}
	for i, p := range aps {
		if link := j.linkOf(p); link != nil {
			parent, mbps := h.fastest(link, j.newEnd(p), installed, aps)
			if mbps < j.site.Backhaul.MinRateMbps {
				return hops, false
			}
			hops = append(hops, hop{len(installed) + i, parent, mbps})
		}
	}
	return hops, true
}

// linked reports whether each of some new APs has a cable, or a hop to one.
func (j *job) linked(aps []placement) bool {
	_, ok := j.hopsOf(j.installed, aps)
	return ok
}

// keepsHops reports whether every AP still has its way to a cable with other APs
// installed. How an installed AP with no cable links is not known, so its best
// mesh hop must stay fast enough, or as fast as it is.
func (j *job) keepsHops(installed []installedAP, aps []placement) bool {
	h, mesh := hopper{job: j}, &model.BackhaulLink{}
	for _, ap := range installed {
		if ap.Wireless {
			_, before := h.fastest(mesh, j.installedEnd(ap.AP), j.installed, nil)
			_, after := h.fastest(mesh, j.installedEnd(ap.AP), installed, aps)
			// With no mesh hop predicted at all, any wired AP may be its way out.
			if after < min(before, j.site.Backhaul.MinRateMbps) || before == 0 {
				return false
			}
		}
	}
	_, ok := j.hopsOf(installed, aps)
	return ok
}

// describeHops fills in the backhaul of a plan's APs, which are in reading order.
func (j *job) describeHops(plan *Plan, aps []placement) {
	order := readingOrder(aps)
	written := func(index int) *NewAP { return &plan.APs[slices.Index(order, index-len(j.installed))] }
	hops, _ := j.hopsOf(j.installed, aps)
	for _, h := range hops {
		link := j.linkOf(aps[h.child-len(j.installed)])
		b := &Backhaul{Kind: "mesh", Name: link.Name, RateMbps: math.Floor(h.mbps*10+1e-6) / 10, Cost: link.Cost}
		if link.PointToPoint != nil {
			b.Kind = "point-to-point"
		}
		if b.ToNew = h.parent >= len(j.installed); b.ToNew {
			b.To = written(h.parent).Name
		} else {
			b.To = j.installed[h.parent].Name
		}
		written(h.child).Backhaul = b
	}
}
