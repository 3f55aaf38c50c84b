package agent

import (
	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// walkPoints gives the located readings that an export with no site file adds, and a site that names their floors.
func (Config) walkPoints() (*model.Site, []calibrate.Measurement, error) { return nil, nil, nil }
