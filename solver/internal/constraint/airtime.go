package constraint

import (
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/airtime"
	"github.com/apscout/apscout/solver/internal/problem"
)

// shareAirtime gives each station its room: the least that its hardware, its limit
// on clients, its hop and each of its channels allow.
func (c *Capacity) shareAirtime(n *Network) {
	c.resetBands(n.Demand)
	c.addOwnClients(n.Demand)
	for k := range c.stations {
		s := &c.stations[k]
		s.roomKbps = min(s.reach.CapacityKbps, s.seats.RoomKbps(airtime.Whole), problem.HeaviestKbps)
		if s.hop.Parent != nil && !s.hop.Meshes() {
			s.roomKbps = min(s.roomKbps, problem.ToKbps(s.hop.Mbps*airtime.Efficiency))
		}
	}
	for i, name := range n.Demand.Bands {
		b := &c.bands[i]
		c.findContenders(i)
		if name == c.problem.Site.Backhaul.Band {
			c.addMeshes(i)
		}
		for k := range b.Radios {
			r := &b.Radios[k]
			r.OwnKbps, r.MostKbps = c.stations[k].seats.OwnKbps, c.stations[k].roomKbps
			if n.Tuned != nil && len(r.Options) > 0 {
				if block, ok := n.Tuned(c.stations[k].ap, name); ok {
					r.Options = []spectrum.Block{block}
				}
			}
		}
		for k, kbps := range b.Tune() {
			c.stations[k].roomKbps = kbps
		}
		*c.work, b.Work = *c.work+b.Work, 0
	}
}

func (c *Capacity) resetBands(d *problem.Demand) {
	if c.bands == nil {
		c.bands = make([]airtime.Band, len(d.Bands))
	}
	for i := range c.bands {
		b := &c.bands[i]
		b.Idle, b.Radios = airtime.IdleIn(d.Bands[i]), slices.Grow(b.Radios[:0], len(c.stations))[:len(c.stations)]
		for k := range b.Radios {
			r, reach := &b.Radios[k], &c.stations[k].reach.Radios[i]
			*r = airtime.Radio{GuestCost: reach.GuestCost, Hears: r.Hears[:0], Followers: r.Followers[:0]}
			if reach.Tuner != nil {
				r.Options = reach.Tuner.Blocks
			}
		}
	}
}

// addOwnClients finds what a bit of each station's own traffic costs, on average.
func (c *Capacity) addOwnClients(d *problem.Demand) {
	for node, k := range c.strongest {
		if k < 0 {
			continue
		}
		s, users, kbps := &c.stations[k], &d.Users[node], min(d.Nodes[node].Weight, problem.HeaviestKbps)
		s.seats.OwnKbps += kbps
		s.seats.OwnCost += kbps * users.SeatCost
		c.bands[users.Band].Radios[k].OwnCost.Add(&s.reach.Radios[users.Band].Costs[c.levels[node]], kbps)
	}
	for k := range c.stations {
		s := &c.stations[k]
		s.seats.OwnCost, s.seats.GuestCost = s.seats.OwnCost/max(1, s.seats.OwnKbps), s.reach.GuestSeatCost
		for i := range c.bands {
			r := &c.bands[i].Radios[k]
			r.OwnCost = r.OwnCost.Over(s.seats.OwnKbps)
		}
	}
	*c.work += int64(8*len(d.Nodes) + 60*len(c.stations))
}

// findContenders joins the radios of which either hears the other.
func (c *Capacity) findContenders(band int) {
	radios := c.bands[band].Radios
	for i := range c.stations {
		a := c.stations[i].reach
		for j := 0; j < i && a.Radios[band].Tuner != nil; j++ {
			b := c.stations[j].reach
			if b.Radios[band].Tuner != nil && max(a.Level(b.Radios[band].Home), b.Level(a.Radios[band].Home)) >= c.deferLevel {
				radios[i].Hears, radios[j].Hears = append(radios[i].Hears, int32(j)), append(radios[j].Hears, int32(i))
			}
		}
	}
	*c.work += int64(3 * len(c.stations) * len(c.stations))
}

