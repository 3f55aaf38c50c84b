// Package openintent reads and writes OpenIntent, the open format in which WiFi
// planning tools exchange floors and APs.
//
// A wall loses its material's attenuation_flat, or attenuation_per_m times its thickness. With neither,
// it is of the built-in material that its name suggests. A picture is taken only from the zip file, never
// from a path or a web address. Floors of different buildings do not hear each other. Power is stated for
// each chain, so an export has two chains and 3 dB less.
package openintent

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/archive"
	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const footM = 0.3048

// Format reads OpenIntent JSON, alone or zipped with its pictures.
var Format = draft.Format{Name: "OpenIntent", Noun: "OpenIntent", Detect: detect, Read: read}

func detect(source draft.Source) bool {
	if source.Zip != nil {
		return slices.ContainsFunc(source.Zip.Paths, isJSON)
	}
	return bytes.HasPrefix(source.Head(), []byte("{"))
}

func isJSON(name string) bool { return strings.HasSuffix(name, ".json") }

// decode leaves the document empty where no member of a zip file is OpenIntent.
func (d *document) decode(source draft.Source) error {
	if source.Zip == nil {
		data, err := source.Bytes(archive.MaxJSONBytes)
		if err != nil {
			return err
		}
		return archive.DecodeJSON(data, d)
	}
	for _, name := range source.Zip.Paths {
		if !isJSON(name) {
			continue
		}
		data, err := source.Zip.Read(name, archive.MaxJSONBytes)
		if err != nil {
			return err
		}
		const key = `"floorplans"`
		inUTF16 := strings.Join(strings.Split(key, ""), "\x00")
		if bytes.Contains(data, []byte(key)) || bytes.Contains(data, []byte(inUTF16)) {
			return archive.InMember(name, archive.DecodeJSON(data, d))
		}
	}
	return nil
}

type reader struct {
	*document
	pictures  *archive.Archive // empty for JSON alone
	site      *draft.Site
	materials map[materialKey]*draft.Material
	// The document's materials, by lower-case name.
	wallMaterials, areaMaterials map[string]material
	unplaced                     int // APs with no floor, or no place on it
}

// A level is a floor plan with its scale.
type level struct {
	*draft.Floor
	plan   *floorplan
	pixelM float64     // 0 where it is not known
	unit   string      // of wall points
	corner plane.Point // where the plan's origin lies in the site
}

func read(source draft.Source, site *draft.Site) error {
	d := &document{}
	switch err := d.decode(source); {
	case err != nil:
		return err
	case len(d.Floorplans) == 0:
		return errors.New(`it has no "floorplans", so it is not OpenIntent`)
	case len(d.Floorplans) > 10*draft.MaxFloors:
		return fmt.Errorf("%d floors are too many: the limit is %d", len(d.Floorplans), draft.MaxFloors)
	}
	site.Name = d.Floorplans[0].ProjectName
	r := reader{
		document: d, pictures: cmp.Or(source.Zip, &archive.Archive{}), site: site,
		materials: map[materialKey]*draft.Material{}, wallMaterials: byName(d.WallMaterials), areaMaterials: byName(d.AreaMaterials),
	}
	r.sortFloors()
	apsOn := r.apsByFloor()
	var below *floorplan
	for i := range d.Floorplans {
		plan := &d.Floorplans[i]
		if !site.Wants(plan.Name) {
			continue
		}
		l := r.scale(plan, apsOn[plan])
		if l.metres(l.unit) == 0 {
			site.SkipUnscaled(plan.Name)
			continue
		}
		if err := r.floor(l); err != nil {
			return err
		}
		for _, ap := range apsOn[plan] {
			r.ap(l, ap)
		}
		if below != nil && below.BuildingName != plan.BuildingName {
			site.Isolate(l.Floor)
		}
		r.site.Floors, below = append(r.site.Floors, l.Floor), plan
	}
	if slices.ContainsFunc(r.site.Floors[min(1, len(r.site.Floors)):], func(f *draft.Floor) bool { return f.ElevationM == nil }) {
		r.site.Assumed.Say("The floors stand on each other with their lower left corners in line, from %s up to %s.",
			draft.QuoteAll([]string{site.Floors[0].Name}), draft.QuoteAll([]string{site.Floors[len(site.Floors)-1].Name}))
	}
	// A spare or two is usual.
	if r.unplaced > len(d.AccessPoints)/4 {
		site.Checks.Say("APs that have no known floor or place are left out (%d of %d), so plans may buy what you have. "+
			"Place them in the tool that made the file, or add them to the site.", r.unplaced, len(d.AccessPoints))
	}
	r.site.LeftOut.Count("Switches", len(d.Switches))
	return nil
}

