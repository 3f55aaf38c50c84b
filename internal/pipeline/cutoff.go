package pipeline

import (
	"context"
	"errors"

	"github.com/apscout/apscout/model"
)

// A cutoff predicts with a slow model until a deadline, and then with a quick
// one. A search that is late then ends at once, with a result to throw away.
type cutoff struct {
	ctx         context.Context
	slow, quick model.Predictor
}

func (c *cutoff) passed() bool { return errors.Is(c.ctx.Err(), context.DeadlineExceeded) }

func (c *cutoff) From(tx model.Transmitter) model.Field {
	return &cutoffField{c, tx, c.slow.From(tx), nil}
}

type cutoffField struct {
	cutoff      *cutoff
	tx          model.Transmitter
	slow, quick model.Field
}

func (f *cutoffField) now() model.Field {
	if !f.cutoff.passed() {
		return f.slow
	}
	if f.quick == nil {
		f.quick = f.cutoff.quick.From(f.tx)
	}
	return f.quick
}

func (f *cutoffField) LossDB(to model.Position, limitDB float64) float64 {
	return f.now().LossDB(to, limitDB)
}

func (f *cutoffField) SigmaDB(to model.Position) float64 { return f.now().SigmaDB(to) }
