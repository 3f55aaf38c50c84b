package calibrate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/disc"
	"github.com/apscout/apscout/calibrate/internal/lsq"
	"github.com/apscout/apscout/calibrate/internal/sorts"
	"github.com/apscout/apscout/model"
)

const (
	// An obstacle worth reporting is expected to take about this much.
	discDB, discSigmaDB = 12, 4
	minDiscDB           = 6
	// loneLinkDB is Kazakovtsev's rule for a clear path that is weaker than it should be.
	loneLinkDB = 10
	// scoringWork bounds the multiplications spent on weighing candidates.
	scoringWork  = 2e7
	clearLogOdds = 6
	maxEvidence  = 8
)

// minLogOdds is the log Bayes factor that a disc needs. The factor is averaged
// over everywhere that the disc could have been, so noise seldom gets near even
// odds. It does so more often where shadowing is as deep as an obstacle.
// A real survey has patches of every shape, and shows a true obstacle plainly.
func (f *fit) minLogOdds() float64 {
	logOdds := min(max(math.Sqrt(f.kernel.Variance())-4.2, -0.7), 5)
	if f.surveyed() {
		return logOdds + clearLogOdds
	}
	return logOdds
}

// A placedDisc is an invisible obstacle.
type placedDisc struct {
	disc.Disc
	floor   int
	withinM float64
	logOdds float64
	unknown int // its loss
}

func (p *problem) maxDiscs() int { return min(3+len(p.nodes)/25, 10) }

// stretchOn is the part of a path that runs through one floor, if any does.
func stretchOn(site *model.Site, floor int, from, to model.Position) (a, b model.Point, ok bool) {
	if from.Floor == to.Floor || floor < min(from.Floor, to.Floor) || floor > max(from.Floor, to.Floor) {
		return from.Point, to.Point, from.Floor == floor && to.Floor == floor
	}
	if from.Floor > to.Floor {
		from, to = to, from
	}
	lowM, riseM := site.AltitudeM(from), site.AltitudeM(to)-site.AltitudeM(from)
	entering := func(f int) model.Point {
		t := min(max((site.Floors[f].ElevationM-lowM)/max(riseM, 1e-9), 0), 1)
		return model.Point{X: from.Point.X + t*(to.Point.X-from.Point.X), Y: from.Point.Y + t*(to.Point.Y-from.Point.Y)}
	}
	a, b = from.Point, to.Point
	if floor > from.Floor {
		a = entering(floor)
	}
	if floor < to.Floor {
		b = entering(floor + 1)
	}
	return a, b, true
}

func discShare(site *model.Site, floor int, d disc.Disc, from, to model.Position) float64 {
	if a, b, ok := stretchOn(site, floor, from, to); ok {
		return d.Share(a, b)
	}
	return 0
}

func (p *problem) share(d *placedDisc, l *link) float64 {
	return discShare(p.site, d.floor, d.Disc, p.nodes[l.anchor].position, l.far)
}

func (f *fit) discLossDB(l *link) float64 {
	lossDB := 0.0
	for i := range f.discs {
		lossDB += f.share(&f.discs[i], l) * f.values[f.discs[i].unknown]
	}
	return lossDB
}

// standingDiscs leaves out any that later fitting has emptied.
func (f *fit) standingDiscs() []placedDisc {
	return filter(f.discs, func(d placedDisc) bool { return f.values[d.unknown] > 0.5 })
}

// placeDiscs adds invisible obstacles one at a time, for as long as the links call for one.
func (f *fit) placeDiscs(ctx context.Context, next *placedDisc) error {
	for ; next != nil; next = f.bestDisc() {
		f.addDisc(next)
		if err := f.settle(ctx, f.rounds()/3); err != nil {
			return err
		}
		if len(f.used) >= fewLinks {
			continue
		}
		// It was placed while it still passed for noise. Now that it does not, it can be placed better.
		f.removeLastDisc()
		f.descend(4)
		f.addDisc(cmp.Or(f.bestDisc(), next))
		f.descend(4)
		if err := f.settle(ctx, 1); err != nil {
			return err
		}
	}
	return nil
}

func (f *fit) addDisc(d *placedDisc) {
	d.unknown = f.at(roleDisc, len(f.discs), 0)
	f.discs = append(f.discs, *d)
	for _, l := range f.links {
		if share := f.share(d, l); share > 0 {
			l.linear = append(l.linear, lsq.Term{Index: d.unknown, Value: -share})
		}
	}
}

func (f *fit) removeLastDisc() {
	last := f.discs[len(f.discs)-1]
	f.discs = f.discs[:len(f.discs)-1]
	for _, l := range f.links {
		l.linear = slices.DeleteFunc(l.linear, func(t lsq.Term) bool { return t.Index == last.unknown })
	}
}

// A scorer weighs discs against all else that could make their links weak:
// walls, offsets and shadowing, each as uncertain as the fit has left it.
type scorer struct {
	*fit
	weighted []float64 // residuals times their inverse covariance
	paths    float64
	// Scratch space.
	shares, spread, dense []float64
}

