package calibrate

import (
	"context"
	"errors"
	"fmt"

	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/model"
)

// ErrNoLinks means that no measurement could be used.
var ErrNoLinks = errors.New("no usable measurements")

// Options adjust [Fit]. The zero value is the default method.
type Options struct {
	// Previous is the fit behind the last report, if there was one. An AP that
	// it never heard has its measurements compared with what it promised.
	Previous *Model
}

// Fit calibrates a site. Measurements that cannot be used are listed in the
// summary; if none can, the error wraps [ErrNoLinks]. The same measurements,
// in any order, give the same model.
func Fit(ctx context.Context, site *model.Site, measurements []Measurement, options Options) (*Model, error) {
	m := &Model{Summary: Summary{LeftOut: []LeftOut{}}}
	d := newDirectory(site)
	links := gather(d, measurements, &m.Summary)
	if m.Summary.Links == 0 {
		return nil, noLinks(&m.Summary)
	}
	f, strays, err := newProblem(d, links).explain(ctx)
	if err != nil {
		return nil, err
	}
	t, err := f.test(ctx)
	if err != nil {
		return nil, err
	}
	m.learnt = t.record(t.uncertainty)
	t.summarise(m)
	m.Summary.Advice = t.advise(m, strays, measurements, options.Previous)
	return m, nil
}

func noLinks(s *Summary) error {
	switch {
	case s.LeftOutCount > 0:
		return fmt.Errorf("%w (%d left out, the first being %s)", ErrNoLinks, s.LeftOutCount, s.LeftOut[0])
	case s.NotHeard > 0:
		return fmt.Errorf("%w (nothing was heard)", ErrNoLinks)
	}
	return ErrNoLinks
}

// rounds is how many times the variances are revised. Many links settle them sooner.
func (p *problem) rounds() int {
	if len(p.links) < fewLinks {
		return 9
	}
	return 5
}

// start fits the links afresh.
func (p *problem) start(ctx context.Context, c caution) (*fit, error) {
	f := p.newFit(p.links, p.table(), newBeliefs(&p.unknowns, c), krige.Typical())
	f.standInForUnheard()
	f.descend(4)
	return f, f.settle(ctx, p.rounds())
}

// explain fits the links, and then looks for what the drawing has wrong.
func (p *problem) explain(ctx context.Context) (*fit, []stray, error) {
	f, err := p.start(ctx, bold)
	if err != nil {
		return nil, nil, err
	}
	// Which reflections carry the signal depends on the walls' losses.
	for retraced := 0; p.building.traced() && retraced < 2; retraced++ {
		traceAll(p.directory, p.links, func(band int) *engine { return p.building.engine(band, f.laws[band].Exponent, f.scales[band]) })
		f.matrix = nil
		if err := f.settle(ctx, p.rounds()/2); err != nil {
			return nil, nil, err
		}
	}
	first, rivalLogOdds := f.bestDisc(), 0.0
	if first != nil {
		rivalLogOdds = first.logOdds
	}
	strays := f.findStrays(rivalLogOdds)
	if len(strays) > 0 {
		f.doubt(strays)
		if err := f.settle(ctx, p.rounds()*2/3); err != nil {
			return nil, nil, err
		}
		first = f.bestDisc()
	}
	return f, strays, f.placeDiscs(ctx, first)
}

// A tested fit has been tried on links that were held out of it.
type tested struct {
	*fit
	uncertainty *uncertainty
	places      []trial // empty where there are too few to hold any out
}

// test holds out places, and refits with more caution until the fit does no
// worse on them than the table values. It then sizes sigma to the errors seen.
func (f *fit) test(ctx context.Context) (*tested, error) {
	const halfTrustedPlaces, halfTrustedAPs = 10, 4
	t := &tested{fit: f, uncertainty: f.uncertainty()}
	var places int
	var err error
	if t.places, places, err = f.holdOut(ctx, t.uncertainty, f.byPlace()); err != nil {
		return nil, err
	}
	if fittedDB, tableDB := f.errorsDB(t.places); fittedDB > tableDB+0.005 && f.beliefs.caution < tableOnly {
		if f, err = f.start(ctx, f.beliefs.caution+1); err != nil {
			return nil, err
		}
		return f.test(ctx)
	}
	newcomers, aps, err := f.holdOut(ctx, t.uncertainty, f.byAP())
	if err != nil {
		return nil, err
	}
	s := &t.uncertainty.spread
	s.Installed, s.New = stretch(*s, t.places, places, halfTrustedPlaces), stretch(*s, newcomers, aps, halfTrustedAPs)
	return t, nil
}
