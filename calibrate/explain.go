package calibrate

import (
	"context"

	"github.com/apscout/apscout/calibrate/internal/krige"
)

// rounds is how many times the variances are revised. Many links settle them sooner.
func (p *problem) rounds() int {
	if len(p.links) < fewLinks {
		return 10
	}
	return 4
}

// start fits the links afresh, for the first half of the rounds.
func (p *problem) start(ctx context.Context, c caution) (*fit, error) {
	f := p.newFit(p.links, p.table(), newBeliefs(&p.unknowns, c), krige.Typical())
	f.standInForUnheard()
	f.descend(4)
	return f, f.settle(ctx, p.rounds()/2)
}

// fitAsDrawn takes the drawing to be complete.
func (p *problem) fitAsDrawn(ctx context.Context) (*fit, error) {
	f, err := p.start(ctx, bold)
	if err != nil {
		return nil, err
	}
	switch {
	case p.building.traced():
		// Which reflections carry the signal depends on the walls' losses.
		p.trace(&f.state)
		f.matrix = nil
	case p.building.fresnel && len(p.building.parts) > 0:
		f.tryStraightLines()
	}
	return f, f.settle(ctx, p.rounds()/2)
}

// explain fits the links, and then looks for what the drawing has wrong.
func (p *problem) explain(ctx context.Context) (*fit, []stray, error) {
	f, err := p.fitAsDrawn(ctx)
	if err != nil {
		return nil, nil, err
	}
	first, rivalLogOdds := f.bestDisc(), 0.0
	if first != nil {
		rivalLogOdds = first.logOdds
	}
	strays := f.findStrays(rivalLogOdds)
	if len(strays) > 0 {
		// All that was learnt has bent to fit them, so it starts again.
		p.doubt(strays)
		if p.building.fresnel != p.site.Propagation.Fresnel {
			p.building.fresnel = true
			p.trace(nil)
		}
		if f, err = p.fitAsDrawn(ctx); err != nil {
			return nil, nil, err
		}
		first = f.bestDisc()
	}
	return f, strays, f.placeDiscs(ctx, first)
}

// tryStraightLines tries the links without the Fresnel rule, and keeps them
// so if they fit clearly better. The rule shuts a doorway that a real signal passes.
func (f *fit) tryStraightLines() {
	const clearly = 2.0 // in minus twice the log likelihood
	before, cost := f.state, f.cost(&f.state, nil)
	paths := make([]path, len(f.links))
	for i, l := range f.links {
		paths[i] = l.path
	}
	f.building.fresnel, f.matrix = false, nil
	f.trace(nil)
	f.descend(5)
	if f.cost(&f.state, nil) < cost-clearly {
		return
	}
	for i, l := range f.links {
		l.path = paths[i]
	}
	f.building.fresnel, f.state, f.matrix = true, before, nil
	f.countCrossings()
}
