// Package spectrum knows WiFi's channels: the spectrum that each fills, which of
// them a radio may use, and what a radio has heard on them.
package spectrum

import "math"

// NarrowestMHz is the width of one channel. Wider ones are bonded from several.
const NarrowestMHz = 20

// DeferDBm is the level at which 802.11 radios wait for each other, and the least that they must be able to use.
const DeferDBm = -82

// WidthsMHz lists every width, narrowest first.
var WidthsMHz = [...]int{20, 40, 80, 160, 320}

// WidthWithin is the widest of those that is no more than some number, or else the narrowest.
func WidthWithin(mhz int) int {
	widthMHz := NarrowestMHz
	for widthMHz < WidthsMHz[len(WidthsMHz)-1] && 2*widthMHz <= mhz {
		widthMHz *= 2
	}
	return widthMHz
}

// A Block is the spectrum that a radio fills: its primary channel, and any that are bonded to it.
type Block struct{ PrimaryMHz, LowMHz, WidthMHz int }

// BlockOf widens a primary channel to the block that holds it.
func BlockOf(primaryMHz, widthMHz int) Block {
	var firstMHz int
	switch {
	case widthMHz <= NarrowestMHz || primaryMHz > 2500 && primaryMHz < 5170:
		return Block{primaryMHz, primaryMHz - 10, NarrowestMHz}
	case primaryMHz <= 2437:
		return Block{primaryMHz, primaryMHz - 10, 40}
	case primaryMHz <= 2500:
		return Block{primaryMHz, primaryMHz - 30, 40}
	case primaryMHz < 5490:
		firstMHz = 5170
	case primaryMHz < 5735:
		firstMHz = 5490
	case primaryMHz < 5945:
		firstMHz = 5735
	default:
		firstMHz = 5945
	}
	return Block{primaryMHz, primaryMHz - (primaryMHz-firstMHz)%widthMHz, widthMHz}
}

// HighMHz is the block's upper edge.
func (b Block) HighMHz() int { return b.LowMHz + b.WidthMHz }

// ChannelsMHz lists the centres of the block's 20 MHz channels.
func (b Block) ChannelsMHz() (centres []int) {
	for mhz := b.LowMHz + NarrowestMHz/2; mhz < b.HighMHz(); mhz += NarrowestMHz {
		centres = append(centres, mhz)
	}
	return centres
}

// Fills reports whether two blocks are the same spectrum, whatever their primary channels.
func (b Block) Fills(other Block) bool {
	return b.LowMHz == other.LowMHz && b.WidthMHz == other.WidthMHz
}

// Overlaps reports whether two blocks share any spectrum.
func (b Block) Overlaps(other Block) bool {
	return b.LowMHz < other.HighMHz() && other.LowMHz < b.HighMHz()
}

// Slots is the number of steps that any band is cut into.
const Slots = 128

// Slots gives the steps that a block fills: of 5 MHz at 2.4 GHz, where channels overlap in part, and else of 20.
func (b Block) Slots() (first, end int) {
	if b.LowMHz < 2500 {
		first = max(0, b.LowMHz-2400) / 5
		return first, first + b.WidthMHz/5
	}
	first = min(max(0, b.LowMHz-4900)/20, Slots-16)
	return first, first + b.WidthMHz/20
}

// Clash is 1 for blocks that share a whole 20 MHz channel or more, and 0 for
// those apart. The 2.4 GHz channels overlap in part, and a part does most of the harm.
func (b Block) Clash(other Block) float64 {
	switch sharedMHz := min(b.HighMHz(), other.HighMHz()) - max(b.LowMHz, other.LowMHz); {
	case sharedMHz <= 0:
		return 0
	case sharedMHz < NarrowestMHz:
		return math.Sqrt(float64(sharedMHz) / NarrowestMHz)
	}
	return 1
}

// WeatherRadar reports whether a block reaches into channels 120 to 128, where
// Europe asks a radio to listen for ten minutes instead of one.
func (b Block) WeatherRadar() bool { return b.Overlaps(Block{LowMHz: 5600, WidthMHz: 50}) }

// isRadar reports whether a block is shared with radar in most countries.
func (b Block) isRadar() bool { return b.Overlaps(Block{LowMHz: 5250, WidthMHz: 480}) }