// addMeshes puts each mesh on one channel, of the width at which its hops were predicted.
// Every bit of a child's traffic then crosses that channel once more.
func (c *Capacity) addMeshes(band int) {
	radios := c.bands[band].Radios
	for k := range c.stations {
		hop := c.stations[k].hop
		if !hop.Meshes() {
			continue
		}
		parent := c.indexOf(hop.Parent)
		if radios[k].Options == nil || radios[parent].Options == nil {
			c.stations[k].roomKbps = 0 // The law leaves the hop no channel.
			continue
		}
		radios[k].Options, radios[parent].Followers = nil, append(radios[parent].Followers, int32(k))
		for w, cost := 0, airtime.CostOf(hop.Mbps); w < len(spectrum.WidthsMHz); w++ {
			radios[k].OwnCost[w] += cost
			radios[k].GuestCost[w] += cost
		}
		if !slices.Contains(radios[k].Hears, int32(parent)) {
			radios[k].Hears, radios[parent].Hears = append(radios[k].Hears, int32(parent)), append(radios[parent].Hears, int32(k))
		}
	}
	for k := range radios {
		if len(radios[k].Followers) == 0 {
			continue
		}
		mesh, widthMHz := []*problem.Tuner{c.stations[k].reach.Radios[band].Tuner}, 0
		for _, child := range radios[k].Followers {
			s := &c.stations[child]
			mesh, widthMHz = append(mesh, s.reach.Radios[band].Tuner), max(widthMHz, s.hop.WidthMHz)
		}
		radios[k].Options = problem.MeshBlocks(mesh, widthMHz, widthMHz)
		*c.work += int64(500 * len(mesh))
	}
}

// A Load is what one AP carries.
type Load struct {
	Kbps    int64 // with what is relayed through it
	Clients float64
	// Airtime is the busy share of its busiest channel, which is in Band. Sharers counts the other radios there.
	Airtime float64
	Band    model.Band
	Sharers int
	Full    Limit
	// Blocks are the channels on which that holds.
	Blocks map[model.Band]spectrum.Block
}

// A Limit is what keeps an AP from carrying more.
type Limit int

// The limits.
const (
	NotFull Limit = iota
	FullHardware
	FullOfClients
	FullChannel
	FullMesh // a channel that also carries hops, or a bridge
)

// Loads may be asked for only after a detailed check.
func (c *Capacity) Loads(d *problem.Demand) map[*problem.AP]Load {
	loads, clients := map[*problem.AP]Load{}, make([]float64, len(c.stations))
	for node := range d.Nodes {
		for k, kbps := range c.flow.Shares(node) {
			clients[k] += d.Users[node].Count * float64(kbps) / float64(d.Nodes[node].Weight)
		}
	}
	for k := range c.stations {
		s := &c.stations[k]
		load := Load{Kbps: c.flow.Load(k), Clients: clients[k], Blocks: map[model.Band]spectrum.Block{}}
		if s.uplink > 0 {
			load.Kbps = c.flow.Load(s.uplink)
		}
		for i, name := range d.Bands {
			if s.reach.Radios[i].Tuner == nil {
				continue
			}
			load.Blocks[name] = c.bands[i].Radios[k].Block
			if busy, sharers := c.bands[i].Busy(k, c.flow.Load); float64(busy)/airtime.Whole > load.Airtime {
				load.Airtime, load.Band, load.Sharers = float64(busy)/airtime.Whole, name, sharers
			}
		}
		switch {
		case load.Kbps >= s.reach.CapacityKbps:
			load.Full = FullHardware
		case c.flow.Load(k) < s.roomKbps:
		case s.roomKbps >= s.seats.RoomKbps(airtime.Whole):
			load.Full = FullOfClients
		case s.hop.Parent != nil || s.uplink > 0:
			load.Full = FullMesh
		default:
			load.Full = FullChannel
		}
		loads[s.ap] = load
	}
	return loads
}
