package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/clock"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/recommend"
)

// onSpotM is how near to a candidate's spot an AP counts as on it.
const onSpotM = 1

// Try judges other new APs, and other destinations for installed ones, as the result
// judged its own: in the same worlds, so that its own get its own figures. Each new AP
// takes the cost and the cable of the candidate where it stands. The site may have been
// edited since. An installed AP that is moved to nil is removed. The plan has no Channels
// or Loads, and its Gap says nothing. Traffic is spread over all cells, and the radios'
// allowed channels are not used, so a nearly full network may be judged differently.
//
// The faults are sentences, on the rules that the network breaks.
// An AP, a floor or a type that the site lacks gives a [*model.InputError].
func (r *Result) Try(site *model.Site, predictor model.Predictor, added []NewAP, moved map[string]*Destination) (_ Plan, faults []string, _ error) {
	options := Options{Budget: site.Budget, Greenfield: r.Greenfield, Confidence: r.Confidence}
	p, err := problem.WithoutSpots(site, predictor, options.settings(), clock.New(context.Background(), nil))
	if err != nil {
		return Plan{}, nil, err
	}
	t := trial{Problem: p, result: r}
	installed, err := t.move(moved)
	if err != nil {
		return Plan{}, nil, err
	}
	design := make(problem.Design, len(added))
	for i, ap := range added {
		if design[i], err = t.add(ap); err != nil {
			return Plan{}, nil, err
		}
	}

	score := new(evaluate.New(p).Carry(installed, design, nil))
	const usualCells = 1200 // for a result from before it was recorded
	judged := recommend.Plan{Score: score, Outlook: recommend.Judge(p, cmp.Or(r.ChanceCells, usualCells), installed, score)}
	plan := planOf(p, installed, judged, design, score.Cost)
	plan.Cost, plan.Proved, plan.Loads = p.Money.Amount(score.Cost+t.movingCost), false, nil
	for i, ap := range design {
		plan.APs[i].Stage = added[i].Stage
		if slices.Contains(score.Dropped, ap) {
			t.faults = append(t.faults, finding.WithoutHop{AP: added[i].Name})
		}
	}
	if score.UnservedKbps > 0 {
		t.faults = append(t.faults, finding.TrafficLeft{Mbps: plan.UnservedMbps})
	}
	if score.Cost > p.Cover.MaxCost {
		t.faults = append(t.faults, finding.OverBudget{Budget: finding.Price{Amount: *site.Budget, Currency: site.Currency}})
	}
	return plan, lists.Map(t.faults, finding.Finding.String), nil
}

// A trial turns the APs that a user has arranged into the problem's.
type trial struct {
	*problem.Problem
	result *Result
	faults []finding.Finding
	// movingCost is that of installing the moved APs anew, in units of money.
	movingCost int64
}

func (t *trial) lacks(kind, name string) error {
	return &model.InputError{Cause: fmt.Sprintf("the site no longer has the %s %.40q: plan again", kind, name)}
}

// move gives the installed APs, with some in new places and some gone.
func (t *trial) move(moved map[string]*Destination) (installed problem.Design, _ error) {
	for name := range moved {
		if !slices.ContainsFunc(t.Site.APs, func(ap model.AP) bool { return ap.Name == name }) {
			return nil, t.lacks("AP", name)
		}
	}
	for _, ap := range t.Installed {
		to, moves := moved[ap.Installed.Name]
		if !moves {
			installed = append(installed, ap)
		}
		if to == nil {
			continue
		}
		floor, ok := t.Site.FloorIndex(to.Floor)
		if !ok {
			return nil, t.lacks("floor", to.Floor)
		}
		at := problem.Placement{At: model.Position{Point: to.At, Floor: floor, HeightM: to.HeightM}, AzimuthDeg: *cmp.Or(to.AzimuthDeg, new(0.0))}
		advised := slices.ContainsFunc(t.result.Advice, func(a Advice) bool { return a.To != nil && a.To.At == to.At })
		c, held := t.candidateFor(to.Candidate, advised, at.At, ap.Installed.Hardware)
		if !held || c < 0 || t.Site.Candidates[c].Wireless {
			t.faults = append(t.faults, finding.OffCables{AP: ap.Installed.Name})
		}
		if c >= 0 {
			t.movingCost += t.Money.Units(t.Site.Candidates[c].Cost)
		}
		installed = append(installed, t.AP(ap.MovedTo(at)))
		t.check(ap.Installed.Name, installed[len(installed)-1])
	}
	return installed, nil
}

