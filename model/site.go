package model

import (
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// SiteVersion is the newest version of the site file that [ParseSite] reads.
const SiteVersion = 1

// A Site is a building or an outdoor area, with what is installed and what is
// wanted there. [ParseSite] fills in every default, and names refer to things
// that exist.
type Site struct {
	File     string // the name given to ParseSite, for messages
	Name     string
	Currency string // shown beside costs; may be empty
	Country  string // its ISO 3166 code, in capitals; empty where it is not known
	Use      string // one of [Uses], or empty. It only sets defaults
	Outdoor  bool   // the default for its zones, candidates and APs
	Band     Band   // the band planned for
	CellM    float64
	NoiseDBm float64 // where none is measured
	// MeasuredNoiseDBm is what the radios report. Use [Site.NoiseIn].
	MeasuredNoiseDBm map[Band]float64
	Client           Client
	Propagation      Propagation
	Materials        map[string]Material // built-in and the site's own, by lower-case name
	Hardware         []Hardware          // what may be bought
	Floors           []Floor             // at least one, lowest first
	APs              []AP
	Stations         []Station
	Zones            []Zone
	Candidates       []Candidate
	Forbidden        []Region
	LeakLimits       []LeakLimit
	Backhaul         Backhaul
	// Checks are an import's doubts, which stand until the user has looked into them.
	Checks   []string
	Channels map[Band][]int // those that a plan may use, where the site restricts them
	// ShowLengthsIn is the unit that people read lengths in: m, cm, mm or ft. Every field is in metres all the same.
	ShowLengthsIn string
	// Budget, if set, is the most that a plan may cost.
	Budget *float64
	// InstallCost, if set, is that of one AP where its candidate gives none.
	InstallCost *float64
	// MeshAnywhere lets an AP with no cable go anywhere in a zone. [Site.Completed] turns it into candidates.
	MeshAnywhere bool
}

// A Client is the device that coverage is planned for.
type Client struct {
	HeightM float64
	GainDBi float64
	Streams int // spatial streams, for bit rates
	// TypicalStreams, if set, replaces that in working out airtime, which the mean client decides and not the weakest.
	TypicalStreams int
	// TxPowerDBm, if set, makes the way back to the AP count too.
	TxPowerDBm *float64
	// BothWays also holds the way back to each zone's signal. See [Site.UnansweredDB].
	BothWays bool
}

// Propagation chooses how signal is predicted.
type Propagation struct {
	Model            string // [ModelMultiwall] or another of the Model constants
	Exponent         float64
	Fresnel          bool
	FadeMarginDB     float64  // with any margin for shadowing
	FrequencyMHz     *float64 // replaces the frequency of every radio
	Environment      string   // for the Hata models: urban, large-city, suburban or rural
	Reflections      int      // the most on one traced path
	ReflectionLossDB float64
	// Cancel stops the ray tracer when it is closed, as [context.Context.Done] is.
	// Every loss from then on is that of the direct path alone. It may be nil.
	Cancel <-chan struct{} `json:"-"`
}

// A Floor is one storey.
type Floor struct {
	Name       string
	ElevationM float64
	CeilingM   *float64  // the height of the roof, on the top floor; nil: open sky
	Slab       string    // material of the slab under this floor
	Openings   []Polygon // holes in that slab, such as a stairwell
	Image      *Image
	Walls      []Wall
	Obstacles  []Obstacle
	// TrafficFile names a CSV of traffic, relative to the site file. ParseSite
	// reads no files, so whoever loads the site fills Traffic from it.
	TrafficFile string
	Traffic     []Traffic
}

// OnWall reports whether a point lies on the line of a wall. No path from
// there crosses that wall, whichever side it goes to.
func (f *Floor) OnWall(p Point) bool {
	for _, wall := range f.Walls {
		for i := 1; i < len(wall.Points); i++ {
			piece := plane.Segment{A: wall.Points[i-1].plane(), B: wall.Points[i].plane()}
			aside := min(piece.A.X, piece.B.X) > p.X+sameLineM || max(piece.A.X, piece.B.X) < p.X-sameLineM
			if !aside && piece.Distance(p.plane()) < sameLineM {
				return true
			}
		}
	}
	return false
}

// Traffic is demand at one point, on top of what the zones ask.
type Traffic struct {
	At   Point
	Mbps float64
}

// An Image is a picture of a floor.
type Image struct {
	File           string // relative to the site file
	MetresPerPixel float64
	Origin         Point // where its lower left corner lies
}

// A Wall is a line of one or more straight pieces.
type Wall struct {
	Name     string // may be empty
	Material string
	Points   []Point
	HeightM  *float64 // nil: up to the next floor
}

// An Obstacle is an area that absorbs signal, such as shelving or trees.
type Obstacle struct {
	Name     string // may be empty
	Material string
	Polygon  Polygon
	HeightM  *float64 // nil: up to the next floor
	BottomM  float64  // where it starts above the floor, as a canopy does
}

// An AP is an installed access point.
type AP struct {
	Name       string
	Position   Position
	Hardware   Hardware // a typical indoor AP where the site names none
	AzimuthDeg float64
	TiltDeg    float64 // down from level
	Wireless   bool    // it has no cable, so no other AP can link through it
	Outdoor    bool
	Fixed      bool    // it must stay where it is
	Radios     []Radio // empty: it serves every band
}

// A Radio is one transmitter of an AP.
type Radio struct {
	Band         Band
	FrequencyMHz *float64
	TxPowerDBm   *float64 // nil: the hardware's
	WidthMHz     *int     // nil: not stated
	BSSIDs       []string
}

// A Station is a client that never moves.
type Station struct {
	Name     string
	MAC      string // empty where it is known by name only
	Position Position
}

// A Region is an area of one floor.
type Region struct {
	Name    string
	Floor   int
	Polygon Polygon
}

// A LeakLimit is a region that new APs must not reach too strongly.
type LeakLimit struct {
	Region
	MaxSignalDBm float64
}

// A Zone is where WiFi is wanted, and how good it must be. It has a polygon or
// points, and at least one of the two minimums.
type Zone struct {
	Region
	Band         Band // a zone that asks for several bands is listed once for each
	Points       []Point
	Weight       float64
	MinSignalDBm *float64
	MinRateMbps  *float64
	// SecondSignalDBm asks that a second AP also be this strong, for roaming.
	SecondSignalDBm *float64
	Coverage        float64  // the share of its cells that must get that
	DemandMbps      float64  // traffic in the whole zone at once
	Clients         float64  // the devices that make that traffic; 0 where they are not counted
	TrafficAssumed  bool     // the file states none, so both are the defaults of its use
	ClientsPerAP    *float64 // nil: see [Zone.MostClients]
	Use             string   // one of [Uses], or empty
	Outdoor         bool

	racks []Polygon // where nobody stands
}

// Cells lists the points at which the zone is judged.
func (z *Zone) Cells(cellM float64) []Point {
	if len(z.Polygon) == 0 {
		return z.Points
	}
	return z.aisleCells(cellM)
}

// A Candidate is where a new AP may go: one spot, or anywhere in a mounting area.
type Candidate struct {
	Region         // a mounting area, if it has a polygon
	At      *Point // a spot, otherwise
	HeightM float64
	// HeightRangeM, if set, lets the planner choose a height from its first value to its second.
	HeightRangeM *[2]float64
	Cost         float64  // of installing one AP, on top of its hardware
	AzimuthDeg   *float64 // nil: the planner aims a directional antenna
	TiltDeg      *float64 // nil: the hardware's
	Wireless     bool     // no cable reaches it, so it needs [Backhaul]
	Hardware     []string // the types allowed here; empty: all
	Outdoor      bool
	// In a mounting area, an AP keeps ClearanceM from walls. With RoomsFirst it goes
	// in a corridor only where none in a room could serve that corridor.
	ClearanceM float64
	RoomsFirst bool
}

// NoiseIn is the noise floor in a band: measured, or else assumed.
func (s *Site) NoiseIn(band Band) float64 {
	if measured, ok := s.MeasuredNoiseDBm[band]; ok {
		return measured
	}
	return s.NoiseDBm
}

// FloorIndex finds a floor by name, in any letter case.
func (s *Site) FloorIndex(name string) (int, bool) {
	i := slices.IndexFunc(s.Floors, func(f Floor) bool { return strings.EqualFold(f.Name, name) })
	return i, i >= 0
}

// AltitudeM is a position's height above the site's zero.
func (s *Site) AltitudeM(p Position) float64 { return s.Floors[p.Floor].ElevationM + p.HeightM }

// DistanceM is the distance between two positions in three dimensions.
func (s *Site) DistanceM(a, b Position) float64 {
	return math.Hypot(a.Point.DistanceM(b.Point), s.AltitudeM(a)-s.AltitudeM(b))
}

// ClientAt is the position of a client that stands at a point.
func (s *Site) ClientAt(floor int, p Point) Position {
	return Position{Point: p, Floor: floor, HeightM: s.Client.HeightM}
}

// Bounds holds everything drawn or placed on a floor. It reports false for an
// empty floor.
func (s *Site) Bounds(floor int) (Rect, bool) {
	var all Polygon
	add := func(on int, points ...Point) {
		if on == floor {
			all = append(all, points...)
		}
	}
	for _, w := range s.Floors[floor].Walls {
		add(floor, w.Points...)
	}
	for _, o := range s.Floors[floor].Obstacles {
		add(floor, o.Polygon...)
	}
	for _, ap := range s.APs {
		add(ap.Position.Floor, ap.Position.Point)
	}
	for _, st := range s.Stations {
		add(st.Position.Floor, st.Position.Point)
	}
	for _, z := range s.Zones {
		add(z.Floor, z.Polygon...)
		add(z.Floor, z.Points...)
	}
	for _, c := range s.Candidates {
		add(c.Floor, c.Polygon...)
		if c.At != nil {
			add(c.Floor, *c.At)
		}
	}
	return all.Bounds(), len(all) > 0
}
