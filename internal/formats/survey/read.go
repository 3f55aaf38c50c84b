package survey

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// A table is a survey CSV that is being read into a draft.
type table struct {
	*csvtable.Table
	d                        *draft
	xUnit, yUnit, heightUnit unit
	// levelColumns are those that may hold the level, until a row has decided among them.
	levelColumns []int
	// apColumns is set where each AP has a column of levels to itself.
	apColumns []apColumn
	// unreadable counts the rows whose band, frequency or channel is under another's heading and makes no sense.
	unreadable int
}

type apColumn struct {
	index int
	ap    string
}

// openTable finds the header, and what each of its columns holds.
func (d *draft) openTable(text []byte) (*table, error) {
	found, err := csvtable.Open(d.name, text, layout(colAP))
	if err != nil {
		if found, _ = csvtable.Open(d.name, text, layout(colX, colY)); found == nil {
			return nil, cmp.Or(d.refuseForeign(text), err)
		}
	}
	t := &table{Table: found, d: d}
	if located := t.Has(colX) && t.Has(colY); !located && !t.Has(colHeardBy) {
		return nil, cmp.Or(d.refuseForeign(text), t.Fault(t.HeaderLine, "there must be x_m and y_m columns, or a heard_by column"))
	}
	t.xUnit, t.yUnit, t.heightUnit = unitOf(t.heading(colX)), unitOf(t.heading(colY)), unitOf(t.heading(colHeight))
	t.xUnit, t.yUnit = cmp.Or(t.xUnit, t.yUnit), cmp.Or(t.yUnit, t.xUnit)
	if (t.xUnit == pixels) != (t.yUnit == pixels) {
		return nil, t.Fault(t.HeaderLine, "only one of x and y is in pixels: give both in the same unit")
	}
	d.unit, d.bareHeights = t.xUnit, t.Has(colHeight) && t.heightUnit <= unstated

	names := make([]string, len(t.Header))
	for i, heading := range t.Header {
		names[i] = squeezed(heading)
	}
	for _, name := range levelHeadings {
		for i := range names {
			if names[i] == name {
				t.levelColumns = append(t.levelColumns, i)
			}
		}
	}
	if !t.Has(colAP) {
		t.findAPColumns()
	}
	if level := slices.Index(names, "level"); level >= 0 && len(t.levelColumns)+len(t.apColumns) > 1 && !t.Has(colFloor) && len(d.site.Floors) > 1 {
		t.Use(colFloor, level)
		t.levelColumns = slices.DeleteFunc(t.levelColumns, func(i int) bool { return i == level })
	}
	if len(t.levelColumns) > 0 && t.apColumns == nil {
		t.Use(colRSSI, t.levelColumns[0])
	}
	return t, nil
}

// heading is a column's heading as the file spells it, or empty.
func (t *table) heading(column string) string {
	if i, ok := t.Column(column); ok {
		return t.Header[i]
	}
	return ""
}

// levelWords surround an AP's name in a heading such as "RSSI hall (dBm)".
var levelWords = regexp.MustCompile(`(?i)^(rssi|rss|signal)[\s_:-]*|[\s_:-]*(rssi|rss|signal)?[\s_]*([(\[]?dbm[)\]]?)?$`)

func (t *table) findAPColumns() {
	for i, heading := range t.Header {
		for _, name := range []string{heading, levelWords.ReplaceAllString(heading, "")} {
			if t.d.senders.find(name) != nil && !t.uses(i) {
				t.apColumns = append(t.apColumns, apColumn{i, name})
				break
			}
		}
	}
}

func (t *table) uses(index int) bool {
	return slices.ContainsFunc(t.apColumns, func(c apColumn) bool { return c.index == index }) ||
		slices.ContainsFunc(slices.Concat([]string{colAP}, textColumns, numberColumns), func(column string) bool {
			i, ok := t.Column(column)
			return ok && i == index
		})
}

