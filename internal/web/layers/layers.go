// Package layers maps what a client gets at each place of a floor: its signal, the
// way back, its bit rate, a second AP, interference, and how sure all that is.
// The client is taken to be on the strongest AP.
package layers

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// A Radio is one AP's, in the band that is mapped.
type Radio struct {
	coverage.Radio
	Name string
	// Block is nil where its channel is not known.
	Block *spectrum.Block
}

// A Map is one layer over one floor.
type Map struct {
	Layer string `json:"layer"`
	// Levels has the best first. The last is where there is no value.
	Levels []Level `json:"levels"`
	// LessIsBetter says on which side of its limit a level lies.
	LessIsBetter bool `json:"less_is_better"`
	// Readings may be left out, since they are most of the bytes.
	Readings *Readings `json:"readings,omitempty"`
	// NoChannel counts the radios that the layer needs a channel of, and has none.
	NoChannel int `json:"no_channel"`
}

// A Level is one colour of a map.
type Level struct {
	Name   string   `json:"name"`
	Means  string   `json:"means"`
	Colour string   `json:"colour"`
	Limit  *float64 `json:"limit"`
	// Outlines hold what is this good or better, and are filled by the even-odd rule.
	Outlines []model.Polygon `json:"outlines"`
}

// Readings are a layer's values, for showing the one under a pointer.
type Readings struct {
	coverage.Nodes
	// Values are rounded towards the worse.
	Values []int32 `json:"values"`
	// From indexes the APs, for the one that each value is of. It is -1 where there is no value.
	From []int32 `json:"from"`
	APs  []AP    `json:"aps"`
}

// An AP is what a reading says of its source.
type AP struct {
	Name    string `json:"name"`
	Channel int    `json:"channel,omitempty"`
}

// A reading is a value at one sample, and the radio that it is of; -1 for no value.
type reading struct {
	value float64
	radio int32
}

type layer struct {
	levels       func(*model.Site) []Level
	lessIsBetter bool
	read         func(*air) []reading
}

var layers = map[string]layer{
	"signal":       {signalLevels, false, (*air).signal},
	"way-back":     {wayBackLevels, false, (*air).wayBack},
	"rate":         {rateLevels, false, (*air).rate},
	"second":       {secondLevels, false, (*air).second},
	"interference": {interferenceLevels, true, (*air).interference},
	"uncertainty":  {uncertaintyLevels, true, (*air).uncertainty},
}

// Exists reports whether there is a layer of some name.
func Exists(name string) bool { _, ok := layers[name]; return ok }

// Draw maps a layer that [Exists], with about so many samples.
func Draw(name string, site *model.Site, predictor model.Predictor, floor int, area model.Rect, samples int, radios []Radio) *Map {
	l := layers[name]
	// With no band it has no zones, and so no samples but its nodes.
	sampled := coverage.NewFloor(site, predictor, floor, coverage.Options{Area: area, MaxSamples: samples})
	// Radios on this floor go first. Most paths from other floors can then be given up at the slab.
	away := func(r Radio) int { return max(r.Transmitter.Position.Floor-floor, floor-r.Transmitter.Position.Floor) }
	radios = slices.SortedStableFunc(slices.Values(radios), func(a, b Radio) int { return away(a) - away(b) })
	a := &air{site: site, floor: sampled, radios: radios}
	readings := l.read(a)

	m := &Map{Layer: name, Levels: l.levels(site), LessIsBetter: l.lessIsBetter, NoChannel: a.noChannel, Readings: &Readings{Nodes: sampled.Nodes()}}
	sign := 1.0
	if l.lessIsBetter {
		sign = -1
	}
	margins := make([]float32, len(readings))
	for i, level := range m.Levels[:len(m.Levels)-1] {
		for k, r := range readings {
			if margins[k] = float32(sign * (r.value - *level.Limit)); r.radio < 0 {
				margins[k] = float32(math.NaN())
			}
		}
		m.Levels[i].Outlines = sampled.Outlines(margins)
	}
	for _, r := range readings {
		m.Readings.Values = append(m.Readings.Values, int32(sign*math.Floor(sign*r.value)))
		m.Readings.From = append(m.Readings.From, r.radio)
	}
	for _, r := range radios {
		ap := AP{Name: r.Name}
		if r.Block != nil {
			ap.Channel = model.ChannelOf(float64(r.Block.PrimaryMHz))
		}
		m.Readings.APs = append(m.Readings.APs, ap)
	}
	return m
}
