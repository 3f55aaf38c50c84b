package survey

import (
	"regexp"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/csvtable"
)

// The columns that a survey may have.
const (
	colAP        = "ap"
	colBSSID     = "bssid"
	colRSSI      = "rssi_dbm"
	colX         = "x_m"
	colY         = "y_m"
	colHeardBy   = "heard_by"
	colFloor     = "floor"
	colHeight    = "height_m"
	colBand      = "band"
	colFrequency = "frequency_mhz"
	colChannel   = "channel"
	colDevice    = "device"
	colTxPower   = "tx_power_dbm"
	colSpread    = "spread_db"
	colCount     = "samples"
	colEarlier   = "earlier_dbm"
)

var (
	textColumns   = []string{colBSSID, colHeardBy, colFloor, colDevice, colChannel}
	numberColumns = []string{colX, colY, colHeight, colBand, colFrequency, colRSSI, colTxPower, colSpread, colCount, colEarlier}

	addressHeadings = []string{colBSSID, "bsid", "ap_bssid", "ap_mac", "mac", "mac_address", "mac_addr"}
	networkHeadings = []string{"ssid", "essid"}
	// "power" is airodump's word, and "level" Android's, though that may also be a floor.
	levelStems = []string{"rssi", "rss", "signal", "signal_level", "signal_strength", "wifi_signal", "strength", "rx_power", "rx_level", "level", "power"}

	// standIns holds other people's headings for our columns, the surest first.
	standIns = map[string][]string{
		colAP:        slices.Concat([]string{"ap_name", "access_point", "ap_id", "transmitter"}, addressHeadings, networkHeadings),
		colBSSID:     addressHeadings,
		colX:         lengthHeadings(append(axisStems("x"), "east", "easting")),
		colY:         lengthHeadings(append(axisStems("y"), "north", "northing")),
		colHeight:    lengthHeadings(append([]string{"height"}, axisStems("z")...)),
		colFloor:     {"floor_name", "floor_id", "floor_number", "storey", "story"},
		colBand:      {"band_ghz", "wifi_band", "radio_band", "frequency_band", "freq_band"},
		colFrequency: joined([]string{"frequency", "freq", "primary_frequency", "channel_frequency", "center_frequency", "centre_frequency"}, "mhz", "", "ghz", "khz", "hz"),
		colChannel:   {"primary_channel", "channel_number", "wifi_channel", "chan", "ch"},
		colDevice:    {"device_id", "device_name", "phone", "phone_id"},
	}

	// levelHeadings are chosen among by their cells: see [table.chooseLevels].
	levelHeadings = func() []string {
		stems := slices.Clone(levelStems)
		for _, average := range []string{"median", "mean", "avg", "average"} {
			stems = slices.Concat(stems, joined(levelStems, average), joined([]string{average}, levelStems...))
		}
		return slices.Concat(joined(stems, "dbm"), joined(stems, "", "db", "mbm"), []string{"dbm"},
			joined(stems, "percent", "pct"), joined([]string{"quality", "signal_quality"}, "", "percent"))
	}()
)

// A likeness finds a column that is under none of the usual headings, such as "wlan_radio.channel".
type likeness struct {
	column string
	// unless lists the columns that make a guess needless.
	unless     []string
	has, lacks *regexp.Regexp
}

var likenesses = []likeness{
	{colAP, []string{colAP}, regexp.MustCompile(`bssid`), regexp.MustCompile(`count|num`)},
	{colRSSI, []string{colRSSI}, regexp.MustCompile(`rssi|dbm`), regexp.MustCompile(`noise|tx|min|max|std|dev|var|predict|earlier`)},
	{colChannel, []string{colBand, colFrequency, colChannel}, regexp.MustCompile(`chann|freq|fréq|frecuen|band|[ck]anal|[gm]hz`),
		regexp.MustCompile(`width|breite|util|load|busy|count|sampl|scan|analy`)},
}

func layout(required ...string) csvtable.Layout {
	all := slices.Concat([]string{colAP}, textColumns, numberColumns)
	return csvtable.Layout{
		Required: required,
		Optional: slices.DeleteFunc(all, func(column string) bool { return slices.Contains(required, column) }),
		StandIns: standIns,
		Example:  `"ap,x_m,y_m,rssi_dbm" or "ap,heard_by,rssi_dbm"`,
		MaxRows:  maxRows,
	}
}

// squeezed is a heading in the form in which spellings are compared.
func squeezed(heading string) string { return strings.ReplaceAll(csvtable.Name(heading), "_", "") }

// joined puts each suffix after each stem.
func joined(stems []string, suffixes ...string) (headings []string) {
	for _, suffix := range suffixes {
		for _, stem := range stems {
			headings = append(headings, squeezed(stem+suffix))
		}
	}
	return headings
}

func axisStems(axis string) []string {
	stems := []string{axis}
	for _, word := range []string{"pos", "position", "coord", "coordinate", "loc", "location", "map", "point"} {
		stems = append(stems, word+axis, axis+word)
	}
	return stems
}

// A unit of length is its size in metres, or one of two that have none.
type unit float64

const (
	metres, feet, inches, centimetres, millimetres unit = 1, 0.3048, 0.0254, 0.01, 0.001

	unstated unit = 0
	pixels   unit = -1 // of the floor's picture, from its top left corner
)

// unitWords follow a heading or a number. A column with a real unit is preferred to one with none, and that to pixels.
var unitWords = []struct {
	unit  unit
	words []string
}{
	{metres, []string{"m", "metres", "meters", "metre", "meter"}},
	{feet, []string{"ft", "feet", "foot", "'"}},
	{centimetres, []string{"cm"}},
	{millimetres, []string{"mm"}},
	{inches, []string{"in", "inch", "inches", `"`}},
	{unstated, []string{""}},
	{pixels, []string{"px", "pixel", "pixels"}},
}

func lengthHeadings(stems []string) (headings []string) {
	for _, u := range unitWords {
		for _, word := range u.words {
			if squeezed(word) == word {
				headings = append(headings, joined(stems, word)...)
			}
		}
	}
	return append(headings, "pixel"+stems[0])
}

// unitOf finds the unit in a heading that [lengthHeadings] lists.
func unitOf(heading string) unit {
	name, found, longest := squeezed(heading), unstated, 0
	if strings.HasPrefix(name, "pixel") {
		return pixels
	}
	for _, u := range unitWords {
		for _, word := range u.words {
			if len(word) > longest && strings.HasSuffix(name, word) {
				found, longest = u.unit, len(word)
			}
		}
	}
	return found
}

// cutUnit takes the unit off the end of a length such as "12.5 ft".
func cutUnit(cell string) (number string, _ unit) {
	end := strings.LastIndexAny(cell, "0123456789") + 1
	if word := strings.ToLower(strings.Trim(cell[end:], " .\u00a0")); word != "" {
		for _, u := range unitWords {
			if slices.Contains(u.words, word) {
				return cell[:end], u.unit
			}
		}
	}
	return cell, unstated
}
