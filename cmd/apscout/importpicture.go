package main

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/model"
)

// pictureFlags are the flags of import that only a picture takes.
type pictureFlags struct {
	metresPerPixel, width, paperScale string
	page                              int
}

func (f *pictureFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.metresPerPixel, "metres-per-pixel", "", "a picture's scale, in `METRES`; a pixel of an SVG is its own px, and one of a PDF is 1/150 inch")
	flags.StringVar(&f.width, "building-width", "", "take a picture's scale from the building's `LENGTH` from left to right, such as 12.5 or 41ft")
	flags.StringVar(&f.paperScale, "scale", "", "take the scale of a PDF or SVG from the `RATIO` printed on it, such as 1:100")
	flags.IntVar(&f.page, "page", 0, "read this `PAGE` of a PDF (default 1)")
	cmd.MarkFlagsMutuallyExclusive("metres-per-pixel", "building-width", "scale", "units")
}

func (f *pictureFlags) parse(cmd *cobra.Command, options *importer.Options) error {
	given := cmd.Flags().Changed
	refuse := func(flag, cause string) error { return &model.InputError{File: "--" + flag, Cause: cause} }
	if options.Page = f.page; given("page") && f.page < 1 {
		return refuse("page", "pages are counted from 1")
	}
	switch {
	case given("metres-per-pixel"):
		if options.UnitM = new(decimal(f.metresPerPixel)); !(*options.UnitM >= 1e-5 && *options.UnitM <= 1000) {
			return refuse("metres-per-pixel", "give the metres in one pixel, such as 0.02")
		}
	case given("building-width"):
		number := strings.TrimRightFunc(f.width, unicode.IsLetter)
		unitM, err := importer.ParseUnit(cmp.Or(f.width[len(number):], "m"))
		if err == nil {
			options.BuildingWidthM = decimal(number) * *unitM
		}
		if !(options.BuildingWidthM >= 1 && options.BuildingWidthM <= 1e5) {
			return refuse("building-width", "give a length of 1 m or more, such as 12.5, 1250cm or 41ft")
		}
	case given("scale"):
		ratio := strings.TrimPrefix(strings.TrimPrefix(strings.ReplaceAll(f.paperScale, " ", ""), "1:"), "1/")
		if options.PaperScale = decimal(ratio); !(options.PaperScale >= 1 && options.PaperScale <= 1e5) {
			return refuse("scale", `give a ratio such as 1:100; 1/4" to the foot is 1:48, and 1/8" is 1:96`)
		}
	}
	return nil
}

// decimal reads a number with a point or a comma. It is 0 for anything else.
func decimal(text string) float64 {
	number, _ := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	return number
}
