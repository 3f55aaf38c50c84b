package model

import "math"

// ChannelMHz is the centre frequency of a 20 MHz channel, if the band has one of that number.
func (b Band) ChannelMHz(channel int) (float64, bool) {
	switch {
	case b == Band2GHz && channel == 14:
		return 2484, true
	case b == Band2GHz:
		return float64(2407 + 5*channel), channel >= 1 && channel <= 13
	case b == Band5GHz:
		return float64(5000 + 5*channel),
			channel%4 == 0 && (channel >= 32 && channel <= 68 || channel >= 96 && channel <= 144) ||
				channel%4 == 1 && channel >= 149 && channel <= 177
	case channel == 2:
		return 5935, true
	}
	return float64(5950 + 5*channel), channel%4 == 1 && channel <= 233
}

// ChannelOf is the channel number of a frequency in any band, or 0 outside them.
func ChannelOf(frequencyMHz float64) int {
	band, ok := BandOf(frequencyMHz)
	baseMHz := map[Band]float64{Band2GHz: 2407, Band5GHz: 5000, Band6GHz: 5950}[band]
	switch {
	case !ok:
		return 0
	case frequencyMHz == 2484:
		return 14
	case frequencyMHz == 5935:
		return 2
	case band == Band5GHz && frequencyMHz < 5000:
		baseMHz = 4000
	}
	return int(math.Round((frequencyMHz - baseMHz) / 5))
}
