// Package draft holds what a reader found in another tool's file, and makes a
// site file of it. Readers pass on what they find, in metres with y up; mending
// shapes, names and numbers is done here, once for every format.
//
// Repeated names are numbered, and an area that crosses itself is split. A hole is joined to its outline
// by a slit of no width. A raised wall is taken down to the floor, unless it hangs above most paths.
// Where the walls enclose too little, the zone is the convex area round the walls and APs, or else the
// whole floor plan.
package draft

import (
	"math"

	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

// A Site is a site in the making.
type Site struct {
	Options Options
	Name    string
	Size    string   // for the summary, such as "12 × 8 m"; may be empty
	Floors  []*Floor // lowest first
	// LeftOut is what the file holds and the site will not. Assumed is what the file does not say.
	LeftOut, Assumed Notes
	// Checks are doubts that probably change the advice. A sound file has none.
	Checks Notes
	// Drawings are those of a sheet that holds several, for [remedy.ChooseDrawing].
	Drawings []Drawing

	floorsInFile []string
	unscaled     bool      // a floor was left out for want of a scale
	isolation    *Material // between floors of different buildings
}

// A Floor is one storey with all that is on it.
type Floor struct {
	Name       string
	ElevationM *float64  // nil: on top of the floor before
	HeightM    *float64  // up to the ceiling
	Slab       *Material // under this floor
	SlabM      float64   // its thickness, where the height of the floor below leaves that out
	Picture    *Picture
	Extent     plane.Polygon // of the floor plan, if the file says
	Walls      []Wall
	Obstacles  []Obstacle
	Openings   []plane.Polygon
	Zones      []Zone
	Excluded   []plane.Polygon // where no coverage is wanted
	APs        []AP

	Polylines []Polyline // the walls, joined by [Site.Finish]
}

// A Material is shared by all that is made of it. With no losses it is the
// built-in material of its name.
type Material struct {
	Name   string
	LossDB map[model.Band]float64
	PerM   bool // the losses are for each metre
}

// A Construction is what a wall or an obstacle is made of, and how high it reaches.
type Construction struct {
	Name     string // of a wall, such as "door"; mostly empty
	Material *Material
	BottomM  float64
	TopM     *float64 // nil: up to the next floor
}

// A Wall is one straight piece.
type Wall struct {
	plane.Segment
	Construction
}

// A Polyline is walls of one construction, end to end.
type Polyline struct {
	Points []plane.Point
	Construction
}

// An Obstacle is an area that absorbs.
type Obstacle struct {
	Polygon plane.Polygon
	Construction
}

// A Zone is an area that needs coverage.
type Zone struct {
	Name                                       string
	Polygon                                    plane.Polygon
	MinSignalDBm, SecondSignalDBm, MinRateMbps *float64
	DemandMbps                                 float64
}

// An AP is an installed or designed access point.
type AP struct {
	Name, Model string
	At          plane.Point
	HeightM     *float64
	Radios      []Radio
	Fixed       bool // no plan may advise moving or removing it

	// [Site.Finish] sets these from the radios.
	Hardware string
	Aim      *Aim // nil unless an antenna is directional
}

// An Aim is the direction of an antenna.
type Aim struct {
	AzimuthDeg float64 // clockwise from +y
	TiltDeg    float64 // down from level
}

// A Radio is one transmitter. Where Generation or WidthMHz is 0, it is not known.
type Radio struct {
	Band                 model.Band
	FrequencyMHz         *float64
	TxPowerDBm           *float64
	Generation, WidthMHz int
	BSSIDs               []string
	Antenna              *Antenna
	Aim
}

// An Antenna is directional if it has a beamwidth or a horizontal cut.
type Antenna struct {
	GainDBi      float64
	BeamwidthDeg *float64
	// Horizontal and Vertical are pairs of an angle and a gain relative to the peak.
	Horizontal, Vertical [][2]float64
}

func (a *Antenna) directional() bool {
	return a != nil && (a.BeamwidthDeg != nil || len(a.Horizontal) > 0)
}

// EveryBand is a loss that does not depend on the band.
func EveryBand(lossDB float64) map[model.Band]float64 {
	return map[model.Band]float64{model.Band2GHz: lossDB, model.Band5GHz: lossDB, model.Band6GHz: lossDB}
}

// BeamwidthFor is a usual beamwidth for a directional antenna of some gain: that
// of a beam 30 degrees high, and no wider than 90.
func BeamwidthFor(gainDBi float64) float64 {
	const squareDegrees = 41253 // in a sphere
	return math.Round(min(90, max(10, squareDegrees/30/math.Pow(10, gainDBi/10))))
}