func (d *draft) readTable(text []byte) error {
	t, err := d.openTable(text)
	switch {
	case err != nil:
		return err
	case t.Has(colRSSI) || t.apColumns != nil:
	case t.Has(colAP):
		return t.Fault(t.HeaderLine, "there is no rssi_dbm column")
	default:
		return t.Fault(t.HeaderLine, "there must be ap and rssi_dbm columns, or a column of levels under the name or BSSID of each of the site's APs")
	}
	err = t.Each(func(r *csvtable.Row) {
		if t.apColumns != nil {
			t.readAPColumns(r)
			return
		}
		t.chooseLevels(r)
		m := t.readLink(r, t.readSender(r))
		t.readLevel(r, &m)
		d.Measurements = append(d.Measurements, m)
	})
	if err == nil {
		t.finish()
	}
	return err
}

// chooseLevels settles, at the first row, which of several columns is in dBm:
// "Signal" may be a percentage beside "Level", or "Level" a floor beside "Signal".
func (t *table) chooseLevels(r *csvtable.Row) {
	if len(t.levelColumns) < 2 || strings.HasSuffix(squeezed(t.Header[t.levelColumns[0]]), "dbm") {
		return
	}
	for _, i := range t.levelColumns {
		if i >= len(r.Cells) {
			continue
		}
		if level, ok := csvtable.ParseNumber(r.Cells[i]); ok && level < -10 {
			t.Use(colRSSI, i)
			break
		}
	}
	t.levelColumns = nil
}

func (t *table) readAPColumns(r *csvtable.Row) {
	for _, column := range t.apColumns {
		if t.Use(colRSSI, column.index); r.Blank(colRSSI) {
			continue
		}
		if len(t.d.Measurements) == maxRows {
			r.Fail("the file is over the limit of %d levels", maxRows)
			return
		}
		m := t.readLink(r, column.ap)
		t.readLevel(r, &m)
		t.d.Measurements = append(t.d.Measurements, m)
	}
}

// finish draws what follows from the headings, and says what was passed over.
func (t *table) finish() {
	d, name := t.d, squeezed(t.heading(colRSSI))
	d.percent = d.percent || strings.Contains(t.heading(colRSSI), "%") || strings.HasSuffix(name, "percent") || strings.HasSuffix(name, "pct")
	if slices.Contains(networkHeadings, squeezed(t.heading(colAP))) {
		d.forgetNetworkName()
	}
	var ignored []string
	for i, heading := range t.Header {
		if heading != "" && !t.uses(i) && len(ignored) < 1000 {
			ignored = append(ignored, fmt.Sprintf("%.30q", heading))
		}
	}
	if len(ignored) > 0 {
		d.note("these columns were ignored: %s", words.List(ignored, maxNamed))
	}
	if t.unreadable > 0 {
		d.check(`the band, frequency or channel of %s could not be read: write it as "2.4", "5180" or "36"`, words.Count(t.unreadable, "row"))
	}
}

// readSender is empty where the file has no column for it. A BSSID beside a name is preferred, since it tells the band.
func (t *table) readSender(r *csvtable.Row) string {
	name := r.Text(colAP)
	if address := r.Text(colBSSID); address != name {
		named, owner := t.d.senders.find(name), t.d.senders.find(address)
		if owner != nil && (named == nil || named.ap == owner.ap) {
			return address
		}
		name = cmp.Or(name, address)
	}
	if name == "" && squeezed(t.heading(colAP)) == colAP {
		r.Fail("ap is empty: give the name or BSSID of the AP that was heard")
	}
	return name
}

// readLink reads who or what received, and on which frequency.
func (t *table) readLink(r *csvtable.Row, sender string) calibrate.Measurement {
	m := calibrate.Measurement{
		AP: sender, HeardBy: r.Text(colHeardBy), Device: r.Text(colDevice), TxPowerDBm: r.Number(colTxPower),
		Source: t.Name, Line: r.Line,
	}
	if m.HeardBy == "" {
		m.At = t.readPosition(r)
	}
	t.readRadio(r, &m)
	return m
}

