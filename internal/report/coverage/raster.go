package coverage

import (
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

// A Radio is a transmitter with its hardware, which decides the signal that a bit rate needs.
type Radio struct {
	Transmitter model.Transmitter
	Hardware    model.Hardware
}

// Installed lists the radios of a site's own APs in a band.
func Installed(site *model.Site, band model.Band) []Radio {
	var radios []Radio
	for i := range site.APs {
		if tx, ok := site.APs[i].Transmitter(band); ok {
			radios = append(radios, Radio{tx, site.APs[i].Hardware})
		}
	}
	return radios
}

// A Raster is the strongest signal from some radios at each point of a floor.
type Raster struct {
	floor  *Floor
	layers []layer
	// strongestDBm holds the two strongest signals at each point, where a zone asks for roaming.
	strongestDBm []topTwo
}

type topTwo struct{ first, second float64 }

// A layer is the strongest signal among radios that need the same in each zone.
// Most sites have one.
type layer struct {
	needDBm   []float64 // by zone of the floor
	signalDBm []float64 // by point
}

// headroomDB is how far below the faintest level the signal is still worked
// out, so that its outline can be placed between two samples.
const headroomDB = 4

// Empty is the floor with no radio.
func (f *Floor) Empty() *Raster {
	silentDBm := math.Inf(1)
	for _, z := range f.zones {
		if z.zone.SecondSignalDBm != nil {
			silentDBm = min(silentDBm, *z.zone.SecondSignalDBm-headroomDB)
		}
	}
	r := &Raster{floor: f}
	if !math.IsInf(silentDBm, 1) {
		r.strongestDBm = slices.Repeat([]topTwo{{silentDBm, silentDBm}}, len(f.points))
	}
	return r
}

// With returns a raster that has more radios.
func (r *Raster) With(radios []Radio) *Raster {
	next := &Raster{floor: r.floor, strongestDBm: slices.Clone(r.strongestDBm)}
	for _, l := range r.layers {
		next.layers = append(next.layers, layer{l.needDBm, slices.Clone(l.signalDBm)})
	}
	// Radios on this floor go first. Most paths from other floors can then be given up at the slab.
	for _, here := range []bool{true, false} {
		for i := range radios {
			if tx := &radios[i].Transmitter; (tx.Position.Floor == r.floor.index) == here {
				next.raise(next.layerFor(&radios[i]).signalDBm, tx)
			}
		}
	}
	return next
}

func (r *Raster) layerFor(radio *Radio) layer {
	f := r.floor
	needDBm, silentDBm := make([]float64, len(f.zones)), float64(sensitivityDBm)
	for i, z := range f.zones {
		needDBm[i] = f.site.NeedAtPowerDBm(z.zone, radio.Hardware, radio.Transmitter.TxPowerDBm)
		silentDBm = min(silentDBm, needDBm[i])
	}
	for _, l := range r.layers {
		if slices.Equal(l.needDBm, needDBm) {
			return l
		}
	}
	r.layers = append(r.layers, layer{needDBm, slices.Repeat([]float64{silentDBm - headroomDB}, len(f.points))})
	return r.layers[len(r.layers)-1]
}

// raise lifts each point's signal to the transmitter's, where that is stronger.
func (r *Raster) raise(signalDBm []float64, tx *model.Transmitter) {
	toBeatDBm := func(i int) float64 {
		if r.strongestDBm != nil {
			return min(signalDBm[i], r.strongestDBm[i].second)
		}
		return signalDBm[i]
	}
	r.floor.Listen(tx, toBeatDBm, func(i int, heardDBm float64, _ model.Field) {
		signalDBm[i] = max(signalDBm[i], heardDBm)
		if r.strongestDBm != nil {
			top := &r.strongestDBm[i]
			heardDBm -= r.floor.site.UnansweredDB(tx.TxPowerDBm)
			top.second = max(top.second, min(top.first, heardDBm))
			top.first = max(top.first, heardDBm)
		}
	})
}

// Outlines gives the edges of the parts that get at least some signal. They
// nest, and are to be filled by the even-odd rule.
func (r *Raster) Outlines(minDBm float64) []model.Polygon {
	if len(r.layers) == 0 {
		return nil
	}
	above := make([]float32, r.floor.grid.size())
	for i := range above {
		bestDBm := r.layers[0].signalDBm[i]
		for _, l := range r.layers[1:] {
			bestDBm = max(bestDBm, l.signalDBm[i])
		}
		above[i] = float32(bestDBm - minDBm)
	}
	return r.floor.grid.contours(above, 0)
}

// A Verdict is how one zone fares.
type Verdict struct {
	Zone *model.Zone
	// Coverage is the share of the cells judged, out of the zone's Cells, that get what it asks.
	Coverage float64
	Cells    int
	// Short outlines the parts of an area that do not, as [Raster.Outlines] does.
	Short []model.Polygon
	// Dots has the cells of a zone that is a list of points, or is too small to outline.
	Dots []Dot
}

// A Dot is one judged point.
type Dot struct {
	At  model.Point
	Met bool
}

// minShortOffset keeps a single cell that only just falls short large enough to see.
const minShortOffset = 0.45

// Verdicts judges the zones of the floor, in the site's order.
func (r *Raster) Verdicts() []Verdict {
	verdicts := make([]Verdict, len(r.floor.zones))
	for i, z := range r.floor.zones {
		v := Verdict{Zone: z.zone, Cells: z.cells}
		var deficits []float32
		if len(z.nodes) == len(z.points) {
			deficits = slices.Repeat([]float32{float32(math.NaN())}, z.grid.size())
		}
		met := 0
		for k, point := range z.points {
			deficitDB := r.deficitDB(i, int(point))
			if deficitDB <= 0 {
				met++
				deficitDB = min(deficitDB, -1e-6) // Zero counts as inside an outline.
			}
			if deficits == nil {
				v.Dots = append(v.Dots, Dot{r.floor.points[point], deficitDB <= 0})
			} else {
				deficits[z.nodes[k]] = float32(deficitDB)
			}
		}
		v.Coverage = float64(met) / float64(len(z.points))
		if deficits != nil && met < len(z.points) {
			v.Short = z.grid.contours(deficits, minShortOffset)
		}
		verdicts[i] = v
	}
	return verdicts
}

// deficitDB is how far a point is from what its zone asks; above 0 is short.
func (r *Raster) deficitDB(zone, point int) float64 {
	deficitDB := 100.0
	for _, l := range r.layers {
		deficitDB = min(deficitDB, l.needDBm[zone]-l.signalDBm[point])
	}
	if second := r.floor.zones[zone].zone.SecondSignalDBm; second != nil {
		deficitDB = max(deficitDB, *second-r.strongestDBm[point].second)
	}
	return deficitDB
}
