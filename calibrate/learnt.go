package calibrate

import (
	"math"
	"strings"

	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/model"
)

// learnt is a fit as the model file holds it: in terms that outlast changes to
// the site file. Arrays of three go by band.
type learnt struct {
	Propagation    string            `json:"propagation"`
	Bands          [bands]learntBand `json:"bands"`
	GuessedPowerDB float64           `json:"guessed_power_db"`
	// Borrowed is the share that a new AP takes of what it can borrow.
	Borrowed  float64                  `json:"borrowed"`
	Fresnel   bool                     `json:"fresnel"`
	Spread    spread                   `json:"spread"`
	Materials map[string]learntStuff   `json:"materials"`
	Floors    []learntFloor            `json:"floors"`
	Nodes     []learntNode             `json:"nodes"`
	DevicesDB map[string]model.PerBand `json:"devices_db"`
}

type learntBand struct {
	law
	ClientDB     float64 `json:"client_db"`
	BetweenAPsDB float64 `json:"between_aps_db"`
}

// A scaling is a factor on a table loss, and the standard deviation of its logarithm.
type scaling struct {
	Scale model.PerBand `json:"scale"`
	Sigma model.PerBand `json:"sigma"`
}

// learntStuff is what to expect of a material in a part that no link saw.
type learntStuff struct {
	scaling
	TableDB     model.PerBand `json:"table_db"`
	TableDBPerM model.PerBand `json:"table_db_per_m"`
}

type learntFloor struct {
	Name       string             `json:"name"`
	ElevationM float64            `json:"elevation_m"`
	Parts      map[string]scaling `json:"parts"` // by fingerprint
	Discs      []learntDisc       `json:"discs"`
	Places     *placeMap          `json:"places"`
}

type learntDisc struct {
	At      model.Point `json:"at"`
	RadiusM float64     `json:"radius_m"`
	LossDB  float64     `json:"loss_db"`
	WithinM float64     `json:"within_m"`
}

type learntNode struct {
	Name     string             `json:"name"`
	Kind     string             `json:"kind"`
	Floor    int                `json:"floor"`
	At       model.Point        `json:"at"`
	HeightM  float64            `json:"height_m"`
	Radios   [bands]learntRadio `json:"radios"`
	Surveyed bool               `json:"surveyed"`
	// Readings are what its residual map is made from.
	Readings []reading `json:"readings"`
}

type learntRadio struct {
	Links  int     `json:"links"`
	SendDB float64 `json:"send_db"`
	HearDB float64 `json:"hear_db"`
	// SitePowerDBm is what the site file said or, if Guessed, implied.
	SitePowerDBm     float64  `json:"site_power_dbm"`
	Guessed          bool     `json:"guessed"`
	ReportedPowerDBm *float64 `json:"reported_power_dbm"`
}

// A reading is a measured loss, without the first metre and the offsets, and
// its residual. Together they show whether the drawing has changed on its path.
type reading [9]float64

const (
	readingFloor = iota
	readingX
	readingY
	readingHeight
	readingBand
	readingLoss
	readingResidual
	readingScale // these two are those of a [krige.Reading]
	readingExtra
)

// record puts the fit in its lasting form.
func (t *tested) record() *learnt {
	f, u := t.fit, t.uncertainty
	l := &learnt{
		Propagation: f.site.Propagation.Model, GuessedPowerDB: f.value(roleGuessedPower, 0, 0), Spread: u.spread,
		Borrowed: t.borrowed, Fresnel: f.building.fresnel,
		Materials: map[string]learntStuff{}, DevicesDB: map[string]model.PerBand{},
	}
	f.recordOffsets(l)
	for m, name := range f.building.materials {
		l.Materials[name] = learntStuff{u.materials[m], f.building.tables[m].LossDB, f.building.tables[m].LossDBPerM}
	}
	loans := f.lend()
	for i, floor := range f.site.Floors {
		l.Floors = append(l.Floors, learntFloor{Name: floor.Name, ElevationM: floor.ElevationM, Parts: map[string]scaling{}, Places: f.placeMap(i, loans)})
	}
	// Backwards, so that of a wall drawn twice the first is kept: the one that links cross.
	for i := len(f.building.parts) - 1; i >= 0; i-- {
		part := &f.building.parts[i]
		l.Floors[part.floor].Parts[f.building.fingerprint(part)] = u.parts[i]
	}
	for _, d := range f.standingDiscs() {
		l.Floors[d.floor].Discs = append(l.Floors[d.floor].Discs, learntDisc{d.At, d.RadiusM, f.values[d.unknown], d.withinM})
	}
	for i, touching := range f.touching() {
		l.Nodes = append(l.Nodes, f.recordNode(i, touching))
	}
	return l
}

