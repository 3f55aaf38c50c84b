// Package problem states a site as a planning problem: its cells, the spots
// where an AP may go, and which cells each AP would serve.
package problem

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/clock"
	"github.com/apscout/apscout/solver/internal/cover"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
)

// Settings are the user's choices that shape a problem.
type Settings struct {
	Budget        *float64
	Count         *int
	Greenfield    bool
	ObjectiveName string
	// MarginSigmas is taken off each prediction, in its standard deviations.
	MarginSigmas     float64
	MemoryLimitBytes int64
	Reports          []spectrum.Report // of the installed radios
	// Constraints narrows a shortlist to what the constraints allow. [New] calls it
	// too, concurrently, before the problem has its choices or its demand.
	Constraints func(*Problem, *Shortlist)
}

// A Problem never changes once [New] has returned it, and is safe for concurrent use.
type Problem struct {
	Settings
	Site      *model.Site
	Predictor model.Predictor
	Bands     []model.Band // those that the zones ask for
	Money     Scale
	Grid
	LeakCells []LeakCell
	Installed []*AP // none in a greenfield design
	// OutOfBand are the other installed APs, with no radio in a band that the zones ask for.
	OutOfBand []*AP
	Spots     []Spot
	// Baseline is what the installed APs give each cell, by zone. It is nil unless some spot is sampled.
	Baseline [][]Reception

	// Choices are the APs on the spots that would add coverage, cheapest first.
	// Choice i is column i of Cover, and of Margins.
	Choices []*AP
	Cover   *cover.Problem
	// Margins is like Cover, but asks for some dB to spare. It breaks ties.
	Margins *cover.Problem
	// Reachable has the rows of Cover that some design serves.
	Reachable bitset.Dense

	// Tuners say how each radio may be set, with every installed AP in its place.
	Tuners *Tuners

	Objective *Objective // nil for coverage
	Demand    *Demand    // nil where the site states none

	// Tried counts the placements looked at, and Leaky those that a leak limit ruled out.
	Tried, Leaky int
	// Partial is set where time ran out before every spot was traced.
	Partial  bool
	Findings []finding.Finding

	aps sync.Map // *AP by Placement, so that each is traced once
}

// New predicts the signal from every spot, or from as many as the context allows.
// A site that cannot be planned gives a [*model.InputError].
func New(ctx context.Context, site *model.Site, predictor model.Predictor, settings Settings, pace *clock.Clock) (*Problem, error) {
	p, err := withCells(site, predictor, settings)
	if err != nil {
		return nil, err
	}
	p.listSpots()
	p.Objective = p.newObjective()
	p.addInstalled(pace)
	p.Spots = append(p.Spots, p.testPoints(ctx)...)
	if err := p.traceSpots(ctx, pace); err != nil {
		return nil, err
	}
	p.Demand = p.newDemand()
	return p, nil
}

// WithoutSpots is a problem in which designs can be judged, but none searched for.
// It takes every cell to be within some plan's reach.
func WithoutSpots(site *model.Site, predictor model.Predictor, settings Settings, pace *clock.Clock) (*Problem, error) {
	p, err := withCells(site, predictor, settings)
	if err != nil {
		return nil, err
	}
	p.addInstalled(pace)
	p.Reachable = slices.Repeat(bitset.Dense{math.MaxUint64}, p.Cover.Words())
	p.Demand = p.newDemand()
	return p, nil
}

func withCells(site *model.Site, predictor model.Predictor, settings Settings) (*Problem, error) {
	if len(site.Zones) == 0 {
		return nil, &model.InputError{File: site.File, Cause: "nothing to plan: the site has no zones"}
	}
	if err := checkSize(site); err != nil {
		return nil, err
	}
	p := &Problem{Settings: settings, Site: site, Predictor: predictor, Money: moneyScale(site), LeakCells: leakCells(site)}
	p.Bands = slices.DeleteFunc(model.Bands(), func(band model.Band) bool {
		return !slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return z.Band == band })
	})
	p.Grid = newGrid(site, p.Bands)
	p.Cover, p.Margins = p.newCover(), p.newCover()
	for i := range p.Margins.Groups {
		p.Margins.Groups[i].Paired = false
	}
	return p, nil
}

func (p *Problem) addInstalled(pace *clock.Clock) {
	p.listInstalled()
	p.traceInstalled()
	p.Tuners = p.NewTuners(p.Installed, pace)
}

// newCover returns a covering problem with the zones' rows, and no columns yet.
func (p *Problem) newCover() *cover.Problem {
	c := &cover.Problem{MaxCost: cover.Unlimited, MaxCount: math.MaxInt32}
	c.Groups = lists.Map(p.Zones, func(z *Zone) cover.Group { return z.Group })
	if p.Budget != nil {
		c.MaxCost = p.Money.within(*p.Budget)
	}
	if p.Count != nil {
		c.MaxCount = min(*p.Count, math.MaxInt32)
	}
	c.Index()
	return c
}

// Limited reports whether the user gave a budget or a count.
func (p *Problem) Limited() bool { return p.Budget != nil || p.Count != nil }

// HasWirelessSpots reports whether any candidate lacks a cable.
func (p *Problem) HasWirelessSpots() bool {
	return slices.ContainsFunc(p.Site.Candidates, func(c model.Candidate) bool { return c.Wireless })
}

// Price converts units of money to what the user knows.
func (p *Problem) Price(units int64) finding.Price {
	return finding.Price{Amount: p.Money.Amount(units), Currency: p.Site.Currency}
}

// ApartM is the distance between two positions, with a slab counted as some metres of air.
func (p *Problem) ApartM(a, b model.Position) float64 {
	const slabM = 10
	dx, dy, dz := a.Point.X-b.Point.X, a.Point.Y-b.Point.Y, p.Site.AltitudeM(a)-p.Site.AltitudeM(b)
	return fixed.Sqrt(dx*dx+dy*dy+dz*dz) + float64(slabM*max(a.Floor-b.Floor, b.Floor-a.Floor))
}
