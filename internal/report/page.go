package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/internal/report/markup"
	"github.com/apscout/apscout/internal/report/style"
)

//go:embed report.css report.js
var assets embed.FS

// ContentSecurityPolicy lets a page run its own script and nothing else, and
// load nothing. The page carries it; a server should send no stricter one.
func ContentSecurityPolicy() string {
	script, _ := assets.ReadFile("report.js") // Embedded, so it cannot fail.
	hash := sha256.Sum256(script)
	return fmt.Sprintf("default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-%s'; base-uri 'none'; form-action 'none'",
		base64.StdEncoding.EncodeToString(hash[:]))
}

// A page writes the report as HTML, one section to a file named page_*.go.
type page struct {
	*markup.Writer
	*atlas
}

// WriteHTML writes the whole report as one page that needs no other file.
func (r *Report) WriteHTML(out io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}
	if r.Site == nil || r.Predictor == nil {
		return errors.New("write page: the report has no site to draw")
	}
	w := markup.NewWriter(out)
	p := page{w, newAtlas(r, w)}
	p.head()
	p.masthead()
	p.Put(`<main class="stack">`)
	p.answer()
	p.changes()
	p.choices()
	p.steps()
	p.calibration()
	p.assumptions()
	p.Put(`</main><svg class="unseen" aria-hidden="true"><defs id="shared">`)
	floormap.DefinePatterns(w)
	for _, floor := range p.floors {
		floor.Define()
	}
	p.Put(`</defs></svg><script>`)
	p.Embed(assets, "report.js")
	p.Put("</script></body></html>\n")
	return w.Flush()
}

func (p *page) head() {
	p.Put(`<!doctype html><html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{}">`+
		`<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">`+
		`<title>{}: WiFi plan{}</title><style id="map-style">`, ContentSecurityPolicy(), p.SiteName, markup.If(p.Simulated, " (simulated)"))
	p.Embed(style.Files, "map.css")
	p.Put(`</style><style>`)
	p.Embed(style.Files, "base.css")
	p.Embed(assets, "report.css")
	p.Put(`</style></head><body>`)
}

func (p *page) masthead() {
	p.Put(`<header><p><b id="site">{}</b> <span class="soft">WiFi plan for {}`, p.SiteName, p.bands())
	if p.GeneratedAt != nil {
		p.Put(` · {}`, p.GeneratedAt.Format("2 January 2006, 15:04 MST"))
	}
	p.Put(`</span> {}{}</p><p class="brand">apscout</p></header>`,
		markup.If(p.Simulated, `<span class="tag warn">Simulated</span> `), markup.If(!p.Calibrated, `<span class="tag warn">Uncalibrated</span>`))
}

func (p *page) changes() {
	if len(p.Changes) > 0 {
		p.Put(`<section class="card stack" id="changes"><h2>Since the last report</h2>`)
		p.bullets(p.Changes)
		p.Put(`</section>`)
	}
}

func (p *page) bullets(items []string) {
	p.Put(`<ul class="bullets">`)
	for _, item := range items {
		if item != "" {
			p.Put(`<li>{}</li>`, item)
		}
	}
	p.Put(`</ul>`)
}

// beginTable opens a table that can scroll sideways on a phone, up to its first heading.
func (p *page) beginTable(label string) {
	p.Put(`<div class="scroll" tabindex="0" role="group" aria-label="{}"><table><thead><tr>`, label)
}

func (p *page) assumptions() {
	site := p.Site
	basis := fmt.Sprintf("Signal is predicted with the %s model, for a device held %g m up, at points %g m apart.",
		site.Propagation.Model, site.Client.HeightM, site.CellM)
	if margin := site.Propagation.FadeMarginDB; margin != 0 {
		basis += fmt.Sprintf(" A fade margin of %g dB is taken off, on the maps too.", margin)
	}
	p.Put(`<section class="card stack" id="notes"><h2>Notes and assumptions</h2>`)
	p.bullets(slices.Concat(p.Notes, p.notes, []string{
		basis,
		"Coverage is the share of those points, in all zones, that get what their zone asks for. A zone with more weight counts for more.",
		"Prices are the site file's, or rough built-in ones where it gives none. Check them before you order.",
		"dBm measures signal: nearer to zero is stronger. dB measures a difference: 3 dB is about what a plasterboard wall takes, and 10 dB a brick one.",
	}))
	p.Put(`</section>`)
}
