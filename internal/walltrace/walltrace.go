// Package walltrace suggests walls from a clean picture of a floor.
package walltrace

import (
	"context"
	"errors"

	"github.com/apscout/apscout/model"
)

// A Wall is a straight piece of wall, in metres from the picture's lower left corner.
type Wall struct {
	From       model.Point `json:"from"`
	To         model.Point `json:"to"`
	ThicknessM float64     `json:"thickness_m"`
}

// Suggest finds the walls in a PNG or JPEG picture, longest first. A fault in
// the picture or the scale is a [*model.InputError].
func Suggest(_ context.Context, _ []byte, _ float64) ([]Wall, error) {
	return nil, errors.ErrUnsupported
}
