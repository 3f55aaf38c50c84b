package report

import (
	"math"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/words"
)

// calibration shows how well the model predicts, and what it learnt.
func (p *page) calibration() {
	c := p.Calibration
	if c == nil {
		return
	}
	p.Put(`<section class="card stack" id="calibration"><div class="stack lead"><h2>What the measurements show</h2><p>`+
		`With table values for the walls, predictions missed the {} by about <b>{}&nbsp;dB</b>. `, words.Count(c.Links, "measurement"), words.Number(c.RMSEBeforeDB, 1))
	if c.RMSEHeldOutDB != nil {
		p.Put(`After calibration they miss by about <b>{}&nbsp;dB</b>, tested on measurements that were kept out of the fit.`, words.Number(*c.RMSEHeldOutDB, 1))
	} else {
		p.Put(`The fit misses them by {} dB, but they are too few to test it on any that it has not seen, so expect more.`, words.Number(c.RMSEAfterDB, 1))
	}
	p.Put(`</p></div>`)
	p.findings()
	p.invisibleObstacles()
	p.Put(`<div class="columns">`)
	p.scatter()
	p.Put(`<div class="stack tables">`)
	p.materials()
	p.oddWalls()
	p.Put(`</div></div>`)
	p.leftOut()
	p.Put(`</section>`)
}

// scatter plots measured against predicted levels.
func (p *page) scatter() {
	sample := p.Calibration.Sample
	if len(sample) == 0 {
		return
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, link := range sample {
		low, high = min(low, link.MeasuredDBm, link.PredictedDBm), max(high, link.MeasuredDBm, link.PredictedDBm)
	}
	both := newAxis(low-2, high+2, 8)
	level := func(value float64) string { return minus(words.Number(value, 0)) }
	p.Put(`<figure class="stack part whole"><h3>Measured against predicted</h3><div class="chart square"><span class="y-name">Predicted, dBm</span>` +
		`<svg role="img" aria-label="Predicted against measured signal, before and after calibration">`)
	p.chartGrid(both, both, level, level)
	p.Put(`<line class="ideal" y1="100%" x2="100%"/><svg viewBox="0 0 1000 1000" preserveAspectRatio="none" class="cloud{}"><path class="before" d="`, markup.If(len(sample) > 100, " dense"))
	dot := func(measuredDBm, predictedDBm float64) {
		// A table value far off the chart is drawn on its edge.
		p.Put(`M{} {}h0`, int(10*both.across(measuredDBm)), int(10*min(100, max(0, both.down(predictedDBm)))))
	}
	for _, link := range sample {
		dot(link.MeasuredDBm, link.TableDBm)
	}
	p.Put(`"/><path class="after" d="`)
	for _, link := range sample {
		dot(link.MeasuredDBm, link.PredictedDBm)
	}
	p.Put(`"/></svg></svg><span class="x-name">Measured, dBm</span></div><figcaption><ul class="legend">` +
		`<li><i class="key after"></i>Calibrated</li><li><i class="key before"></i>Table values</li><li>The nearer the diagonal, the better.`)
	if len(sample) < p.Calibration.Links {
		p.Put(` This is a sample of {}.`, len(sample))
	}
	p.Put(`</li></ul></figcaption></figure>`)
}

func (p *page) materials() {
	fits := slices.DeleteFunc(slices.Clone(p.Calibration.Materials), func(m calibrate.MaterialFit) bool { return m.Band != p.Band })
	if len(fits) == 0 {
		return
	}
	p.Put(`<div class="stack part whole"><h3>What each material absorbs</h3>`)
	p.beginAbsorptions("Material")
	for _, fit := range fits[:min(len(fits), mainRows)] {
		p.absorption(fit.Material, "", fit.Absorption)
	}
	p.Put(`</tbody></table></div></div>`)
}

func (p *page) beginAbsorptions(what string) {
	p.beginTable(what)
	p.Put(`<th>{}</th><th class="number">Table</th><th class="number">Fitted</th><th class="number">Paths through</th></tr></thead><tbody>`, what)
}

func (p *page) absorption(name, detail string, a calibrate.Absorption) {
	unit := "dB"
	if a.PerMetre {
		unit = "dB/m"
	}
	p.Put(`<tr><th>{}<small>{}</small></th><td class="number soft">{} {}</td>`, name, detail, words.Number(a.LossDB.Table, 1), unit)
	if a.Links == 0 {
		p.Put(`<td class="number soft">not seen</td><td class="number">0</td></tr>`)
		return
	}
	p.Put(`<td class="number">{} <span class="soft">± {}</span> {}</td><td class="number">{}</td></tr>`,
		words.Number(a.LossDB.Fitted, 1), words.Number(a.LossDB.Sigma, 1), unit, words.Integer(a.Links))
}

func (p *page) leftOut() {
	c := p.Calibration
	if c.LeftOutCount == 0 {
		return
	}
	shown := c.LeftOut[:min(len(c.LeftOut), 50)]
	p.Put(`<details><summary>{} could not be used</summary><ul class="bullets">`, words.Count(c.LeftOutCount, "measurement"))
	for _, row := range shown {
		p.Put(`<li>{}`, row.Source)
		if row.Line > 0 {
			p.Put(`, line {}`, row.Line)
		}
		p.Put(`: {}</li>`, row.Reason)
	}
	if more := c.LeftOutCount - len(shown); more > 0 {
		p.Put(`<li>and {} more</li>`, more)
	}
	p.Put(`</ul></details>`)
}
