package draft

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

// Limits on what is imported. The first three are those of a site file.
const (
	MaxFloors      = 200
	MaxWallPieces  = 20_000 // on one floor
	maxCoordinateM = 1e7
	maxAPs         = 20_000
)

const (
	defaultStoreyM = 3
	installCost    = 100
	maxLossDB      = 200
	// overheadM is the height above which a hanging wall is out of most paths' way.
	overheadM = 2
)

// A Result is an imported site.
type Result struct {
	Format   string
	Site     []byte     // YAML that [model.ParseSite] accepts
	Pictures []*Picture // to be saved beside the site file
	Summary  string     // such as "2 floors, 310 wall segments, 12 APs, 2 zones"
	// LeftOut is what the file holds and the site does not. Assumed is what the file does not say.
	LeftOut, Assumed []remedy.Note
	// Checks are doubts that probably change the advice.
	Checks []remedy.Note
	// Drawings are those of a sheet that holds several, for [remedy.ChooseDrawing].
	Drawings []Drawing
}

// A finisher mends a site. Its exported names are for the template of the site file.
type finisher struct {
	*Site
	Source                        string
	Version, InstallCost, APCount int
	Band                          model.Band
	Materials                     []*Material // the site's own, in order of use
	Hardware                      []hardware
	GuessedZones                  bool

	materialNames map[*Material]string
	edgePairs     float64 // compared so far, in checking and cutting polygons
}

// Finish mends the site, gives it what it lacks for planning, and writes it.
func (s *Site) Finish(fileName, format string) (*Result, error) {
	if err := s.checkFloors(); err != nil {
		return nil, err
	}
	s.Name = cmp.Or(Clean(s.Name), Clean(strings.TrimSuffix(fileName, filepath.Ext(fileName))), "Imported site")
	f := finisher{Site: s, Source: Clean(fileName + " (" + format + ")"), Version: model.SiteVersion, InstallCost: installCost, Band: s.PlannedBand()}
	if err := f.finishAPs(); err != nil {
		return nil, err
	}
	if err := f.finishFloors(); err != nil {
		return nil, err
	}
	f.finishMaterials()
	pictures := f.namePictures()
	s.Assumed.Say("A new AP may go anywhere in a zone, for %d in installation, and is of a generic type.", installCost)

	var site *model.Site
	text, err := f.write()
	if err == nil {
		site, err = model.ParseSite("the site made from it", text)
	}
	if err != nil {
		return nil, fmt.Errorf("%w", err) // Wrapped, since its line is not one of the imported file.
	}
	// The file leaves the site's own doubts out, since every plan finds them anew.
	site.Checks = nil
	for _, doubt := range site.Doubts() {
		s.Checks.Say("%s", doubt)
	}
	return &Result{format, text, pictures, f.summary(), s.LeftOut.List(), s.Assumed.List(), s.Checks.List(), s.Drawings}, nil
}

