package openintent

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/model"
)

// usualChains is what nearly every AP has. A site does not say.
const usualChains = 2.0

// An Export is a site in OpenIntent, ready to write.
type Export struct {
	// LeftOut is what the site holds and OpenIntent cannot, each a sentence.
	LeftOut []string

	document document
	pictures []*draft.Picture
}

type writer struct {
	*Export
	site      *model.Site
	notes     draft.Notes
	frames    []frame
	wallTypes map[string]bool
}

// A frame is a floor plan's own coordinates, which start at its lower left corner.
type frame struct {
	corner model.Point
	pixelM float64 // 0 for a floor with no picture
}

// NewExport describes a site with some APs added. Pictures holds the bytes of
// each floor's picture by floor index, and is nil where the JSON will stand alone.
func NewExport(site *model.Site, added []model.AP, pictures map[int][]byte) (*Export, error) {
	if len(site.APs)+len(added) == 0 {
		return nil, errors.New("OpenIntent needs at least one AP, and there is none")
	}
	w := writer{Export: &Export{document: document{Version: "2.0.1"}}, site: site, wallTypes: map[string]bool{}}
	whole := *site
	whole.APs = slices.Concat(site.APs, added)
	for i := range site.Floors {
		w.floor(&whole, i, pictures[i])
	}
	names := draft.Names{}
	for i, ap := range whole.APs {
		ap.Name = names.Claim(ap.Name, "AP")
		w.ap(ap, i >= len(site.APs))
	}
	w.notes.Say("Prices, candidates, the losses of slabs, what the zones ask, and losses in bands other than %s GHz.", site.Band)
	w.notes.Count("Stations", len(site.Stations))
	w.notes.Count("Forbidden areas and leak limits", len(site.Forbidden)+len(site.LeakLimits))
	w.LeftOut = remedy.Wording{}.Sentences(w.notes.List())
	return w.Export, nil
}

// WriteJSON writes the JSON alone.
func (e *Export) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(e.document)
}

// WriteZip writes the JSON zipped with its pictures.
func (e *Export) WriteZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	// A fixed date makes the same plan give the same bytes.
	date := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	member, err := archive.CreateHeader(&zip.FileHeader{Name: "openintent.json", Method: zip.Deflate, Modified: date})
	if err != nil {
		return err
	}
	if err := e.WriteJSON(member); err != nil {
		return err
	}
	for _, p := range e.pictures {
		if member, err = archive.CreateHeader(&zip.FileHeader{Name: p.File, Modified: date}); err != nil {
			return err
		}
		if _, err := member.Write(p.Data); err != nil {
			return err
		}
	}
	return archive.Close()
}

func round4(value float64) float64 { return math.Round(value*1e4)/1e4 + 0 }

func (f frame) inMetres(p model.Point) *xyz {
	return &xyz{X: new(max(0, round4(p.X-f.corner.X))), Y: new(max(0, round4(p.Y-f.corner.Y))), Unit: "meters"}
}

// inOwnUnit is in pixels where the floor has them.
func (f frame) inOwnUnit(p model.Point) *xyz {
	at := f.inMetres(p)
	if f.pixelM == 0 {
		return at
	}
	return &xyz{X: new(round4(*at.X / f.pixelM)), Y: new(round4(*at.Y / f.pixelM)), Unit: "pixels"}
}

func (f frame) area(g model.Polygon) area {
	var a area
	for _, p := range g {
		a.Area.Coordinates = append(a.Area.Coordinates, coordinate{f.inOwnUnit(p)})
	}
	return a
}

