package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

const (
	// A floor with more pins than crowdedPins gets smaller ones, on a larger map.
	crowdedPins = 16
	// Maps wider than wideAspect take the whole width each.
	wideAspect = 2.1

	plannedTitle = "With this plan"
)

// maps shows each floor today and under a plan.
func (p *page) maps(index int) {
	plan := &p.Front[index]
	hasToday := len(p.Site.APs) > 0
	unchanged := p.changesNothing(plan)
	p.Put(`<div class="stack maps">`)
	for i, floor := range p.views {
		pins := p.pins(floor.floorSheet, plan)
		pair := hasToday && !unchanged && floor.Aspect() < wideAspect
		p.Put(`<div class="stack part{}">`, markup.If(pair, " whole"))
		if len(p.views) > 1 {
			if i == 0 {
				p.legend(plan)
			}
			p.Put(`<h3>{}</h3>`, p.viewName(floor))
		}
		p.Put(`<div class="floor{}{}">`, markup.If(pair, " pair"), markup.If(pair && len(pins) > crowdedPins, " uneven"))
		if hasToday {
			p.todayMap(floor, index == p.Recommended)
		}
		if !unchanged {
			p.beginMap(floor.floorSheet, plannedTitle, p.share(&plan.Coverage))
			p.Put(`<g id="plan{}-view{}"{}>`, index, floor.number, markup.If(len(pins) > crowdedPins, ` class="crowded"`))
			p.drawSignal(floor, p.raster(floor, plan), !p.Greenfield)
			floor.Lines("hop", p.hops(floor.floorSheet, plan))
			for _, pin := range pins {
				floor.Pin(pin)
				if index == p.Recommended {
					floor.KeepClear(pin.At)
				}
			}
			p.Put(`</g>`)
			p.endMap(floor.floorSheet)
		}
		p.Put(`</div>`)
		if len(p.views) == 1 {
			// Below, so that the maps are in sight while a plan is being chosen.
			p.legend(plan)
		}
		if floor.sketchM != nil && index != p.Recommended && len(plan.APs) > 0 {
			p.Put(`<small>To keep the page small, this plan's map is sampled only every {}.</small>`, words.Length(*floor.sketchM))
		}
		p.Put(`</div>`)
	}
	if index == p.Recommended {
		p.unreachable()
	}
	p.Put(`</div>`)
}

// changesNothing reports whether a plan's map would only repeat today's.
func (p *page) changesNothing(plan *solver.Plan) bool {
	return len(p.Site.APs) > 0 && len(plan.APs) == 0 && !p.Greenfield
}

// viewName tells a view from the page's others.
func (p *page) viewName(v *view) string {
	var parts []string
	if len(p.floors) > 1 {
		parts = append(parts, "Floor "+quoted(v.name))
	}
	if len(bandsOf(p.Site.Zones)) > 1 {
		parts = append(parts, v.band.String()+" GHz")
	}
	return strings.Join(parts, ", ")
}

// todayMap draws the installed APs' signal, or refers to where that was done.
func (p *page) todayMap(floor *view, first bool) {
	p.beginMap(floor.floorSheet, "Today", p.share(p.todayCoverage))
	if first {
		p.Put(`<g id="today-view{}">`, floor.number)
		p.drawSignal(floor, floor.today, true)
		p.Put(`</g>`)
	} else {
		p.Put(`<use href="#today-view{}"/>`, floor.number)
	}
	p.endMap(floor.floorSheet)
}

// share is the whole site's coverage, as the caption of a map that shows the whole site.
func (p *page) share(coverage *float64) string {
	if coverage == nil || len(p.views) > 1 {
		return ""
	}
	return words.Percent(*coverage) + " covered"
}

func (p *page) beginMap(floor *floorSheet, title, detail string) {
	p.Put(`<figure class="stack framed" style="--aspect:{}" data-floor="{}"{}><figcaption class="titled"><span><b>{}</b> <span class="soft">{}</span></span>`+
		`<span class="tools" hidden><button class="button" type="button" data-zoom aria-pressed="false">Zoom</button> `+
		`<button class="button" type="button" data-export>Save PNG</button></span></figcaption><div class="window"><div class="sheet">`,
		floor.Aspect(), floor.name, markup.If(title == plannedTitle, " data-planned"), title, detail)
	floor.Begin(title + ": map of floor " + floor.name + ". The tables that follow give its figures.")
}

func (p *page) endMap(floor *floorSheet) {
	floor.End()
	p.Put(`</div></div></figure>`)
}

func (p *page) drawSignal(floor *view, raster *coverage.Raster, installed bool) {
	verdicts := raster.Verdicts()
	floor.Signal(raster)
	floor.Picture()
	floor.Shortfall(verdicts)
	floor.Building(floor.band)
	for _, obstacle := range p.obstacles() {
		if obstacle.Floor == floor.name {
			floor.Disc("ghost", obstacle.At, obstacle.RadiusM)
		}
	}
	floor.Dots(verdicts)
	if installed {
		floor.Installed(floor.band)
	}
}

func (p *page) pins(floor *floorSheet, plan *solver.Plan) []floormap.Pin {
	var pins []floormap.Pin
	for i, ap := range plan.APs {
		if ap.Floor == floor.name {
			pins = append(pins, floormap.Pin{At: ap.At, Class: "new", Mark: strconv.Itoa(i + 1), Title: ap.Name + ": " + ap.Hardware, AzimuthDeg: ap.AzimuthDeg})
		}
	}
	if plan == p.plan() {
		for i, patch := range p.Unreachable {
			if patch.Floor == floor.name {
				pins = append(pins, floormap.Pin{At: patch.At, Class: "out-of-reach", Mark: "!" + strconv.Itoa(i+1), Title: patch.Why})
			}
		}
	}
	return pins
}

// hops joins each AP with no cable to the AP that feeds it, where both are on a floor.
func (p *page) hops(floor *floorSheet, plan *solver.Plan) [][]model.Point {
	var lines [][]model.Point
	for _, ap := range plan.APs {
		if ap.Backhaul == nil || ap.Floor != floor.name {
			continue
		}
		for _, parent := range plan.APs {
			if ap.Backhaul.ToNew && parent.Name == ap.Backhaul.To && parent.Floor == floor.name {
				lines = append(lines, []model.Point{ap.At, parent.At})
			}
		}
		for _, parent := range p.Site.APs {
			if !ap.Backhaul.ToNew && parent.Name == ap.Backhaul.To && parent.Position.Floor == floor.index {
				lines = append(lines, []model.Point{ap.At, parent.Position.Point})
			}
		}
	}
	return lines
}

func (p *page) unreachable() {
	if len(p.Unreachable) == 0 {
		return
	}
	p.Put(`<div class="stack part"><h3>Out of reach of any plan</h3><ol class="placements">`)
	for i, patch := range p.Unreachable {
		size := words.Number(float64(patch.Cells)*p.Site.CellM*p.Site.CellM, 0) + " m²"
		if slices.ContainsFunc(p.Site.Zones, func(z model.Zone) bool { return z.Name == patch.Zone && len(z.Polygon) == 0 }) {
			size = words.Count(patch.Cells, "point")
		}
		p.Put(`<li><span class="badge out-of-reach">!{}</span><div><b>{} of zone {}</b> <small>({})</small><br>{}</div></li>`,
			i+1, size, quoted(patch.Zone), coordinates(patch.At), patch.Why)
	}
	p.Put(`</ol></div>`)
}