func unitName(unit string) string {
	switch unit = strings.ToLower(strings.TrimSpace(unit)); unit {
	case "m", "meter", "metre", "metres":
		return "meters"
	case "ft", "foot":
		return "feet"
	case "px", "pixel":
		return "pixels"
	}
	return unit
}

// metres is the length of a unit, or 0 where that is not known.
func (l *level) metres(unit string) float64 {
	switch unitName(cmp.Or(unit, l.unit)) {
	case "meters":
		return 1
	case "feet":
		return footM
	case "pixels":
		return l.pixelM
	}
	return 0
}

func (l *level) point(p *xyz) (plane.Point, bool) {
	if p == nil || p.X == nil || p.Y == nil || l.metres(p.Unit) == 0 {
		return plane.Point{}, false
	}
	return plane.Point{X: *p.X, Y: *p.Y}.Times(l.metres(p.Unit)).Add(l.corner), true
}

// scale works out the size of a floor, and of its pixels.
func (r *reader) scale(plan *floorplan, aps []*accessPoint) *level {
	l := &level{Floor: &draft.Floor{Name: plan.Name}, plan: plan}
	var pixels, lengths dimension
	for _, d := range plan.Dimensions {
		d.Unit = unitName(d.Unit)
		if d.Unit == "pixels" {
			pixels = d
		} else if d.Unit == "meters" || d.Unit == "feet" && lengths.Unit == "" {
			lengths = d
		}
	}
	l.unit = cmp.Or(pixels.Unit, lengths.Unit)
	switch {
	case r.site.Options.UnitM != nil:
		l.pixelM = *r.site.Options.UnitM
	case pixels.Width > 0 && lengths.Width > 0:
		l.pixelM = lengths.Width * l.metres(lengths.Unit) / pixels.Width
	default:
		l.pixelM = l.pixelFromAPs(aps)
	}
	withHeight := lengths
	if lengths.Height == nil {
		withHeight = pixels
	}
	if h := withHeight.Height; h != nil && *h > 0 {
		l.HeightM = new(*h * l.metres(withHeight.Unit))
	}
	for _, m := range plan.Markers {
		var x, y, elevationM float64
		if _, err := fmt.Sscanf(m.Text, cornerText, &x, &y, &elevationM); err == nil && m.Name == cornerMarker {
			l.corner, l.ElevationM = plane.Point{X: x, Y: y}, &elevationM
		}
	}
	size := lengths
	if pixels.Unit != "" {
		size = pixels
	}
	if far, ok := l.point(&xyz{X: &size.Width, Y: &size.Length}); ok {
		l.Extent = plane.Rect{Min: l.corner, Max: far}.Polygon()
	}
	return l
}

// pixelFromAPs finds the scale from an AP that is placed both in pixels and in lengths.
func (l *level) pixelFromAPs(aps []*accessPoint) float64 {
	for _, ap := range aps {
		var pixels, metres float64
		for _, c := range ap.Coordinates {
			if c.XYZ == nil || c.XYZ.X == nil || c.XYZ.Y == nil || c.XYZ.Unit == "" {
				continue
			}
			if distance := math.Hypot(*c.XYZ.X, *c.XYZ.Y); unitName(c.XYZ.Unit) == "pixels" {
				pixels = distance
			} else {
				metres = distance * l.metres(c.XYZ.Unit)
			}
		}
		if pixels > 10 && metres > 0 {
			return metres / pixels
		}
	}
	return 0
}

func (r *reader) floor(l *level) error {
	r.walls(l)
	r.areas(l)
	r.site.LeftOut.Count("Raised and sunken areas", len(l.plan.ElevatedAreas))
	r.site.LeftOut.Count("Survey paths", len(l.plan.SurveyPaths))
	r.site.LeftOut.Count("Wiring closets", len(l.plan.Closets))
	if l.plan.Rotation != 0 {
		r.site.LeftOut.Name("The rotation of floors, which are shown as drawn", l.Name)
	}
	if l.plan.MapURI == "" || r.site.Options.NoPictures {
		return nil
	}
	sizeM := plane.Bounds(l.Extent).Max.Sub(l.corner)
	return r.site.SetPicture(l.Floor, r.pictures, r.pictureMember(l.plan.MapURI), l.corner, sizeM)
}

// pictureMember looks for a picture in the zip file, and never on the disk or the network.
func (r *reader) pictureMember(uri string) string {
	name := strings.TrimLeft(strings.TrimPrefix(uri, "file:"), "/")
	unescaped, _ := url.PathUnescape(name)
	member, _ := r.pictures.Find(name, unescaped)
	return member
}