// readRadio reads the band, the frequency and the channel. Only under our own headings must they be right.
func (t *table) readRadio(r *csvtable.Row, m *calibrate.Measurement) {
	understood := true
	if !r.Blank(colBand) {
		if band, ok := parseBand(r.Text(colBand)); ok {
			m.Band = &band
		} else if understood = false; squeezed(t.heading(colBand)) == colBand {
			r.Fail("%.40q is not a band: use 2.4, 5 or 6", r.Text(colBand))
		}
	}
	if !r.Blank(colFrequency) && !t.d.tune(m, r.Text(colFrequency), false) {
		if understood = false; squeezed(t.heading(colFrequency)) == squeezed(colFrequency) {
			r.Fail("%s is %.40q, which is not a number", colFrequency, r.Text(colFrequency))
		}
	}
	if m.FrequencyMHz == nil && !r.Blank(colChannel) && !t.d.tune(m, r.Text(colChannel), true) {
		understood = false
	}
	if !understood && m.Band == nil && m.FrequencyMHz == nil && t.d.senders.find(m.AP).hasSeveralBands() {
		t.unreadable++
	}
}

func (t *table) readPosition(r *csvtable.Row) *model.Position {
	if r.Blank(colX) || r.Blank(colY) {
		r.Fail("no receiver: give both x_m and y_m, or heard_by")
		return nil
	}
	x, xUnit := readLength(r, colX, t.xUnit)
	y, _ := readLength(r, colY, cmp.Or(t.yUnit, xUnit))
	if t.xUnit == unstated && xUnit != unstated { // The first cell with a unit speaks for its column.
		t.xUnit, t.yUnit, t.d.unit = xUnit, xUnit, xUnit
	}
	at := t.d.site.ClientAt(readFloor(r, t.d.site), model.Point{X: x, Y: y})
	if !r.Blank(colHeight) {
		var heightUnit unit
		// A bare height is in the unit of x and y.
		if at.HeightM, heightUnit = readLength(r, colHeight, t.heightUnit); heightUnit == unstated && t.xUnit > unstated {
			at.HeightM *= float64(t.xUnit)
		}
	} else if t.d.bareHeights {
		at.HeightM = math.NaN()
	}
	return &at
}

var groupedThousands = regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})+$`)

// readLength gives metres, if the cell or its heading has a unit that can be made so. It also returns that unit.
func readLength(r *csvtable.Row, column string, headed unit) (float64, unit) {
	cell, u := cutUnit(r.Text(column))
	if u = cmp.Or(u, headed); u != unstated && u <= centimetres && groupedThousands.MatchString(cell) {
		cell = strings.ReplaceAll(cell, ",", "")
	}
	length, ok := csvtable.ParseNumber(cell)
	if !ok {
		r.Fail("%s is %.40q, which is not a number", column, r.Text(column))
	}
	if u > unstated && u != metres {
		length = toMillimetre(length * float64(u))
	}
	return length, u
}

func toMillimetre(lengthM float64) float64 { return math.Round(lengthM*1000) / 1000 }

func readFloor(r *csvtable.Row, site *model.Site) int {
	name := r.Text(colFloor)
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
		r.Fail("no floor is given: the site has %s", strings.Join(names, ", "))
	}
	r.Fail("the site has no floor %.40q: it has %s", name, strings.Join(names, ", "))
	return 0
}

// notHeard is how a file says that a radio was listened for and not heard.
const notHeard = "none"

var notHeardWords = []string{notHeard, "not_heard", "unheard", "no_signal"}

// readLevel reads what was measured into m.
func (t *table) readLevel(r *csvtable.Row, m *calibrate.Measurement) {
	cell := r.Text(colRSSI)
	switch number, isPercent := strings.CutSuffix(cell, "%"); {
	case r.Blank(colRSSI):
		m.Fault = `rssi_dbm is empty: write "` + notHeard + `" where nothing was heard`
	case cell[0] == '-' || !slices.Contains(notHeardWords, csvtable.Name(cell)):
		level, ok := csvtable.ParseNumber(number)
		if !ok {
			r.Fail("%s is %.40q, which is not a number", colRSSI, cell)
		}
		m.RSSIdBm, t.d.percent = &level, t.d.percent || isPercent
	}
	m.SpreadDB, m.EarlierDBm = r.Number(colSpread), r.Number(colEarlier)
	if count := r.Number(colCount); count != nil {
		m.Count = int(min(max(*count, 0), math.MaxInt32))
	}
}
