package recommend

import (
	"cmp"
	"context"
	"slices"

	"github.com/apscout/apscout/solver/internal/algorithm/pcm"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/parallel"
	"github.com/apscout/apscout/solver/internal/problem"
)

const (
	// Where no plan has the chance asked, the last few points cost most. So a
	// compromise settles for this share, in percent, of the best chance there is.
	compromiseShare = 85
	// Nor does it buy more than twice the APs that would do on paper, and these. Past that, measuring is the better buy.
	compromiseSpares = 4
	// hopeless is the chance under which it is not worth buying more than the predictions call for.
	hopeless = 15
	// effort is the work that the probability-changing search may do, and patience
	// the generations that it may go without a cheaper design.
	effort, patience = 4e8, 10
)

// search finds the cheapest design with the chance asked, or a compromise. It also
// gives some with other chances, to show what each step in cost buys.
func (a *adviser) search(ctx context.Context) (recommended problem.Design, steps []problem.Design) {
	paper := a.onPaper.Design
	if a.Chance == 0 || a.onPaper.UnservedKbps > 0 || a.judge(paper) >= a.Chance {
		return paper, nil
	}
	defer func() { a.state.Interrupted = a.state.Interrupted || ctx.Err() != nil }()
	if ctx.Err() != nil {
		return paper, nil
	}
	first, chance := a.firstDraft(ctx)
	if chance < min(hopeless, a.Chance) {
		return paper, nil
	}
	first.polish(ctx, chance)
	recommended = a.newDraft(a.searching, a.changeProbabilities(ctx, first, chance)).settle(ctx, chance)
	for _, design := range a.ofOneType(ctx, chance) {
		if design != nil && design.Cost() < recommended.Cost() {
			recommended = design
		}
	}
	if recommended.Cost() >= a.onPaper.Cost && a.judge(recommended) <= a.judge(paper) {
		return paper, nil
	}
	return recommended, a.stepsRound(ctx, recommended, chance)
}

func (a *adviser) judge(design problem.Design) int {
	return a.judging.NewNetwork(a.withInstalled(design)...).Chance()
}

// firstDraft adds to the best design on paper until it has the chance asked, in both sets of
// worlds, or until nothing helps. It returns the chance to search for.
func (a *adviser) firstDraft(ctx context.Context) (*draft, int) {
	d := a.newDraft(a.searching, a.onPaper.Design)
	affordable := d.network.Chance()
	if affordable < a.Chance {
		for range d.grow(ctx) {
			if len(d.design) <= 2*len(a.onPaper.Design)+compromiseSpares {
				affordable = d.network.Chance()
			}
			if d.network.Chance() >= a.Chance {
				break
			}
		}
	}
	switch reached := min(d.network.Chance(), a.Chance); {
	case reached == a.Chance && a.judge(a.newDraft(a.searching, d.design).settle(ctx, reached)) >= reached:
		return d, reached
	case a.problem.Limited(): // a budget is there to be spent, so it buys all the chance that it can
		return d, reached
	default:
		return d, min(affordable, reached*compromiseShare/100)
	}
}

// A solution is a design that was drawn and mended. Only a usable one has the chance and is sound.
type solution struct {
	design    problem.Design
	usable    bool
	shortfall int64
	work      int64
}

func (d *draft) solution(usable bool) solution {
	return solution{d.design, usable, d.network.Shortfall(), d.work()}
}

