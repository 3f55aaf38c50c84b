// Package simulate makes up buildings and their signal levels, to test
// calibration where the truth is known. It has geometry of its own, and effects
// that the fitted model lacks, so the fit is never just finding itself.
package simulate

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// HearingDBm is the weakest level that a simulated radio reports.
const HearingDBm = -90

// Mismatch says how a world departs from its site file. The zero value is the file's own formula.
type Mismatch struct {
	// Each material absorbs more or less than its table value, by a factor between these.
	LeastFactor, MostFactor float64
	// The rest are standard deviations.
	WallShare   float64 // of the logarithm of one wall's loss about its material's
	Exponent    float64
	ShadowingDB float64 // smooth over about 6 m at either end
	FadingDB    float64 // of one path, the same in both directions
	RadioDB     float64 // of each radio in sending, and again in hearing
	ReadingDB   float64
}

// Usual is the mismatch of the benchmark.
func Usual() Mismatch {
	return Mismatch{LeastFactor: 1.5, MostFactor: 2.5, WallShare: 0.2, Exponent: 0.15, ShadowingDB: 2, FadingDB: 1.5, RadioDB: 1.5, ReadingDB: 1}
}

// A Wall is straight.
type Wall struct {
	A, B     model.Point
	Material string
}

// A World is one floor and the truth about it. Its fields may be changed.
type World struct {
	Site     *model.Site
	SiteFile []byte
	// WallDB is each wall's true loss, and APs where each AP truly is.
	WallDB         []float64
	APs            []model.Position
	SendDB, HearDB []float64
	// Obstacle is not in the site file. A path through it loses ObstacleDB.
	Obstacle   model.Rect
	ObstacleDB float64

	walls    []Wall
	mismatch Mismatch
	exponent float64
	waves    []wave
	random   *rand.Rand
}

// A wave is one term of the shadowing, which is a function of both ends of a path.
type wave struct {
	near, far model.Point
	phase     float64
}

// New makes a world of the given walls and APs, with a zone of the given size.
func New(random *rand.Rand, band model.Band, size model.Point, walls []Wall, aps []model.Point, m Mismatch) *World {
	w := &World{SiteFile: siteFile(band, size, walls, aps), walls: walls, mismatch: m, random: random, exponent: 2 + m.Exponent*random.NormFloat64()}
	var err error
	if w.Site, err = model.ParseSite("simulated.json", w.SiteFile); err != nil {
		panic(err)
	}
	factors := map[string]float64{}
	for _, wall := range walls {
		if _, drawn := factors[wall.Material]; !drawn {
			factor := max(1, m.LeastFactor+random.Float64()*(m.MostFactor-m.LeastFactor))
			factors[wall.Material] = math.Pow(factor, float64(2*random.IntN(2)-1))
		}
		tableDB := w.Site.Materials[wall.Material].LossDB.In(w.Site.Band)
		w.WallDB = append(w.WallDB, tableDB*factors[wall.Material]*math.Exp(m.WallShare*random.NormFloat64()))
	}
	for _, ap := range w.Site.APs {
		w.APs = append(w.APs, ap.Position)
		w.SendDB, w.HearDB = append(w.SendDB, m.RadioDB*random.NormFloat64()), append(w.HearDB, m.RadioDB*random.NormFloat64())
	}
	const waves, smoothM = 24, 6
	frequency := func() model.Point {
		return model.Point{X: random.NormFloat64() / smoothM, Y: random.NormFloat64() / smoothM}
	}
	for range waves {
		w.waves = append(w.waves, wave{frequency(), frequency(), 2 * math.Pi * random.Float64()})
	}
	return w
}

func siteFile(band model.Band, size model.Point, walls []Wall, aps []model.Point) []byte {
	type object = map[string]any
	wallList, apList := []object{}, []object{}
	for _, wall := range walls {
		wallList = append(wallList, object{"material": wall.Material, "points": []model.Point{wall.A, wall.B}})
	}
	for i, at := range aps {
		apList = append(apList, object{"name": fmt.Sprintf("ap%d", i+1), "at": at, "hardware": "ceiling"})
	}
	text, _ := json.Marshal(object{
		"name": "Simulated", "band": band, "floors": []object{{"walls": wallList}}, "aps": apList,
		"zones": []object{{"polygon": model.Rect{Max: size}.Polygon()}},
	})
	return text
}

