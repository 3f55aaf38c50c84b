package repair

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/cover"
	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/problem"
)

// reportDemand bounds the cost of carrying the traffic, and says where the best design leaves some.
func (p *candidatePool) reportDemand(best evaluate.Score, stopped bool) {
	s, unreached := p.state, p.unreachedNodes()
	var unreachedKbps int64
	for _, node := range unreached {
		unreachedKbps += p.Demand.Nodes[node].Weight
	}
	// Where the budget or the count is what stops the plan, the bound is for all that can be reached.
	leftOutKbps := best.UnservedKbps
	if p.Limited() {
		leftOutKbps = unreachedKbps
	}
	s.Bounds.Demand = costOfCapacity(p.Problem, p.neededKbps-leftOutKbps)

	if best.UnservedKbps == 0 {
		return
	}
	if p.partial || stopped {
		s.Findings = append(s.Findings, finding.TrafficSearchStopped{})
		return
	}
	if unreachedKbps > 0 {
		heaviest := slices.MaxFunc(unreached, func(a, b int32) int { return cmp.Compare(p.Demand.Nodes[a].Weight, p.Demand.Nodes[b].Weight) })
		at := p.Demand.Nodes[heaviest].At
		s.Findings = append(s.Findings, finding.UnreachedTraffic{Mbps: problem.ToMbps(unreachedKbps), At: at.Point, Floor: p.Site.Floors[at.Floor].Name})
	}
	if best.UnservedKbps > unreachedKbps {
		s.Findings = append(s.Findings, p.overload(best.Design, unreached, unreachedKbps))
	}
}

// overload says where a design has no room for some traffic, and what would make room.
func (p *candidatePool) overload(design problem.Design, unreached []int32, unreachedKbps int64) finding.Overload {
	f := finding.Overload{UnreachedMbps: problem.ToMbps(unreachedKbps), BudgetOrCount: p.Limited(), LeakLimits: 2*p.Leaky > p.Tried}
	e := evaluate.New(p.Problem)
	carried := e.Carry(p.Installed, design, nil)
	for _, hop := range carried.Hops {
		if hop.Meshes() && hop.WidthMHz < cmp.Or(f.NarrowHopMHz, 80) && p.Site.Backhaul.Band != model.Band2GHz {
			f.NarrowHopMHz = hop.WidthMHz
		}
	}
	short := e.Capacity.Short()
	for i, node := range p.Demand.Nodes {
		if short.Has(int32(i)) && !slices.Contains(unreached, int32(i)) && !slices.Contains(f.Zones, node.Zone.Name) {
			f.Zones = append(f.Zones, node.Zone.Name)
		}
	}
	// Where the search could have added an AP and did not, it is the air that is full.
	couldAdd := len(design) < p.Cover.MaxCount && slices.ContainsFunc(p.aps, func(ap *problem.AP) bool {
		return design.Cost()+ap.Cost <= p.Cover.MaxCost && !taken(design, ap.Spot) && reachesAny(ap, short)
	})
	for _, ap := range slices.Concat(p.Installed, design) {
		switch load := carried.Loads[ap]; {
		case load.Full == constraint.FullMesh:
			f.Mesh = true
		case load.Full == constraint.FullChannel && (couldAdd || load.Sharers > 0 && !f.BudgetOrCount) && f.Band == 0:
			rules := p.Tuners.Of(ap.Placement, load.Band).Rules
			f.Band, f.Channels = load.Band, len(rules.Channels(spectrum.NarrowestMHz, false))
			f.Listed, f.NoCountry = len(p.Site.Channels[load.Band]) > 0, p.Site.Country == ""
		}
	}
	return f
}

func reachesAny(ap *problem.AP, nodes bitset.Dense) bool {
	for word, members := range nodes {
		if ap.Reach().Served[word]&members != 0 {
			return true
		}
	}
	return false
}

// unreachedNodes lists the demand nodes that no AP, installed or in the pool, could carry.
func (p *candidatePool) unreachedNodes() (nodes []int32) {
	reached := p.Demand.NewSet()
	for _, ap := range slices.Concat(p.Installed, p.aps) {
		for word := range reached {
			reached[word] |= ap.Reach().Served[word] | ap.Reach().Heard[word]
		}
	}
	for node := range int32(len(p.Demand.Nodes)) {
		if !reached.Has(node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func mostByType(p *problem.Problem) []int64 {
	return lists.Map(p.Site.Hardware, func(h model.Hardware) int64 { return p.MostKbps(&h) })
}

// costOfCapacity is a lower bound on the cost of APs that together can carry some
// traffic, wherever they stand. Past what the candidates can hold, it is the
// cost of filling them all.
func costOfCapacity(p *problem.Problem, kbps int64) int64 {
	const maxWork = 1 << 18
	// What installing costs on each single spot, and the least in any mounting area.
	var onSpots []int64
	inArea := int64(cover.Unlimited)
	for _, c := range p.Site.Candidates {
		if cost := p.Money.Units(c.Cost); c.At == nil {
			inArea = min(inArea, cost)
		} else if !p.Forbidden(c.Floor, *c.At) {
			onSpots = append(onSpots, cost)
		}
	}
	slices.Sort(onSpots)

	// mixes are the best ways to choose the hardware for the APs so far: they
	// rise in cost and in capacity, and all fall short.
	type mix struct{ cost, kbps int64 }
	mostKbps := mostByType(p)
	mixes, bound := []mix{{}}, int64(cover.Unlimited)
	for n, work := 0, 0; len(mixes) > 0 && kbps > 0; n++ {
		install := inArea
		if n < len(onSpots) {
			install = min(install, onSpots[n])
		}
		work += len(mixes)
		if install == cover.Unlimited || work > maxWork {
			return min(bound, mixes[0].cost)
		}
		var next []mix
		for i, h := range p.Site.Hardware {
			for _, m := range mixes {
				next = append(next, mix{m.cost + install + p.Money.Units(h.Cost), m.kbps + mostKbps[i]})
			}
		}
		slices.SortFunc(next, func(a, b mix) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(b.kbps, a.kbps)) })
		mixes = mixes[:0]
		for _, m := range next {
			if m.kbps >= kbps {
				bound = min(bound, m.cost)
			} else if m.cost < bound && (len(mixes) == 0 || m.kbps > mixes[len(mixes)-1].kbps) {
				mixes = append(mixes, m)
			}
		}
	}
	if bound == cover.Unlimited {
		return 0
	}
	return bound
}