// value is 0 for an unknown that no link needed.
func (f *fit) value(r role, id, band int) float64 {
	if i, ok := f.index[keyOf(r, id, band)]; ok {
		return f.values[i]
	}
	return 0
}

// recordOffsets takes the survey devices, on average, to be the typical client.
func (f *fit) recordOffsets(l *learnt) {
	for band := range bands {
		own := func(device int) float64 {
			return f.value(roleDevice, device, 0) + f.value(roleDeviceBand, device, band)
		}
		var typical average
		for device := range f.devices {
			typical.add(own(device))
		}
		if f.unnamedDevice() {
			typical = average{}
		}
		for device, name := range f.devices {
			offsets := l.DevicesDB[name]
			offsets[band] = own(device) - typical.mean()
			l.DevicesDB[name] = offsets
		}
		shared := f.value(roleOffset, 0, 0) + f.value(roleBandOffset, 0, band)
		l.Bands[band] = learntBand{f.laws[band], shared + f.value(roleClient, 0, 0) + typical.mean(), shared + f.value(roleBetweenAPs, 0, 0)}
	}
}

// unnamedDevice reports whether some of the survey names no device, and so sets the typical client itself.
func (f *fit) unnamedDevice() bool {
	for _, l := range f.used {
		if l.to == surveyed && l.device == "" {
			return true
		}
	}
	return false
}

// touching lists, for each node, the used links that it is an end of.
func (f *fit) touching() [][]int {
	all := make([][]int, len(f.nodes))
	for i, l := range f.used {
		if all[l.from] = append(all[l.from], i); l.to != surveyed {
			all[l.to] = append(all[l.to], i)
		}
	}
	return all
}

// otherEnd is where a link's other end is, from one of its nodes.
func (p *problem) otherEnd(l *link, node int) model.Position {
	if node == l.anchor {
		return l.far
	}
	return p.nodes[l.anchor].position
}

func (f *fit) recordNode(index int, touching []int) learntNode {
	n := &f.nodes[index]
	out := learntNode{Name: n.name, Kind: n.kind(), Floor: n.position.Floor, At: n.position.Point, HeightM: n.position.HeightM}
	var reported [bands][]float64
	for _, i := range touching {
		l, noise := f.used[i], f.whitener.Readings[i]
		if l.heard {
			out.Radios[l.band].Links += l.rows
			out.Surveyed = out.Surveyed || l.to == surveyed
		}
		if l.from == index && l.reported {
			reported[l.band] = append(reported[l.band], l.powerDBm)
		}
		if !f.mapped(i) {
			continue
		}
		lossDB := f.laws[l.band].lossDB(&l.path, sumDB(&l.path, f.scales[l.band])) + f.discLossDB(l) - f.residuals[i]
		at := f.otherEnd(l, index)
		out.Readings = append(out.Readings, reading{
			float64(at.Floor), millimetres(at.Point.X), millimetres(at.Point.Y), millimetres(at.HeightM), float64(l.band),
			rounded(lossDB - model.FreeSpaceLossDB(l.frequencyMHz)), rounded(f.residuals[i]), rounded(noise.Scale), rounded(noise.Extra),
		})
	}
	for band := range bands {
		r, both := &out.Radios[band], f.value(roleNode, index, 0)
		r.SendDB, r.HearDB = both+f.value(roleSend, index, band)+f.value(roleStationSend, index, band), both+f.value(roleHear, index, band)
		r.SitePowerDBm, r.Guessed = n.transmitter(f.site, band).TxPowerDBm, n.powerGuessed(band)
		if len(reported[band]) > 0 {
			r.ReportedPowerDBm = new(median(reported[band]))
		}
	}
	return out
}

// mapped reports whether a used link belongs on the residual maps.
func (f *fit) mapped(i int) bool {
	const silentVariance = 50 * 50
	return f.beliefs.caution < wallsOnly && f.whitener.Readings[i].Extra < silentVariance
}

// residualMap is a node's map, from the used links that touch it.
func (f *fit) residualMap(node int, touching []int) *krige.Map {
	var readings []krige.Reading
	var residuals []float64
	for _, i := range filter(touching, f.mapped) {
		l, r := f.used[i], f.whitener.Readings[i]
		r.Spot = spotOf(f.site, f.nodes[node].position, f.otherEnd(l, node), l.band, &l.path)
		readings, residuals = append(readings, r), append(residuals, f.residuals[i])
	}
	return krige.NewMap(f.kernel, readings, residuals)
}

func millimetres(m float64) float64 { return math.Round(m*1000) / 1000 }

func (n *learntNode) links() int { return n.Radios[0].Links + n.Radios[1].Links + n.Radios[2].Links }

func nodeKey(kind, name string) string { return kind + " " + strings.ToLower(name) }
