package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/solver/internal/evaluate"
	"github.com/apscout/apscout/solver/internal/explain"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/method"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/recommend"
)

// writeUp turns what was found into the public types.
func writeUp(s *method.State, found *recommend.Recommendation, options Options) *Result {
	p, lowerBound := s.Problem, s.LowerBound()
	best, onPaper := found.Front[found.Recommended].Score, found.Front[found.OnPaper].Score
	r := &Result{
		Method: options.Method, Objective: options.Objective, Greenfield: options.Greenfield, Confidence: options.Confidence,
		Recommended: found.Recommended, ChanceAsked: options.Chance, ChanceCells: found.JudgedCells, Interrupted: s.Interrupted,
		LowerBound: p.Money.Amount(lowerBound), ProvedOptimal: best.Meets() && best.Cost <= lowerBound,
	}
	if p.HasSampledSpots() {
		r.SampledSpots = len(p.Spots)
	}
	for i, judged := range found.Front {
		plan := planOf(p, p.Installed, judged, found.InBuyingOrder(i), s.Bounds.For(judged.Score, onPaper))
		if r.Cheapest == nil && plan.MeetsRequirements {
			r.Cheapest = &i
		}
		r.Front = append(r.Front, plan)
	}
	r.explainShortfall(s, best)
	for _, f := range slices.Concat(s.FindingsFor(best), explain.Leaks(p, best), explain.WayBack(p, best, found.Front[0].Score)) {
		r.Notes = append(r.Notes, f.String())
		switch f.(type) {
		case finding.Overload, finding.UnreachedTraffic, finding.TrafficSearchStopped:
			r.Front[r.Recommended].WhyUnserved = append(r.Front[r.Recommended].WhyUnserved, f.String())
		}
	}
	r.advise(p, found)
	r.Advised = advisedPlan(p, found)
	r.planRadios(s, found)
	return r
}

func share(percent int) float64 { return float64(percent) / 100 }

// planOf describes a design, with its APs in some order. No other as good can cost less than lowerBound.
func planOf(p *problem.Problem, installed problem.Design, judged recommend.Plan, ordered problem.Design, lowerBound int64) Plan {
	s := judged.Score
	plan := Plan{
		Cost: p.Money.Amount(s.Cost), Coverage: float64(s.Value) / float64(p.TotalWeight), MeetsRequirements: s.Meets(),
		Proved: lowerBound == s.Cost, UnservedMbps: problem.ToMbps(s.UnservedKbps),
	}
	if o := judged.Outlook; o != nil {
		plan.Chance, plan.Expected = new(share(o.Chance)), (*Range)(&o.Coverage)
	}
	if p.Objective != nil {
		plan.Score = new(math.Abs(s.Merit))
	}
	if !plan.Proved {
		plan.Gap = float64(s.Cost-lowerBound) / float64(s.Cost)
	}
	for i, z := range p.Zones {
		plan.Zones = append(plan.Zones, ZoneResult{
			Name: z.Name, Coverage: float64(s.Served[i]) / float64(len(z.Cells)), Required: z.Coverage, Met: s.Served[i] >= z.Group.Need,
		})
	}
	plan.APs = lists.Map(ordered, func(ap *problem.AP) NewAP { return newAP(p, ap, nameOf(ap, ordered)) })
	for _, hop := range s.Hops {
		link := hop.Child.Link
		b := &Backhaul{
			Kind: "mesh", Name: link.Name, To: nameOf(hop.Parent, ordered), ToNew: hop.Parent.Installed == nil,
			RateMbps: math.Floor(hop.Mbps*10+1e-6) / 10, Cost: link.Cost,
		}
		if link.PointToPoint != nil {
			b.Kind = "point-to-point"
		}
		plan.APs[slices.Index(ordered, hop.Child)].Backhaul = b
	}
	plan.Loads = loadsOf(p, installed, ordered, s.Loads)
	return plan
}

// nameOf names an installed AP, or a new one by its place in a design.
func nameOf(ap *problem.AP, ordered problem.Design) string {
	if ap.Installed != nil {
		return ap.Installed.Name
	}
	return fmt.Sprintf("new-%d", slices.Index(ordered, ap)+1)
}

func newAP(p *problem.Problem, from *problem.AP, name string) NewAP {
	c, h := &p.Site.Candidates[from.Candidate], p.HardwareOf(from.Placement)
	ap := NewAP{
		Name: name, Candidate: c.Name, Hardware: h.Name, Floor: p.Site.Floors[from.At.Floor].Name,
		At: from.At.Point, HeightM: from.At.HeightM, HardwareCost: h.Cost, InstallCost: c.Cost, TiltDeg: c.TiltDeg,
	}
	if problem.Directional(*h) {
		ap.AzimuthDeg = new(from.AzimuthDeg)
	}
	if from.MaxPowerDBm != problem.FullPower {
		ap.TxPowerDBm = new(from.MaxPowerDBm)
	}
	return ap
}

func (r *Result) explainShortfall(s *method.State, best *evaluate.Score) {
	patches, causes := explain.Shortfall(s, best)
	for _, patch := range patches {
		bounds := patch.Cells.Bounds()
		r.Unreachable = append(r.Unreachable, Patch{
			Zone: patch.Zone.Name, Floor: s.Problem.Site.Floors[patch.Zone.Floor].Name,
			At: patch.Middle, Min: bounds.Min, Max: bounds.Max, Cells: len(patch.Cells), Why: patch.Cause.String(),
		})
	}
	for zone, cause := range causes {
		if cause != nil {
			r.Front[r.Recommended].Zones[zone].Why = cause.String()
		}
	}
}