func (f *finisher) finishFloors() error {
	floorNames, zoneNames := Names{}, Names{}
	for i, floor := range f.Floors {
		floor.Name = floorNames.Claim(floor.Name, fmt.Sprintf("floor %d", i+1))
		floor.HeightM = f.inRange(floor.HeightM, 0.5, 1000, "floor heights", floor.Name)
		if err := f.finishWalls(floor); err != nil {
			return err
		}
		if err := f.finishAreas(floor, zoneNames); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(f.Floors, func(floor *Floor) bool { return len(floor.Zones) > 0 }) {
		return errors.New("it holds no floor with walls, APs, areas or a size")
	}
	f.stackFloors()
	return nil
}

// inRange drops a figure that a site file would refuse.
func (f *finisher) inRange(value *float64, low, high float64, what, owner string) *float64 {
	if value == nil || *value >= low && *value <= high {
		return value
	}
	f.LeftOut.Name("Impossible "+what, owner)
	return nil
}

func (f *finisher) stackFloors() {
	// The caps keep the tallest stack within a site's range of elevations.
	nextM, belowM := 0.0, math.Inf(-1)
	for _, floor := range f.Floors {
		if e := floor.ElevationM; e == nil || !(*e >= belowM+0.01 && math.Abs(*e) <= 5000) {
			floor.ElevationM = new(nextM + min(max(floor.SlabM, 0), 5))
		}
		belowM = *floor.ElevationM
		nextM = belowM + min(20, *cmp.Or(floor.HeightM, new(float64(defaultStoreyM))))
	}
}

// underCeiling drops a top that is no lower than the ceiling.
func (floor *Floor) underCeiling(m Construction) Construction {
	if m.TopM != nil && !(*m.TopM > 0 && *m.TopM < *cmp.Or(floor.HeightM, new(1000.0))) {
		m.TopM = nil
	}
	return m
}

// grounded settles the heights of a wall, which in a site starts at the floor.
// It reports false for one that hangs above clearM, and is better left out.
func (f *finisher) grounded(m Construction, floor *Floor, clearM float64) (Construction, bool) {
	if m.BottomM >= clearM {
		f.LeftOut.Name("Walls that hang above most paths from the APs", m.Material.Name)
		return m, false
	} else if m.BottomM > 0 {
		f.Assumed.Name("Walls that start above the floor are taken down to it", m.Material.Name)
	}
	m.BottomM = 0
	return floor.underCeiling(m), true
}

func (f *finisher) finishWalls(floor *Floor) error {
	type kind struct {
		name     string
		material *Material
		topM     float64
	}
	var constructions []Construction
	var pieces [][]plane.Segment
	indexOf := map[kind]int{}
	// Half of a path from an AP to a client's hand lies under its middle height.
	const handM = 1
	clearM := max(overheadM, (floor.MountingHeightM()+handM)/2)
	for _, w := range floor.Walls {
		s := plane.Segment{A: w.A.Rounded(), B: w.B.Rounded()}
		if s.A == s.B || !s.A.Within(maxCoordinateM) || !s.B.Within(maxCoordinateM) {
			f.LeftOut.Count("Walls of no length, or in an impossible place", 1)
		} else if m, ok := f.grounded(w.Construction, floor, clearM); ok {
			k := kind{m.Name, m.Material, *cmp.Or(m.TopM, new(math.Inf(1)))}
			if _, known := indexOf[k]; !known {
				indexOf[k] = len(constructions)
				constructions, pieces = append(constructions, m), append(pieces, nil)
			}
			pieces[indexOf[k]] = append(pieces[indexOf[k]], s)
		}
	}
	count := 0
	for i, m := range constructions {
		for _, points := range plane.Chain(pieces[i]) {
			floor.Polylines = append(floor.Polylines, Polyline{points, m})
			count += len(points) - 1
		}
	}
	if count > MaxWallPieces {
		return fmt.Errorf("floor %q has %d pieces of wall: the limit is %d", floor.Name, count, MaxWallPieces)
	}
	return nil
}

func (floor *Floor) wallPieces() []linework.Wall {
	var pieces []linework.Wall
	for _, l := range floor.Polylines {
		for _, s := range plane.Segments(l.Points) {
			pieces = append(pieces, linework.Wall{Segment: s})
		}
	}
	return pieces
}

// finishMaterials names the materials in use. The file's own may take the name of
// a built-in one that nothing else needs.
func (f *finisher) finishMaterials() {
	var used []*Material
	for _, floor := range f.Floors[1:] {
		used = append(used, cmp.Or(floor.Slab, Builtin("slab")))
	}
	for _, floor := range f.Floors {
		for _, l := range floor.Polylines {
			used = append(used, l.Material)
		}
		for _, o := range floor.Obstacles {
			used = append(used, o.Material)
		}
	}
	names := Names{}
	f.materialNames = map[*Material]string{}
	for _, own := range []bool{false, true} {
		for _, m := range used {
			if _, named := f.materialNames[m]; !named && own == (len(m.LossDB) > 0) {
				f.materialNames[m] = names.Claim(strings.ToLower(m.Name), "unnamed")
				if own {
					f.Materials = append(f.Materials, m)
					f.limitLosses(m)
				}
			}
		}
	}
}

func (f *finisher) limitLosses(m *Material) {
	for band, lossDB := range m.LossDB {
		if lossDB >= 0 && lossDB <= maxLossDB {
			continue
		}
		f.Assumed.Name(fmt.Sprintf("Losses are held to between 0 and %d dB", maxLossDB), m.Name)
		m.LossDB[band] = 0
		if lossDB > 0 {
			m.LossDB[band] = maxLossDB
		}
	}
}

func (f *finisher) namePictures() []*Picture {
	// Only letters and digits of a floor's name reach the file system.
	slug := func(text string) string {
		words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		runes := []rune(strings.ToLower(strings.Join(words, "-")))
		return string(runes[:min(len(runes), 28)])
	}
	var pictures []*Picture
	names := Names{}
	for _, floor := range f.Floors {
		if p := floor.Picture; p != nil {
			own := strings.NewReplacer(" (", "-", ")", "").Replace(names.Claim(slug(floor.Name), "floor"))
			for slices.ContainsFunc(pictures, func(q *Picture) bool { return strings.HasSuffix(q.File, "-"+own+q.Extension) }) {
				own += "x"
			}
			p.File = cmp.Or(slug(f.Options.PicturePrefix), "site") + "-" + own + p.Extension
			pictures = append(pictures, p)
		}
	}
	return pictures
}

func (f *finisher) summary() string {
	var walls, obstacles, zones int
	for _, floor := range f.Floors {
		walls += len(floor.wallPieces())
		obstacles += len(floor.Obstacles)
		zones += len(floor.Zones)
	}
	counted := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprint(n, " ", noun)
	}
	parts := []string{counted(len(f.Floors), "floor"), counted(walls, "wall segment")}
	if f.Size != "" {
		parts[0] += " of " + f.Size
	}
	if obstacles > 0 {
		parts = append(parts, counted(obstacles, "obstacle"))
	}
	return strings.Join(append(parts, counted(f.APCount, "AP"), counted(zones, "zone")), ", ")
}