func compareSolutions(a, b solution) int {
	if a.usable != b.usable {
		if a.usable {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(a.design.Cost(), b.design.Cost()), cmp.Compare(a.shortfall, b.shortfall))
}

// changeProbabilities runs the probability-changing search, with a variable for each option.
func (a *adviser) changeProbabilities(ctx context.Context, first *draft, chance int) problem.Design {
	o, best := a.options(), first.solution(true)
	if len(best.design) == 0 {
		return nil
	}
	// A draw starts with about half of the first design, and a few strangers.
	start := slices.Repeat([]int32{int32(pcm.One / 4 * int64(len(best.design)) / int64(len(o.aps)))}, len(o.aps))
	for _, i := range o.indexesOf(best.design) {
		start[i] = pcm.One / 2
	}
	search := pcm.New(pcm.Space[solution]{
		Compare: compareSolutions, Variables: func(s solution) []int32 { return o.indexesOf(s.design) },
	}, start, a.state.Seed)

	generation := make([]solution, pcm.Population)
	work, stagnant := best.work*pcm.Population, 0
	for ctx.Err() == nil && (a.state.Endless || work < effort && stagnant < patience) {
		parallel.Each(len(generation), func(member int) {
			drawn, _ := search.Draw(member)
			generation[member] = a.mend(ctx, drawn, chance)
		})
		for _, s := range generation {
			work += s.work
		}
		stagnant++
		if leader := search.Learn(generation); compareSolutions(leader, best) < 0 {
			if leader.design.Cost() < best.design.Cost() {
				stagnant = 0
			}
			best = leader
		}
		a.state.Clock.Report(finding.Securing{Chance: chance, APs: len(best.design), Cost: a.problem.Price(best.design.Cost())})
	}
	return best.design
}

// mend makes a design of some drawn options.
func (a *adviser) mend(ctx context.Context, drawn []int32, chance int) solution {
	d := a.newDraft(a.searching, nil)
	for _, i := range drawn {
		d.addIfAllowed(a.options().aps[i])
	}
	if !d.growTo(ctx, chance) {
		return d.solution(false)
	}
	// The worlds know nothing of traffic, nor of the cells between their own.
	for _, ap := range a.onPaper.Design {
		if d.hasRoomFor(ap) && !d.keepsPaper(d.design) {
			d.add(ap)
		}
	}
	if !d.keepsPaper(d.design) {
		return d.solution(false)
	}
	d.polish(ctx, chance)
	return d.solution(true)
}

// ofOneType tries each type of hardware alone, starting in the places of the best design on paper, and gives nil for
// one that fails. Adding whatever does most for its cost piles up weak APs where fewer strong ones would do.
func (a *adviser) ofOneType(ctx context.Context, chance int) []problem.Design {
	designs := make([]problem.Design, len(a.problem.Site.Hardware))
	parallel.Each(len(designs), func(hardware int) {
		d := a.newDraft(a.searching, nil)
		d.hardware = &hardware
		for _, ap := range a.options().aps {
			if d.takes(ap) && slices.ContainsFunc(a.onPaper.Design, func(old *problem.AP) bool { return old.At == ap.At }) {
				d.addIfAllowed(ap)
			}
		}
		if ctx.Err() != nil || !d.growTo(ctx, chance) || !d.keepsPaper(d.design) {
			return
		}
		d.polish(ctx, chance)
		if design := d.settle(ctx, chance); a.judge(design) >= chance && d.keepsPaper(design) {
			designs[hardware] = a.cheapen(ctx, design, chance)
		}
	})
	return designs
}

// cheapen gives up a design's spare chance in small steps, for as long as the judging worlds agree that it has some.
func (a *adviser) cheapen(ctx context.Context, design problem.Design, chance int) problem.Design {
	const step = 3
	d := a.newDraft(a.searching, design)
	for kept := d.network.Chance() - step; kept >= chance && ctx.Err() == nil; kept -= step {
		if d.polish(ctx, kept); a.judge(d.design) < chance {
			break
		}
		design = d.design
	}
	return design
}

// settle gives the draft's design with APs added or taken out, until it just has a chance in the judging worlds.
func (d *draft) settle(ctx context.Context, chance int) problem.Design {
	judged := d.newDraft(d.judging, d.design)
	if judged.network.Chance() < chance {
		for ap := range d.grow(ctx) {
			if judged.add(ap); judged.network.Chance() >= chance {
				break
			}
		}
	}
	judged.prune(min(chance, judged.network.Chance()), judged.keepsPaper)
	return judged.design
}

// stepsRound gives a few designs with less chance than the recommended one, and with more.
func (a *adviser) stepsRound(ctx context.Context, recommended problem.Design, chance int) (steps []problem.Design) {
	d := a.newDraft(a.searching, recommended)
	for _, less := range []int{chance * 3 / 4, chance / 2, chance / 4} {
		d.polish(ctx, less)
		steps = append(steps, d.design)
	}
	d = a.newDraft(a.searching, recommended)
	for _, more := range []int{90, 95} {
		if more > chance && d.growTo(ctx, more) {
			d.polish(ctx, more)
			steps = append(steps, d.design)
		}
	}
	return steps
}
