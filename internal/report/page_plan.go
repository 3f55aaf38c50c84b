package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// The most rows of a table. A plan that is not the answer lists only its worst zones and loads.
const (
	maxRows      = 200
	maxOtherRows = 12
)

// A planSection shows one plan in full.
type planSection struct {
	Report   *Report
	Plan     *solver.Plan
	Maps     planMaps
	Zones    []zoneRow
	Channels []channelRow
	Loads    []loadRow
	Relays   bool // some AP has no cable
	Bill     billTable
}

func (b *pageBuilder) planSection(plan *solver.Plan, maps planMaps, rows int) planSection {
	return planSection{
		Report: b.Report, Plan: plan, Maps: maps,
		Zones:    b.zoneRows(plan, rows),
		Channels: b.channelRows(plan),
		Loads:    first(loadRows(plan), rows),
		Relays:   slices.ContainsFunc(plan.APs, func(ap solver.NewAP) bool { return ap.Backhaul != nil }),
		Bill:     b.billTable(plan),
	}
}

// An otherPlan is one of the front that is not the answer.
type otherPlan struct {
	planSection
	Row        frontRow
	Placements []placement
}

func (b *pageBuilder) otherPlan(index int) otherPlan {
	plan := &b.Front[index]
	return otherPlan{b.planSection(plan, b.otherMaps(index), maxOtherRows), b.frontRow(index), b.placements(b.locator, plan, plan.APs)}
}

type zoneRow struct {
	solver.ZoneResult
	Requirement string
	Today       *float64
}

func (b *pageBuilder) zoneRows(plan *solver.Plan, limit int) []zoneRow {
	today := b.today()
	var rows []zoneRow
	// A plan's zones are the site's, in its order.
	for i, zone := range first(plan.Zones, len(b.Site.Zones)) {
		row := zoneRow{ZoneResult: zone, Requirement: requirement(&b.Site.Zones[i])}
		if today != nil && today != plan && len(today.Zones) == len(plan.Zones) {
			row.Today = &today.Zones[i].Coverage
		}
		rows = append(rows, row)
	}
	if plan == b.Answer() {
		for _, explained := range first(shortZones(plan), answerZones) { // on the first screen
			if i := slices.IndexFunc(rows, func(row zoneRow) bool { return row.Name == explained.Name }); i >= 0 {
				rows[i].Why = ""
			}
		}
	}
	if len(rows) > limit {
		slices.SortStableFunc(rows, func(a, b zoneRow) int { return worstZoneFirst(a.ZoneResult, b.ZoneResult) })
	}
	return first(rows, limit)
}

// requirement puts what a zone asks for into words.
func requirement(zone *model.Zone) string {
	var asks []string
	if zone.MinSignalDBm != nil {
		asks = append(asks, words.DBm(*zone.MinSignalDBm))
	}
	if zone.MinRateMbps != nil {
		asks = append(asks, words.Number(*zone.MinRateMbps, 1)+" Mbit/s")
	}
	if zone.SecondSignalDBm != nil {
		asks = append(asks, "a second AP at "+words.DBm(*zone.SecondSignalDBm))
	}
	extent := " over " + words.Percent(zone.Coverage) + " of its area"
	switch points := len(zone.Points); {
	case points == 1:
		extent = " at one point"
	case points > 1:
		extent = fmt.Sprintf(" at %.0f of its %s", math.Ceil(zone.Coverage*float64(points)-1e-9), words.Count(points, "point"))
	}
	if zone.DemandMbps > 0 {
		extent += "; " + words.Number(zone.DemandMbps, 0) + " Mbit/s of traffic in all"
	}
	return words.List(asks, len(asks)) + extent
}

type channelRow struct {
	solver.Channel
	Number int // on the map; 0 for an installed AP
}

// channelRows lists new radios, then those to be changed. Those that need no
// setting come last, so that a long list is cut there.
func (b *pageBuilder) channelRows(plan *solver.Plan) []channelRow {
	var added, changed, kept []channelRow
	for _, c := range inMapOrder(plan) {
		switch row := (channelRow{c, mapNumber(plan, c.AP, c.New)}); {
		case c.New:
			added = append(added, row)
		case retuned(c):
			changed = append(changed, row)
		case plan == b.Answer():
			kept = append(kept, row)
		}
	}
	return first(slices.Concat(added, changed, kept), maxRows)
}

type loadRow struct {
	solver.Load
	Number     int  // on the map; 0 for an installed AP
	AtCapacity bool // it carries all that its hardware can
}

// loadRows lists the busiest APs first.
func loadRows(plan *solver.Plan) []loadRow {
	var rows []loadRow
	for _, load := range plan.Loads {
		atCapacity := load.CapacityMbps != nil && load.Mbps >= *load.CapacityMbps
		rows = append(rows, loadRow{Load: load, Number: mapNumber(plan, load.AP, load.New), AtCapacity: atCapacity})
	}
	slices.SortStableFunc(rows, func(a, b loadRow) int {
		return cmp.Or(cmp.Compare(b.Airtime, a.Airtime), cmp.Compare(b.Mbps, a.Mbps))
	})
	return rows
}
