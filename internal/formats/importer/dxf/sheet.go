package dxf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

const (
	// apartM is the least space between two drawings. Less than openingM may still be a gap in one building.
	apartM, openingM = 1, 6
	// maxDrawings is the most that are named.
	maxDrawings = 24
)

// A part is walls that stand apart from the rest of a sheet.
type part struct {
	walls  []linework.Wall
	bounds plane.Rect
	areaM2 float64
	title  title
}

// chooseDrawing keeps the main plan where a sheet shows several storeys or views, and all where it shows
// several buildings. Only the user can be sure which it is.
func chooseDrawing(walls []linework.Wall, titles []title, site *draft.Site) []linework.Wall {
	drawings := drawingsIn(walls)
	if len(drawings) < 2 {
		return walls
	}
	nameDrawings(drawings, titles)
	main := mainPlan(drawings)
	// Storeys, elevations and sections of one building have a side in common.
	isSheet := slices.ContainsFunc(drawings, func(d *part) bool {
		return d != main && (d.title.text != "" || d.sharesSide(main))
	})
	whole := boundsOf(walls)
	for i, d := range drawings {
		name := fmt.Sprintf("drawing %d, %s", i+1, d.whereIn(whole))
		if d.title.text != "" {
			name = draft.QuoteAll([]string{d.title.text})
		}
		site.Drawings = append(site.Drawings, offered(name, d.bounds, isSheet && d == main))
	}
	site.Drawings = append(site.Drawings, offered("all of them as one floor", whole, !isSheet))
	if !isSheet {
		site.Checks.Say("The sheet holds %d drawings, which are taken as buildings on one site. That is wrong for storeys or views.",
			len(drawings)).Offer(remedy.ChooseDrawing)
		return walls
	}
	site.Checks.Say("The sheet holds %d drawings, which look like storeys or views. Only one is taken: %s.",
		len(drawings), site.Drawings[slices.Index(drawings, main)].Name).Offer(remedy.ChooseDrawing)
	site.LeftOut.Count("Walls of the other drawings", len(walls)-len(main.walls))
	return main.walls
}

// mainPlan is the first of the largest drawings that may be plans.
func mainPlan(drawings []*part) *part {
	likelihood := func(d *part) float64 {
		if d.title.text != "" && !d.title.isPlan {
			return d.areaM2 / 1000
		}
		return d.areaM2
	}
	best := likelihood(slices.MaxFunc(drawings, func(a, b *part) int { return cmp.Compare(likelihood(a), likelihood(b)) }))
	return drawings[slices.IndexFunc(drawings, func(d *part) bool { return likelihood(d) >= 0.95*best })]
}

func offered(name string, bounds plane.Rect, taken bool) draft.Drawing {
	low, high := bounds.Grow(0.3*apartM).Min, bounds.Grow(0.3*apartM).Max
	corners := []string{words.Number(low.X, 1), words.Number(low.Y, 1), words.Number(high.X, 1), words.Number(high.Y, 1)}
	return draft.Drawing{Name: name + ", " + sizeText(bounds.Size()), Crop: strings.Join(corners, ","), Taken: taken}
}

func (p *part) sharesSide(other *part) bool {
	alike := func(a, b float64) bool { return math.Abs(a-b) < 0.3+0.01*b }
	size, others := p.bounds.Size(), other.bounds.Size()
	return alike(size.X, others.X) || alike(size.Y, others.Y) || alike(size.X, others.Y)
}

func (p *part) whereIn(whole plane.Rect) string {
	side := func(low, high, size float64, names [3]string) string {
		switch {
		case math.Abs(low-high) < size/10:
			return names[1]
		case low < high:
			return names[0]
		}
		return names[2]
	}
	low, high, size := p.bounds.Min.Sub(whole.Min), whole.Max.Sub(p.bounds.Max), whole.Size()
	return cmp.Or(strings.TrimSpace(side(low.Y, high.Y, size.Y, [3]string{"bottom", "", "top"})+" "+side(low.X, high.X, size.X, [3]string{"left", "", "right"})), "middle")
}

