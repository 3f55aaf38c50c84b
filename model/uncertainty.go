package model

import "math"

// A Basis is what the predictions for one transmitter rest on.
type Basis int

// The bases, from the weakest.
const (
	BasisTable  Basis = iota // nothing was measured
	BasisLinks               // links between APs and fixed stations
	BasisSurvey              // a walk survey
)

// An Uncertainty splits the error of a predicted level by what else shares it.
// Errors that are shared do not average out over a zone, so they decide whether
// a plan works. The parts are independent, and each is a standard deviation.
type Uncertainty struct {
	Basis Basis
	// Measured is set where the transmitter itself was heard, where it now stands.
	Measured bool
	// OptimismDB is how much weaker than predicted the level is expected to be.
	OptimismDB float64

	SiteDB  float64 // shared by every link
	RadioDB float64 // by all links of one AP
	PlaceDB float64 // by all links to one patch of floor
	PatchDB float64 // by the links from one AP to one patch
	SpotDB  float64 // by no other link
}

// PatchM is the side of a patch of floor: a room or two.
const PatchM = 8

// tableUncertainty is typical of table values on five real WiFi surveys; see test/replay/README.md.
var tableUncertainty = Uncertainty{OptimismDB: 9, SiteDB: 3.5, RadioDB: 2, PlaceDB: 1.5, PatchDB: 5, SpotDB: 5.5}

// Uncertainty is that of losses that no measurement has checked.
func (v *Viewpoint) Uncertainty(Position) Uncertainty { return tableUncertainty }

// UncertaintyOf asks a field for its method Uncertainty(Position). One that has
// none is taken to be unbiased, and its sigma is split as that of table values is.
func UncertaintyOf(field Field, to Position) Uncertainty {
	if f, ok := field.(interface{ Uncertainty(Position) Uncertainty }); ok {
		return f.Uncertainty(to)
	}
	t := tableUncertainty
	scale := field.SigmaDB(to) / math.Sqrt(t.SiteDB*t.SiteDB+t.RadioDB*t.RadioDB+t.PlaceDB*t.PlaceDB+t.PatchDB*t.PatchDB+t.SpotDB*t.SpotDB)
	return Uncertainty{
		SiteDB: scale * t.SiteDB, RadioDB: scale * t.RadioDB, PlaceDB: scale * t.PlaceDB, PatchDB: scale * t.PatchDB, SpotDB: scale * t.SpotDB,
	}
}
