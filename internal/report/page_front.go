package report

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

// choices shows the front, and under it the plan that is chosen.
func (p *page) choices() {
	if len(p.Front) > 1 {
		p.Put(`<section class="card stack" id="front"><div class="stack lead"><h2>What each step up in cost buys</h2>` +
			`<p class="soft">Each point is the best plan found for that cost. <span class="on-screen">Choose one to see it below.</span></p></div><div class="front">`)
		p.frontChart()
		p.frontTable()
		p.Put(`</div><p id="status" class="unseen" role="status"></p>`)
		if len(p.plans) < len(p.Front) {
			p.Put(`<small>This page holds {} of the {} plans found. The JSON report has them all.</small>`, len(p.plans), len(p.Front))
		}
		p.Put(`</section>`)
	}
	p.Put(`<div id="plans">`)
	p.planSection(p.Recommended)
	for _, i := range p.plans {
		if i != p.Recommended {
			p.planSection(i)
		}
	}
	p.Put(`</div>`)
}

// An axis maps values to percentages of a chart, so that the chart can take any
// shape while its words keep their size.
type axis struct{ low, high, step float64 }

// newAxis covers a range in about as many round steps as asked.
func newAxis(low, high float64, steps int) axis {
	if !(high > low) {
		high = low + 1
	}
	step := floormap.RoundStep((high - low) / float64(steps))
	return axis{step * math.Floor(low/step+1e-9), step * math.Ceil(high/step-1e-9), step}
}

func (a axis) across(value float64) float64 { return 100 * (value - a.low) / (a.high - a.low) }
func (a axis) down(value float64) float64   { return 100 - a.across(value) }

func (a axis) ticks() []float64 {
	var ticks []float64
	for i := 0.0; a.low+i*a.step < a.high+a.step/1000; i++ {
		ticks = append(ticks, a.low+i*a.step)
	}
	return ticks
}

// chartGrid draws the lines and labels of two axes.
func (p *page) chartGrid(x, y axis, xLabel, yLabel func(float64) string) {
	p.Put(`<g class="grid" aria-hidden="true">`)
	for _, tick := range y.ticks() {
		p.Put(`<line x2="100%" y1="{}%" y2="{}%"/><text class="end" x="-14" y="{}%" dy=".35em">{}</text>`, y.down(tick), y.down(tick), y.down(tick), yLabel(tick))
	}
	for _, tick := range x.ticks() {
		p.Put(`<text x="{}%" y="100%" dy="22">{}</text>`, x.across(tick), xLabel(tick))
	}
	p.Put(`</g>`)
}

func (p *page) frontChart() {
	lowest, ranges := 0.95, true
	for _, plan := range p.Front {
		if lowest, ranges = min(lowest, plan.Coverage), ranges && plan.Expected != nil; ranges {
			lowest = min(lowest, plan.Expected.Low)
		}
	}
	dearest := p.Front[len(p.Front)-1].Cost
	x, y := newAxis(0, dearest, 5), newAxis(100*lowest, 100, 5)
	x.high = max(dearest, x.step)
	p.Put(`<figure class="stack"><div class="chart"><span class="y-name">Coverage</span><svg role="group" aria-label="Coverage against cost">`)
	p.chartGrid(x, y, p.money, func(percent float64) string { return words.Number(percent, 1) + "%" })

	p.Put(`<svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">`)
	if ranges {
		low := p.staircase(x, y, func(plan *solver.Plan) float64 { return plan.Expected.Low })
		slices.Reverse(low)
		p.Put(`<polygon class="range" points="`)
		p.points(append(low, p.staircase(x, y, func(plan *solver.Plan) float64 { return plan.Expected.High })...))
		p.Put(`"/>`)
	}
	p.Put(`<polyline class="curve" points="`)
	p.points(p.staircase(x, y, func(plan *solver.Plan) float64 { return plan.Coverage }))
	p.Put(`"/></svg>`)

	// The recommended plan comes last, so that no other point covers it.
	others := slices.DeleteFunc(slices.Clone(p.plans), func(i int) bool { return i == p.Recommended })
	for _, i := range append(others, p.Recommended) {
		plan := &p.Front[i]
		across, down := x.across(plan.Cost), y.down(100*plan.Coverage)
		p.Put(`<a href="#plan-{}" data-plan="{}" tabindex="-1" class="point{}"{}><title>{}: {} coverage</title>`+
			`<circle class="halo" cx="{}%" cy="{}%" r="11"/><circle cx="{}%" cy="{}%" r="4.5"/></a>`,
			i, i, markup.If(plan.MeetsRequirements, " enough"), markup.If(i == p.Recommended, ` aria-current="true"`),
			p.action(plan), words.Percent(plan.Coverage), across, down, across, down)
	}
	across := x.across(p.plan().Cost)
	// The front rises to the right, so the room beside a point is above left and below right.
	p.Put(`<text {}{} x="{}%" y="{}%">{}</text>`,
		markup.If(across >= 40, `class="callout end" dx="2" dy="-17"`), markup.If(across < 40, `class="callout start" dx="14" dy="20"`),
		across, y.down(100*p.plan().Coverage), words.Capital(p.verdict(p.Recommended)))
	p.Put(`</svg><span class="x-name">Cost</span></div><figcaption><ul class="legend">`+
		`<li><i class="key point enough"></i>Meets every requirement</li><li><i class="key point"></i>Falls short</li>{}</ul></figcaption></figure>`,
		markup.If(ranges, `<li><i class="key range"></i>Range to expect</li>`))
}

// staircase traces a share along the front. It rises in steps, since a budget
// between two plans buys only the cheaper.
func (p *page) staircase(x, y axis, share func(*solver.Plan) float64) [][2]float64 {
	var corners [][2]float64
	for i := range p.Front {
		across := x.across(p.Front[i].Cost)
		if i > 0 {
			corners = append(corners, [2]float64{across, corners[len(corners)-1][1]})
		}
		corners = append(corners, [2]float64{across, y.down(100 * share(&p.Front[i]))})
	}
	return corners
}

func (p *page) points(corners [][2]float64) {
	for _, corner := range corners {
		p.Put(`{},{} `, corner[0], corner[1])
	}
}

func (p *page) frontTable() {
	scoreName, score := p.score(p.plan())
	p.beginTable("Plans")
	p.Put(`<th class="number">Cost</th><th class="number">New APs</th><th class="number">Coverage</th>`)
	if score != "" {
		p.Put(`<th class="number">{}</th>`, scoreName)
	}
	if p.unservedBy(p.plan()) != "" {
		p.Put(`<th class="number">{}</th>`, unservedHeading)
	}
	p.Put(`<th><span class="unseen">Verdict</span></th></tr></thead><tbody>`)
	for _, i := range p.plans {
		plan := &p.Front[i]
		p.Put(`<tr data-plan="{}"{}><th class="number"><a href="#plan-{}">{}</a></th><td class="number">{}</td><td class="number">{}</td>`,
			i, markup.If(i == p.Recommended, ` aria-current="true"`), i, p.money(plan.Cost), len(plan.APs), words.AlignedPercent(plan.Coverage))
		if _, value := p.score(plan); score != "" {
			p.Put(`<td class="number">{}</td>`, value)
		}
		if traffic := p.unservedBy(plan); traffic != "" {
			p.Put(`<td class="number">{}</td>`, traffic)
		}
		p.Put(`<td class="verdict{}">{}</td></tr>`, markup.If(i == p.Recommended, " best"), p.verdict(i))
	}
	p.Put(`</tbody></table></div>`)
}
