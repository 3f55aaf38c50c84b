package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/clock"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/explain"
	"github.com/apscout/apscout/solver/internal/method"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/recommend"
)

// Solve plans a site. When the context ends it returns the best found so far,
// and it aims to return by the context's deadline.
// A site or option that cannot be planned gives a [*model.InputError].
func Solve(ctx context.Context, site *model.Site, predictor model.Predictor, options Options) (*Result, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	options.Budget = cmp.Or(options.Budget, site.Budget)
	pace := clock.New(ctx, options.Progress)
	p, err := problem.New(ctx, site, predictor, options.settings(), pace)
	if err != nil {
		return nil, err
	}
	state := method.NewState(p, pace)
	state.Seed, state.Cheapest = options.Seed, options.Cheapest
	state.Endless = options.UntilDeadline && pace.Timed
	state.Findings = explain.Problem(ctx, p)

	ctx, cancel := pace.Searching(ctx)
	defer cancel()
	searchOnPaper(ctx, state, options)
	recommendation := recommend.Make(ctx, state, options.request())
	return writeUp(state, recommendation, options), nil
}

func searchOnPaper(ctx context.Context, state *method.State, options Options) {
	share := 1.0
	if options.Chance > 0 {
		share = 0.6 // the rest is for the search for chance
	}
	ctx, cancel := deadline.Share(ctx, share)
	defer cancel()
	for _, step := range methods[slices.Index(Methods(), options.Method)].steps {
		step.Run(ctx, state)
	}
	state.Interrupted = state.Interrupted || ctx.Err() != nil
}

// DefaultChance is the [Options.Chance] of the commands, the agent and the web page.
const DefaultChance = 0.8

// MaxChance is the most that is ever stated, since some errors are beyond any model.
const MaxChance = 0.99

// Options adjust [Solve]. The zero value asks for the whole front by the default method.
type Options struct {
	// Method is one of [Methods]; empty is the first, which uses them all.
	Method string
	// Objective is one of [Objectives]; empty is the first, coverage.
	Objective string
	// Budget is the most to spend, in place of the site's. Count is the most APs to add.
	Budget *float64
	Count  *int
	// Chance, up to [MaxChance], is the least that the recommended plan should have
	// of meeting every requirement in the real building. 0 takes the cheapest on paper.
	Chance float64
	// Cheapest looks only for the cheapest plan that meets every requirement on paper, whatever its chance.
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
	// Radios are what the installed radios report, for choosing channels and for minding their clients.
	Radios []RadioReport
	// MemoryLimitBytes refuses a site that would need more; 0 is the default limit.
	MemoryLimitBytes int64
	// Progress, if set, is told in words how a long search is going.
	Progress func(string)
}

// An OptionError is a field of [Options] with a value that cannot be used.
type OptionError struct {
	Option string // the field's name, in lower case
	Cause  string
}

func (e *OptionError) Error() string { return e.Unwrap().Error() }

// Unwrap gives the [*model.InputError] that every fault in the input is.
func (e *OptionError) Unwrap() error { return &model.InputError{File: e.Option, Cause: e.Cause} }

// check also fills in the names, and spells them as the lists do.
func (o *Options) check() error {
	if err := choose("method", &o.Method, Methods()); err != nil {
		return err
	}
	if err := choose("objective", &o.Objective, Objectives()); err != nil {
		return err
	}
	switch {
	case o.Budget != nil && !(*o.Budget >= 0):
		return &OptionError{"budget", fmt.Sprintf("%g is not a cost: give 0 or more", *o.Budget)}
	case o.Count != nil && *o.Count < 0:
		return &OptionError{"count", fmt.Sprintf("%d is not a number of APs: give 0 or more", *o.Count)}
	case !(o.Chance >= 0 && o.Chance <= MaxChance):
		return &OptionError{"chance", fmt.Sprintf("%g is out of range: give a chance from 0 to %g, such as %g", o.Chance, MaxChance, DefaultChance)}
	case o.Confidence != nil && !(*o.Confidence >= 0.5 && *o.Confidence < 1):
		return &OptionError{"confidence", fmt.Sprintf("%g is out of range: give a chance from 0.5 up to but not including 1, such as 0.9", *o.Confidence)}
	}
	if o.Cheapest {
		o.Chance = 0
	}
	return nil
}

func choose(option string, given *string, names []string) error {
	i := slices.IndexFunc(names, func(name string) bool { return *given == "" || strings.EqualFold(name, *given) })
	if i < 0 {
		return &OptionError{option, fmt.Sprintf("%q is not one of %s", *given, strings.Join(names, ", "))}
	}
	*given = names[i]
	return nil
}

func (o *Options) request() recommend.Request {
	return recommend.Request{Chance: int(math.Ceil(100*o.Chance - 1e-9)), Clients: clientsOf(o.Radios)}
}

func (o *Options) settings() problem.Settings {
	s := problem.Settings{
		Budget: o.Budget, Count: o.Count, Greenfield: o.Greenfield, ObjectiveName: o.Objective,
		MemoryLimitBytes: o.MemoryLimitBytes, Constraints: constraint.Screen, Reports: reportsOf(o.Radios),
	}
	if o.Confidence != nil {
		s.MarginSigmas = math.Sqrt2 * math.Erfinv(2**o.Confidence-1)
	}
	return s
}
