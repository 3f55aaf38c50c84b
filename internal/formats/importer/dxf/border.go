package dxf

import (
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// withoutBorder drops the border and title block of a sheet that are drawn on the walls' own layer.
// A hall round a free-standing core is much like one, so it takes several signs.
func withoutBorder(walls []linework.Wall, site *draft.Site) []linework.Wall {
	const touchM = 0.1
	bounds := boundsOf(walls)
	size := bounds.Size()
	if ratio := max(size.X, size.Y) / min(size.X, size.Y); !(ratio > 1.25 && ratio < 1.6) { // Sheets of paper are in this range.
		return walls
	}
	margin := bounds.Grow(-size.Length() / 25)
	var border, rest []linework.Wall
	for _, w := range walls {
		if w.Length() > 0.85*min(size.X, size.Y) && !margin.Overlaps(plane.Bounds([]plane.Point{w.A, w.B})) {
			border = append(border, w)
		} else {
			rest = append(rest, w)
		}
	}
	if len(border) < 4 || len(border) > 12 {
		return walls
	}
	attached := slices.DeleteFunc(slices.Clone(rest), func(w linework.Wall) bool {
		return !slices.ContainsFunc(border, func(b linework.Wall) bool { return min(b.Distance(w.A), b.Distance(w.B)) < touchM })
	})
	if len(attached) > 0 {
		block := boundsOf(attached).Grow(touchM)
		if block.Size().X*block.Size().Y > size.X*size.Y/4 {
			return walls
		}
		rest = slices.DeleteFunc(rest, func(w linework.Wall) bool { return block.Overlaps(plane.Rect{Min: w.At(0.5), Max: w.At(0.5)}) })
	}
	const fewestInAPlan = 8
	isSingle := func(w linework.Wall) bool { return w.Thickness == 0 }
	thickInside := linework.TotalLength(slices.DeleteFunc(slices.Clone(rest), isSingle)) > linework.TotalLength(rest)/3
	// The outer walls of a hall are as thick as any, and meet inner ones that make more than a strip.
	hasTitleBlock := len(attached) > 0 && min(boundsOf(attached).Size().X, boundsOf(attached).Size().Y) < min(size.X, size.Y)/4
	switch thin := slices.ContainsFunc(border, isSingle); {
	case len(rest) < fewestInAPlan:
	case thin && (thickInside || hasTitleBlock) || hasTitleBlock && thickInside:
		site.Checks.Say("A rectangle of %s round the plan is taken for the border of the sheet, and left out. It stays if you name the layers of the walls.",
			sizeText(size)).Offer(remedy.ChooseLayers)
		return rest
	case site.Options.Crop == nil && len(attached) == 0 && boundsOf(rest).Size().Length() > size.Length()/4:
		site.Drawings = []draft.Drawing{offered("what lies inside it", boundsOf(rest), false), offered("all of it", bounds, true)}
		site.Checks.Say("No wall joins the rectangle of %s round the plan. It is taken for the outer wall, but may be the border of the sheet.",
			sizeText(size)).Offer(remedy.ChooseDrawing)
	}
	return walls
}
