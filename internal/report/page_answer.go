package report

import (
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

const (
	// answerAPs is the most APs that the answer lists one by one.
	answerAPs    = 5
	answerZones  = 4
	answerFloors = 4
)

// answer opens the page: what to buy, what it costs and gains, how sure that is, and where it goes.
func (p *page) answer() {
	plan := p.plan()
	p.Put(`<section class="card stack" id="answer"><div class="stack lead"><h1>{}</h1><p>{}</p></div>`, p.headline(), p.outcome(p.todayCoverage))
	if short := shortfalls(plan, answerZones); len(short) > 0 {
		p.Put(`<div class="notice bad">`)
		for _, sentence := range short {
			p.Put(`<p>{}</p>`, sentence)
		}
		p.Put(`</div>`)
	}
	p.warnIf(p.Simulated, simulatedNotice)
	p.warnIf(!p.Calibrated, uncalibratedNotice)
	p.warnIf(p.Interrupted, interruptedNotice)
	p.freeFixes()
	shown := p.overviewViews()
	if len(plan.APs) > 0 {
		p.figures()
	}
	p.Put(`<div class="where{}">`, markup.If(len(shown) == 1 && shown[0].Aspect() > wideAspect, " wide"))
	if len(plan.APs) > 0 {
		p.firstPlacements()
	} else {
		p.figures()
	}
	p.overview(shown)
	p.Put(`</div>`)
	p.Put(`<div class="stack sure">`)
	if lessons := p.lessons(); len(lessons) > 0 {
		p.Put(`<p><b>What did measuring show?</b> {} <a class="on-screen" href="#calibration">See the evidence.</a></p>`, strings.Join(lessons, " "))
	}
	p.Put(`<p><b>How sure is this?</b> {}{} {} {}</p></div></section>`,
		markup.If(!p.Calibrated, "Not very, until the site has been measured."), p.evidence(), p.expectation(), p.optimality())
}

func (p *page) warnIf(condition bool, notice string) {
	if condition {
		what, rest, _ := strings.Cut(notice, ":")
		p.Put(`<p class="notice warn"><b>{}{}</b>{}</p>`, what, markup.If(rest != "", ":"), rest)
	}
}

func (p *page) figures() {
	plan := p.plan()
	p.Put(`<dl class="figures">`)
	if len(plan.APs) > 0 {
		var hardware, installation float64
		for _, ap := range plan.APs {
			hardware, installation = hardware+ap.HardwareCost+hopCost(&ap), installation+ap.InstallCost
		}
		p.Put(`<div><dt>To buy</dt><dd class="big">{}</dd><dd>{}</dd></div>`, words.Count(len(plan.APs), "AP"), p.shoppingList(plan))
		p.Put(`<div><dt>Cost</dt><dd class="big">{}</dd><dd>`, p.money(plan.Cost))
		if installation > 0 {
			p.Put(`{} hardware, {} installation</dd></div>`, words.Money(hardware, ""), words.Money(installation, ""))
		} else {
			p.Put(`hardware only</dd></div>`)
		}
	}
	p.Put(`<div><dt>Predicted coverage</dt><dd class="big">{}</dd><dd>`, words.Percent(plan.Coverage))
	if p.todayCoverage != nil && len(plan.APs) > 0 {
		p.Put(`{} today</dd></div>`, words.Percent(*p.todayCoverage))
	} else {
		p.Put(`of the area that needs WiFi</dd></div>`)
	}
	if plan.Expected != nil {
		p.Put(`<div><dt>Expect in practice</dt><dd class="big">{}</dd><dd>allowing for prediction error</dd></div>`,
			strings.Replace(span(plan.Expected), "% to ", "–", 1))
	}
	p.Put(`</dl>`)
}

func (p *page) firstPlacements() {
	aps := p.plan().APs
	shown := aps
	if len(aps) > answerAPs {
		shown = aps[:answerAPs-1]
		if len(p.floors) > 1 {
			shown = nil
		}
	}
	heading := "Where they go"
	if len(aps) == 1 {
		heading = "Where it goes"
	}
	p.Put(`<div class="stack"><h2>{}</h2><ol class="placements">`, heading)
	for i := range shown {
		ap := &shown[i]
		p.Put(`<li><span class="badge">{}</span><div><b>AP of type {}</b><p>{}</p><small>{}; {}`,
			i+1, quoted(ap.Hardware), p.locateAP(ap).String(), mounting(ap), coordinates(ap.At))
		if channels := channelsOf(p.plan(), ap); channels != "" {
			p.Put(`; channel {}`, strings.ReplaceAll(channels, ", ", " and "))
		}
		p.Put(`. {}</small></div></li>`, uplink(ap.Backhaul))
	}
	if shown == nil {
		p.floorTotals()
	}
	p.Put(`</ol><small>`)
	if len(shown) < len(aps) {
		p.Put(`<a href="#plan-{}" data-plan="{}">See all {} places.</a> `, p.Recommended, p.Recommended, len(aps))
	}
	p.Put(`{}</small></div>`, markup.If(shown != nil, `Left, right, top and bottom are as on the map.`))
}

// floorTotals lists what each floor gets, where the APs are too many to list.
func (p *page) floorTotals() {
	for _, floor := range p.floors {
		here := solver.Plan{APs: slices.DeleteFunc(slices.Clone(p.plan().APs), func(ap solver.NewAP) bool { return ap.Floor != floor.name })}
		if len(here.APs) > 0 {
			p.Put(`<li><div><b>Floor {}:</b> {}</div></li>`, quoted(floor.name), p.shoppingList(&here))
		}
	}
}

// overviewViews picks the first floors that get an AP, or just the first where none does.
func (p *page) overviewViews() []*view {
	aps := p.plan().APs
	var shown []*view
	for _, v := range p.views {
		if len(aps) > 0 && !slices.ContainsFunc(aps, func(ap solver.NewAP) bool { return ap.Floor == v.name }) {
			continue
		}
		// A floor is shown once, in the site's own band where it has a choice.
		switch last := len(shown) - 1; {
		case last < 0 || shown[last].index != v.index:
			shown = append(shown, v)
		case v.band == p.Band:
			shown[last] = v
		}
	}
	return shown[:min(len(shown), answerFloors)]
}

// overview repeats some of the recommended plan's maps.
func (p *page) overview(shown []*view) {
	p.Put(`<div class="stack maps"><div class="overview{}">`, markup.If(len(shown) > 1, " several"))
	for _, v := range shown {
		p.Put(`<figure class="stack framed" style="--aspect:{}">`, v.Aspect())
		if len(p.views) > 1 {
			p.Put(`<figcaption><small>{}</small></figcaption>`, p.viewName(v))
		}
		p.Put(`<div class="window"><div class="sheet">`)
		v.Begin("Map of the recommended plan, floor " + v.name)
		if p.changesNothing(p.plan()) {
			p.Put(`<use href="#today-view{}"/>`, v.number)
		} else {
			p.Put(`<use href="#plan{}-view{}"/>`, p.Recommended, v.number)
		}
		p.endMap(v.floorSheet)
	}
	p.Put(`</div>`)
	p.briefLegend()
	p.Put(`</div>`)
}
