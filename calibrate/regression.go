package calibrate

import (
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/calibrate/internal/lsq"
)

// A fit is the state of generalised least squares on some of a problem's links.
type fit struct {
	*problem
	used []*link
	state
	beliefs beliefs
	kernel  krige.Kernel
	// literal is set to take the kernel at its word; see tempered.
	literal bool

	whitener *krige.Whitener
	// targetDBm is each link's level, or for one not heard, what stands in for it.
	targetDBm []float64
	residuals []float64
	// rows holds the derivatives of each link's level, and factor the posterior precision, as of the last step.
	rows   [][]lsq.Term
	matrix *lsq.Matrix
	factor *lsq.Factor
}

// A state is a value for every unknown, and what follows from them.
type state struct {
	values []float64
	laws   [bands]law
	scales [bands][]float64 // on each part's table loss
}

func (p *problem) stateOf(values []float64) state {
	s := state{values: values}
	for band := range bands {
		s.laws[band] = law{
			Exponent: max(p.site.Propagation.Exponent+values[p.exponent]+values[p.bandExponent[band]], min(1, p.site.Propagation.Exponent)),
			NearM2:   math.Expm1(values[p.near]), Bypass: values[p.bypass],
		}
		shared := make([]float64, len(p.material))
		for m := range shared {
			shared[m] = math.Exp(values[p.material[m]] + values[p.materialBand[m][band]])
		}
		s.scales[band] = make([]float64, len(p.part))
		for i, own := range p.part {
			if s.scales[band][i] = shared[p.building.parts[i].material]; own >= 0 {
				s.scales[band][i] *= math.Exp(values[own])
			}
		}
	}
	return s
}

func (p *problem) table() state { return p.stateOf(make([]float64, len(p.keys))) }

// sumDB adds up the losses of the parts on a path.
func sumDB(p *path, scales []float64) float64 {
	sum := 0.0
	for _, c := range p.crossings {
		sum += c.tableDB * scales[c.part]
	}
	return sum
}

// levelDBm predicts a link, before any residual map.
func (s *state) levelDBm(l *link) float64 {
	return l.powerDBm + l.gainsDB + lsq.Dot(l.linear, s.values) - s.laws[l.band].lossDB(&l.path, sumDB(&l.path, s.scales[l.band]))
}

// derive appends the derivatives of a link's level. An unknown may be listed twice.
func (f *fit) derive(row []lsq.Term, l *link) []lsq.Term {
	law, sum := &f.laws[l.band], sumDB(&l.path, f.scales[l.band])
	distance := -10*l.path.decades - law.nearness(l.path.squaredM2)
	row = append(append(row, l.linear...),
		lsq.Term{Index: f.exponent, Value: distance}, lsq.Term{Index: f.bandExponent[l.band], Value: distance},
		lsq.Term{Index: f.near, Value: -5 / math.Ln10 * law.Exponent * (1 + law.NearM2) / (l.path.squaredM2 + law.NearM2)})
	if f.upper[f.bypass] > 0 {
		row = append(row, lsq.Term{Index: f.bypass, Value: bypassable(sum)})
	}
	slope, start := law.slope(sum), len(row)
	for _, c := range l.path.crossings {
		m, value := f.building.parts[c.part].material, -slope*c.tableDB*f.scales[l.band][c.part]
		if i := slices.IndexFunc(row[start:], func(t lsq.Term) bool { return t.Index == f.material[m] }); i >= 0 {
			row[start+i].Value += value
			row[start+i+1].Value += value
		} else {
			row = append(row, lsq.Term{Index: f.material[m], Value: value}, lsq.Term{Index: f.materialBand[m][l.band], Value: value})
		}
		if own := f.part[c.part]; own >= 0 {
			row = append(row, lsq.Term{Index: own, Value: value})
		}
	}
	return row
}

// neighbours is how many earlier readings each one is conditioned on.
const neighbours = 8

func (p *problem) newFit(used []*link, s state, b beliefs, kernel krige.Kernel) *fit {
	f := &fit{problem: p, used: used, state: s, beliefs: b, kernel: kernel}
	f.targetDBm, f.residuals, f.rows = make([]float64, len(used)), make([]float64, len(used)), make([][]lsq.Term, len(used))
	readings := make([]krige.Reading, len(used))
	var ends []int
	for i, l := range used {
		readings[i] = krige.Reading{Spot: spotOf(p.site, p.nodes[l.anchor].position, l.far, l.band, &l.path), Scale: l.distrust}
		f.targetDBm[i] = l.levelDBm
		if i+1 == len(used) || used[i+1].anchor != l.anchor {
			ends = append(ends, i+1)
		}
	}
	f.whitener = krige.NewWhitener(readings, ends, neighbours)
	return f
}

