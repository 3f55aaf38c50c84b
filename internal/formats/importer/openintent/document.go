package openintent

import (
	"encoding/json"
	"math"

	"github.com/apscout/apscout/model"
)

// The types follow the OpenIntent 2.0 schema, which asks that an empty key be
// left out. Those of type json.RawMessage are only counted.

type document struct {
	Version       string            `json:"openintent_version"`
	Floorplans    []floorplan       `json:"floorplans"`
	AccessPoints  []accessPoint     `json:"accesspoints"`
	WallMaterials []material        `json:"wall_materials,omitempty"`
	AreaMaterials []material        `json:"area_materials,omitempty"`
	Switches      []json.RawMessage `json:"switches,omitempty"`
}

type floorplan struct {
	Name             string            `json:"name"`
	ProjectName      string            `json:"project_name,omitempty"`
	BuildingName     string            `json:"building_name,omitempty"`
	FloorID          label             `json:"floor_id,omitempty"`
	MapURI           string            `json:"map_uri,omitempty"`
	Rotation         float64           `json:"rotation,omitempty"`
	Dimensions       []dimension       `json:"dimensions"`
	Markers          []marker          `json:"reference_markers,omitempty"`
	Walls            []wallSegment     `json:"wall_segments,omitempty"`
	AttenuationAreas []area            `json:"attenuation_areas,omitempty"`
	CoverageAreas    []area            `json:"coverage_areas,omitempty"`
	Holes            []area            `json:"holes_in_floor,omitempty"`
	ElevatedAreas    []json.RawMessage `json:"elevated_areas,omitempty"`
	SurveyPaths      []json.RawMessage `json:"survey_paths,omitempty"`
	Closets          []json.RawMessage `json:"closets,omitempty"`

	storey float64 // as its name or ID says
}

// A label is text that some tools write as a number.
type label string

func (l *label) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(l)) != nil {
		*l = label(data)
	}
	return nil
}

type dimension struct {
	Width  float64  `json:"width"`  // along x
	Length float64  `json:"length"` // along y
	Height *float64 `json:"height,omitempty"`
	Unit   string   `json:"unit"`
}

type marker struct {
	Name       string     `json:"name,omitempty"`
	Coordinate coordinate `json:"coordinate"`
	Text       string     `json:"reference_text,omitempty"`
}

// An exported floor has a marker at its corner that says where that lies in the
// site, since OpenIntent cannot say how floors line up.
const (
	cornerMarker = "apscout corner"
	cornerText   = "x %g m, y %g m, elevation %g m"
)

type coordinate struct {
	XYZ *xyz `json:"coordinate_xyz,omitempty"`
}

type xyz struct {
	X    *float64 `json:"x"`
	Y    *float64 `json:"y"`
	Z    *float64 `json:"z,omitempty"`
	Unit string   `json:"unit,omitempty"` // a wall's points have none
}

type wallSegment struct {
	Type         string   `json:"wall_type"`
	Start        *xyz     `json:"start_point"`
	End          *xyz     `json:"end_point"`
	Thickness    *float64 `json:"thickness,omitempty"`
	Height       *float64 `json:"height,omitempty"`
	BottomHeight *float64 `json:"bottom_height,omitempty"`
}

type material struct {
	Name         string   `json:"name"`
	ITUType      string   `json:"itu_material_type,omitempty"`
	RF           rf       `json:"rf_properties"`
	ThicknessM   *float64 `json:"thickness_m,omitempty"`
	TopHeight    *float64 `json:"top_height,omitempty"`
	BottomHeight *float64 `json:"bottom_height,omitempty"`
}

type rf struct {
	FlatDB *float64 `json:"attenuation_flat,omitempty"`
	PerMDB *float64 `json:"attenuation_per_m,omitempty"`
}

type area struct {
	Name      string    `json:"name,omitempty"`
	Area      outline   `json:"area"`
	Material  *material `json:"area_material,omitempty"`
	Exclusion bool      `json:"exclusion,omitempty"`
	Inverted  bool      `json:"inverted,omitempty"`
}

type outline struct {
	Coordinates []coordinate `json:"coordinates"`
}

type accessPoint struct {
	Name          string       `json:"name"`
	FloorplanName string       `json:"floorplan_name,omitempty"`
	BuildingName  string       `json:"building_name,omitempty"`
	Manufacturer  string       `json:"manufacturer,omitempty"`
	Model         string       `json:"model,omitempty"`
	Coordinates   []coordinate `json:"coordinates,omitempty"`
	Coordinate    *coordinate  `json:"coordinate,omitempty"`
	Orientation   *orientation `json:"orientation,omitempty"`
	Radios        []radio      `json:"dot11_radios,omitempty"`
	Antennas      []antenna    `json:"antennas,omitempty"`
	Color         string       `json:"display_color,omitempty"`
}

type orientation struct {
	Rotation float64 `json:"rotation"` // clockwise from +y
	Tilt     float64 `json:"tilt"`     // up from level
}

type radio struct {
	ID       float64  `json:"id"`
	Function string   `json:"radio_function"`
	Band     string   `json:"band,omitempty"`
	Channel  float64  `json:"channel,omitempty"`
	Width    string   `json:"channel_width,omitempty"`
	PowerDBm *float64 `json:"transmit_power,omitempty"` // of each chain; a whole number
	Chains   *float64 `json:"mimo_chains,omitempty"`
	EIRPdBm  *float64 `json:"transmit_eirp,omitempty"`
}

type antenna struct {
	Vendor      string        `json:"vendor"`
	Model       string        `json:"model"`
	Type        string        `json:"antenna_type,omitempty"`
	Bands       []antennaBand `json:"bands,omitempty"`
	Orientation *orientation  `json:"orientation,omitempty"`
}

type antennaBand struct {
	Band    string   `json:"band"`
	GainDBi *float64 `json:"gain,omitempty"`
}

// chainsDB is how much more power some chains send together than each alone.
func chainsDB(chains float64) float64 { return math.Round(100*math.Log10(chains)) / 10 }

func bandName(band model.Band) string { return "FREQ_" + band.String() + "GHZ" }
