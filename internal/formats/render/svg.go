package render

import (
	"context"
	"regexp"
	"strconv"
)

// SVGPixelsPerInch is the size of an SVG's own pixel, by CSS.
const SVGPixelsPerInch = 96

// StartBytes is as much of a file as [IsSVG] and [IsPDF] look at.
const StartBytes = 16 << 10

var (
	rsvgConvert = tool{"rsvg-convert", "SVG", "librsvg2-bin (on macOS, librsvg)"}

	// svgRoot finds the first element, after any declaration, comments and document type.
	svgRoot = regexp.MustCompile(`(?s)^\x{feff}?(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>)*<(?:\w+:)?svg(\s[^>]*)?>`)
	svgSide = regexp.MustCompile(`\s(?:width|height)\s*=\s*["']\s*([\d.eE+]+)\s*(px|pt|pc|mm|cm|in|)\s*["']`)
	viewBox = regexp.MustCompile(`\sviewBox\s*=\s*["']\s*(?:[^\s,]+[\s,]+){2}([\d.eE+]+)[\s,]+([\d.eE+]+)`)

	unitsPerInch = map[string]float64{"": SVGPixelsPerInch, "px": SVGPixelsPerInch, "pt": pointsPerInch, "pc": 6, "mm": 25.4, "cm": 2.54, "in": 1}
)

// rootOf gives the attributes of an SVG's root element.
func rootOf(data []byte) (attributes []byte, isSVG bool) {
	match := svgRoot.FindSubmatch(data[:min(len(data), StartBytes)])
	if match == nil {
		return nil, false
	}
	return match[1], true
}

// IsSVG reports whether a file starts as an SVG drawing does.
func IsSVG(data []byte) bool {
	_, isSVG := rootOf(data)
	return isSVG
}

// SVG draws a drawing on white. Read from standard input it has no base address,
// and librsvg then loads nothing that it refers to but data: URLs. A fault in the
// file, or a missing program, is a [*model.InputError].
func SVG(ctx context.Context, data []byte, limits Limits) (*Page, error) {
	side := strconv.Itoa(limits.LongerSidePx)
	picture, err := rsvgConvert.run(ctx, data, limits, "--keep-aspect-ratio", "--width", side, "--height", side, "--background-color", "white")
	if err != nil {
		return nil, err
	}
	return newPage(picture, 1, longerSideInches(data))
}

// longerSideInches goes by the width and height, or else the viewBox. It is 0 where neither is stated.
func longerSideInches(svg []byte) float64 {
	number := func(text []byte) float64 {
		if value, err := strconv.ParseFloat(string(text), 64); err == nil {
			return value
		}
		return 0
	}
	root, _ := rootOf(svg)
	if sides := svgSide.FindAllSubmatch(root, 2); len(sides) == 2 {
		return max(number(sides[0][1])/unitsPerInch[string(sides[0][2])], number(sides[1][1])/unitsPerInch[string(sides[1][2])])
	} else if box := viewBox.FindSubmatch(root); box != nil {
		return max(number(box[1]), number(box[2])) / SVGPixelsPerInch
	}
	return 0
}
