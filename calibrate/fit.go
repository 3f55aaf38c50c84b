package calibrate

import (
	"context"
	"errors"
	"fmt"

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
	m.learnt = t.record()
	t.summarise(m)
	quick, _ := m.learnt.match(t.building.straightened().site)
	m.Summary.NewAPSigmaDB = rounded(quick.newAPSigmaDB())
	m.Summary.Advice = t.advise(quick, strays, measurements, options.Previous)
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

// A tested fit has been tried on links that were held out of it.
type tested struct {
	*fit
	uncertainty *uncertainty
	places      []trial // empty where there are too few to hold any out
	borrowed    float64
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
		if f, err = f.start(ctx, f.beliefs.caution+1); err == nil {
			err = f.settle(ctx, f.rounds()/2)
		}
		if err != nil {
			return nil, err
		}
		return f.test(ctx)
	}
	newcomers, aps, err := f.holdOut(ctx, t.uncertainty, f.byAP())
	if err != nil {
		return nil, err
	}
	t.borrowed = borrowedShare(newcomers, aps)
	s := &t.uncertainty.spread
	s.Installed, s.New = stretch(*s, t.places, places, halfTrustedPlaces), stretch(*s, newcomers, aps, halfTrustedAPs)
	return t, nil
}
