// Package radioplan says how to set every radio of a network, and which
// of those settings are changes to installed APs.
package radioplan

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/channel"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/problem"
)

// A Planner plans the networks of one problem. They share most of their APs, and so what is predicted of them.
type Planner struct {
	problem   *problem.Problem
	sample    *channel.Sample
	evaluator *evaluate.Evaluator
}

// New returns a planner that judges on about so many cells.
func New(p *problem.Problem, cells int) *Planner {
	return &Planner{p, channel.NewSample(p.Site, p.Predictor, cells), evaluate.New(p)}
}

// A Network is some of the installed APs, and a design beside them.
type Network struct {
	Installed problem.Design
	// Tuners are those beside these installed APs.
	Tuners *problem.Tuners
	Score  *evaluate.Score // of the design, with its hops and its traffic
	// Moving are the installed APs that may be given another place. Where there are any, only the law
	// turns a radio down: the reach that it can spare today may be needed once they have moved.
	Moving problem.Design
}

// A Plan sets every radio of a network.
type Plan struct {
	// Settings go band by band, the installed APs first.
	Settings []Setting
	// Loads are those on the plan's channels, where the site has traffic.
	Loads map[*problem.AP]constraint.Load
}

// A Setting is the plan for one radio.
type Setting struct {
	AP    *problem.AP
	Band  model.Band
	Tuner *problem.Tuner
	problem.Tuning
	// ContendersBefore is for the installed radios as they are.
	Contenders, ContendersBefore float64
	// CoverageGain is what a raised power adds, and Relief the contenders that a lowered one spares the others.
	CoverageGain, Relief float64
	// UnscannedMHz are the channels that might be quieter.
	UnscannedMHz []int
	// Shared is set where the network has other radios in the band.
	Shared bool
}

// Plan chooses the channels that leave fewest contenders, unless others carry more of the traffic.
func (pl *Planner) Plan(n Network) Plan {
	bands := slices.DeleteFunc(lists.Map(pl.bandsOf(n), func(name model.Band) *band { return pl.newBand(n, name) }), func(b *band) bool { return b == nil })
	plan := Plan{Loads: n.Score.Loads}
	// The search found channels that carry the traffic. Failing a free choice, take their widths, and then the channels themselves.
	for _, keep := range []func(option, found spectrum.Block) bool{
		func(_, _ spectrum.Block) bool { return true },
		func(option, found spectrum.Block) bool { return option.WidthMHz == found.WidthMHz },
		spectrum.Block.Fills,
	} {
		for _, b := range bands {
			b.assign(n.Score.Loads, keep)
		}
		if pl.problem.Demand == nil {
			break
		}
		carried := pl.evaluator.Carry(n.Installed, n.Score.Design, func(ap *problem.AP, name model.Band) (spectrum.Block, bool) { return blockOf(bands, ap, name) })
		if carried.UnservedKbps == n.Score.UnservedKbps {
			plan.Loads = carried.Loads
		}
		if carried.UnservedKbps <= n.Score.UnservedKbps {
			break
		}
	}
	for _, b := range bands {
		plan.Settings = append(plan.Settings, pl.settle(b, n.Moving)...)
	}
	return plan
}

// bandsOf lists the bands that a zone asks for, that an AP or a type of hardware names, or that the network meshes in.
func (pl *Planner) bandsOf(n Network) []model.Band {
	site, named := pl.problem.Site, map[model.Band]bool{}
	named[site.Backhaul.Band] = slices.ContainsFunc(n.Score.Hops, constraint.Hop.Meshes)
	for _, z := range site.Zones {
		named[z.Band] = true
	}
	for _, ap := range site.APs {
		for _, radio := range ap.Radios {
			named[radio.Band] = true
		}
	}
	for _, h := range site.Hardware {
		for name := range h.Radios {
			named[name] = true
		}
	}
	return slices.DeleteFunc(model.Bands(), func(b model.Band) bool { return !named[b] })
}

// A band is a network's radios in one band. Its lists run in step.
type band struct {
	name    model.Band
	aps     []*problem.AP
	tuners  []*problem.Tuner
	options [][]spectrum.Block // may be fewer than the tuner's
	radios  []channel.Radio
	network *channel.Network
	blocks  []spectrum.Block
}

// newBand gives nil where the network has no radio in the band.
func (pl *Planner) newBand(n Network, name model.Band) *band {
	p, b := pl.problem, &band{name: name}
	for _, ap := range slices.Concat(n.Installed, p.OutOfBand, n.Score.Design.InReadingOrder()) {
		t := n.Tuners.Of(ap.Placement, name)
		if t == nil || len(t.Options) == 0 {
			continue
		}
		r := channel.Radio{Report: t.Report, Installed: ap.Installed != nil}
		if r.Tx, _ = p.Radio(ap.Placement, name); t.Now != nil {
			r.Now = &t.Now.Block
		}
		options := t.Blocks
		if len(n.Moving) > 0 {
			options = loudest(t)
		}
		b.aps, b.tuners, b.options, b.radios = append(b.aps, ap), append(b.tuners, t), append(b.options, options), append(b.radios, r)
	}
	if len(b.radios) == 0 {
		return nil
	}
	b.joinLinked()
	if name == p.Site.Backhaul.Band {
		b.joinMeshes(n.Score.Hops)
	}
	b.network = pl.sample.NewNetwork(b.radios)
	return b
}