// drawingsIn lists the parts of a sheet that are large enough to be buildings, in reading order.
func drawingsIn(walls []linework.Wall) []*part {
	const deepest, smallestM2, smallestShare = 6, 9, 0.03
	var parts []*part
	var areasM2 []float64
	for _, group := range split(slices.Clone(walls), deepest) {
		if areaM2 := plane.Hull(linework.Ends(group)).Area(); len(group) >= 3 && areaM2 >= smallestM2 {
			parts, areasM2 = append(parts, &part{walls: group, bounds: boundsOf(group), areaM2: areaM2}), append(areasM2, areaM2)
		}
	}
	if len(parts) < 2 {
		return parts
	}
	slices.Sort(areasM2)
	leastM2 := max(smallestShare*areasM2[len(areasM2)-1], areasM2[max(0, len(areasM2)-maxDrawings)])
	parts = slices.DeleteFunc(parts, func(p *part) bool { return p.areaM2 < leastM2 })
	return parts[:min(len(parts), maxDrawings)]
}

// split cuts a sheet along empty strips, again and again (the X-Y cut of page layout analysis). It sorts the walls in place.
func split(walls []linework.Wall, depth int) [][]linework.Wall {
	for _, ahead := range []plane.Point{{Y: -1}, {X: 1}} {
		if depth == 0 {
			break
		}
		if rows := cut(walls, ahead); len(rows) > 1 {
			var groups [][]linework.Wall
			for _, row := range rows {
				groups = append(groups, split(row, depth-1)...)
			}
			return groups
		}
	}
	return [][]linework.Wall{walls}
}

// A band is walls with no empty strip among them, and how far they reach in some direction.
type band struct {
	walls    []linework.Wall
	from, to float64
}

// cut parts walls at the empty strips that lie square to a direction.
func cut(walls []linework.Wall, ahead plane.Point) [][]linework.Wall {
	start := func(w linework.Wall) float64 { return min(w.A.Dot(ahead), w.B.Dot(ahead)) }
	slices.SortStableFunc(walls, func(a, b linework.Wall) int { return cmp.Compare(start(a), start(b)) })
	var bands []band
	for i, w := range walls {
		if len(bands) == 0 || start(w) > bands[len(bands)-1].to+apartM {
			bands = append(bands, band{walls[i:i], start(w), start(w)})
		}
		b := &bands[len(bands)-1]
		b.walls, b.to = b.walls[:len(b.walls)+1], max(b.to, w.A.Dot(ahead), w.B.Dot(ahead))
	}
	var rows [][]linework.Wall
	for i, b := range bands {
		if i > 0 && bands[i-1].continuesIn(b, ahead) {
			last := rows[len(rows)-1]
			rows[len(rows)-1] = last[:len(last)+len(b.walls)]
		} else {
			rows = append(rows, b.walls)
		}
	}
	return rows
}

// continuesIn reports whether the strip between two bands only runs through a building's doors, windows or corridor.
func (b band) continuesIn(next band, ahead plane.Point) bool {
	const corridorM = 3.5
	isWing := func(b band) bool { return b.to-b.from < 0.4*math.Abs(boundsOf(b.walls).Size().Dot(ahead.Left())) }
	switch gapM := next.from - b.to; {
	case gapM >= openingM:
		return false
	case gapM < corridorM && isWing(b) && isWing(next):
		return true
	}
	facing := next.looseEnds(next.from, ahead)
	return slices.ContainsFunc(b.looseEnds(b.to, ahead), func(end plane.Point) bool {
		return slices.ContainsFunc(facing, func(other plane.Point) bool { return math.Abs(ahead.Cross(other.Sub(end))) < thickestM })
	})
}

// looseEnds lists where walls stop at an edge of the band without turning a corner.
func (b band) looseEnds(edge float64, ahead plane.Point) (ends []plane.Point) {
	const nearM, mostLooks = 0.5, 50
	looks := 0
	for _, w := range b.walls {
		for _, end := range []plane.Point{w.A, w.B} {
			if math.Abs(end.Dot(ahead)-edge) > nearM || math.Abs(w.Direction().Dot(ahead)) < 0.5 || looks == mostLooks {
				continue
			}
			looks++
			meets := func(other linework.Wall) bool { return other.Distance(end) < nearM && other.SineTo(w) > 0.1 }
			if !slices.ContainsFunc(b.walls, meets) {
				ends = append(ends, end)
			}
		}
	}
	return ends
}

// cropped cuts walls to a rectangle.
func cropped(walls []linework.Wall, crop model.Rect, site *draft.Site) []linework.Wall {
	c := clip{outline: plane.Rect{Min: plane.Point(crop.Min), Max: plane.Point(crop.Max)}.Polygon()}
	var kept []linework.Wall
	for _, w := range walls {
		parts := c.shown(w.Segment)
		if len(parts) == 0 {
			site.LeftOut.Count("Walls outside the crop", 1)
		}
		for _, w.Segment = range parts {
			kept = append(kept, w)
		}
	}
	return kept
}