func (w *writer) floor(site *model.Site, index int, pictureData []byte) {
	floor := &site.Floors[index]
	plan := floorplan{Name: floor.Name, ProjectName: site.Name, FloorID: label(strconv.Itoa(index + 1))}
	f := w.frameFloor(site, index, pictureData, &plan)
	w.frames = append(w.frames, f)
	whereInSite := fmt.Sprintf(cornerText, f.corner.X, f.corner.Y, floor.ElevationM)
	plan.Markers = []marker{{cornerMarker, coordinate{f.inMetres(f.corner)}, whereInSite}}

	for _, wall := range floor.Walls {
		for k := 1; k < len(wall.Points); k++ {
			start, end := f.inOwnUnit(wall.Points[k-1]), f.inOwnUnit(wall.Points[k])
			start.Unit, end.Unit = "", ""
			plan.Walls = append(plan.Walls, wallSegment{Type: w.wallType(wall), Start: start, End: end})
		}
	}
	for _, o := range floor.Obstacles {
		a, m := f.area(o.Polygon), site.Materials[o.Material]
		a.Material = &material{Name: o.Material, TopHeight: o.HeightM}
		if o.BottomM > 0 {
			a.Material.BottomHeight = &o.BottomM
		}
		if lossDB := m.LossDB.In(site.Band); lossDB > 0 {
			a.Material.RF.FlatDB = &lossDB
		}
		if lossDB := m.LossDBPerM.In(site.Band); lossDB > 0 || a.Material.RF.FlatDB == nil {
			a.Material.RF.PerMDB = &lossDB
		}
		plan.AttenuationAreas = append(plan.AttenuationAreas, a)
	}
	for _, g := range floor.Openings {
		plan.Holes = append(plan.Holes, f.area(g))
	}
	written := map[string]bool{} // A zone is listed once for each of its bands.
	for _, z := range site.Zones {
		switch shape := fmt.Sprint(z.Polygon); {
		case z.Floor != index || written[shape]:
		case len(z.Polygon) == 0:
			w.notes.Name("Zones made of points", z.Name)
		default:
			a := f.area(z.Polygon)
			a.Name, written[shape] = z.Name, true
			plan.CoverageAreas = append(plan.CoverageAreas, a)
		}
	}
	w.document.Floorplans = append(w.document.Floorplans, plan)
}

// frameFloor gives a plan its dimensions and its picture. No coordinate may be negative.
func (w *writer) frameFloor(site *model.Site, index int, data []byte, plan *floorplan) frame {
	floor := &site.Floors[index]
	heightM := floor.CeilingM
	if index+1 < len(site.Floors) {
		heightM = new(round4(site.Floors[index+1].ElevationM - floor.ElevationM))
	}
	if floor.Image != nil {
		// What overhangs the picture by less than this is moved onto its edge.
		const overhangM = 0.25
		corner, pixelM := floor.Image.Origin, floor.Image.MetresPerPixel
		low := append(drawnCorners(site, index), floor.Image.Origin).Bounds().Min
		switch p, err := draft.NewPicture(data); {
		case data == nil:
			w.notes.Name("Pictures, which need a zip file and must be readable, by floor", floor.Name)
		case err != nil:
			w.notes.Name("Pictures that are damaged, or not PNG or JPEG, by floor", floor.Name)
		case low.X < corner.X-overhangM || low.Y < corner.Y-overhangM:
			w.notes.Name("Pictures of floors that reach below or to the left of them", floor.Name)
		default:
			p.File = fmt.Sprintf("images/floor-%d%s", index+1, p.Extension)
			w.pictures = append(w.pictures, p)
			plan.MapURI = "file://" + p.File
			size := picture.Orientation(data).Upright(image.Pt(p.WidthPx, p.HeightPx))
			width, length := float64(size.X), float64(size.Y)
			plan.Dimensions = []dimension{{width, length, nil, "pixels"}, {width * pixelM, length * pixelM, heightM, "meters"}}
			return frame{corner, pixelM}
		}
	}
	// Floors with no picture share a frame, so that other tools line them up.
	var corners model.Polygon
	for i := range site.Floors {
		if _, drawn := site.Bounds(i); drawn {
			corners = append(corners, drawnCorners(site, i)...)
		}
	}
	low, high := corners.Bounds().Min, corners.Bounds().Max
	const nearOriginM = 100
	if min(low.X, low.Y) >= 0 && max(low.X, low.Y) <= nearOriginM {
		low = model.Point{}
	}
	plan.Dimensions = []dimension{{max(1, round4(high.X-low.X)), max(1, round4(high.Y-low.Y)), heightM, "meters"}}
	return frame{corner: low}
}

