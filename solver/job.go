package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/cover"
)

// A job is one call of [Solve]: the description of the site that all stages
// share, and the designs that they work on.
type job struct {
	site      *model.Site
	predictor model.Predictor
	options   Options
	method    method
	// sigmas is the margin that the options ask for, in standard deviations.
	sigmas    float64
	money     scale
	grid      *grid
	bands     []model.Band // those that the zones ask for
	leaks     []leakPoint
	installed []installedAP // none in a greenfield design
	// installedReception is worked out when refinement first asks.
	installedReception func() [][]reception

	// The discrete problem. Column i of each problem is choices[i].
	spots   []spot
	choices []placement
	problem *cover.Problem
	// comfort is the same problem with some dB to spare, which breaks ties.
	comfort *cover.Problem
	// objective is nil where that is coverage.
	objective *objective
	// tried counts the placements looked at, and tooLoud those that a leak limit ruled out.
	tried, tooLoud atomic.Int32
	// partial is set where time ran out before every spot was looked at.
	partial bool

	// load is the demand, once a stage has looked for it. It stays nil where there is none.
	load *load

	// starts are first plans for the search, as indexes into choices.
	starts [][]int32
	// designs are the plans so far, in any order. The result keeps their front.
	designs []*design
	proof   proof
	notes   []string

	interrupted bool
	clock       clock
	// Both hold rows by placement: enough for a rating, and all of them.
	footprints, wholeFootprints sync.Map
}

// A design is a plan in the making. The result judges it afresh from its APs.
type design struct {
	aps []placement
	// loadsMbps has the job's installed APs and then these. It is nil where the
	// site states no demand.
	loadsMbps    []float64
	unservedMbps float64
}

// A proof is what is known of the least cost among the job's choices, in units of money.
type proof struct {
	// floor is for meeting every requirement, as far as the choices reach.
	floor int64
	// demandFloor is for carrying the demand. It holds between the spots too.
	demandFloor int64
	// wholeFloor is like floor, with the demand carried and the hops in place too.
	wholeFloor int64
	// floorAnyDirection is floor again, for antennas that face any way.
	floorAnyDirection int64
	// floorFor is for a value of the problem. It is nil where nothing is known.
	floorFor func(value int64) int64
	// impossible is set where no plan has what the zones need and the choices reach.
	impossible bool
	// cheapest is the least cost found for that, within the budget or not.
	cheapest *int64
}

func newJob(ctx context.Context, site *model.Site, predictor model.Predictor, options Options) (*job, error) {
	j := &job{site: site, predictor: predictor, options: options, clock: newClock(ctx)}
	j.installedReception = sync.OnceValue(j.receptionOfInstalled)
	if err := j.checkOptions(); err != nil {
		return nil, err
	}
	if len(site.Zones) == 0 {
		return nil, &model.InputError{File: site.File, Cause: "nothing to plan: the site has no zones"}
	}
	if err := checkSize(site); err != nil {
		return nil, err
	}
	j.money, j.bands, j.leaks = moneyScale(site), bandsOf(site), leakPoints(site)
	j.grid = newGrid(site, j.bands)
	j.problem = &cover.Problem{Groups: j.grid.groups(), MaxCost: cover.Unlimited, MaxCount: math.MaxInt32}
	if options.Budget != nil {
		j.problem.MaxCost = j.money.within(*options.Budget)
	}
	if options.Count != nil {
		j.problem.MaxCount = min(*options.Count, math.MaxInt32)
	}
	j.problem.Index()
	return j, nil
}

func (j *job) checkOptions() error {
	o := &j.options
	bad := func(flag, format string, args ...any) error {
		return &model.InputError{File: flag, Cause: fmt.Sprintf(format, args...)}
	}
	choose := func(flag string, given *string, names []string) error {
		if *given == "" {
			*given = names[0]
		}
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, *given) })
		if i < 0 {
			return bad(flag, "%q is not one of %s", *given, strings.Join(names, ", "))
		}
		*given = names[i]
		return nil
	}
	if err := choose("--method", &o.Method, Methods()); err != nil {
		return err
	}
	if err := choose("--objective", &o.Objective, Objectives()); err != nil {
		return err
	}
	j.method = methods()[slices.Index(Methods(), o.Method)]
	switch {
	case o.Budget != nil && !(*o.Budget >= 0):
		return bad("--budget", "%g is not a cost: give 0 or more", *o.Budget)
	case o.Count != nil && *o.Count < 0:
		return bad("--count", "%d is not a number of APs: give 0 or more", *o.Count)
	case o.Confidence != nil && !(*o.Confidence >= 0.5 && *o.Confidence < 1):
		return bad("--confidence", "%g is out of range: give a chance from 0.5 up to but not including 1, such as 0.9", *o.Confidence)
	case o.Confidence != nil:
		j.sigmas = math.Sqrt2 * math.Erfinv(2**o.Confidence-1)
	}
	return nil
}

func (j *job) note(format string, args ...any) {
	j.notes = append(j.notes, fmt.Sprintf(format, args...))
}

// cost is what some APs cost with their installation, in units of money.
func (j *job) cost(aps ...placement) (sum int64) {
	for _, p := range aps {
		sum += j.money.units(j.site.Hardware[p.hardware].Cost) + j.money.units(j.site.Candidates[p.candidate].Cost)
		if link := j.linkOf(p); link != nil {
			sum += j.money.units(link.Cost)
		}
	}
	return sum
}

// allowed reports whether some APs keep to the budget and the count, and each has a way to a cable.
func (j *job) allowed(aps []placement) bool {
	return j.cost(aps...) <= j.problem.MaxCost && len(aps) <= j.problem.MaxCount && j.linked(aps)
}

// designOf is the design that has some of the job's choices.
func (j *job) designOf(columns []int32) *design {
	d := &design{aps: make([]placement, len(columns))}
	for i, column := range columns {
		d.aps[i] = j.choices[column]
	}
	return d
}
