// Package scene is a site as calibration sees it: numbered radios, the parts
// that absorb signal, and the paths through them.
package scene

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/model"
)

const (
	// Bands counts the WiFi bands. Calibration knows each by its index.
	Bands = 3
	// Surveyed is the receiver of a route that ends at a survey device, not at a node.
	Surveyed = -1
	// FaintDBm is a level that any receiver would have heard.
	FaintDBm = -85
	// stationPowerDBm is assumed for a fixed station. It is often wrong, so its offset is fitted.
	stationPowerDBm = 15
)

// BandIndex is -1 for a band that is not WiFi's.
func BandIndex(b model.Band) int { return slices.Index(model.Bands(), b) }

// Band is the inverse of [BandIndex].
func Band(index int) model.Band { return model.Bands()[index] }

// A Scene numbers the things in a site.
type Scene struct {
	Site      *model.Site
	Nodes     []Node     // APs, then stations
	Parts     []Part     // walls, obstacles, slabs: each in the order of [model.Losses]
	Materials []Material // those that the parts use
	Fresnel   bool       // paths follow the site's Fresnel rule, not straight lines

	byName                   map[string]Address
	firstObstacle, firstSlab int
	// Hurried is set where a fit should leave out what costs much and changes little.
	Hurried bool
}

// A Node is a radio that stays in one place.
type Node struct {
	Name, Kind string // Kind is "ap" or "station"
	Position   model.Position
	AP         *model.AP // nil for a station
}

// An Address is what a name or a MAC address stands for.
type Address struct {
	Node  int
	Radio *model.Radio // set for a BSSID
}

// The kinds of [Part].
const (
	Wall     = "wall"
	Obstacle = "obstacle"
	Slab     = "slab"
)

// A Part is one thing that absorbs signal.
type Part struct {
	Kind, Name             string
	Floor, Index, Material int
	Points                 model.Polygon
}

// A Material has the site's table values.
type Material struct {
	Name string
	model.Material
}

// New numbers a site.
func New(site *model.Site) *Scene {
	s := &Scene{Site: site, Fresnel: site.Propagation.Fresnel, byName: map[string]Address{}}
	s.addNodes()
	for f, floor := range site.Floors {
		for i, w := range floor.Walls {
			s.addPart(Part{Kind: Wall, Name: w.Name, Floor: f, Index: i, Points: w.Points}, w.Material)
		}
	}
	s.firstObstacle = len(s.Parts)
	for f, floor := range site.Floors {
		for i, o := range floor.Obstacles {
			s.addPart(Part{Kind: Obstacle, Name: o.Name, Floor: f, Index: i, Points: o.Polygon}, o.Material)
		}
	}
	s.firstSlab = len(s.Parts)
	for f, floor := range site.Floors[1:] {
		s.addPart(Part{Kind: Slab, Floor: f + 1}, floor.Slab)
	}
	return s
}

func (s *Scene) addNodes() {
	for i, ap := range s.Site.APs {
		s.Nodes = append(s.Nodes, Node{ap.Name, "ap", ap.Position, &s.Site.APs[i]})
		for k, radio := range ap.Radios {
			for _, bssid := range radio.BSSIDs {
				s.byName[bssid] = Address{i, &ap.Radios[k]}
			}
		}
	}
	for _, station := range s.Site.Stations {
		if station.MAC != "" {
			s.byName[station.MAC] = Address{Node: len(s.Nodes)}
		}
		s.Nodes = append(s.Nodes, Node{station.Name, "station", station.Position, nil})
	}
	// The first node of a name wins. One that is named after its own BSSID keeps that radio.
	for i, n := range slices.Backward(s.Nodes) {
		if known, ok := s.Named(n.Name); !ok || known.Node != i {
			s.byName[Fold(n.Name)] = Address{Node: i}
		}
	}
}

func (s *Scene) addPart(p Part, material string) {
	p.Material = slices.IndexFunc(s.Materials, func(m Material) bool { return m.Name == material })
	if p.Material < 0 {
		p.Material = len(s.Materials)
		s.Materials = append(s.Materials, Material{material, s.Site.Materials[material]})
	}
	s.Parts = append(s.Parts, p)
}

// Fold hides letter case and the kind of spaces, which spreadsheets change.
func Fold(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// Named finds a node by its name, or by an address as [model.ParseMAC] spells it.
func (s *Scene) Named(name string) (Address, bool) {
	a, ok := s.byName[Fold(name)]
	return a, ok
}

// Fingerprint identifies a part in any version of its floor, wherever it is in
// the file and from whichever end it is drawn.
func (s *Scene) Fingerprint(p Part) string {
	var shape uint64
	for _, point := range p.Points {
		shape += num.Hash(point.X/10, point.Y/10)
	}
	h := fnv.New64a()
	fmt.Fprint(h, p.Kind, s.Materials[p.Material].Name, s.Materials[p.Material].Material, shape)
	return fmt.Sprintf("%016x", h.Sum64())
}

// Transmitter is a node's radio in a band, as the site describes it.
func (s *Scene) Transmitter(node, band int) model.Transmitter {
	if ap := s.Nodes[node].AP; ap != nil {
		tx, _ := ap.Transmitter(Band(band))
		return tx
	}
	return model.Transmitter{
		Position: s.Nodes[node].Position, Band: Band(band), FrequencyMHz: Band(band).MHz(),
		TxPowerDBm: stationPowerDBm, Antenna: model.Antenna{GainDBi: s.Site.Client.GainDBi},
	}
}

// PowerGuessed reports whether the site leaves an AP's power in a band to a default.
func (n *Node) PowerGuessed(band int) bool {
	stated := func(r model.Radio) bool { return r.Band == Band(band) && r.TxPowerDBm != nil }
	return n.AP != nil && n.AP.Hardware.Name == "" && !slices.ContainsFunc(n.AP.Radios, stated)
}

// A Route is who sent to whom, and how: a measurement without its level.
type Route struct {
	From, To int            // nodes; To may be Surveyed
	At       model.Position // the receiver's

	Device                 string
	Band                   int
	FrequencyMHz, PowerDBm float64
	GainsDB                float64 // of both antennas
	PowerReported          bool    // the power came with the measurement
	BetweenAPs             bool    // neither end is a client
}

// A Row is a measurement whose route is known.
type Row struct {
	Route
	LevelDBm, EarlierDBm, SpreadDB *float64
}

// GainsDB adds up the antenna gains of a route whose ends are at the given positions.
func (s *Scene) GainsDB(r *Route, from, to model.Position) float64 {
	gainDBi := func(node int, at, towards model.Position) float64 {
		if node == Surveyed {
			return s.Site.Client.GainDBi
		}
		radio := s.Transmitter(node, r.Band)
		radio.Position = at
		return s.Site.GainDBi(&radio, towards)
	}
	return gainDBi(r.From, from, to) + gainDBi(r.To, to, from)
}

// AnchorOf is the end that a route is traced from: the lower-numbered node, so that both directions share a path.
func AnchorOf(r *Route) int {
	if r.To == Surveyed {
		return r.From
	}
	return min(r.From, r.To)
}

// OtherEnd is where a route ends, as seen from one of its nodes.
func (s *Scene) OtherEnd(r *Route, node int) model.Position {
	if node == r.From {
		return r.At
	}
	return s.Nodes[r.From].Position
}
