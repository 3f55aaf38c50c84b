package calibrate

import (
	"context"
	"errors"

	"github.com/apscout/apscout/model"
)

// ErrNoLinks means that no measurement could be used.
var ErrNoLinks = errors.New("no usable measurements")

// Options adjust [Fit]. The zero value is the default method.
type Options struct{}

// A Model is what calibration learnt about a site.
type Model struct {
	Summary Summary
}

// A Summary says what a fit found and how well it predicts.
type Summary struct {
	Links              int                 `json:"links"`
	RMSEBeforeDB       float64             `json:"rmse_before_db"`
	RMSEAfterDB        float64             `json:"rmse_after_db"`
	RMSEHeldOutDB      *float64            `json:"rmse_held_out_db"`
	InvisibleObstacles []InvisibleObstacle `json:"invisible_obstacles"`
}

// An InvisibleObstacle is something that absorbs signal where nothing is drawn.
type InvisibleObstacle struct {
	Floor   string      `json:"floor"`
	At      model.Point `json:"at"`
	RadiusM float64     `json:"radius_m"`
	LossDB  float64     `json:"loss_db"`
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
