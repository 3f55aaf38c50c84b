package report

import (
	"slices"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func (p *page) legend(plan *solver.Plan) {
	scale := coverage.Scale()
	p.Put(`<div class="stack legends"><ul class="scale" aria-label="Signal">`)
	for i, level := range scale {
		bound := dBm(level.MinDBm) + " or more"
		if i == len(scale)-1 {
			bound = "below " + dBm(scale[i-1].MinDBm)
		}
		p.Put(`<li><svg aria-hidden="true"><rect width="100%" height="100%" fill="{}"/></svg><b>{}</b> <span>{}</span> <span>{}</span></li>`,
			level.Colour, level.Name, level.GoodFor, bound)
	}
	p.Put(`</ul><ul class="legend">`)
	p.symbols(plan)
	p.Put(`</ul>`)
	if p.Confidence != nil {
		p.Put(`<small>The colours show the signal that is reached with a {} chance.</small>`, words.Percent(*p.Confidence))
	}
	p.Put(`</div>`)
}

func (p *page) briefLegend() {
	p.Put(`<ul class="legend">`)
	for _, level := range coverage.Scale() {
		p.Put(`<li><svg class="key" aria-hidden="true"><rect width="100%" height="100%" fill="{}"/></svg>{}</li>`, level.Colour, level.Name)
	}
	p.Put(`<li><i class="key hatched"></i>Not enough</li>{}{}</ul>`,
		markup.If(len(p.Site.APs) > 0 && !p.Greenfield, `<li><i class="key old"></i>Installed AP</li>`),
		markup.If(len(p.obstacles()) > 0, `<li><i class="key ghost"></i>Invisible obstacle, found by measuring</li>`))
}

// symbols explains those that the maps use.
func (p *page) symbols(plan *solver.Plan) {
	site := p.Site
	zone := func(has func(model.Zone) bool) bool { return slices.ContainsFunc(site.Zones, has) }
	floor := func(has func(model.Floor) bool) bool { return slices.ContainsFunc(site.Floors, has) }
	areas, points := zone(func(z model.Zone) bool { return len(z.Polygon) > 0 }), zone(func(z model.Zone) bool { return len(z.Polygon) == 0 })
	short := "Less than its zone asks for"
	if zone(func(z model.Zone) bool { return z.SecondSignalDBm != nil }) {
		short += ", or no second AP to roam to"
	}
	for _, symbol := range []struct {
		used         bool
		class, means string
	}{
		{areas, "hatched", short},
		{areas, "dashed", "Zone; faded outside"},
		{points, "spot", "Point covered"},
		{points, "spot unmet", "Point not covered"},
		{len(plan.APs) > 0, "new", "New AP"},
		{slices.ContainsFunc(p.floors, func(f *floorSheet) bool { return len(p.hops(f, plan)) > 0 }), "line hop", "Link with no cable"},
		{len(site.APs) > 0, "old", "Installed AP"},
		{slices.ContainsFunc(p.views, func(v *view) bool { return len(coverage.Installed(site, v.band)) < len(site.APs) }), "old silent", "AP without this band"},
		{floor(func(f model.Floor) bool { return len(f.Walls) > 0 }), "line", "Wall"},
		{floor(func(f model.Floor) bool { return len(f.Obstacles) > 0 }), "solid", "Obstacle"},
		{floor(func(f model.Floor) bool { return len(f.Openings) > 0 }), "hole-in-floor", "Opening in the floor"},
		{len(p.obstacles()) > 0, "ghost", "Invisible obstacle"},
		{len(site.Forbidden) > 0, "dotted", "No AP allowed"},
	} {
		if symbol.used {
			p.Put(`<li><i class="key {}"></i>{}</li>`, symbol.class, symbol.means)
		}
	}
}
