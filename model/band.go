package model

import (
	"fmt"
	"strconv"
	"strings"
)

// A Band is a WiFi band, named by its frequency in GHz.
type Band float64

// The WiFi bands.
const (
	Band2GHz Band = 2.4
	Band5GHz Band = 5
	Band6GHz Band = 6
)

// Bands lists every band, lowest first.
func Bands() []Band { return []Band{Band2GHz, Band5GHz, Band6GHz} }

// ParseBand reads a band as people write it: "2.4", "2,4", "5 GHz", "2g".
func ParseBand(text string) (Band, error) {
	number := strings.TrimRight(strings.ToLower(strings.TrimSpace(text)), "ghz ")
	value, _ := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	switch value {
	case 2, 2.4:
		return Band2GHz, nil
	case 5, 6:
		return Band(value), nil
	}
	return 0, fmt.Errorf("%q is not a band: use 2.4, 5 or 6", text)
}

// BandOf returns the band that holds a frequency, if one does.
func BandOf(frequencyMHz float64) (Band, bool) {
	switch {
	case frequencyMHz >= 2400 && frequencyMHz <= 2500:
		return Band2GHz, true
	case frequencyMHz >= 4900 && frequencyMHz < 5925:
		return Band5GHz, true
	case frequencyMHz >= 5925 && frequencyMHz <= 7125:
		return Band6GHz, true
	}
	return 0, false
}

// MHz is the frequency that stands for the band where no channel is known.
func (b Band) MHz() float64 {
	switch b {
	case Band2GHz:
		return 2440
	case Band6GHz:
		return 6500
	}
	return 5500
}

// String gives "2.4", "5" or "6".
func (b Band) String() string { return strconv.FormatFloat(float64(b), 'g', -1, 64) }

// PerBand holds one value for each band, in the order of [Bands].
type PerBand [3]float64

// In returns the value for a band.
func (p PerBand) In(b Band) float64 { return p[b.index()] }

func (b Band) index() int {
	switch b {
	case Band2GHz:
		return 0
	case Band6GHz:
		return 2
	}
	return 1
}
