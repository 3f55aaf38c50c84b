// Package regression fits a site's parameters to its links by generalised least
// squares, with bounds, hierarchical priors and spatially correlated noise.
package regression

import (
	"context"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/calibrate/internal/lsq"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/model"
)

// fewLinks is the size under which a fit can afford more rounds, and needs them.
const fewLinks = 2500

// A Fit is the estimate from some of a problem's links.
type Fit struct {
	*problem
	state
	hyperparameters
	Links     []*Link      // in the order of [CompareRoutes]
	Residuals []float64    // of each link, in dB
	Kernel    krige.Kernel // the residuals' covariance

	whitener   *krige.Whitener
	untempered bool      // see temperedNoise
	settled    bool      // see imputeUnheard
	targetDBm  []float64 // each link's level, or for one not heard, its imputed level
	// The Jacobian, and the posterior precision with its factor, as of the last step.
	jacobian  [][]lsq.Term
	precision *lsq.Matrix
	factor    *lsq.Factor
}

// New fits rows, in any order, to the site as it is drawn.
func New(ctx context.Context, s *scene.Scene, rows []*Link) (*Fit, error) {
	links := mergeRepeats(rows)
	setHearingLimit(links)
	return newProblem(s, links).fit(ctx, usualPriors, true)
}

// Downweight starts again with some links counting for little, so that they
// cannot bias the walls. Residual maps still follow them. It replaces f.
func (f *Fit) Downweight(ctx context.Context, which func(*Link) bool) (*Fit, error) {
	for _, l := range f.all {
		l.Downweighted = which(l)
	}
	if f.Fresnel != f.Site.Propagation.Fresnel {
		f.Fresnel = true
		f.trace(f.TableTracer)
	}
	return f.fit(ctx, usualPriors, true)
}

// CanShrink is false once the fit is the table itself.
func (f *Fit) CanShrink() bool { return f.shrinkage < tableOnly }

// Shrink starts again, held more firmly to the table values.
func (f *Fit) Shrink(ctx context.Context) (*Fit, error) { return f.fit(ctx, f.shrinkage+1, false) }

// Small reports whether there are so few links that each sways the fit, and refitting is cheap.
func (f *Fit) Small() bool { return len(f.Links) < fewLinks }

// rounds is how often the variances are re-estimated. Many links settle them sooner.
func (f *Fit) rounds() int {
	if f.Small() && !f.Hurried {
		return 10
	}
	return 4
}

// fit starts from the table values. If retrace is set, it revises the paths half way.
func (p *problem) fit(ctx context.Context, s shrinkage, retrace bool) (*Fit, error) {
	f := p.newFit(p.all, p.table, newHyperparameters(p.keys, s, countPaths(p.all)), krige.Typical())
	f.imputeUnheard()
	f.descend(4)
	if err := f.refine(ctx, f.rounds()/2); err != nil {
		return nil, err
	}
	if retrace && p.Site.Propagation.Model == model.ModelRaytrace {
		// Which reflections carry the signal depends on the walls' losses.
		p.trace(func(band int) *scene.Tracer { return p.Tracer(band, f.laws[band].Exponent, f.scales[band]) })
		f.precision = nil
	} else if retrace && p.Fresnel && len(p.Parts) > 0 {
		f.tryStraightLines()
	}
	f.settled = true
	return f, f.refine(ctx, f.rounds()/2)
}

// refine alternates between the parameters and the variances: of priors, of noise and of outliers.
func (f *Fit) refine(ctx context.Context, rounds int) error {
	for range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		f.imputeUnheard()
		f.descend(3)
		f.reestimate(f.keys, f.values, f.factor.InverseDiagonal())
		f.whitener.Learn(&f.Kernel, f.drawResiduals())
		f.downweightOutliers()
	}
	f.imputeUnheard()
	f.descend(4)
	return nil
}

// tryStraightLines drops the Fresnel rule if the links fit clearly better
// without it. The rule can shut a doorway that a real signal passes.
func (f *Fit) tryStraightLines() {
	const clearly = 2.0 // in deviance
	before, cost := f.state, f.cost(&f.state, nil)
	paths := make([]scene.Path, len(f.Links))
	for i, l := range f.Links {
		paths[i] = l.Path
	}
	f.Fresnel, f.precision = false, nil
	f.trace(f.TableTracer)
	f.descend(5)
	if f.cost(&f.state, nil) < cost-clearly {
		return
	}
	for i, l := range f.Links {
		l.Path = paths[i]
	}
	f.Fresnel, f.precision = true, nil
	f.state = before
	f.countCrossings()
}

func (p *problem) newFit(links []*Link, s state, h hyperparameters, kernel krige.Kernel) *Fit {
	f := &Fit{
		problem: p, state: s, hyperparameters: h, Links: links, Kernel: kernel,
		Residuals: make([]float64, len(links)), targetDBm: make([]float64, len(links)), jacobian: make([][]lsq.Term, len(links)),
	}
	readings := make([]krige.Reading, len(links))
	for i, l := range links {
		readings[i].Spot, readings[i].Scale = p.spot(l, l.Anchor), f.noiseScale(l)
		f.targetDBm[i] = l.LevelDBm
	}
	f.whitener = krige.NewWhitener(readings, func(i int) int { return links[i].Anchor }, neighbours)
	return f
}

// spot places a link on the residual map of one of its nodes.
func (p *problem) spot(l *Link, node int) krige.Spot {
	return p.Spot(p.Nodes[node].Position, p.OtherEnd(&l.Route, node), l.Band, &l.Path)
}

// fork copies the fit, its values and its variances, leaving some links out. The copy must then descend.
func (f *Fit) fork(leave func(*Link) bool) *Fit {
	rest := f.newFit(slices.DeleteFunc(slices.Clone(f.Links), leave), f.state, f.hyperparameters, f.Kernel)
	k := 0
	for i, l := range f.Links {
		if !leave(l) {
			rest.whitener.Readings[k], rest.targetDBm[k] = f.whitener.Readings[i], f.targetDBm[i]
			k++
		}
	}
	return rest
}

// Without refits the parameters, but not the variances, with some links left out.
func (f *Fit) Without(leave func(*Link) bool) *Fit {
	rest := f.fork(leave)
	// A stand-in prior remembers the links, and a node with none left must be as a new one.
	rest.standIns = slices.Clone(f.standIns)
	touching := rest.Touching()
	for i, k := range f.keys {
		if k.effect.ofNode() && len(touching[k.id]) == 0 {
			rest.standIns[i] = normal{0, f.effectVariance[k.effect]}
		}
	}
	rest.descend(4)
	if f.Small() {
		rest.descend(4)
	}
	return rest
}