func (f *fit) newScorer() *scorer {
	n := len(f.used)
	s := &scorer{fit: f, weighted: make([]float64, n), shares: make([]float64, n), spread: make([]float64, n), dense: make([]float64, len(f.keys))}
	f.whitener.Weigh(f.residuals, s.weighted)
	s.paths = 4 // the prior on the noise is worth a few
	for range runs(f.used, func(a, b *link) bool { return a.spot == b.spot }) {
		s.paths++
	}
	return s
}

// evidence is what the links say of a disc's loss: it is pull/precision, with variance 1/precision.
type evidence struct{ pull, precision float64 }

// weigh takes the disc to have no effect on the links that it is told to leave.
func (s *scorer) weigh(d *placedDisc, leave func(*link) bool) evidence {
	pull := 0.0
	for i, l := range s.used {
		if s.shares[i] = s.share(d, l); leave != nil && leave(l) {
			s.shares[i] = 0
		}
		pull -= s.shares[i] * s.weighted[i]
	}
	precision := s.whitener.Weigh(s.shares, s.spread)
	clear(s.dense)
	for i, w := range s.spread {
		if w != 0 {
			for _, t := range s.rows[i] {
				s.dense[t.Index] += w * t.Value
			}
		}
	}
	return evidence{pull, max(precision-s.factor.Quadratic(s.dense), 1e-9)}
}

// logOdds is the log Bayes factor for an obstacle of a usual loss against none.
func (s *scorer) logOdds(e evidence) float64 {
	const prior = 1.0 / (discSigmaDB * discSigmaDB)
	explained := square(e.pull+prior*discDB)/(e.precision+prior) - prior*discDB*discDB
	// The noise was learnt with the obstacle in it, so explaining a good part of it counts for more.
	if explained > 0 {
		explained = -s.paths*math.Log1p(-min(explained/s.paths, 0.7)) + max(0, explained-0.7*s.paths)
	}
	return (explained - math.Log1p(e.precision/prior)) / 2
}

// bestDisc is the obstacle that the links call for most, or nil.
func (f *fit) bestDisc() *placedDisc {
	if len(f.discs) == f.maxDiscs() {
		return nil
	}
	// Under tempered noise, one patch of shadowing would pass for many witnesses.
	if f.surveyed() {
		f = f.fork(func(*link) bool { return false })
		f.literal = true
		f.descend(4)
	}
	s := f.newScorer()
	candidates := s.weighed(s.screened())
	// The first may rest on one odd link, which must not hide a true obstacle elsewhere.
	for range 3 {
		best := central(candidates)
		if best == nil || best.logOdds < f.minLogOdds() {
			return nil
		}
		// What a round disc leaves of a square obstacle is not a second one.
		corner := slices.ContainsFunc(f.discs, func(d placedDisc) bool {
			return d.floor == best.floor && best.logOdds < clearLogOdds && d.At.DistanceM(best.At) < d.RadiusM+best.RadiusM+best.withinM
		})
		if !corner && s.supported(best) {
			return best
		}
		lone := s.strongest(best)
		candidates = filter(candidates, func(c placedDisc) bool { return lone != nil && f.share(&c, lone) == 0 })
	}
	return nil
}

type floorCandidate struct {
	disc.Candidate
	floor int
}

func (s *scorer) screened() []floorCandidate {
	var all []floorCandidate
	precisions := s.whitener.Precisions()
	for floor := range s.site.Floors {
		var paths []disc.Path
		for i, l := range s.used {
			a, b, ok := stretchOn(s.site, floor, s.nodes[l.anchor].position, l.far)
			if !ok {
				continue
			}
			if i == 0 || s.used[i-1].spot != l.spot || len(paths) == 0 {
				paths = append(paths, disc.Path{A: a, B: b})
			}
			// Links along one path add up less than fully.
			p := &paths[len(paths)-1]
			p.Pull, p.Weight = p.Pull-s.weighted[i], min(cmp.Or(p.Weight, precisions[i]), precisions[i], 4/s.kernel.Variance())
		}
		for _, c := range disc.Screen(paths) {
			all = append(all, floorCandidate{c, floor})
		}
	}
	sorts.Stable(all, func(a, b floorCandidate) int { return cmp.Compare(b.Promise, a.Promise) })
	return all
}

// weighed gives the best candidates their log odds, prior included.
func (s *scorer) weighed(screened []floorCandidate) []placedDisc {
	affordable := max(20, int(scoringWork)/(s.factor.Entries()+(neighbours+10)*len(s.used)))
	verdicts := map[[2]uint64]evidence{}
	var out []placedDisc
	for _, c := range screened {
		d, alike := placedDisc{Disc: c.Disc, floor: c.floor}, [2]uint64{uint64(c.floor), c.Crossed}
		v, known := verdicts[alike]
		if !known {
			if len(verdicts) == affordable {
				continue
			}
			v = s.weigh(&d, nil)
			verdicts[alike] = v
		}
		if d.logOdds = s.logOdds(v) + math.Log(c.Prior/float64(len(s.site.Floors))); v.pull >= minDiscDB*v.precision && s.logOdds(v) > 0 {
			out = append(out, d)
		}
	}
	return out
}

