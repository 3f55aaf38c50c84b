package survey

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// notHeard is how a file says that a radio was listened for and not heard.
const notHeard = "none"

var (
	notHeardWords = []string{notHeard, "not_heard", "unheard", "no_signal"}
	// blankWords are what spreadsheets and data tools write for a missing value.
	blankWords = []string{"", "-", "na", "n/a", "#n/a", "nan", "null"}
	minusSigns = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", "", "\u202f", "", " ", "")
	units      = []string{"dbm", "db", "mhz", "ghz", "m"}
)

// A row is one line of a table. It keeps the first fault that is found in it.
type row struct {
	table *table
	cells []string
	line  int
	err   error
}

func (r *row) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.table.fault(r.line, format, args...)
	}
}

// repeatsHeader is true where files were joined end to end.
func (r *row) repeatsHeader() bool {
	return slices.EqualFunc(r.cells, r.table.header, func(a, b string) bool { return strings.EqualFold(a, trim(b)) })
}

func (r *row) text(column string) string {
	if i, ok := r.table.columns[column]; ok && i < len(r.cells) {
		return unescape(r.cells[i])
	}
	return ""
}

func isBlank(cell string) bool { return slices.Contains(blankWords, strings.ToLower(cell)) }

// number is nil where the cell is blank.
func (r *row) number(column string) *float64 {
	cell := r.text(column)
	if isBlank(cell) {
		return nil
	}
	value, ok := parseNumber(cell)
	if !ok {
		r.fail("%s is %.40q, which is not a number", column, cell)
	}
	return &value
}

// parseNumber reads a decimal point or a decimal comma, and allows a unit.
func parseNumber(cell string) (float64, bool) {
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		cell = strings.TrimPrefix(minusSigns.Replace(strings.ToLower(cell)), "'")
		if i := slices.IndexFunc(units, func(unit string) bool { return strings.HasSuffix(cell, unit) }); i >= 0 {
			cell = strings.TrimSuffix(cell, units[i])
		}
		// With both marks, the first one groups thousands.
		if first := strings.IndexAny(cell, ".,"); strings.Contains(cell, ".") && strings.Contains(cell, ",") {
			cell = strings.ReplaceAll(cell, cell[first:first+1], "")
		}
		value, err = strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	}
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// link reads who sent, who or what received, and on which frequency.
func (r *row) link(site *model.Site) calibrate.Measurement {
	m := calibrate.Measurement{
		AP: r.text(colAP), HeardBy: r.text(colHeardBy), Device: r.text(colDevice),
		FrequencyMHz: r.number(colFrequency), TxPowerDBm: r.number(colTxPower),
		Source: r.table.name, Line: r.line,
	}
	if m.AP == "" {
		r.fail("ap is empty: give the name or BSSID of the AP that was heard")
	}
	if m.HeardBy == "" {
		m.At = r.position(site)
	}
	if cell := r.text(colBand); !isBlank(cell) {
		band, err := model.ParseBand(cell)
		if err != nil {
			r.fail("%v", err)
		}
		m.Band = &band
	}
	// Both "5.18" in GHz and "5,180" with its thousands grouped mean 5180.
	if f := m.FrequencyMHz; f != nil && *f < 10 && *f != math.Trunc(*f) {
		*f = math.Round(*f * 1000)
	}
	return m
}

func (r *row) position(site *model.Site) *model.Position {
	x, y := r.number(colX), r.number(colY)
	if x == nil || y == nil {
		r.fail("no receiver: give both x_m and y_m, or heard_by")
		return nil
	}
	at := site.ClientAt(r.floor(site), model.Point{X: *x, Y: *y})
	if heightM := r.number(colHeight); heightM != nil {
		at.HeightM = *heightM
	}
	return &at
}

func (r *row) floor(site *model.Site) int {
	name := r.text(colFloor)
	floor, known := site.FloorIndex(name)
	if known {
		return floor
	}
	if name == "" && len(site.Floors) == 1 {
		return 0
	}
	names := make([]string, len(site.Floors))
	for i, f := range site.Floors {
		names[i] = strconv.Quote(f.Name)
	}
	if name == "" {
		r.fail("no floor is given: the site has %s", strings.Join(names, ", "))
	}
	r.fail("the site has no floor %.40q: it has %s", name, strings.Join(names, ", "))
	return 0
}

// level reads what was measured into m.
func (r *row) level(m *calibrate.Measurement) {
	cell := r.text(colRSSI)
	switch {
	case isBlank(cell):
		m.Fault = `rssi_dbm is empty: write "` + notHeard + `" where nothing was heard`
	case cell[0] == '-' || !slices.Contains(notHeardWords, columnName(cell)):
		m.RSSIdBm = r.number(colRSSI)
	}
	m.SpreadDB, m.EarlierDBm = r.number(colSpread), r.number(colEarlier)
	if count := r.number(colCount); count != nil {
		m.Count = int(min(max(*count, 0), math.MaxInt32))
	}
}
