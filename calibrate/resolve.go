package calibrate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/model"
)

const (
	// stationPowerDBm is assumed for a fixed station. It is often wrong, and its offset is fitted.
	stationPowerDBm = 15
	// surveyed stands in a link's receiver for a survey device.
	surveyed = -1
	bands    = 3
)

func bandIndex(b model.Band) int  { return slices.Index(model.Bands(), b) }
func bandAt(index int) model.Band { return model.Bands()[index] }

// A node is a radio that stays in one place: an AP or a fixed station.
type node struct {
	name     string
	position model.Position
	ap       *model.AP // nil for a station
}

func (n *node) kind() string {
	if n.ap == nil {
		return "station"
	}
	return "ap"
}

// transmitter is the node's radio in a band, as the site describes it.
func (n *node) transmitter(site *model.Site, band int) model.Transmitter {
	if n.ap != nil {
		tx, _ := n.ap.Transmitter(bandAt(band))
		return tx
	}
	return model.Transmitter{
		Position: n.position, Band: bandAt(band), FrequencyMHz: bandAt(band).MHz(),
		TxPowerDBm: stationPowerDBm, Antenna: model.Antenna{GainDBi: site.Client.GainDBi},
	}
}

// powerGuessed reports whether the site leaves an AP's power in a band to a default.
func (n *node) powerGuessed(band int) bool {
	return n.ap != nil && n.ap.Hardware.Name == "" &&
		!slices.ContainsFunc(n.ap.Radios, func(r model.Radio) bool { return r.Band == bandAt(band) && r.TxPowerDBm != nil })
}

// An address is what a name or a MAC address stands for.
type address struct {
	node  int
	radio *model.Radio // set for a BSSID
}

// A directory finds a site's nodes by what measurements call them.
type directory struct {
	site   *model.Site
	nodes  []node
	byName map[string]address
}

func newDirectory(site *model.Site) *directory {
	d := &directory{site: site, byName: map[string]address{}}
	for i := range site.APs {
		d.nodes = append(d.nodes, node{site.APs[i].Name, site.APs[i].Position, &site.APs[i]})
		for k, radio := range site.APs[i].Radios {
			for _, bssid := range radio.BSSIDs {
				d.byName[bssid] = address{i, &site.APs[i].Radios[k]}
			}
		}
	}
	for _, station := range site.Stations {
		if station.MAC != "" {
			d.byName[station.MAC] = address{node: len(d.nodes)}
		}
		d.nodes = append(d.nodes, node{name: station.Name, position: station.Position})
	}
	for i, n := range slices.Backward(d.nodes) {
		if known, ok := d.byName[folded(n.name)]; !ok || known.node != i {
			d.byName[folded(n.name)] = address{node: i}
		}
	}
	return d
}

