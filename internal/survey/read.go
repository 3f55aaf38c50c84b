// Package survey reads and writes survey CSV files.
package survey

import (
	"errors"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// Load reads a survey file. Any error is a [*model.InputError].
func Load(string, *model.Site) ([]calibrate.Measurement, error) {
	return nil, errors.ErrUnsupported
}
