// Package airtime works out how busy the channels of one band are, and how much
// traffic that leaves each radio room for. All that a search calls is in integers.
//
// The figures are those of Cisco Meraki's "High Density Wi-Fi Deployments": a link
// carries half its bit rate, and a design counts on 70% of that.
package airtime

import (
	"math"
	"math/bits"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// Airtime is counted in nanoseconds a second, so that it is kbit/s times a cost in picoseconds a bit.
const (
	Whole = 1_000_000_000
	// Usable is what a plan fills. The rest is for bursts, retries and other people's networks.
	Usable = Whole / 100 * 70
	// Efficiency is the share of a bit rate that is left for traffic.
	Efficiency = 0.5
)

// A Level is a signal in half dB above -120 dBm. 0 is silence.
type Level uint8

const silenceDBm = -120

// LevelOf rounds a signal down.
func LevelOf(dBm float64) Level { return Level(max(1, min(math.MaxUint8, 2*(dBm-silenceDBm)))) }

// DBm converts back.
func (l Level) DBm() float64 { return silenceDBm + float64(l)/2 }

// ByWidth has a value for each of [spectrum.WidthsMHz].
type ByWidth [len(spectrum.WidthsMHz)]int64

// Add adds a multiple of other values.
func (v *ByWidth) Add(other *ByWidth, times int64) {
	for w := range v {
		v[w] += other[w] * times
	}
}

// Over divides each value, and rounds up.
func (v ByWidth) Over(divisor int64) ByWidth {
	for w := range v {
		v[w] = (v[w] + divisor - 1) / max(1, divisor)
	}
	return v
}

// At gives the value for a width.
func (v *ByWidth) At(widthMHz int) int64 { return v[bits.Len(uint(widthMHz/40))] }

// CostOf is the picoseconds that one bit of traffic takes on a link of some bit rate.
func CostOf(rateMbps float64) int64 { return int64(math.Ceil(1e6 / (rateMbps * Efficiency))) }

// Costs give the cost of a client's traffic by its level.
type Costs [math.MaxUint8 + 1]ByWidth

// NewCosts tabulates one generation of WiFi. A wide channel falls back to a narrower
// one where that is faster, and a client too weak for any rate gets the lowest.
func NewCosts(generation, streams int, noiseDBm float64) *Costs {
	var costs Costs
	for w, widthMHz := range spectrum.WidthsMHz {
		rates := model.Hardware{Generation: generation, WidthMHz: widthMHz}.Rates(model.Client{Streams: streams})
		for level := range costs {
			switch mbps := rates.Mbps(Level(level).DBm() - noiseDBm); {
			case w == 0:
				costs[level][w] = CostOf(max(mbps, rates[0].Mbps))
			case mbps == 0:
				costs[level][w] = costs[level][w-1]
			default:
				costs[level][w] = min(costs[level][w-1], CostOf(mbps))
			}
		}
	}
	return &costs
}

// MostKbps is what a radio carries with a channel to itself, and every client at the top rate.
func (c *Costs) MostKbps(band model.Band, widthMHz int) int64 {
	return (Usable - IdleIn(band)) / c[math.MaxUint8].At(widthMHz)
}

// IdleIn is the airtime that a radio with no traffic takes. Ten beacons a second of
// 300 bytes fill 2.4% at 2.4 GHz's 1 Mbit/s, and 0.4% at the other bands' 6; the
// rest is for answers to probes.
func IdleIn(band model.Band) int64 {
	if band == model.Band2GHz {
		return Whole / 100 * 3
	}
	return Whole / 100
}
