package channel

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/solver/internal/algorithm/colouring"
	"github.com/apscout/apscout/solver/internal/lists"
)

// What else counts in choosing a channel, in contenders.
const (
	// changeCost keeps an installed radio as it is unless a change clearly helps.
	changeCost = 0.3
	// radarCost prefers channels that a radar cannot close. Those that take ten minutes to start on cost twice that.
	radarCost = 0.15
	// widthCost is for each halving of the width. It is less than a contender, who
	// also halves the speed, since a narrow channel reaches further and collides less.
	widthCost = 0.5
	// unscannedCost prefers a channel that is known to be quiet.
	unscannedCost = 0.05
)

// Assign gives each radio one of its options, or its parent's block.
func (n *Network) Assign() []spectrum.Block {
	const weightScale, clashScale = 1e6, 100 // the colouring takes integers
	count := len(n.radios)
	p := colouring.Problem{Choices: make([][]colouring.Choice, count), Weight: make([][]int64, count)}
	var blocks []spectrum.Block
	for i := range n.radios {
		p.Weight[i] = make([]int64, count)
		for k, cost := range n.costsOf(i) {
			block := n.radios[i].Options[k].Block
			colour := slices.IndexFunc(blocks, block.Fills)
			if colour < 0 {
				colour, blocks = len(blocks), append(blocks, block)
			}
			p.Choices[i] = append(p.Choices[i], colouring.Choice{Colour: colour, Cost: int64(cost * weightScale * clashScale)})
		}
	}
	for i := range n.radios {
		for j := range i {
			if a, b := n.leader(i), n.leader(j); a != b {
				p.Weight[a][b] += int64((n.served[i]*n.hears[i][j] + n.served[j]*n.hears[j][i]) * weightScale)
				p.Weight[b][a] = p.Weight[a][b]
			}
		}
	}
	for _, a := range blocks {
		p.Clash = append(p.Clash, lists.Map(blocks, func(b spectrum.Block) int64 { return int64(a.Clash(b) * clashScale) }))
	}
	picked := p.Solve()
	return lists.Map(lists.UpTo[int](count), func(i int) spectrum.Block { return n.radios[n.leader(i)].Options[picked[n.leader(i)]].Block })
}

// leader is the radio that chooses for a whole mesh.
func (n *Network) leader(i int) int { return *cmp.Or(n.radios[i].Parent, &i) }

// costsOf gives what each of a radio's options costs it and its mesh, whatever our other radios choose.
func (n *Network) costsOf(i int) []float64 {
	r, fairMHz := &n.radios[i], n.fairWidthMHz(i)
	mesh := slices.DeleteFunc(lists.UpTo[int](len(n.radios)), func(k int) bool { return n.leader(k) != i })
	return lists.Map(r.Options, func(c spectrum.Channel) (cost float64) {
		halvings := math.Log2(float64(fairMHz) / float64(c.WidthMHz))
		if r.isOn(c.Block) && n.aloneNow(i) {
			halvings = max(0, halvings) // It takes more than its share, but from nobody.
		}
		for _, k := range mesh {
			// Strangers do not give way, so each further one takes less.
			cost += n.served[k] * (widthCost*math.Abs(halvings) + math.Log2(1+n.foreignOn(k, c.Block)))
		}
		return cost + n.served[i]*r.switchCost(c)
	})
}

// fairWidthMHz is the widest at which a radio and each that it hears could have a channel of their own.
func (n *Network) fairWidthMHz(i int) int {
	radios, options := 1.0, n.radios[i].Options
	for j, chance := range n.hears[i] {
		if n.leader(j) == j {
			radios += chance
		}
	}
	var apart []spectrum.Block
	fairMHz := options[0].WidthMHz
	for k, c := range options {
		if k > 0 && c.WidthMHz > options[k-1].WidthMHz {
			apart = nil
		}
		if !slices.ContainsFunc(apart, c.Overlaps) {
			apart = append(apart, c.Block)
		}
		if float64(len(apart)) >= math.Round(radios) {
			fairMHz = c.WidthMHz
		}
	}
	return fairMHz
}

// aloneNow reports whether a radio hardly hears any of ours on the channel that it is on.
func (n *Network) aloneNow(i int) bool {
	contenders := 0.0
	for j, other := range n.radios {
		if other.Now != nil {
			contenders += n.hears[i][j] * other.Now.Clash(*n.radios[i].Now)
		}
	}
	return contenders < changeCost
}

func (r *Radio) isOn(b spectrum.Block) bool { return r.Now != nil && *r.Now == b }

func (r *Radio) switchCost(c spectrum.Channel) (cost float64) {
	if r.isOn(c.Block) {
		return 0
	}
	// One on an unknown channel is most likely not on radar's.
	if r.Now != nil || r.Installed && c.Radar {
		cost = changeCost
	}
	if r.Now != nil && r.Now.PrimaryMHz != c.PrimaryMHz {
		cost += changeCost / 10 // Of two equal changes, take the smaller.
	}
	if c.Radar {
		cost += radarCost
	}
	if c.Radar && c.WeatherRadar() {
		cost += radarCost
	}
	if r.Report != nil && !r.Report.Scanned(c.Block) {
		cost += unscannedCost
	}
	return cost
}