// LossDB is the true loss of a path, shadowing included.
func (w *World) LossDB(from, to model.Position) float64 {
	a, b := from.Point, to.Point
	lossDB := model.FreeSpaceLossDB(w.Site.Band.MHz()) + 10*w.exponent*math.Log10(max(1, w.Site.DistanceM(from, to)))
	for i, wall := range w.walls {
		if cross(a, b, wall.A, wall.B) {
			lossDB += w.WallDB[i]
		}
	}
	if w.Obstructed(a, b) {
		lossDB += w.ObstacleDB
	}
	for _, v := range w.waves {
		one := func(p, q model.Point) float64 {
			return math.Cos(v.near.X*p.X + v.near.Y*p.Y + v.far.X*q.X + v.far.Y*q.Y + v.phase)
		}
		lossDB += w.mismatch.ShadowingDB * (one(a, b) + one(b, a)) / math.Sqrt(float64(len(w.waves)))
	}
	return lossDB
}

// Obstructed reports whether a path enters the undrawn obstacle.
func (w *World) Obstructed(a, b model.Point) bool {
	corners := w.Obstacle.Polygon()
	for i := range corners {
		if cross(a, b, corners[i], corners[(i+1)%len(corners)]) {
			return true
		}
	}
	return corners.Contains(a)
}

func cross(a, b, c, d model.Point) bool {
	left := func(p, q, r model.Point) bool { return (q.X-p.X)*(r.Y-p.Y) > (q.Y-p.Y)*(r.X-p.X) }
	return left(a, b, c) != left(a, b, d) && left(c, d, a) != left(c, d, b)
}

// SignalDBm is the true mean level that a client gets from an AP.
func (w *World) SignalDBm(ap int, to model.Position) float64 {
	hardware := w.Site.APs[ap].Hardware
	return hardware.TxPowerDBm + hardware.Antenna.GainDBi + w.SendDB[ap] - w.LossDB(w.APs[ap], to)
}

// reading rounds as a radio does. It is nil below HearingDBm.
func (w *World) reading(levelDBm float64) *float64 {
	if levelDBm = math.Round(levelDBm + w.mismatch.ReadingDB*w.random.NormFloat64()); levelDBm >= HearingDBm {
		return &levelDBm
	}
	return nil
}

// Links is what each AP hears of each other one. Those too weak to hear are missing, with no word of it.
func (w *World) Links() []calibrate.Measurement {
	var links []calibrate.Measurement
	for i := range w.APs {
		for k := range i {
			fadingDB := w.mismatch.FadingDB * w.random.NormFloat64()
			for _, ends := range [][2]int{{i, k}, {k, i}} {
				from, to := ends[0], ends[1]
				if level := w.reading(w.SignalDBm(from, w.APs[to]) + w.Site.APs[to].Hardware.Antenna.GainDBi + w.HearDB[to] + fadingDB); level != nil {
					links = append(links, calibrate.Measurement{AP: w.Site.APs[from].Name, HeardBy: w.Site.APs[to].Name, RSSIdBm: level})
				}
			}
		}
	}
	return links
}

// Survey is what a client hears of every AP at some points, with a row for each that it does not.
func (w *World) Survey(points []model.Point) []calibrate.Measurement {
	var rows []calibrate.Measurement
	for _, point := range points {
		at := w.Site.ClientAt(0, point)
		for ap := range w.APs {
			level := w.reading(w.SignalDBm(ap, at) + w.mismatch.FadingDB*w.random.NormFloat64())
			rows = append(rows, calibrate.Measurement{AP: w.Site.APs[ap].Name, At: &at, RSSIdBm: level})
		}
	}
	return rows
}

// Anywhere picks points in the zone.
func (w *World) Anywhere(count int) []model.Point {
	size, points := w.Site.Zones[0].Polygon.Bounds().Max, make([]model.Point, count)
	for i := range points {
		points[i] = model.Point{X: w.random.Float64() * size.X, Y: w.random.Float64() * size.Y}
	}
	return points
}
