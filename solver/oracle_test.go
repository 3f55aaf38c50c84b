package solver_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func parseSite(t fataler, text string) *model.Site {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return site
}

func solve(t fataler, site *model.Site, options solver.Options) *solver.Result {
	t.Helper()
	result, err := solver.Solve(context.Background(), site, site.Predictor(), options)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return result
}

func recommended(r *solver.Result) solver.Plan { return r.Front[r.Recommended] }

// An oracle judges plans straight from the model, sharing no code with the solver.
type oracle struct {
	site      *model.Site
	predictor model.Predictor
	options   solver.Options
	cells     []oracleCell
	installed []oracleAP
}

type oracleCell struct {
	zone *model.Zone
	at   model.Position
}

type oracleAP struct {
	cost               float64
	signalDBm, needDBm []float64 // by cell
	lossDB, mbps       []float64
	leaks              bool
}

func newOracle(site *model.Site, options solver.Options) *oracle {
	o := &oracle{site: site, predictor: site.Predictor(), options: options}
	for i := range site.Zones {
		z := &site.Zones[i]
		for _, p := range z.Cells(site.CellM) {
			o.cells = append(o.cells, oracleCell{z, site.ClientAt(z.Floor, p)})
		}
	}
	for i := range site.APs {
		if !options.Greenfield {
			o.installed = append(o.installed, o.measure(site.APs[i].Hardware, site.APs[i].Transmitter))
		}
	}
	return o
}

func (o *oracle) marginDB(field model.Field, at model.Position) float64 {
	if o.options.Confidence == nil {
		return 0
	}
	return math.Sqrt2 * math.Erfinv(2**o.options.Confidence-1) * field.SigmaDB(at)
}

func (o *oracle) measure(h model.Hardware, radio func(model.Band) (model.Transmitter, bool)) (ap oracleAP) {
	site := o.site
	for _, cell := range o.cells {
		tx, _ := radio(cell.zone.Band)
		field := o.predictor.From(tx)
		signalDBm := site.SignalDBm(&tx, field, cell.at) - o.marginDB(field, cell.at)
		ap.signalDBm, ap.needDBm = append(ap.signalDBm, signalDBm), append(ap.needDBm, site.NeedDBm(cell.zone, h))
		ap.lossDB = append(ap.lossDB, field.LossDB(cell.at, model.NoLimit)+o.marginDB(field, cell.at))
		ap.mbps = append(ap.mbps, h.Rates(site.Client).Mbps(signalDBm-site.NoiseDBm))
	}
	for _, zone := range site.Zones {
		tx, _ := radio(zone.Band)
		field := o.predictor.From(tx)
		for _, limit := range site.LeakLimits {
			for _, p := range limit.Polygon.Cells(site.CellM) {
				at := site.ClientAt(limit.Floor, p)
				signalDBm := site.SignalDBm(&tx, field, at) + site.Propagation.FadeMarginDB + o.marginDB(field, at)
				ap.leaks = ap.leaks || signalDBm > limit.MaxSignalDBm+1e-9
			}
		}
	}
	return ap
}

func (o *oracle) candidate(name string) model.Candidate {
	return o.site.Candidates[slices.IndexFunc(o.site.Candidates, func(c model.Candidate) bool { return c.Name == name })]
}

func (o *oracle) bought(ap solver.NewAP) oracleAP {
	h := o.site.Hardware[slices.IndexFunc(o.site.Hardware, func(h model.Hardware) bool { return h.Name == ap.Hardware })]
	measured := o.measure(h, func(band model.Band) (model.Transmitter, bool) { return ap.Transmitter(o.site, band) })
	measured.cost = h.Cost + o.candidate(ap.Candidate).Cost
	return measured
}

func (o *oracle) forbidden(floor int, p model.Point) bool {
	return slices.ContainsFunc(o.site.Forbidden, func(r model.Region) bool { return r.Floor == floor && r.Polygon.Contains(p) })
}

type outcome struct {
	cost, coverage, score float64
	count                 int
	meets                 bool
}