// drawnCorners lists points whose bounds hold all that is on a floor.
func drawnCorners(site *model.Site, index int) model.Polygon {
	corners := slices.Concat(site.Floors[index].Openings...)
	if bounds, drawn := site.Bounds(index); drawn {
		corners = append(corners, bounds.Min, bounds.Max)
	}
	return corners
}

// wallType names the material of a wall. In OpenIntent the height is part of that.
func (w *writer) wallType(wall model.Wall) string {
	name := wall.Material
	if wall.HeightM != nil {
		name = fmt.Sprintf("%s (%g m)", name, *wall.HeightM)
	}
	if !w.wallTypes[name] {
		w.wallTypes[name] = true
		lossDB := w.site.Materials[wall.Material].LossDB.In(w.site.Band)
		w.document.WallMaterials = append(w.document.WallMaterials, material{Name: name, RF: rf{FlatDB: &lossDB}, TopHeight: wall.HeightM})
	}
	return name
}

func (w *writer) ap(ap model.AP, added bool) {
	f := w.frames[ap.Position.Floor]
	out := accessPoint{
		Name: ap.Name, FloorplanName: w.site.Floors[ap.Position.Floor].Name, Model: ap.Hardware.Name,
		Orientation: &orientation{round4(math.Mod(ap.AzimuthDeg+360, 360)), round4(-ap.TiltDeg)},
	}
	if added {
		out.Color = "#D55E00"
	}
	at := f.inMetres(ap.Position.Point)
	at.Z = &ap.Position.HeightM
	out.Coordinates = []coordinate{{at}}
	if f.pixelM != 0 {
		at = f.inOwnUnit(ap.Position.Point)
		at.Z = new(round4(ap.Position.HeightM / f.pixelM))
		out.Coordinates = append(out.Coordinates, coordinate{at})
	}

	radios := ap.Radios
	for _, band := range model.Bands() {
		if _, has := ap.Hardware.Radios[band]; len(ap.Radios) == 0 && (has || ap.Hardware.Radios == nil && band == w.site.Band) {
			radios = append(radios, model.Radio{Band: band})
		}
	}
	described := map[model.Band]bool{}
	for id, own := range radios {
		h, _ := ap.Hardware.InBand(own.Band)
		if own.TxPowerDBm != nil {
			h.TxPowerDBm = *own.TxPowerDBm
		}
		r := radio{
			ID: float64(id), Function: "CLIENT_ACCESS", Band: bandName(own.Band), Width: fmt.Sprintf("%d_MHz", h.WidthMHz),
			PowerDBm: new(math.Round(h.TxPowerDBm-chainsDB(usualChains)) + 0), Chains: new(usualChains),
			EIRPdBm: new(round4(h.TxPowerDBm + h.Antenna.GainDBi)),
		}
		if own.FrequencyMHz != nil {
			r.Channel = float64(model.ChannelOf(*own.FrequencyMHz))
		}
		out.Radios = append(out.Radios, r)
		if described[own.Band] {
			continue
		}
		described[own.Band] = true
		a := antenna{Vendor: "generic", Model: "omnidirectional", Type: "OMNIDIRECTIONAL", Bands: []antennaBand{{r.Band, &h.Antenna.GainDBi}}}
		if h.Antenna.Directional() {
			a.Model, a.Type, a.Orientation = "directional", "DIRECTIONAL", out.Orientation
			w.notes.Name("The shapes of directional antennas, by AP", ap.Name)
		}
		out.Antennas = append(out.Antennas, a)
	}
	w.document.AccessPoints = append(w.document.AccessPoints, out)
}