// folded hides letter case and the kind of spaces, which spreadsheets change.
func folded(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

func (d *directory) find(name string) (address, error) {
	if a, ok := d.byName[folded(name)]; ok {
		return a, nil
	}
	if mac, err := model.ParseMAC(name); err == nil {
		if a, ok := d.byName[mac]; ok {
			return a, nil
		}
	}
	return address{}, fmt.Errorf("the site has no AP or station %.60q", name)
}

// A route is who sent to whom, and how: a measurement without its level.
type route struct {
	from, to     int            // nodes; to may be surveyed
	at           model.Position // the receiver's
	device       string
	band         int
	frequencyMHz float64
	powerDBm     float64
	reported     bool    // the power came with the measurement
	gainsDB      float64 // of both antennas
}

func (d *directory) route(m *Measurement) (route, error) {
	if m.Fault != "" {
		return route{}, errors.New(m.Fault)
	}
	from, err := d.find(m.AP)
	if err != nil {
		return route{}, err
	}
	r, to := route{from: from.node, to: surveyed}, address{node: from.node}
	switch {
	case m.HeardBy != "":
		if to, err = d.find(m.HeardBy); err != nil {
			return r, err
		} else if to.node == from.node {
			return r, fmt.Errorf("%q is both the sender and the receiver", d.nodes[to.node].name)
		}
		r.to, r.at = to.node, d.nodes[to.node].position
	case m.At == nil:
		return r, errors.New("it has no position and no receiver")
	case m.At.Floor < 0 || m.At.Floor >= len(d.site.Floors):
		return r, errors.New("it is on no floor of the site")
	case !(math.Abs(m.At.Point.X)+math.Abs(m.At.Point.Y) < 1e8):
		return r, fmt.Errorf("(%g, %g) is far off the map", m.At.Point.X, m.At.Point.Y)
	case !(m.At.HeightM >= -10 && m.At.HeightM <= 1000):
		return r, fmt.Errorf("a height of %g m is not possible", m.At.HeightM)
	default:
		r.at, r.device = *m.At, folded(m.Device)
	}
	if r.band, err = d.band(m, from, to); err != nil {
		return r, err
	}
	return r, d.equip(&r, m, from.radio)
}

// band takes the first of: what the measurement says, the radio that an address
// names, the one band that an AP has, and the band planned for.
func (d *directory) band(m *Measurement, ends ...address) (int, error) {
	if m.Band != nil && bandIndex(*m.Band) < 0 {
		return 0, fmt.Errorf("%s is not a WiFi band", *m.Band)
	}
	if m.FrequencyMHz != nil {
		switch band, ok := model.BandOf(*m.FrequencyMHz); {
		case ok && m.Band != nil && *m.Band != band:
			return 0, fmt.Errorf("%g MHz is not in band %s", *m.FrequencyMHz, *m.Band)
		case ok:
			return bandIndex(band), nil
		case d.site.Propagation.FrequencyMHz == nil:
			return 0, fmt.Errorf("%g MHz is in no WiFi band", *m.FrequencyMHz)
		}
	}
	if m.Band != nil {
		return bandIndex(*m.Band), nil
	}
	for _, end := range ends {
		if end.radio != nil {
			return bandIndex(end.radio.Band), nil
		}
	}
	for _, end := range ends {
		if ap := d.nodes[end.node].ap; ap != nil && len(ap.Radios) > 0 {
			if _, serves := ap.Transmitter(d.site.Band); !serves {
				return bandIndex(ap.Radios[0].Band), nil
			}
		}
	}
	return bandIndex(d.site.Band), nil
}

// equip fills in the route's frequency, power and gains.
func (d *directory) equip(r *route, m *Measurement, radio *model.Radio) error {
	tx := d.nodes[r.from].transmitter(d.site, r.band)
	r.frequencyMHz, r.powerDBm = tx.FrequencyMHz, tx.TxPowerDBm
	if radio != nil && radio.Band == tx.Band {
		r.frequencyMHz, r.powerDBm = valueOr(radio.FrequencyMHz, r.frequencyMHz), valueOr(radio.TxPowerDBm, r.powerDBm)
	}
	r.frequencyMHz = valueOr(d.site.Propagation.FrequencyMHz, valueOr(m.FrequencyMHz, r.frequencyMHz))
	if m.TxPowerDBm != nil {
		if r.powerDBm, r.reported = *m.TxPowerDBm, true; !(r.powerDBm >= -40 && r.powerDBm <= 70) {
			return fmt.Errorf("a transmit power of %g dBm is not possible", r.powerDBm)
		}
	}
	r.gainsDB = d.gainsDB(r, tx.Position)
	return nil
}

func (d *directory) gainsDB(r *route, from model.Position) float64 {
	tx := d.nodes[r.from].transmitter(d.site, r.band)
	tx.Position = from
	if r.to == surveyed {
		return d.site.GainDBi(&tx, r.at) + d.site.Client.GainDBi
	}
	rx := d.nodes[r.to].transmitter(d.site, r.band)
	rx.Position = r.at
	return d.site.GainDBi(&tx, r.at) + d.site.GainDBi(&rx, from)
}

// betweenAPs is false for a route with a client at either end.
func (d *directory) betweenAPs(r *route) bool {
	return r.to != surveyed && d.nodes[r.from].ap != nil && d.nodes[r.to].ap != nil
}

// anchor is the end that a route is modelled from, the same in both directions,
// and far is where its other end is. APs come before stations.
func (d *directory) anchor(r *route) (anchor int, far model.Position) {
	if r.to != surveyed && r.to < r.from {
		return r.to, d.nodes[r.from].position
	}
	return r.from, r.at
}

func valueOr(value *float64, fallback float64) float64 {
	if value == nil {
		return fallback
	}
	return *value
}
