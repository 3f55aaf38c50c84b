package problem

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/clock"
	"github.com/apscout/apscout/solver/internal/cover"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/parallel"
)

// A Shortlist is some placements at one position, as the constraints narrow them down.
type Shortlist struct {
	Placements []Placement
	Fields     Fields // from that position
	// Violation says how far the worst placement dropped is from being allowed, in
	// dB or metres. It steers refinement back to where an AP may be.
	Violation float64
	Leaky     int // how many were dropped for a leak limit
}

// Screen applies the constraints to some placements at one position.
func (p *Problem) Screen(at model.Position, placements ...Placement) Shortlist {
	s := Shortlist{Placements: placements, Fields: p.FieldsAt(at)}
	p.Constraints(p, &s)
	return s
}

// ScatteredSpots orders the spots so that any first few are spread over the site.
func (p *Problem) ScatteredSpots() []int { return parallel.Rand(0, 0).Perm(len(p.Spots)) }

// traceSpots finds what each type of hardware would serve from each spot, in each direction.
func (p *Problem) traceSpots(ctx context.Context, pace *clock.Clock) error {
	served, order := p.ServedAlready(), p.ScatteredSpots()
	bySpot := make([][]*AP, len(p.Spots))
	var traced, tried, leaky atomic.Int32
	trace := func(spot int) {
		placements := p.PlacementsAt(p.Spots[spot])
		s := p.Screen(p.Spots[spot].At, placements...)
		for i, f := range p.Footprints(s.Fields, p.Devices(s.Placements...), served) {
			// Under another objective, an AP that serves no new cell may still do good.
			if len(f.Rows) > 0 || p.Objective != nil {
				f = Footprint{slices.Clone(f.Rows), slices.Clone(f.withMargin)} // without the spare capacity
				bySpot[spot] = append(bySpot[spot], p.listedAP(s.Placements[i], spot, f))
			}
		}
		tried.Add(int32(len(placements)))
		leaky.Add(int32(s.Leaky))
		pace.Report(finding.Tracing{Done: int(traced.Add(1)), Spots: len(order)})
	}

	// The first few spots tell how much memory the rest will need.
	sample := min(len(order), sampleSpots)
	parallel.Each(sample, func(i int) {
		if i < fewestSpots || !pace.Overdue() {
			trace(order[i])
		}
	})
	if err := p.checkMemory(slices.Concat(bySpot...), int(traced.Load())); err != nil {
		return err
	}
	ctx, cancel := deadline.Share(ctx, 0.55)
	defer cancel()
	parallel.Each(len(order)-sample, func(i int) {
		if ctx.Err() == nil {
			trace(order[sample+i])
		}
	})

	p.Tried, p.Leaky, p.Partial = int(tried.Load()), int(leaky.Load()), int(traced.Load()) < len(order)
	if p.Partial {
		p.Findings = append(p.Findings, finding.SpotsSkipped{Traced: int(traced.Load()), Spots: len(order)})
	}
	p.setChoices(slices.Concat(bySpot...))
	return nil
}

func (p *Problem) setChoices(choices []*AP) {
	slices.SortStableFunc(choices, func(a, b *AP) int { return cmp.Compare(a.Cost, b.Cost) })
	p.Choices = choices
	for _, c := range choices {
		p.aps.Store(c.Placement, c)
		p.Cover.Columns = append(p.Cover.Columns, cover.Column{Cost: c.Cost, Site: int32(c.Spot), Rows: c.added.Rows})
		p.Margins.Columns = append(p.Margins.Columns, cover.Column{Cost: c.Cost, Site: int32(c.Spot), Rows: c.added.withMargin})
	}
	parallel.Both(p.Cover.Index, p.Margins.Index)
	p.Reachable = LowerNeedsToReach(p.Cover)
}

// LowerNeedsToReach asks no group for more rows than the columns reach, so that
// a search comes as close as it can. It returns those rows.
func LowerNeedsToReach(c *cover.Problem) bitset.Dense {
	reachable := c.Reachable()
	for i, rows := range c.Count(reachable) {
		c.Groups[i].Need = min(c.Groups[i].Need, rows)
	}
	return reachable
}

// OptionsAt lists the APs on a spot that are of any use: its choices, and those
// that add no coverage but could carry traffic, or give a hop a place to land.
func (p *Problem) OptionsAt(spot int, choices []*AP) []*AP {
	s := p.Screen(p.Spots[spot].At, p.PlacementsAt(p.Spots[spot])...)
	reaches := make([]*Reach, len(s.Placements))
	if p.Demand != nil {
		reaches = p.reaches(s.Fields, s.Placements)
	}
	hopsLand := p.HasWirelessSpots()
	var options []*AP
	for k, at := range s.Placements {
		option := p.listedAP(at, spot, Footprint{})
		reach := option.reach.get(func() *Reach { return reaches[k] })
		i := slices.IndexFunc(choices, func(c *AP) bool { return c.Placement == at })
		if i >= 0 {
			option.added = choices[i].added
		}
		if i >= 0 || hopsLand && at.Wired() || reach != nil && slices.Max(reach.Served)|slices.Max(reach.Heard) != 0 {
			options = append(options, option)
		}
	}
	return options
}
