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

func (d *draft) readTable(text []byte) error {
	return d.checkFirst(text, func(d *draft) error { return d.readLevels(text) })
}

func (d *draft) readLevels(text []byte) error {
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
		switch {
		case t.takesUnits(r):
		case t.apColumns != nil:
			t.readAPColumns(r)
		default:
			t.chooseLevels(r)
			m := t.readLink(r, t.readSender(r))
			t.readLevel(r, &m)
			d.keep(r, m)
		}
	})
	if err == nil {
		t.finish()
	}
	return err
}

func (t *table) readAPColumns(r *csvtable.Row) {
	for _, column := range t.apColumns {
		if t.Use(colRSSI, column.index); r.Blank(colRSSI) {
			continue
		}
		m := t.readLink(r, column.ap)
		t.readLevel(r, &m)
		t.d.keep(r, m)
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
		if owner != nil && owner.radio != nil && (named == nil || named.ap == owner.ap) {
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

func toMillimetre(lengthM float64) float64 {
	if rounded := math.Round(lengthM*1000) / 1000; !math.IsInf(rounded, 0) {
		return rounded
	}
	return lengthM
}

func readFloor(r *csvtable.Row, site *model.Site) int {
	name := r.Text(colFloor)
	floor, known := site.FloorIndex(name)
	if known {
		return floor
	}
	if name == "" && len(site.Floors) == 1 {
		return 0
	}
	if floor = slices.IndexFunc(site.Floors, func(f model.Floor) bool { return folded(f.Name) == folded(name) }); floor >= 0 {
		return floor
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
