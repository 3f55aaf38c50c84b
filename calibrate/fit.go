package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/crossval"
	"github.com/apscout/apscout/calibrate/internal/diagnosis"
	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/calibrate/internal/regression"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/model"
)

// ErrNoLinks means that no measurement could be used.
var ErrNoLinks = errors.New("no usable measurements")

// Options adjust [Fit]. The zero value is the default method.
type Options struct {
	// Previous is the fit behind the last report, if there was one. An AP that
	// it never heard has its measurements compared with what it promised.
	Previous *Model
	// Sampled says that the measurements are a few of many, taken to save time. The fit then
	// hurries, and gives no advice on what is still to be measured, which they cannot show.
	Sampled bool
}

// Fit calibrates a site. Measurements that cannot be used are listed in the
// summary; if none can, the error wraps [ErrNoLinks]. The same measurements,
// in any order, give the same model.
func Fit(ctx context.Context, site *model.Site, measurements []Measurement, options Options) (*Model, error) {
	m := &Model{Summary: Summary{LeftOut: []LeftOut{}}}
	s := scene.New(site)
	s.Hurried = options.Sampled
	links := m.Summary.gather(s, measurements)
	if m.Summary.Links == 0 {
		return nil, noLinks(&m.Summary)
	}
	asDrawn, err := regression.New(ctx, s, links)
	if err != nil {
		return nil, err
	}
	corrected, misplaced, err := diagnosis.CorrectDrawing(ctx, asDrawn)
	if err != nil {
		return nil, err
	}
	result, err := crossval.Validate(ctx, corrected)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	m.fit = result.Model
	m.Summary.describe(result)
	quick := m.fit.Match(s.WithoutRays().Site) // it is asked about hundreds of places
	m.Summary.NewAPSigmaDB = num.Round(diagnosis.NewAPSigmaDB(quick, options.Sampled))

	rows := resolveAll(s, measurements)
	var promises []diagnosis.Promise
	if previous := options.Previous; previous != nil && previous.fit != nil {
		promises = diagnosis.Promises(previous.fit.Match(site), rows)
	}
	a := adviser{s}
	m.Summary.Advice = append([]Advice{}, slices.Concat(
		a.implausible(diagnosis.Implausible(result.Fit)),
		a.offset(diagnosis.CommonOffset(result.Fit, result.Posterior, result.Model)),
		a.misplaced(misplaced),
		a.changes(rows),
		a.promises(promises),
		a.asymmetries(diagnosis.Asymmetries(result.Fit, misplaced)),
	)...)
	if !options.Sampled {
		m.Summary.Advice = append(m.Summary.Advice, slices.Concat(
			a.unmeasured(m.Summary.Bands),
			a.unseen(result.CrossedBy),
			a.spots(diagnosis.NextSpots(quick, result.CrossedBy)),
		)...)
	}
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
