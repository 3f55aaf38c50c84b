// Package demo runs the real agent on the simulated radios of an invented building.
package demo

import (
	_ "embed"
	"fmt"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// siteText is the site file: all that apscout is told.
//
//go:embed site.yaml
var siteText []byte

// What the site file does not say, and calibration has to find out.
var trueWallDB = map[string]float64{"brick": 15, "drywall": 6, "glass": 7}

const (
	trueExponent = 2.2
	rackLossDB   = 12
)

// rack is a block of steel shelving that nobody drew.
var rack = model.Rect{Min: model.Point{X: 46, Y: 16}, Max: model.Point{X: 54, Y: 26}}

// trueBuilding is the building as it really is.
func trueBuilding() (*model.Site, error) {
	site, err := model.ParseSite("site.yaml", siteText)
	if err != nil {
		return nil, err
	}
	for name, lossDB := range trueWallDB {
		site.Materials[name] = model.Material{LossDB: model.PerBand{lossDB, lossDB, lossDB}}
	}
	site.Materials["rack"] = model.Material{LossDB: model.PerBand{rackLossDB, rackLossDB, rackLossDB}}
	site.Floors[0].Obstacles = []model.Obstacle{{Material: "rack", Polygon: rack.Polygon()}}
	site.Propagation.Exponent = trueExponent
	return site, nil
}

// describeHidden sets the rack that the simulation hides beside what calibration found.
func describeHidden(found []calibrate.InvisibleObstacle) string {
	text := fmt.Sprintf("The simulation hid a %d dB rack at (%.0f, %.0f)", rackLossDB, (rack.Min.X+rack.Max.X)/2, (rack.Min.Y+rack.Max.Y)/2)
	if len(found) == 0 {
		return text + ", and measuring missed it."
	}
	return fmt.Sprintf("%s, and measuring found %.0f dB near (%.0f, %.0f).", text, found[0].LossDB, found[0].At.X, found[0].At.Y)
}
