// Package solver finds where to add access points, of which type, and what each
// step up in cost buys.
package solver

import (
	"context"

	"github.com/apscout/apscout/model"
)

// Options adjust [Solve]. The zero value asks for the whole front by the default method.
type Options struct {
	// Method is one of [Methods]; empty is the first, which uses them all.
	Method string
	// Objective is one of [Objectives]; empty is the first, coverage.
	Objective string
	// Budget is the most to spend, and Count the most APs to add.
	Budget *float64
	Count  *int
	// Cheapest looks only for the cheapest plan that meets every requirement.
	Cheapest bool
	// Greenfield plans as if no AP were installed.
	Greenfield bool
	Seed       uint64
	// Confidence, from 0.5 up to 1, plans with a margin: a cell counts only
	// where it is at least this likely to get what its zone asks.
	Confidence *float64
	// UntilDeadline searches past the usual effort, until the context's deadline
	// or until there is nothing more to find. Without it, and unless the context
	// ends, the same input gives the same result on any number of cores.
	UntilDeadline bool
	// Radios are what the installed radios report, for choosing channels.
	Radios []RadioReport
	// MemoryLimitBytes refuses a site that would need more; 0 is the default limit.
	MemoryLimitBytes int64
	// Progress, if set, is told in words how a long search is going.
	Progress func(string)
}

// Solve plans a site. When the context ends it returns the best found so far,
// and it aims to return by the context's deadline.
// A site or option that cannot be planned gives a [*model.InputError].
func Solve(ctx context.Context, site *model.Site, predictor model.Predictor, options Options) (*Result, error) {
	j, err := newJob(ctx, site, predictor, options)
	if err != nil {
		return nil, err
	}
	return j.run(ctx)
}

func (j *job) run(ctx context.Context) (*Result, error) {
	if err := j.listChoices(ctx); err != nil {
		return nil, err
	}
	ctx, cancel := j.leavingTimeToFinish(ctx)
	defer cancel()
	for _, stage := range j.method.stages {
		if err := stage(ctx, j); err != nil {
			return nil, err
		}
	}
	j.interrupted = j.interrupted || ctx.Err() != nil
	return j.result(), nil
}
