package survey

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/model"
)

// Write prints measurements as a survey that [Parse] reads back the same. The
// site names the floors, and may be nil where no measurement has a position.
func Write(w io.Writer, site *model.Site, lists ...[]calibrate.Measurement) error {
	measurements := func(yield func(*calibrate.Measurement) bool) {
		for _, list := range lists {
			for i := range list {
				if !yield(&list[i]) {
					return
				}
			}
		}
	}
	header := []string{
		colAP, colHeardBy, colFloor, colX, colY, colHeight, colDevice, colBand, colFrequency,
		colRSSI, colTxPower, colSpread, colCount, colEarlier,
	}
	used := map[string]bool{colAP: true, colRSSI: true, colHeardBy: !slices.ContainsFunc(lists, func(list []calibrate.Measurement) bool { return len(list) > 0 })}
	cells := map[string]string{}
	for m := range measurements {
		if m.At != nil && (site == nil || m.At.Floor < 0 || m.At.Floor >= len(site.Floors)) {
			return fmt.Errorf("write the survey: a reading of %q is on no floor of the site", m.AP)
		}
		fillCells(cells, site, m)
		for column, cell := range cells {
			used[column] = used[column] || cell != ""
		}
	}
	header = slices.DeleteFunc(header, func(column string) bool { return !used[column] })

	// The cells are made twice, since keeping them would take a kilobyte for each row.
	out, record := csv.NewWriter(w), make([]string, len(header))
	_ = out.Write(header) // An error sticks.
	for m := range measurements {
		fillCells(cells, site, m)
		for i, column := range header {
			record[i] = cells[column]
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

// fillCells replaces what cells holds.
func fillCells(cells map[string]string, site *model.Site, m *calibrate.Measurement) {
	clear(cells)
	cells[colAP], cells[colHeardBy], cells[colDevice] = csvtable.Escape(m.AP), csvtable.Escape(m.HeardBy), csvtable.Escape(m.Device)
	cells[colFrequency], cells[colRSSI], cells[colTxPower] = formatNumber(m.FrequencyMHz), formatNumber(m.RSSIdBm), formatNumber(m.TxPowerDBm)
	cells[colSpread], cells[colEarlier] = formatNumber(m.SpreadDB), formatNumber(m.EarlierDBm)
	if m.RSSIdBm == nil && m.Fault == "" {
		cells[colRSSI] = notHeard
	}
	if m.Band != nil {
		cells[colBand] = m.Band.String()
	}
	if m.Count > 0 {
		cells[colCount] = strconv.Itoa(m.Count)
	}
	if at := m.At; at != nil {
		cells[colFloor] = csvtable.Escape(site.Floors[at.Floor].Name)
		cells[colX], cells[colY], cells[colHeight] = formatNumber(&at.Point.X), formatNumber(&at.Point.Y), formatNumber(&at.HeightM)
	}
}

func formatNumber(value *float64) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(*value, 'f', -1, 64)
}