// cost sets the residuals under a state, and returns minus twice its log posterior.
func (f *fit) cost(s *state, weighted []float64) float64 {
	for i, l := range f.used {
		f.residuals[i] = f.targetDBm[i] - s.levelDBm(l)
	}
	cost := f.whitener.Weigh(f.residuals, weighted)
	for i, v := range s.values {
		cost += v * v / f.beliefs.of[i]
	}
	return cost
}

// linearise works out the derivatives, and factors the normal equations.
func (f *fit) linearise() {
	var scratch []lsq.Term
	for i, l := range f.used {
		scratch = f.derive(scratch[:0], l)
		f.rows[i] = append(f.rows[i][:0], scratch...)
	}
	if f.matrix == nil {
		f.matrix = lsq.NewMatrix(f.envelope())
	}
	precisions := make([]float64, len(f.keys))
	for i, variance := range f.beliefs.of {
		precisions[i] = 1 / variance
	}
	f.matrix.Reset(precisions)
	sum := lsq.NewSum(len(f.keys))
	for i := range f.used {
		index, weight := f.whitener.Row(i)
		for k, j := range index {
			sum.Add(weight[k], f.rows[j])
		}
		f.matrix.AddOuter(sum.Take())
	}
	f.factor = f.matrix.Factor()
}

// envelope gives, for each unknown, the first that it shares an anchor with.
// Discs come and go, so they share with all.
func (f *fit) envelope() []int {
	first := make([]int, len(f.keys))
	for i, k := range f.keys {
		if k.role != roleDisc && i < f.at(roleDisc, 0, 0) {
			first[i] = i
		}
	}
	start, sum := 0, lsq.NewSum(len(f.keys))
	for run := range runs(f.used, func(a, b *link) bool { return a.anchor == b.anchor }) {
		for _, row := range f.rows[start : start+len(run)] {
			sum.Add(1, row)
		}
		terms := sum.Take()
		for _, t := range terms {
			first[t.Index] = min(first[t.Index], terms[0].Index)
		}
		start += len(run)
	}
	return first
}

// descend takes Gauss-Newton steps within the bounds. The factor is the costly
// part, so the steps share one; each has a fresh gradient.
func (f *fit) descend(steps int) {
	const halvings = 4
	enough := 0.02 + 2e-5*float64(len(f.used)) // of the cost
	f.whitener.Update(&f.kernel, f.tempered())
	f.linearise()
	n := len(f.keys)
	weighted, lower, upper := make([]float64, len(f.used)), make([]float64, n), make([]float64, n)
	cost := f.cost(&f.state, weighted)
	var row []lsq.Term
	for taken := range steps {
		step := make([]float64, n)
		for i, l := range f.used {
			terms := f.rows[i]
			if taken > 0 {
				row = f.derive(row[:0], l)
				terms = row
			}
			for _, t := range terms {
				step[t.Index] += t.Value * weighted[i]
			}
		}
		for i, v := range f.values {
			step[i] -= v / f.beliefs.of[i]
			lower[i], upper[i] = f.lower[i]-v, f.upper[i]-v
		}
		f.factor.SolveWithin(step, lower, upper)
		before := cost
		for try := 0; try < halvings && cost == before; try++ {
			values := make([]float64, n)
			for i, v := range f.values {
				values[i] = min(max(v+math.Ldexp(step[i], -try), f.lower[i]), f.upper[i])
			}
			next := f.stateOf(values)
			if c := f.cost(&next, weighted); c < cost {
				f.state, cost = next, c
			}
		}
		if cost == before {
			f.cost(&f.state, nil) // undoes the last try's residuals
		}
		if before-cost < enough {
			return
		}
	}
}

// fork copies the fit, its values and its variances, leaving some links out. It must then descend.
func (f *fit) fork(leave func(*link) bool) *fit {
	rest := f.newFit(filter(f.used, func(l *link) bool { return !leave(l) }), f.state, f.beliefs, f.kernel)
	k := 0
	for i, l := range f.used {
		if !leave(l) {
			rest.whitener.Readings[k], rest.targetDBm[k] = f.whitener.Readings[i], f.targetDBm[i]
			k++
		}
	}
	return rest
}

// without refits with some links left out.
func (f *fit) without(leave func(*link) bool) *fit {
	rest := f.fork(leave)
	rest.descend(4)
	if len(f.used) < fewLinks {
		rest.descend(4)
	}
	return rest
}
