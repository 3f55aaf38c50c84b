// Package solver finds where to add access points, of which type, and what each
// step up in cost buys.
package solver

import (
	"context"
	"errors"

	"github.com/apscout/apscout/model"
)

// Options adjust [Solve]. The zero value asks for the whole front by the default method.
type Options struct {
	Method     string
	Objective  string
	Budget     *float64
	Count      *int
	Cheapest   bool
	Greenfield bool
	Seed       uint64
	// Confidence, from 0.5 up to 1, plans with a margin: a cell counts only
	// where it is at least this likely to get what its zone asks.
	Confidence *float64
	// MemoryLimitBytes refuses a site that would need more; 0 is the default limit.
	MemoryLimitBytes int64
	// Progress, if set, is told in words how a long search is going.
	Progress func(string)
}

// Solve plans a site. When the context ends it returns the best found so far.
// A site or option that cannot be planned gives a [*model.InputError].
func Solve(context.Context, *model.Site, model.Predictor, Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}
