package dxf

import (
	"regexp"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A title is a text that may name a drawing, such as "First floor plan".
type title struct {
	text   string
	at     plane.Point
	height float64
	isPlan bool // and not an elevation, a section or a roof
}

// formatting matches the codes for fonts, underlines and the like.
var formatting = regexp.MustCompile(`\\[ACFHQTWcfp][^;]*;|\\[LlOoKk]|[{}]|%%[UuOo]`)

func (p *parser) noteTitle(r *record, l *layer) {
	const maxTexts, maxTitles, maxBytes, maxWords = 50_000, 500, 300, 8
	raw := r.text(1)
	if p.loading || p.into != p.model || l.hidden || len(raw) > maxBytes || p.textCount == maxTexts || len(p.titles) == maxTitles {
		return
	}
	p.textCount++
	text, _, _ := strings.Cut(formatting.ReplaceAllString(p.names.decode(raw), ""), `\P`)
	if len(strings.Fields(text)) <= maxWords && hasWord(text, planWords, viewWords) {
		p.titles = append(p.titles, title{draft.Clean(text), r.point(10), r.get(40, 0), !hasWord(text, viewWords)})
	}
}

// titlesIn gives the titles their places in the site.
func (d *drawing) titlesIn(unitM float64, origin plane.Point) []title {
	titles := make([]title, len(d.titles))
	for i, t := range d.titles {
		t.at = t.at.Times(unitM).Sub(origin)
		titles[i] = t
	}
	return titles
}

// nameDrawings gives each drawing the largest title of those that are nearest to it. Titles stand under what they name.
func nameDrawings(drawings []*part, titles []title) {
	for _, t := range titles {
		var nearest *part
		least := 0.0
		for _, d := range drawings {
			b := d.bounds
			gap := plane.Point{X: max(0, b.Min.X-t.at.X, t.at.X-b.Max.X), Y: max(0, b.Min.Y-t.at.Y, 2*(t.at.Y-b.Max.Y))}.Length()
			if gap < b.Size().Length()/2 && (nearest == nil || gap < least) {
				nearest, least = d, gap
			}
		}
		// A text inside a plan names a room, as "floor drain" or "plant room level" does.
		if nearest != nil && least > 0 && (nearest.title.text == "" || t.height > nearest.title.height) {
			nearest.title = t
		}
	}
}
