package report

import (
	"github.com/apscout/apscout/internal/report/words"
)

// maxSteps bounds the advice of each kind.
const maxSteps = 20

// steps says what to do next: first what could change the plan, then the plan.
func (p *page) steps() {
	plan := p.plan()
	p.Put(`<section class="card stack" id="next"><h2>What to do next</h2><ul class="bullets">`)
	if !p.Calibrated {
		p.Put(`<li><b>Measure before you buy.</b> Run <code>apscout agent</code> on your APs, or note the signal at a dozen spots in a survey CSV. ` +
			`Then plan again with <code>--agent</code> or <code>--survey</code>, and apscout learns what your walls really absorb.</li>`)
	}
	if !plan.MeetsRequirements {
		p.Put(`<li><b>Loosen a limit.</b> Allow more places or stronger hardware near the hatched areas, raise any budget or count, ` +
			`or ask less of the zones that fall short. Then plan again.</li>`)
	}
	for _, advice := range p.Advice[:min(len(p.Advice), maxSteps)] {
		p.Put(`<li>{}</li>`, advice.Text)
	}
	if p.Calibration != nil {
		p.calibrationSteps()
	}
	if p.Calibrated && p.Confidence == nil && plan.MeetsRequirements && plan.Expected != nil && plan.Coverage-plan.Expected.Low > 0.05 {
		p.Put(`<li><b>Decide on a margin.</b> Coverage could turn out as low as {}. If that is too little, plan again with <code>--confidence 0.9</code>; it may cost more.</li>`,
			words.WholePercent(plan.Expected.Low))
	}
	if len(plan.APs) > 0 {
		p.Put(`<li><b>Install, then check.</b> Add each new AP to the site file as it goes up. Once it has been measured, the next report plans from what it really does.</li>`)
	} else if plan.MeetsRequirements {
		p.Put(`<li>If people still have trouble, look beyond signal strength: at interference, crowded channels or the internet line.</li>`)
	}
	p.Put(`</ul></section>`)
}

func (p *page) calibrationSteps() {
	pinned := 0
	for _, advice := range p.Calibration.Advice[:min(len(p.Calibration.Advice), maxSteps)] {
		p.Put(`<li>{}`, advice.Text)
		if advice.At != nil {
			pinned++
			p.Put(` <small class="block"><a href="#findings">Mark {} on the map below</a>. {}</small>`, stepMark(pinned), p.locate(advice.Floor, *advice.At).String())
		}
		p.Put(`</li>`)
	}
}

// stepMark is the letter of the nth step that has a place on the map.
func stepMark(n int) string { return string(rune('A' + n - 1)) }
