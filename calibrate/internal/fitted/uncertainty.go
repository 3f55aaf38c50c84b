package fitted

import (
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

// After a walk, a fit is more doubtful of a whole network than replays of real surveys
// bear out. These correct that; test/replay/README.md says how they were chosen.
const (
	// These are added to each level, as a place's best AP beats its prediction on average.
	// That holds less for an AP that has been measured.
	newAPGainSigmas, measuredAPGainSigmas = 0.3, 0.1
	// surveyedSiteScale narrows the error that every link shares.
	surveyedSiteScale = 0.7
)

// Uncertainty splits SigmaDB by what shares each term, for [model.UncertaintyOf].
func (f *Field) Uncertainty(to model.Position) model.Uncertainty {
	v, link := &f.p.Model.Variances, f.Variance(to)
	terms, inPatch := v.terms(link), f.p.patchCorrelation
	u := model.Uncertainty{
		Basis: model.BasisLinks, Measured: f.radioLinks > 0,
		SiteDB: math.Sqrt(terms.shared), RadioDB: math.Sqrt(terms.radio), PlaceDB: math.Sqrt(terms.place),
		PatchDB: math.Sqrt(terms.parts + inPatch*terms.residual), SpotDB: math.Sqrt((1 - inPatch) * terms.residual),
	}
	if slices.ContainsFunc(f.p.Model.Nodes, func(n Node) bool { return n.Surveyed }) {
		gainSigmas := newAPGainSigmas
		if u.Measured {
			gainSigmas = measuredAPGainSigmas
		}
		u.Basis, u.OptimismDB = model.BasisSurvey, -gainSigmas*v.SigmaDB(link)
		u.SiteDB *= surveyedSiteScale
	}
	return u
}
