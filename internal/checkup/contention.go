package checkup

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/internal/fleet/links"
)

// A channel's cost is in contenders: other radios that its clients wait for.
const (
	// Radios take turns from heardDBm up. From loudDBm up they do so for certain, fading or not.
	heardDBm, loudDBm = -82, -76

	// Many foreign networks are idle. One that is not loud costs half of this.
	foreignCost = 0.5
	radarCost   = 0.25
	// halvingCost is that of half the width. It is under 1, since two narrow channels serve better than one shared.
	halvingCost = 0.6
	// doubtCost is that of a channel which another of the network's APs uses, perhaps within earshot.
	doubtCost = 0.2
)

// A channelPlan is the network's channels with the advice so far followed, so that no two APs are sent to the same one.
type channelPlan struct {
	*network
	channels map[*radio]channel
	// levelsDBm holds the louder direction between each two of the network's radios.
	levelsDBm map[*radio]map[*radio]float64
	foreign   map[*radio][]foreignRadio
}

// A foreignRadio is someone else's, with all its networks.
type foreignRadio struct {
	channel
	levelDBm float64
}

func (n *network) newChannelPlan() *channelPlan {
	p := &channelPlan{n, map[*radio]channel{}, map[*radio]map[*radio]float64{}, map[*radio][]foreignRadio{}}
	for _, r := range n.radios {
		p.channels[r], p.levelsDBm[r] = r.channel, map[*radio]float64{}
	}
	for _, r := range n.radios {
		loudestFirst := sorted(r.heard[links.KindNeighbor], func(a, b *links.Link) int {
			return cmp.Or(cmp.Compare(b.RSSIdBm, a.RSSIdBm), cmp.Compare(a.Transmitter, b.Transmitter))
		})
		// weakestDBm holds the level of the last foreign radio that was found in each family.
		weakestDBm := map[family]float64{}
		for _, link := range loudestFirst {
			switch other := n.byAddress[link.Transmitter]; {
			case link.RSSIdBm < heardDBm || other == r || r.follows():
			case other != nil:
				if known, ok := p.levelsDBm[r][other]; !ok || link.RSSIdBm > known {
					p.levelsDBm[r][other], p.levelsDBm[other][r] = link.RSSIdBm, link.RSSIdBm
				}
			case !r.passedBy(link):
				key := familyOf(link)
				if knownDBm, known := weakestDBm[key]; !known || knownDBm-link.RSSIdBm > fadingDB {
					weakestDBm[key] = link.RSSIdBm
					p.foreign[r] = append(p.foreign[r], foreignRadio{channelOf(link.FrequencyMHz, link.WidthMHz), link.RSSIdBm})
				}
			}
		}
	}
	return p
}

// A family is the networks on a frequency that may be one radio's. Those that are heard within fadingDB of each other are.
type family struct {
	frequencyMHz int
	address      string
}

const fadingDB = 4

// familyOf leaves out the first byte and the last digit of an address, which makers vary.
func familyOf(link *links.Link) family {
	const from, to = len("00:"), len("00:00:00:00:00:0")
	if len(link.Transmitter) <= to {
		return family{link.FrequencyMHz, link.Transmitter}
	}
	return family{link.FrequencyMHz, link.Transmitter[from:to]}
}

// passedBy reports whether a network's channel has been scanned without it for a good while since it was heard.
func (r *radio) passedBy(link *links.Link) bool {
	return slices.ContainsFunc(r.interfaces, func(iface links.Radio) bool {
		return slices.ContainsFunc(iface.Scanned, func(s links.Scan) bool {
			return s.FrequencyMHz == link.FrequencyMHz && link.AgeSeconds-s.AgeSeconds > 2*presentSeconds
		})
	})
}

// rivals lists the network's own radios that r would take turns with on a channel.
func (p *channelPlan) rivals(r *radio, c channel) (rivals []hearer) {
	for other, levelDBm := range p.levelsDBm[r] {
		if c.overlaps(p.channels[other]) {
			rivals = append(rivals, hearer{other, levelDBm})
		}
	}
	return rivals
}

// strangers counts the foreign radios on a channel from a level up.
func (p *channelPlan) strangers(r *radio, c channel, leastDBm float64) (count int) {
	for _, f := range p.foreign[r] {
		if f.levelDBm >= leastDBm && c.overlaps(f.channel) {
			count++
		}
	}
	return count
}

func (p *channelPlan) cost(r *radio, o option) float64 {
	foreignOn := func(c channel) float64 {
		return foreignCost * float64(p.strangers(r, c, heardDBm)+p.strangers(r, c, loudDBm)) / 2
	}
	cost, foreign := float64(len(p.rivals(r, o.channel))), foreignOn(o.channel)
	if o.primaryMHz != r.channel.primaryMHz && !r.scanned(o.primaryMHz) {
		// With no grounds to think otherwise, it is as crowded as the present one.
		foreign = max(foreign, foreignOn(r.channel))
		if slices.ContainsFunc(p.radios, func(other *radio) bool { return other != r && o.overlaps(p.channels[other]) }) {
			cost += doubtCost
		}
	}
	for widthMHz := o.widthMHz; widthMHz < r.channel.widthMHz; widthMHz *= 2 {
		cost += halvingCost
	}
	if o.radar {
		cost += radarCost
	}
	return cost + foreign
}

// mayMove is false for a radio that the advice has moved, and for one that carries a link, which moving would cut.
func (p *channelPlan) mayMove(r *radio) bool {
	return r.serves && !r.linked && p.channels[r] == r.channel
}

// best gives the best channel that is wanted, and the contenders that moving there saves.
func (p *channelPlan) best(r *radio, wanted func(channel) bool) (best option, gain float64, ok bool) {
	if !p.mayMove(r) {
		return option{}, 0, false
	}
	present := p.cost(r, option{channel: r.channel})
	for _, o := range r.options() {
		if o.channel == r.channel || !wanted(o.channel) {
			continue
		}
		if saved := present - p.cost(r, o); !ok || saved > gain {
			best, gain, ok = o, saved, true
		}
	}
	return best, gain, ok
}
