package survey

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/model"
)

// bandWords are what controllers and scanners call the bands: UniFi's "ng" and "na", for one.
var bandWords = map[string]model.Band{
	"b": model.Band2GHz, "g": model.Band2GHz, "bg": model.Band2GHz, "bgn": model.Band2GHz, "ng": model.Band2GHz, "24": model.Band2GHz, "24ghz": model.Band2GHz, "2g4": model.Band2GHz,
	"a": model.Band5GHz, "ac": model.Band5GHz, "na": model.Band5GHz, "an": model.Band5GHz, "6e": model.Band6GHz,
}

// parseBand also reads a band that is given as a frequency in it, such as 5.8 or 2437.
func parseBand(cell string) (model.Band, bool) {
	if band, err := model.ParseBand(cell); err == nil {
		return band, true
	}
	if band, ok := bandWords[strings.TrimPrefix(squeezed(cell), "80211")]; ok {
		return band, true
	}
	number, _ := leadingNumber(cell)
	return model.BandOf(inMHz(number))
}

// numberFirst matches the start of "2437 MHz", "ch 36 (80 MHz)", "149,+1" and, after a band, Apple's "5g36/80".
var numberFirst = regexp.MustCompile(`(?i)^'?(?:ch(?:annel)?\.? ?)?(?:([256])g(\d+)|(\d+(?:[.,]\d+)*(?:e\+?\d+)?))`)

// leadingNumber reads the number with which a cell starts, and the band if one comes before it.
func leadingNumber(cell string) (number float64, band string) {
	if number, ok := csvtable.ParseNumber(cell); ok {
		return number, ""
	}
	parts := numberFirst.FindStringSubmatch(cell)
	if parts == nil {
		return math.NaN(), ""
	}
	number, ok := csvtable.ParseNumber(parts[2] + parts[3])
	if !ok { // Only thousands are grouped more than once.
		number, _ = strconv.ParseFloat(strings.NewReplacer(",", "", ".", "").Replace(parts[3]), 64)
	}
	return number, parts[1]
}

// inMHz tells GHz, kHz and Hz by their size. Both "5.18" and "5,180" with its thousands grouped mean 5180.
func inMHz(frequency float64) float64 {
	switch {
	case frequency < 10:
		return math.Round(frequency * 1000)
	case frequency > 1e8:
		return frequency / 1e6
	case frequency > 1e5:
		return frequency / 1000
	}
	return frequency
}

const highestChannel = 233

// tune sets what a cell of frequency or channel says. Tools put either, or a band,
// under both headings. It reports false where the cell says nothing.
func (d *draft) tune(m *calibrate.Measurement, cell string, underChannel bool) bool {
	number, bandFirst := leadingNumber(cell)
	if bandFirst != "" && m.Band == nil {
		band, _ := model.ParseBand(bandFirst) // It is 2, 5 or 6.
		m.Band = &band
	}
	whole := number == math.Trunc(number)
	switch {
	case math.IsNaN(number):
		return false
	case number <= 0: // a driver's "unknown"
		return true
	case number == 2.4, (number == 5 || number == 6) && bandFirst == "" && (!underChannel || strings.ContainsAny(cell, "gG")):
		if m.Band == nil {
			m.Band = new(model.Band(number))
		}
		return true
	case whole && number <= highestChannel && (underChannel || d.site.Propagation.FrequencyMHz == nil):
		return d.tuneToChannel(m, int(number))
	}
	m.FrequencyMHz = new(inMHz(number))
	return true
}

// tuneToChannel finds a channel's frequency. 6 GHz uses the others' numbers again, so
// the band is the row's own, or that of a radio of the sender's, or else the lowest.
func (d *draft) tuneToChannel(m *calibrate.Measurement, channel int) bool {
	bands := model.Bands()
	if m.Band != nil {
		bands = []model.Band{*m.Band}
	}
	bands = slices.DeleteFunc(bands, func(band model.Band) bool { _, ok := channelMHz(band, channel); return !ok })
	if len(bands) == 0 {
		return false
	}
	band := bands[0]
	if len(bands) > 1 {
		band = d.senders.find(m.AP).likeliest(bands, channel)
	}
	frequencyMHz, _ := channelMHz(band, channel)
	m.FrequencyMHz = &frequencyMHz
	return true
}

// channelMHz also knows the centres of wider channels, such as 42 and 155.
func channelMHz(band model.Band, channel int) (float64, bool) {
	frequencyMHz, ok := band.ChannelMHz(channel)
	if !ok && band != model.Band2GHz && channel > 2 {
		_, below := band.ChannelMHz(channel - 2)
		_, above := band.ChannelMHz(channel + 2)
		ok = below && above
	}
	return frequencyMHz, ok
}
