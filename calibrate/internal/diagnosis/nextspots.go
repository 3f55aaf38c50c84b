package diagnosis

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/apscout/apscout/calibrate/internal/fitted"
	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

// revealM is how far from a spot a visit tells of the shadowing.
const revealM = 8

// A Spot is somewhere that the admin could measure.
type Spot struct {
	At          model.Position
	SigmaDB     float64 // of the strongest AP's level there
	UnseenParts int     // those on the way to it that no link passes through

	weight    float64
	paths     [][]scene.Crossing // the sensitivities of each AP that it should hear
	shadowing float64            // the variance of the strongest AP's level that a visit would cut
}

// A design chooses spots greedily, each for how much it would cut the variance
// of predictions over all of them: through the walls that it sees, and round about.
type design struct {
	spots      []Spot
	variances  []float64 // of each part's log loss
	importance []float64 // of each part's variance to the spots
	noise      float64
}

// NextSpots picks a few places to measure, given how many rows cross each part.
func NextSpots(p *fitted.Predictor, crossedBy []int) (chosen []Spot) {
	const wanted = 3
	d := newDesign(p)
	for len(chosen) < wanted && len(d.spots) > 0 {
		gains := make([]float64, len(d.spots))
		for i := range d.spots {
			gains[i], _ = d.gain(&d.spots[i])
		}
		best := d.spots[floats.MaxIdx(gains)]
		_, variances := d.gain(&best)
		for part, variance := range variances {
			d.variances[part] = variance
			if crossedBy[part] == 0 {
				best.UnseenParts++
			}
		}
		for i := range d.spots {
			d.spots[i].shadowing -= best.reveals(&d.spots[i])
		}
		d.spots = num.Filter(d.spots, func(s Spot) bool { return p.Site.DistanceM(s.At, best.At) > revealM/2 })
		chosen = append(chosen, best)
	}
	return chosen
}

func newDesign(p *fitted.Predictor) *design {
	const apsPerSpot = 6   // how many of the nearest APs a visit is expected to read
	const audibleDBm = -88 // leaves room for the prediction being wrong
	site, variances := p.Site, &p.Model.Variances
	d := &design{importance: make([]float64, len(p.Parts)), noise: variances.Kernel.Variance()}
	for _, part := range p.Scalings {
		d.variances = append(d.variances, num.Square(part.Sigma.In(site.Band)))
	}
	type radio struct {
		*model.Transmitter
		field func() *fitted.Field
	}
	var radios []radio
	for i := range site.APs {
		if tx, serves := site.APs[i].Transmitter(site.Band); serves {
			radios = append(radios, radio{&tx, sync.OnceValue(func() *fitted.Field { return p.Field(tx) })})
		}
	}
	for _, s := range zoneSpots(site, true) {
		slices.SortFunc(radios, func(a, b radio) int {
			return cmp.Compare(site.DistanceM(s.At, a.Position), site.DistanceM(s.At, b.Position))
		})
		bestDBm := math.Inf(-1)
		for _, r := range radios[:min(len(radios), apsPerSpot)] {
			f := r.field()
			levelDBm := r.TxPowerDBm + site.GainDBi(r.Transmitter, s.At) + f.OffsetDB - f.PathLossDB(s.At, model.NoLimit)
			if levelDBm < audibleDBm {
				continue
			}
			s.paths = append(s.paths, f.Sensitivities(s.At))
			if levelDBm > bestDBm {
				v := f.Variance(s.At)
				bestDBm, s.SigmaDB = levelDBm, variances.SigmaDB(v)
				s.shadowing = v.Residual + v.Unsurveyed*variances.Place
			}
		}
		for _, c := range slices.Concat(s.paths...) {
			d.importance[c.Part] += s.weight * num.Square(c.LossDB) / float64(len(s.paths))
		}
		if len(s.paths) > 0 {
			d.spots = append(d.spots, s)
		}
	}
	return d
}

// gain is the weighted variance that measuring at a spot would remove. It also
// gives the variance that would be left in each part on the spot's paths.
func (d *design) gain(s *Spot) (gain float64, left map[int]float64) {
	left = map[int]float64{}
	for _, path := range s.paths {
		total := d.noise
		for _, c := range path {
			if _, met := left[c.Part]; !met {
				left[c.Part] = d.variances[c.Part]
			}
			total += num.Square(c.LossDB) * left[c.Part]
		}
		for _, c := range path {
			removed := num.Square(c.LossDB*left[c.Part]) / total
			gain += d.importance[c.Part] * removed
			left[c.Part] -= removed
		}
	}
	for i := range d.spots {
		gain += d.spots[i].weight * s.reveals(&d.spots[i])
	}
	return gain, left
}

// reveals is the shadowing variance that a visit to s would remove at another spot.
func (s *Spot) reveals(other *Spot) float64 {
	if other.At.Floor != s.At.Floor {
		return 0
	}
	apart := plane.Point(other.At.Point).Sub(plane.Point(s.At.Point))
	return fixed.Min(other.shadowing, s.shadowing) * 0.5 * num.Square(fixed.Inverse(1+fixed.Sqrt(apart.Dot(apart))*(2.0/revealM)))
}

// zoneSpots spreads points over the zones, or where there are none, over the building. It leaves out what an indoor zone has beyond the walls.
func zoneSpots(site *model.Site, withinWalls bool) (spots []Spot) {
	const wanted = 200
	site, _ = site.Completed()
	areaM2 := 0.0
	for _, z := range site.Zones {
		areaM2 += z.Polygon.AreaM2()
	}
	outlines := make([]func() []model.Polygon, len(site.Floors))
	for floor := range outlines {
		outlines[floor] = sync.OnceValue(func() []model.Polygon { return site.Outline(floor) })
	}
	for _, z := range site.Zones {
		cellM := max(1, math.Sqrt(areaM2/wanted))
		for z.Polygon.CellsAtMost(cellM) > 20*wanted {
			cellM *= 2
		}
		cells := z.Cells(cellM)
		if withinWalls && !z.Outdoor {
			cells = plane.MostlyWithin(cells, outlines[z.Floor]())
		}
		for _, at := range cells {
			spots = append(spots, Spot{At: site.ClientAt(z.Floor, at), weight: z.Weight})
		}
	}
	return num.Evenly(spots, 3*wanted/2)
}

// NewAPSigmaDB is the RMS sigma of new APs spread over the zones, within what they would serve.
func NewAPSigmaDB(p *fitted.Predictor, hurried bool) float64 {
	const tried, mountM, servedDB = 12, 2.7, 90
	var sigmas num.Moments
	band, spots := p.Site.Band, zoneSpots(p.Site, !hurried)
	for _, from := range num.Evenly(spots, tried) {
		from.At.HeightM = mountM
		f := p.Field(model.Transmitter{Position: from.At, Band: band, FrequencyMHz: band.MHz()})
		for _, to := range spots {
			if f.PathLossDB(to.At, servedDB) <= servedDB {
				sigmas.Add(f.SigmaDB(to.At))
			}
		}
	}
	if v := &p.Model.Variances; sigmas.Count == 0 {
		return v.SigmaDB(fitted.LinkVariance{Band: scene.BandIndex(band), Residual: v.Kernel.Variance(), Unsurveyed: 1})
	}
	return sigmas.RMS()
}