func (o *oracle) judge(aps []oracleAP) outcome {
	out := outcome{meets: true, count: len(aps)}
	for _, ap := range aps {
		out.cost += ap.cost
	}
	aps = slices.Concat(o.installed, aps)
	cells, served := map[*model.Zone]float64{}, map[*model.Zone]float64{}
	var weight, rate, shortfall, loss, worstLoss float64
	for i, cell := range o.cells {
		z := cell.zone
		first, seconds := false, 0
		mbps, short, lossDB := 0.0, 60.0, 140.0
		for _, ap := range aps {
			second := z.SecondSignalDBm != nil && ap.signalDBm[i] >= *z.SecondSignalDBm
			if first = first || ap.signalDBm[i] >= ap.needDBm[i] && (second || z.SecondSignalDBm == nil); second {
				seconds++
			}
			mbps, short, lossDB = max(mbps, ap.mbps[i]), min(short, max(0, ap.needDBm[i]-ap.signalDBm[i])), min(lossDB, ap.lossDB[i])
		}
		if cells[z]++; first && (z.SecondSignalDBm == nil || seconds >= 2) {
			served[z]++
			out.coverage += z.Weight
		}
		weight, rate, shortfall, loss = weight+z.Weight, rate+z.Weight*mbps, shortfall+z.Weight*short, loss+z.Weight*lossDB
		if z.Weight > 0 {
			worstLoss = max(worstLoss, lossDB)
		}
	}
	for z, n := range cells {
		out.meets = out.meets && served[z] >= z.Coverage*n-1e-9
	}
	out.coverage /= weight
	out.score = map[string]float64{"rate": rate / weight, "shortfall": shortfall / weight, "path-loss": (loss/weight + worstLoss) / 2}[o.options.Objective]
	return out
}

// choicesAt lists what may stand on a fixed spot, with an antenna that is free to turn in so many directions.
func (o *oracle) choicesAt(c model.Candidate, directions int) (choices []oracleAP) {
	for _, h := range o.site.Hardware {
		if o.forbidden(c.Floor, *c.At) || len(c.Hardware) > 0 && !slices.Contains(c.Hardware, h.Name) {
			continue
		}
		for turn := range directions {
			ap := solver.NewAP{
				Candidate: c.Name, Hardware: h.Name, Floor: o.site.Floors[c.Floor].Name, At: *c.At, HeightM: c.HeightM,
				AzimuthDeg: new(360 * float64(turn) / float64(directions)),
			}
			if c.AzimuthDeg != nil {
				ap.AzimuthDeg = c.AzimuthDeg
			}
			choice := o.bought(ap)
			for power := h.TxPowerDBm - 1; choice.leaks && h.MinTxPowerDBm != nil && power >= *h.MinTxPowerDBm; power-- {
				ap.TxPowerDBm = &power
				choice = o.bought(ap)
			}
			if !choice.leaks {
				choices = append(choices, choice)
			}
			if !h.Antenna.Directional() || c.AzimuthDeg != nil {
				break
			}
		}
	}
	return choices
}

// everyPlan tries all plans within the count on a site of fixed spots.
func (o *oracle) everyPlan(directions int) []outcome {
	plans := [][]oracleAP{nil}
	for _, c := range o.site.Candidates {
		choices := o.choicesAt(c, directions)
		for _, plan := range plans {
			for _, choice := range choices {
				if o.options.Count == nil || len(plan) < *o.options.Count {
					plans = append(plans, append(slices.Clip(plan), choice))
				}
			}
		}
	}
	outcomes := make([]outcome, len(plans))
	for i, plan := range plans {
		outcomes[i] = o.judge(plan)
	}
	return outcomes
}

// recheck fails unless a plan keeps every constraint and its figures are true.
func (o *oracle) recheck(t fataler, plan solver.Plan) {
	t.Helper()
	var aps []oracleAP
	used := map[string]bool{}
	for _, ap := range plan.APs {
		c := o.candidate(ap.Candidate)
		switch aps = append(aps, o.bought(ap)); {
		case c.At != nil && (used[c.Name] || ap.At != *c.At), c.At == nil && !c.Polygon.Contains(ap.At):
			t.Fatalf("%+v is not alone on its spot, or not in its area", ap)
		case len(c.Hardware) > 0 && !slices.Contains(c.Hardware, ap.Hardware):
			t.Fatalf("%+v is of a type that its candidate does not take", ap)
		case o.forbidden(c.Floor, ap.At):
			t.Fatalf("%+v is in a forbidden area", ap)
		case aps[len(aps)-1].leaks:
			t.Fatalf("%+v breaks a leak limit", ap)
		}
		used[c.Name] = true
	}
	want := o.judge(aps)
	switch {
	case !near(plan.Cost, want.cost) || !near(plan.Coverage, want.coverage) || plan.MeetsRequirements != want.meets:
		t.Fatalf("a plan claims cost %v, coverage %v, meets %v; it has %+v", plan.Cost, plan.Coverage, plan.MeetsRequirements, want)
	case plan.Score != nil && math.Abs(*plan.Score-want.score) > 0.002:
		t.Fatalf("a plan claims the score %v; it has %v", *plan.Score, want.score)
	case o.options.Budget != nil && plan.Cost > *o.options.Budget+1e-9, o.options.Count != nil && len(plan.APs) > *o.options.Count:
		t.Fatalf("a plan of cost %v with %d APs breaks the budget or the count", plan.Cost, len(plan.APs))
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(a)) }

// recheckAll is [oracle.recheck] for a whole result.
func recheckAll(t *testing.T, site *model.Site, options solver.Options, r *solver.Result) {
	t.Helper()
	o := newOracle(site, options)
	for _, plan := range r.Front {
		o.recheck(t, plan)
	}
}
