package esx

import (
	"errors"
	"io/fs"
	"path"
	"reflect"
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/archive"
)

// A record is an item of one of a project's lists.
type record struct{ ID, Name, Status string }

func (r record) identity() record { return r }

type coord struct{ X, Y float64 }

type location struct {
	FloorPlanID string
	Coord       *coord
}

type floorPlan struct {
	record
	Width, Height, MetersPerUnit           float64
	ImageID, BitmapImageID                 string
	CropMinX, CropMinY, CropMaxX, CropMaxY float64
}

type buildingFloor struct {
	record
	FloorPlanID, BuildingID, FloorTypeID string
	FloorNumber                          float64
	Height, Thickness                    *float64
}

type referencePoint struct {
	record
	Projections []location
}

// A materialType is a type of wall, of attenuation area or of floor.
type materialType struct {
	record
	Thickness             *float64
	LowerEdge             float64
	UpperEdge             *float64
	TotalAttenuation      *float64 // of a wall, in schema 1.4
	Attenuation           *float64 // of an area, for each metre, in schema 1.4
	AttenuationPerMeter   *float64 // of a floor, in schema 1.4
	PropagationProperties []struct {
		Band              string
		AttenuationFactor *float64 // for each metre
	}
}

type wallPoint struct {
	record
	Location location
}

type wallSegment struct {
	record
	WallTypeID, Point1ID, Point2ID string
	WallPoints                     []string
}

type area struct {
	record
	FloorPlanID, RequirementID, AttenuationAreaTypeID string
	Area                                              []coord
	CapacityItems                                     []struct {
		DeviceCount    float64
		UsageProfileID string
	}
}

type requirement struct {
	record
	Criteria []struct {
		RadioTechnology, FrequencyBand, Type, Function string
		Value                                          *float64
		AdditionalLimit                                *float64 // the level at which a number of APs is counted
	}
}

type profile struct {
	record
	ApplicationProfileIDs []string // of a usage profile
	BitRate               float64  // of an application profile, in bit/s
}

type accessPoint struct {
	record
	Vendor, Model string
	Mine          *bool
	Location      location
}

// channels are the 20 MHz channels that a radio uses, the primary first.
type channels struct {
	Channel                                       []float64
	ChannelByCenterFrequencyDefinedNarrowChannels []float64
}

type simulatedRadio struct {
	record
	channels
	AccessPointID, RadioTechnology, Technology, AntennaTypeID string
	AccessPointIndex                                          float64
	TransmitPower, AntennaHeight                              *float64
	AntennaDirection, AntennaTilt                             float64
	Enabled                                                   *bool
}

type measuredRadio struct {
	record
	AccessPointID             string
	AccessPointMeasurementIDs []string
}

type measurement struct {
	record
	channels
	MAC string
}

type antennaType struct {
	record
	FrequencyBand  string
	MaxGain        *float64
	Directional    bool
	Hplane, Eplane cut
}

type cut struct{ Gains []gain }

type gain struct{ Angle, Gain float64 }

// A project is the files of an archive. The first fault in reading them sticks.
type project struct {
	archive *archive.Archive
	folder  string
	decoder archive.Decoder
	err     error
}

// decode reads a file, which may be missing.
func (p *project) decode(name string, into any) {
	if p.err != nil {
		return
	}
	data, err := p.archive.Read(path.Join(p.folder, name), archive.MaxJSONBytes)
	if err == nil {
		p.err = archive.InMember(name, p.decoder.Decode(data, into))
	} else if !errors.Is(err, fs.ErrNotExist) {
		p.err = err
	}
}

type identified interface{ identity() record }

// list reads the records of a kind: those under that key in the file of that name.
func list[T identified](p *project, kind string) []T {
	file := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "Items", Type: reflect.TypeFor[[]T](), Tag: reflect.StructTag(`json:"` + kind + `"`)}}))
	p.decode(kind+".json", file.Interface())
	items, _ := reflect.TypeAssert[[]T](file.Elem().Field(0))
	return slices.DeleteFunc(items, func(item T) bool { return item.identity().Status == "DELETED" })
}

func byID[T identified](p *project, kind string) map[string]T {
	items := map[string]T{}
	for _, item := range list[T](p, kind) {
		items[item.identity().ID] = item
	}
	return items
}
