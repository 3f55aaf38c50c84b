// Package channel gives each radio of a network its channel, width and power.
//
// Two radios on one channel take turns wherever either hears the other, so the
// measure throughout is contenders: how many other radios a client takes turns with.
package channel

import (
	"slices"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// A Radio is one transmitter of a network, in the band at hand.
type Radio struct {
	Tx model.Transmitter
	// Now is the block that it is on; nil for a new radio, or where that is not known.
	Now       *spectrum.Block
	Installed bool
	// Options rise in width. There is at least one.
	Options []spectrum.Channel
	// Parent indexes the radio that it meshes with, and whose channel it must share.
	Parent *int
	Report *spectrum.Report // nil where it has made none
}

// A Network is the radios of one band, and who hears whom.
type Network struct {
	sample *Sample
	radios []Radio
	// served is each radio's share of the clients, and never quite 0.
	served []float64
	// hears[i][j] is the chance that radio i or one of its clients waits for radio j.
	hears [][]float64
	// places are where each radio's clients are. The first is the cell nearest to it.
	places [][]place
}

type place struct {
	cell   int
	weight fixed.Number // its share of the site
}

// NewNetwork takes at least one radio.
func (s *Sample) NewNetwork(radios []Radio) *Network {
	count := len(radios)
	n := &Network{sample: s, radios: radios, served: make([]float64, count), hears: make([][]float64, count), places: make([][]place, count)}
	levels := make([][]level, count)
	for i := range radios {
		levels[i], n.hears[i] = s.signals(radios[i].Tx), make([]float64, count)
		n.places[i] = []place{{slices.Index(levels[i], slices.Max(levels[i])), fixed.From(ownShare / float64(count))}}
	}
	for c := range s.cells {
		best := 0
		for i := range radios {
			if levels[i][c] > levels[best][c] {
				best = i
			}
		}
		if levels[best][c] > spectrum.DeferDBm<<levelBits {
			n.places[best] = append(n.places[best], place{c, s.cells[c].weight})
		}
	}
	for i, places := range n.places {
		var served fixed.Number
		for _, p := range places {
			served += p.weight
		}
		n.served[i] = served.Float()
		for j := range radios {
			if j != i {
				n.hears[i][j] = n.chanceOfHearing(i, levels[j], 0)
			}
		}
	}
	n.countMeasuredClients()
	return n
}

// chanceOfHearing is for another radio with some levels, turned down. Radio i is taken to hear what its nearest cell does.
func (n *Network) chanceOfHearing(i int, levels []level, down level) float64 {
	var chance, weight fixed.Number
	atRadio := levels[n.places[i][0].cell]
	for _, p := range n.places[i] {
		chance, weight = chance+p.weight*contention(max(levels[p.cell], atRadio)-down), weight+p.weight
	}
	return (chance / weight).Float()
}

// countMeasuredClients shares out the area of the radios that report by their clients,
// but only half of it: the count is of one moment.
func (n *Network) countMeasuredClients() {
	area, clients := 0.0, 0
	for i, r := range n.radios {
		if r.Report != nil {
			area, clients = area+n.served[i], clients+len(r.Report.ClientsDBm)
		}
	}
	for i, r := range n.radios {
		if r.Report != nil && clients > 0 {
			n.served[i] = (n.served[i] + area*float64(len(r.Report.ClientsDBm))/float64(clients)) / 2
		}
	}
}

// Contenders is each radio's count, where each is on some block.
func (n *Network) Contenders(blocks []spectrum.Block) []float64 {
	counts := make([]float64, len(blocks))
	for i, own := range blocks {
		counts[i] = n.foreignOn(i, own)
		for j, other := range blocks {
			counts[i] += n.hears[i][j] * own.Clash(other)
		}
	}
	return counts
}
