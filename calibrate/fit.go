package calibrate

import (
	"context"
	"errors"

	"github.com/apscout/apscout/model"
)

// ErrNoLinks means that no measurement could be used.
var ErrNoLinks = errors.New("no usable measurements")

// Options adjust [Fit]. The zero value is the default method.
type Options struct {
	// Previous is the fit behind the last report, if there was one. An AP that
	// it never heard has its measurements compared with what it promised.
	Previous *Model
}

// A Model is what calibration learnt about a site.
type Model struct {
	Summary Summary
}

// Fit calibrates a site.
func Fit(context.Context, *model.Site, []Measurement, Options) (*Model, error) {
	return nil, ErrNoLinks
}

// Predictor applies the model to a site. The warnings say what no longer matches.
func (m *Model) Predictor(site *model.Site) (model.Predictor, []string) {
	return site.Predictor(), nil
}

// ParseModel reads a model file. Any error is a [*model.InputError].
func ParseModel(name string, _ []byte) (*Model, error) {
	return nil, &model.InputError{File: name, Cause: "not a model file"}
}

// A Prediction is the level that a link should have.
type Prediction struct {
	SignalDBm, SigmaDB float64
	// Fault, if set, says why there is none.
	Fault string
}