// loudest lists the blocks on which a radio keeps most of its power.
func loudest(t *problem.Tuner) (blocks []spectrum.Block) {
	most := slices.MaxFunc(t.Options, func(a, b problem.Tuning) int { return cmp.Compare(a.TxPowerDBm, b.TxPowerDBm) })
	for _, option := range t.Options {
		if option.TxPowerDBm == most.TxPowerDBm {
			blocks = append(blocks, option.Block)
		}
	}
	return blocks
}

// joinLinked puts the installed radios that carry a link, on a channel that is not known, with the other end.
func (b *band) joinLinked() {
	first := slices.IndexFunc(b.tuners, func(t *problem.Tuner) bool { return t.Pinned && t.Now != nil })
	if first < 0 {
		first = slices.IndexFunc(b.tuners, func(t *problem.Tuner) bool { return t.Pinned })
	}
	for i, t := range b.tuners {
		if t.Pinned && t.Now == nil && i != first {
			b.radios[i].Parent = &first
		}
	}
}

// joinMeshes has each parent choose for its mesh, among the channels that are wide enough for the hops.
func (b *band) joinMeshes(hops []constraint.Hop) {
	meshes, widthsMHz := map[int][]*problem.Tuner{}, map[int]int{}
	for _, hop := range hops {
		child, parent := slices.Index(b.aps, hop.Child), slices.Index(b.aps, hop.Parent)
		if hop.Meshes() && child >= 0 && parent >= 0 {
			parent = *cmp.Or(b.radios[parent].Parent, &parent)
			b.radios[child].Parent = &parent
			meshes[parent], widthsMHz[parent] = append(meshes[parent], b.tuners[child]), max(widthsMHz[parent], hop.WidthMHz)
		}
	}
	for parent, children := range meshes {
		b.options[parent] = problem.MeshBlocks(append(b.tuners[parent:parent+1:parent+1], children...), widthsMHz[parent], math.MaxInt)
	}
}

// assign chooses among the options that suit the blocks on which the search found some loads.
func (b *band) assign(loads map[*problem.AP]constraint.Load, keep func(option, found spectrum.Block) bool) {
	for i, options := range b.options {
		if found, ok := loads[b.aps[i]].Blocks[b.name]; ok {
			if options = slices.DeleteFunc(slices.Clone(options), func(o spectrum.Block) bool { return !keep(o, found) }); len(options) == 0 {
				options = b.options[i]
			}
		}
		b.radios[i].Options = lists.Map(options, func(o spectrum.Block) spectrum.Channel { return b.tuners[i].On(o).Channel })
	}
	b.blocks = b.network.Assign()
}

func blockOf(bands []*band, ap *problem.AP, name model.Band) (spectrum.Block, bool) {
	for _, b := range bands {
		if i := slices.Index(b.aps, ap); b.name == name && i >= 0 {
			return b.blocks[i], true
		}
	}
	return spectrum.Block{}, false
}

// settle gives each radio of a band its power.
func (pl *Planner) settle(b *band, moving problem.Design) []Setting {
	before := slices.Clone(b.blocks)
	for i, r := range b.radios {
		before[i] = *cmp.Or(r.Now, &before[i])
	}
	settings := make([]Setting, len(b.radios))
	for i, contenders := range b.network.Contenders(before) {
		settings[i] = Setting{
			AP: b.aps[i], Band: b.name, Tuner: b.tuners[i], Tuning: b.tuners[i].On(b.blocks[i]),
			ContendersBefore: contenders, UnscannedMHz: b.network.Unscanned(i, b.blocks[i]), Shared: len(b.radios) > 1,
		}
	}
	pl.raise(b, settings, moving)
	for i := range settings {
		s := &settings[i]
		if downDB := b.radios[i].Tx.TxPowerDBm - s.TxPowerDBm; downDB != 0 {
			b.network.TurnDown(i, downDB)
		}
		const leastStepDB = 3
		toDBm := math.Ceil(s.TxPowerDBm - s.Tuner.SpareDB(s.Tuning))
		if len(moving) > 0 || s.CoverageGain > 0 || s.TxPowerDBm-toDBm < leastStepDB {
			continue
		}
		if s.Relief = b.network.Relief(b.blocks, i, s.TxPowerDBm-toDBm); s.Relief > 0 {
			b.network.TurnDown(i, s.TxPowerDBm-toDBm)
			s.TxPowerDBm = toDBm
		}
	}
	for i, contenders := range b.network.Contenders(b.blocks) {
		settings[i].Contenders = contenders
	}
	return settings
}

// raise turns up the installed radios that are set under their best, where the installed
// APs alone would then cover more. Each gain counts the changes before it as made.
func (pl *Planner) raise(b *band, settings []Setting, moving problem.Design) {
	coverage := sync.OnceValue(func() *channel.Coverage {
		c := pl.sample.NewCoverage()
		for i, ap := range b.aps {
			if ap.Installed != nil {
				c.Add(b.radios[i].Tx, &ap.Installed.Hardware)
			}
		}
		return c
	})
	for i, ap := range b.aps {
		if ap.Installed == nil || slices.Contains(moving, ap) {
			continue
		}
		s := &settings[i]
		h, _ := ap.Installed.Hardware.InBand(b.name)
		if mostDBm := min(h.TxPowerDBm, s.LimitDBm-s.Tuner.GainDBi); mostDBm >= s.Tuner.SetDBm+1 {
			s.TxPowerDBm, s.CoverageGain = coverage().Raise(b.radios[i].Tx, &ap.Installed.Hardware, mostDBm)
		}
	}
}
