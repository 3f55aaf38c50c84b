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
func Write(w io.Writer, site *model.Site, measurements []calibrate.Measurement) error {
	header := []string{
		colAP, colHeardBy, colFloor, colX, colY, colHeight, colDevice, colBand, colFrequency,
		colRSSI, colTxPower, colSpread, colCount, colEarlier,
	}
	used := map[string]bool{colAP: true, colRSSI: true, colHeardBy: len(measurements) == 0}
	for _, m := range measurements {
		if m.At != nil && (site == nil || m.At.Floor < 0 || m.At.Floor >= len(site.Floors)) {
			return fmt.Errorf("write the survey: a reading of %q is on no floor of the site", m.AP)
		}
		for column, cell := range cellsOf(site, &m) {
			used[column] = used[column] || cell != ""
		}
	}
	header = slices.DeleteFunc(header, func(column string) bool { return !used[column] })

	// The cells are made twice, since keeping them would take a kilobyte for each row.
	out, record := csv.NewWriter(w), make([]string, len(header))
	_ = out.Write(header) // An error sticks.
	for _, m := range measurements {
		cells := cellsOf(site, &m)
		for i, column := range header {
			record[i] = cells[column]
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

func cellsOf(site *model.Site, m *calibrate.Measurement) map[string]string {
	cells := map[string]string{
		colAP: csvtable.Escape(m.AP), colHeardBy: csvtable.Escape(m.HeardBy), colDevice: csvtable.Escape(m.Device),
		colFrequency: formatNumber(m.FrequencyMHz), colRSSI: formatNumber(m.RSSIdBm),
		colTxPower: formatNumber(m.TxPowerDBm), colSpread: formatNumber(m.SpreadDB), colEarlier: formatNumber(m.EarlierDBm),
	}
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
	return cells
}

func formatNumber(value *float64) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(*value, 'f', -1, 64)
}
