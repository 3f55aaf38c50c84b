package calibrate

import (
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/calibrate/internal/lsq"
	"github.com/apscout/apscout/model"
)

// A spread holds the variances, in dB², that every prediction's sigma is made from.
type spread struct {
	Kernel krige.Kernel `json:"kernel"`
	// Client and BetweenAPs are those of what all such links share: offsets and the exponent.
	Client     model.PerBand `json:"client"`
	BetweenAPs model.PerBand `json:"between_aps"`
	Radio      float64       `json:"radio"` // of an unmeasured radio's offset
	Place      float64       `json:"place"` // where nothing was surveyed
	// New and Installed multiply sigma, so that it held on held-out APs and places.
	New       float64 `json:"new"`
	Installed float64 `json:"installed"`
}

// A doubt is what is unsure about one link in particular.
type doubt struct {
	band       int
	betweenAPs bool
	radioLinks int     // measured with its anchor
	parts      float64 // variance of the loss in what it crosses
	residual   float64 // variance about its anchor's map
	unsurveyed float64 // share of the place effect that is unknown
}

func (s *spread) sigmaDB(d doubt) float64 {
	const minSigmaDB = 1
	shared, scale := s.Client[d.band], s.Installed
	if d.betweenAPs {
		shared = s.BetweenAPs[d.band]
	}
	if d.radioLinks == 0 {
		scale = s.New
	}
	// Readings nearby reveal the errors of the other terms along with their own.
	unrevealed := min(1, d.residual/s.Kernel.Variance())
	variance := d.residual + unrevealed*(d.parts+s.Radio/float64(1+d.radioLinks)+d.unsurveyed*s.Place)
	return max(minSigmaDB, math.Sqrt(scale*scale*variance+unrevealed*shared))
}

// partsVariance is the variance of the loss in the parts on a path.
func partsVariance(l *law, p *path, band int, parts []scaling) float64 {
	sum, variance := 0.0, 0.0
	for _, c := range p.crossings {
		lossDB := c.tableDB * parts[c.part].Scale[band]
		sum, variance = sum+lossDB, variance+square(lossDB*parts[c.part].Sigma[band])
	}
	return square(l.slope(sum)) * variance
}

// An uncertainty is how well a fit knows each thing.
type uncertainty struct {
	spread
	variances []float64 // of each unknown
	parts     []scaling
	// materials is for parts that no link saw; typical is what the seen ones have in common.
	materials, typical []scaling
}

// minSeenParts is how many walls of a material must be seen before they speak
// for the unseen ones. Fewer cannot tell the material from those walls.
const minSeenParts = 3

func tableScaling() scaling {
	sigma := math.Hypot(priors[roleMaterial].sigma, priors[rolePart].sigma)
	return scaling{model.PerBand{1, 1, 1}, model.PerBand{sigma, sigma, sigma}}
}

func (f *fit) uncertainty() *uncertainty {
	u := &uncertainty{variances: f.factor.InverseDiagonal(), parts: make([]scaling, len(f.building.parts))}
	u.spread = spread{
		Kernel: f.kernel, Radio: f.beliefs.ofRole[roleNode] + f.beliefs.ofRole[roleSend], Place: f.placeVariance(), New: 1, Installed: 1,
	}
	for m := range f.building.materials {
		f.scaleMaterial(u, m)
	}
	for band := range bands {
		u.Client[band], u.BetweenAPs[band] = f.sharedVariance(band, roleClient), f.sharedVariance(band, roleBetweenAPs)
	}
	return u
}

// scaleMaterial works out one material and the parts that are made of it.
func (f *fit) scaleMaterial(u *uncertainty, m int) {
	var made []int
	for i, part := range f.building.parts {
		if part.material == m {
			made = append(made, i)
		}
	}
	seen := filter(made, func(i int) bool { return f.crossedBy[i] > 0 })
	var typical scaling
	unseen := tableScaling()
	for band := range bands {
		covariance := make([]float64, len(f.keys))
		shared, own := f.material[m], f.materialBand[m][band]
		covariance[shared], covariance[own] = 1, 1
		f.factor.Solve(covariance)
		variance := covariance[shared] + covariance[own]
		typical.Scale[band], typical.Sigma[band] = math.Exp(f.values[shared]+f.values[own]), math.Sqrt(variance)
		unfitted := math.Sqrt(variance + f.beliefs.ofRole[rolePart])
		if len(seen) >= minSeenParts && f.beliefs.caution < wallsOnly {
			unseen.Scale[band], unseen.Sigma[band] = typical.Scale[band], unfitted
		}
		for _, i := range seen {
			u.parts[i].Scale[band], u.parts[i].Sigma[band] = f.scales[band][i], unfitted
			if k := f.part[i]; k >= 0 {
				u.parts[i].Sigma[band] = math.Sqrt(max(0, variance+u.variances[k]+2*covariance[k]))
			}
		}
	}
	for _, i := range made {
		if f.crossedBy[i] == 0 || f.beliefs.caution == tableOnly {
			u.parts[i] = unseen
		}
	}
	u.materials, u.typical = append(u.materials, unseen), append(u.typical, typical)
}

// sharedVariance is the variance of what all links of a class share in a band,
// averaged over paths like the measured ones.
func (f *fit) sharedVariance(band int, class role) float64 {
	// unmeasuredBandDB is for what a band does that no other band shows.
	const unmeasuredBandDB, samples = 3, 12
	if f.beliefs.caution >= wallsOnly {
		return square(priors[roleOffset].sigma) + square(priors[class].sigma)
	}
	like, extra := filter(f.used, func(l *link) bool { return l.band == band && l.heard }), 0.0
	if len(like) == 0 {
		like, extra = f.used, unmeasuredBandDB*unmeasuredBandDB
	}
	if same := filter(like, func(l *link) bool { return f.betweenAPs(&l.route) == (class == roleBetweenAPs) }); len(same) > 0 {
		like = same
	}
	var variance average
	var row []lsq.Term
	for _, l := range evenly(like, samples) {
		row = slices.DeleteFunc(f.derive(row[:0], l), func(t lsq.Term) bool {
			r := f.keys[t.Index].role
			return r >= roleNode && r <= roleHear || r == rolePart || r == roleDisc
		})
		dense := make([]float64, len(f.keys))
		for _, t := range row {
			// The same path, in the band and the class asked for.
			switch k := f.keys[t.Index]; k.role {
			case roleClient, roleBetweenAPs:
				t.Index = f.at(class, 0, 0)
			case roleBandOffset, roleBandExponent, roleMaterialBand:
				t.Index = f.at(k.role, int(k.id), band)
			}
			dense[t.Index] += t.Value
		}
		variance.add(f.factor.Quadratic(dense))
	}
	return variance.mean() + extra
}
