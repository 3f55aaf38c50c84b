// Package floorplan imports a picture of a floor: the picture itself, the walls,
// doors and windows found in it, and the building's outline as a zone.
package floorplan

import (
	"fmt"
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/formats/walltrace"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// Format is a floor plan as PNG, JPEG, GIF, WebP, TIFF, BMP, SVG or PDF.
var Format = draft.Format{
	Name: "a floor plan",
	Noun: "a floor plan as a picture or PDF",
	// A text file may hold the mark of a PDF, so this format is tried last.
	Detect:    func(s draft.Source) bool { return readerFor(longStart(s)) != nil },
	Read:      read,
	IsPicture: true,
}

// masonryM is the thickness from which walls are mostly masonry. The page's editor guesses alike.
const masonryM = 0.2

func read(source draft.Source, site *draft.Site) error {
	p, err := readPage(source, site.Options.Page)
	if err != nil {
		return err
	}
	plan, err := p.traceAtScale(site.Options)
	if err != nil {
		return err
	}
	floor := &draft.Floor{Name: "ground", Extent: plane.Rect{Max: p.sizeM()}.Polygon()}
	site.Floors = append(site.Floors, floor)
	if !site.Options.NoPictures {
		floor.Picture = p.Picture
	}
	if p.pages > 1 && site.Options.Page == 0 {
		site.Checks.Say("The file has %d pages, and only the first was read.", p.pages).Offer(remedy.ChoosePage)
	}
	if p.pixelNote != "" && site.Options.UnitM != nil {
		site.Assumed.Say("%s, which makes the page %.0f × %.0f pixels.", p.pixelNote, float64(p.WidthPx)*p.ownPixels, float64(p.HeightPx)*p.ownPixels)
	}
	if doubt := plan.Doubt; doubt != nil {
		site.Checks.Say("The scale is probably wrong, since %s. About %.2g m a pixel is likelier.", doubt.Reason, p.MetresPerPixel/p.ownPixels/doubt.Factor).
			Offer(remedy.SetPictureScale)
	}
	addWalls(site, floor, plan.Walls)
	addOutlines(site, floor, plan)
	return nil
}

func addWalls(site *draft.Site, floor *draft.Floor, walls []walltrace.Wall) {
	for _, w := range walls {
		material := "drywall"
		switch {
		case w.Opening == walltrace.Door:
			material = "wood"
		case w.Opening == walltrace.Window:
			material = "glass"
		case w.ThicknessM >= masonryM:
			material = "brick"
		}
		floor.Walls = append(floor.Walls, draft.Wall{Segment: w.Segment(), Construction: draft.Construction{Material: draft.Builtin(material), Name: string(w.Opening)}})
	}
	if len(walls) > 0 {
		site.Assumed.Say("Walls of %g m or more are brick, thinner ones drywall, doors wood and windows glass. They were found by their look: see them over the picture with 'apscout serve'.", masonryM)
	}
}

// addOutlines makes a zone of each building, and says where that is doubtful.
func addOutlines(site *draft.Site, floor *draft.Floor, plan *walltrace.Plan) {
	const byHand, maxChoices = "in the page of 'apscout serve'", 6
	outlines := buildings(plan)
	site.Size = sizeOf(floor, outlines)
	if len(outlines) == 0 {
		site.Checks.Say("No closed building was found in the picture, so a plan may put APs outdoors. Check the scale, or draw the outer walls %s.", byHand)
		return
	}
	for _, outline := range outlines {
		floor.Zones = append(floor.Zones, draft.Zone{Name: "all of " + floor.Name, Polygon: outline})
	}
	site.Assumed.Say("What the walls enclose needs -67 dBm over 95%% of its area.")
	if len(outlines) > 1 {
		for _, outline := range outlines[:min(len(outlines), maxChoices)] {
			box := plane.Bounds(outline)
			crop := box.Grow(0.5)
			site.Drawings = append(site.Drawings, draft.Drawing{
				Name: fmt.Sprintf("the one of %.0f × %.0f m", box.Size().X, box.Size().Y),
				Crop: fmt.Sprintf("%.1f,%.1f,%.1f,%.1f", crop.Min.X, crop.Min.Y, crop.Max.X, crop.Max.Y),
			})
		}
		site.Checks.Say("The picture shows %d separate plans, which were taken as buildings side by side. If they are storeys or alternatives, import one at a time.",
			len(outlines)).Offer(remedy.ChooseDrawing)
	}
	left := plan.RoomsOutside(outlines)
	for _, rooms := range left[:min(len(left), 3)] {
		at := rooms.Bounds.Centre()
		site.Checks.Say("About %.0f m² of the picture near (%.0f, %.0f) looks like rooms, but lies outside the outline and gets no WiFi. If it is indoors, add it %s.",
			rooms.AreaM2, at.X, at.Y, byHand)
	}
}

// sizeOf is that of the buildings, or else of the picture.
func sizeOf(floor *draft.Floor, outlines []plane.Polygon) string {
	if len(outlines) == 0 {
		outlines = []plane.Polygon{floor.Extent}
	}
	areaM2 := 0.0
	for _, outline := range outlines {
		areaM2 += outline.Area()
	}
	size := plane.Bounds(slices.Concat(outlines...)).Size()
	return fmt.Sprintf("%.1f × %.1f m (%.0f m²)", size.X, size.Y, areaM2)
}

// buildings leaves out what is too small beside the main plan to be another, such as a key or a shed.
func buildings(plan *walltrace.Plan) []plane.Polygon {
	const leastShare = 0.08
	outlines := plan.Outlines()
	if len(outlines) == 0 {
		return nil
	}
	leastM2 := leastShare * outlines[0].Area()
	return slices.DeleteFunc(outlines, func(outline plane.Polygon) bool { return outline.Area() < leastM2 })
}