func (t *trial) add(ap NewAP) (*problem.AP, error) {
	site := t.Site
	floor, ok := site.FloorIndex(ap.Floor)
	at := problem.Placement{
		At:         model.Position{Point: ap.At, Floor: floor, HeightM: ap.HeightM},
		Hardware:   slices.IndexFunc(site.Hardware, func(h model.Hardware) bool { return h.Name == ap.Hardware }),
		AzimuthDeg: *cmp.Or(ap.AzimuthDeg, new(0.0)), MaxPowerDBm: *cmp.Or(ap.TxPowerDBm, new(problem.FullPower)),
	}
	switch {
	case !ok:
		return nil, t.lacks("floor", ap.Floor)
	case at.Hardware < 0:
		return nil, t.lacks("type", ap.Hardware)
	case len(site.Candidates) == 0:
		return nil, t.lacks("candidate", ap.Candidate)
	}
	c, held := t.candidateFor(ap.Candidate, t.planned(ap), at.At, site.Hardware[at.Hardware])
	if at.Candidate = max(c, 0); !held {
		t.faults = append(t.faults, finding.OffCandidates{AP: ap.Name})
	}
	if links := site.Backhaul.Links; site.Candidates[at.Candidate].Wireless {
		at.Link = &links[max(0, slices.IndexFunc(links, func(l model.BackhaulLink) bool { return ap.Backhaul != nil && l.Name == ap.Backhaul.Name }))]
	}
	placed := t.NewAP(at)
	t.check(ap.Name, placed)
	return placed, nil
}

// planned reports whether the result itself has an AP of that type there.
func (t *trial) planned(ap NewAP) bool {
	return slices.ContainsFunc(t.result.Front, func(plan Plan) bool {
		return slices.ContainsFunc(plan.APs, func(own NewAP) bool {
			return own.At == ap.At && own.Candidate == ap.Candidate && own.Hardware == ap.Hardware
		})
	})
}

// candidateFor keeps an AP's own candidate where the planner put it there, or where none holds it. The index is -1 if that one is gone.
func (t *trial) candidateFor(own string, planned bool, at model.Position, h model.Hardware) (index int, held bool) {
	index = slices.IndexFunc(t.Site.Candidates, func(c model.Candidate) bool { return c.Name == own })
	if planned && index >= 0 {
		return index, true
	}
	if best := t.candidateAt(at, h); best >= 0 {
		return best, true
	}
	return index, false
}

// candidateAt indexes the best candidate that holds a position, or is -1. One with a cable is
// better than one without, then one that takes the type, and then the cheaper.
func (t *trial) candidateAt(at model.Position, h model.Hardware) int {
	rank := func(c *model.Candidate) []float64 {
		bit := map[bool]float64{true: 1}
		return []float64{bit[c.Wireless], bit[!problem.Permits(c, h)], c.Cost}
	}
	best := -1
	for i := range t.Site.Candidates {
		c := &t.Site.Candidates[i]
		holds := c.Floor == at.Floor && (c.Polygon.Contains(at.Point) || c.At != nil && c.At.DistanceM(at.Point) <= onSpotM)
		if holds && (best < 0 || slices.Compare(rank(c), rank(&t.Site.Candidates[best])) < 0) {
			best = i
		}
	}
	return best
}

func (t *trial) check(name string, ap *problem.AP) {
	if t.Forbidden(ap.At.Floor, ap.At.Point) {
		t.faults = append(t.faults, finding.InForbidden{AP: name})
	}
	if leak := (constraint.LeakLimits{Problem: t.Problem}).Of(ap.Placement); leak.Limit != nil {
		t.faults = append(t.faults, finding.OverLeakLimit{AP: name, Limit: leak.Limit.Name, ExcessDB: leak.ExcessDB})
	}
}