// central picks, of the likely candidates, the one nearest to the rest, and gives it the odds of them all.
func central(candidates []placedDisc) *placedDisc {
	const likely, compared = 2.5, 400
	if len(candidates) == 0 {
		return nil
	}
	sorts.Stable(candidates, func(a, b placedDisc) int { return cmp.Compare(b.logOdds, a.logOdds) })
	top := candidates[0]
	rivals := filter(candidates[:min(len(candidates), compared)], func(c placedDisc) bool { return c.floor == top.floor })
	weights, total := make([]float64, len(rivals)), 0.0
	for i, c := range rivals {
		weights[i] = math.Exp(c.logOdds - top.logOdds)
		total += weights[i]
	}
	best, leastM := top, math.Inf(1)
	for _, c := range rivals {
		if c.logOdds < top.logOdds-likely {
			break
		}
		meanM := 0.0
		for i, other := range rivals {
			meanM += weights[i] / total * (c.At.DistanceM(other.At) + math.Abs(c.RadiusM-other.RadiusM))
		}
		if meanM < leastM {
			best, leastM = c, meanM
		}
	}
	best.withinM, best.logOdds = max(1, 2*leastM), top.logOdds+math.Log(total)
	return &best
}

// witness is the same for links that do not vouch for each other: the two
// directions of one path, or the survey of one AP.
func witness(l *link) uint64 {
	if l.to == surveyed {
		return uint64(l.anchor)
	}
	return l.spot
}

// strongest is a link of the witness that asks for a disc the most.
func (s *scorer) strongest(d *placedDisc) *link {
	pulls := map[uint64]float64{}
	crossing := filter(s.used, func(l *link) bool { return s.share(d, l) > 0 })
	for i, l := range s.used {
		pulls[witness(l)] -= s.share(d, l) * s.weighted[i]
	}
	if len(crossing) == 0 {
		return nil
	}
	return slices.MaxFunc(crossing, func(a, b *link) int { return cmp.Compare(pulls[witness(a)], pulls[witness(b)]) })
}

// supported reports whether a disc rests on more than one witness, or else on a
// path with nothing drawn on it that is far too weak in both directions.
func (s *scorer) supported(d *placedDisc) bool {
	const secondSigmas = 1.5
	lone := s.strongest(d)
	if lone == nil {
		return false
	}
	same := func(l *link) bool { return witness(l) == witness(lone) }
	// What the others say once that witness is given a loss of its own.
	all, rest, own := s.weigh(d, nil), s.weigh(d, same), s.weigh(d, func(l *link) bool { return !same(l) })
	overlap := (all.precision - rest.precision - own.precision) / 2
	rest = evidence{rest.pull - overlap*own.pull/own.precision, rest.precision - overlap*overlap/own.precision}
	if rest.precision > 1e-6 && rest.pull >= max(secondSigmas*math.Sqrt(rest.precision), minDiscDB/2*rest.precision) {
		return true
	}
	senders := map[int]bool{}
	for i, l := range s.used {
		if same(l) && l.to != surveyed && l.heard && len(l.path.crossings) == 0 && s.residuals[i] <= -loneLinkDB {
			senders[l.from] = true
		}
	}
	return len(senders) == 2
}

// describeDisc gives an obstacle with the links that show it best.
func (f *fit) describeDisc(d *placedDisc) InvisibleObstacle {
	lossDB, table := f.values[d.unknown], f.table()
	o := InvisibleObstacle{
		Floor: f.site.Floors[d.floor].Name, At: roundedPoint(d.At), RadiusM: rounded(d.RadiusM), LossDB: rounded(lossDB), WithinM: rounded(d.withinM),
	}
	crossing := filter(f.used, func(l *link) bool { return f.share(d, l) >= 0.5 })
	for _, l := range crossing {
		o.Links += l.rows
	}
	misfit := func(l *link) float64 { return math.Abs(l.levelDBm-f.levelDBm(l)) + lossDB*(1-f.share(d, l)) }
	sorts.Stable(crossing, func(a, b *link) int { return cmp.Compare(misfit(a), misfit(b)) })
	o.Evidence = []Comparison{}
	shown := map[uint64]bool{}
	for _, l := range crossing {
		if short := f.levelDBm(l)+lossDB*f.share(d, l)-l.levelDBm >= lossDB/2; short && l.heard && !shown[witness(l)] && len(o.Evidence) < maxEvidence {
			shown[witness(l)] = true
			o.Evidence = append(o.Evidence, f.compare(l, &table, f.levelDBm(l)+lossDB*f.share(d, l)))
		}
	}
	return o
}
