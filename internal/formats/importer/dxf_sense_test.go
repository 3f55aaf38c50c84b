package importer_test

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

func pieces(site *model.Site) int {
	_, count := wallLengthM(site.Floors[0])
	return count
}

func TestDrawingsThatWereMisread(t *testing.T) {
	for name, c := range map[string]struct {
		size   string
		pieces int
		check  string
	}{
		"frozen-insert":       {"metres, as it says, which makes the building 40 × 20 m", 12, ""},
		"xclip":               {"40 × 20 m", 12, ""},
		"fullest-is-circles":  {"40 × 20 m", 12, ""},
		"wall-word-inside":    {"40 × 20 m", 12, ""},
		"shift-jis":           {"40 × 20 m", 12, ""},
		"shift-jis-declared":  {"40 × 20 m", 12, ""},
		"mm-taken-as-cm":      {"millimetres, which makes the building 52 × 22 m", 8, ""},
		"mm-on-inch-template": {"millimetres, which makes the building 11 × 8 m", 7, "m in inches; [unit]"},
		"minor-wall-layer":    {"40 × 20 m", 15, `"Building Shell" is taken too`},
		"several-views":       {"40 × 20 m", 12, "holds 3 drawings"},
	} {
		t.Run(name, func(t *testing.T) {
			site, result := imported(t, simulated("dxf-"+name+".dxf"), importer.Options{})
			wantNotes(t, result.Assumed, c.size)
			wantCheck(t, result, c.check)
			if pieces(site) != c.pieces || len(site.Zones) != 1 {
				t.Errorf("got\n%s", result.Site)
			}
		})
	}
}

// wantCheck wants one doubt with some words, or none for no words.
func wantCheck(t *testing.T, result *importer.Result, words string) {
	t.Helper()
	if words == "" {
		wantNoChecks(t, result)
	} else if wantNotes(t, result.Checks, words); len(result.Checks) > 1 {
		t.Errorf("there is more than one doubt: %v", result.Checks)
	}
}

// rooms is 40 × 20 m in 12 single lines, from a corner.
func rooms(layer string, x, y float64) string {
	return ring(layer, x, y, x+40, y+20) + partitions(layer, x, y)
}

func partitions(layer string, x, y float64) (lines string) {
	for dx := 8.0; dx < 40; dx += 8 {
		lines += line(layer, x+dx, y, x+dx, y+8) + line(layer, x+dx, y+12, x+dx, y+20)
	}
	return lines
}

// scaled multiplies the coordinates and radii of some entities.
func scaled(entities string, k float64) string {
	return regexp.MustCompile(` (10|20|11|21|40) (\S+)`).ReplaceAllStringFunc(entities, func(tag string) string {
		var code int
		var value float64
		must(fmt.Sscan(tag, &code, &value))
		return fmt.Sprintf(" %d %g", code, value*k)
	})
}

func swings(layer string) (arcs string) {
	for x := 8; x < 40; x += 8 {
		arcs += fmt.Sprintf(" 0 ARC 8 %s 10 %d 20 8 40 0.85 50 0 51 90 ", layer, x)
	}
	return arcs
}

func TestUnitsWeighedAgainstTheHeader(t *testing.T) {
	hall := ring("WALL", 0, 0, 300, 150) + line("WALL", 100, 0, 100, 150)
	for name, c := range map[string]struct {
		stated   int
		entities string
		givenM   *float64
		size     string
		check    string
	}{
		"a great hall is believed":      {6, hall, nil, "300 × 150 m", ""},
		"and so in millimetres":         {4, scaled(hall, 1000), nil, "300 × 150 m", ""},
		"single lines on a template":    {1, scaled(rooms("WALL", 0, 0), 1000), nil, "40 × 20 m", ""},
		"centimetres on a template":     {4, scaled(house("WALL", 1), 100), nil, "18 × 10 m", ""},
		"doors with no name tell":       {0, scaled(rooms("WALL", 0, 0)+swings("P7"), 1/0.3048), nil, "feet, which makes the building 40 × 20 m", ""},
		"without them it is in doubt":   {0, ring("WALL", 0, 0, 60, 40), nil, "60 × 40 m", "18 × 12 m in feet"},
		"drawn at 1:100 in millimetres": {4, house("WALL", 0.1), nil, "", "with a unit of 0.1 m"},
		"the wrong unit is given":       {4, house("WALL", 0.001), new(0.0254), "inches, as given", "18 × 10 m in millimetres"},
	} {
		t.Run(name, func(t *testing.T) {
			_, result := imported(t, drawing(fmt.Sprint("9 $INSUNITS 70 ", c.stated), "", c.entities), importer.Options{UnitM: c.givenM})
			if wantNotes(t, result.Assumed, c.size); c.check == "" {
				wantNoChecks(t, result)
			} else {
				wantNotes(t, result.Checks, c.check)
			}
		})
	}
}

func TestLayersByWhatTheyEnclose(t *testing.T) {
	var grid, desks string
	for i := range 21 {
		x := 2 * float64(i)
		grid += line("P1", x, -3, x, 23) + line("P1", -3, x/2, 43, x/2)
		desks += ring("P2", 1+x*0.9, 2, 2.4+x*0.9, 2.8)
	}
	border := ring("P3", -50, -40, 91, 60) + ring("P3", 60, -40, 91, -32)
	clutter := grid + desks + border + swings("P4")
	for name, c := range map[string]struct{ entities, taken, check string }{
		"among grid, desks and border":  {rooms("P9", 0, 0) + clutter, "P9", ""},
		"named, among the same":         {rooms("Wände", 0, 0) + clutter, "Wände", ""},
		"shell and rooms apart":         {ring("A", 0, 0, 40, 20) + partitions("B", 0, 0) + desks, "A B", ""},
		"a named shell":                 {ring("Exterior_wall", 0, 0, 40, 20) + partitions("B", 0, 0), "Exterior_wall", `"B" is left out`},
		"a named shell with only desks": {ring("Exterior_wall", 0, 0, 40, 20) + desks, "Exterior_wall", ""},
		"a named cubicle":               {rooms("B", 0, 0) + ring("Partition", 2, 2, 6, 6), "B Partition", `"B" is taken too`},
		"a hint that joins":             {ring("WALLEXT", 0, 0, 40, 20) + partitions("IntWalls", 0, 0), "IntWalls WALLEXT", ""},
		"a hint that does not":          {rooms("WALL", 0, 0) + line("WALLBRACKETS", 1, 10, 39, 10), "WALL", ""},
		"light walls and wall lights":   {rooms("Light_walls", 0, 0) + ring("Wall_lights", 1, 1, 2, 2), "Light_walls", ""},
		"two that look alike":           {rooms("A", 0, 0) + rooms("B", 0.5, 30), "A", "look alike"},
		"storeys on top of each other":  {rooms("L1-WALL", 0, 0) + rooms("L2-WALL", 0.5, 0), "L1-WALL L2-WALL", "if they are storeys"},
		"all on one layer":              {rooms("0", 0, 0) + swings("0"), "0", "share a layer"},
		"with the border":               {rooms("0", 0, 0) + strings.ReplaceAll(border, "P3", "0"), "0", "141 × 100 m round the plan"},
		"walls that are solids":         {rooms("WALL", 0, 0) + strings.Repeat("0 3DSOLID 8 WALL-INT ", 9), "WALL", "9 entities"},
		"loose walls":                   {line("WALL", 0, 0, 20, 0) + line("WALL", 0, 0, 0, 10), "WALL", "enclose no building"},
	} {
		t.Run(name, func(t *testing.T) {
			data := drawing(inMetres, "", c.entities)
			var taken []string
			for _, l := range must(importer.Layers("plan.dxf", data)) {
				if l.Material != "" {
					taken = append(taken, l.Name)
				}
			}
			if slices.Sort(taken); strings.Join(taken, " ") != c.taken {
				t.Errorf("took %q", taken)
			}
			_, result := imported(t, data, importer.Options{})
			wantCheck(t, result, c.check)
		})
	}
}

func TestHiddenLayers(t *testing.T) {
	const tables = inMetres + " 0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 ICE 70 1 0 LAYER 2 DARK 62 -7 0 LAYER 2 WALL-OLD 62 -7"
	blocks := "0 BLOCK 2 UP" + line("WALL", 0, 10, 40, 10) + line("0", 0, 11, 40, 11) + "0 ENDBLK 0 BLOCK 2 OUTER 0 INSERT 8 ICE 2 UP 0 ENDBLK 0 BLOCK 2 PLAIN 0 INSERT 8 WALL 2 UP 0 ENDBLK"
	for name, c := range map[string]struct {
		entities string
		layers   []string
		pieces   int
	}{
		"off hides only what is on layer 0": {"0 INSERT 8 DARK 2 UP", nil, 13},
		"frozen within a block":             {"0 INSERT 8 WALL 2 OUTER", nil, 12},
		"frozen round a block":              {"0 INSERT 8 ICE 2 PLAIN", nil, 12},
		"frozen, with the layer named":      {"0 INSERT 8 ICE 2 UP", []string{"WALL"}, 12},
		"a star passes over hidden layers":  {line("WALL-OLD", 0, 10, 40, 10), []string{"WALL*"}, 12},
		"a name does not":                   {line("WALL-OLD", 0, 10, 40, 10), []string{"WALL", "wall-old"}, 13},
	} {
		if site, _ := imported(t, drawing(tables, blocks, rooms("WALL", 0, 0)+c.entities), importer.Options{Layers: c.layers}); pieces(site) != c.pieces {
			t.Errorf("%s: got %v", name, site.Floors[0].Walls)
		}
	}
	_, result := imported(t, drawing(tables, "", rooms("WALL-OLD", 0, 0)+ring("P1", 1, 1, 2, 2)), importer.Options{})
	wantCheck(t, result, "off or frozen, which are taken")
	_, result = imported(t, drawing(tables, "", rooms("WALL-OLD", 0, 0)+rooms("P1", 0, 0)), importer.Options{})
	wantNotes(t, result.LeftOut, `off or frozen (1): "WALL-OLD"`)
}

const invertedClip = "360 B1 0 DICTIONARY 5 B1 3 ACAD_XREC_ROUNDTRIP 360 B2 0 XRECORD 5 B2 102 ACAD_INVERTEDCLIP_ROUNDTRIP 10 5 20 -5 10 25 20 5 " +
	"102 ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE 10 -99 20 -99 10 99 20 99"

// clipped places a wall from 0 to 30 m along x, turned upright at (100, 0), with a clip of some corners and further tags.
func clipped(corners, more string) []byte {
	return drawing(inMetres, "0 BLOCK 2 A"+line("WALL", 0, 0, 30, 0)+"0 ENDBLK", "0 INSERT 360 a1 2 A 10 100 20 0 50 90 0 ENDSEC 0 SECTION 2 OBJECTS "+
		"0 DICTIONARY 5 A1 3 OTHER 360 F 3 ACAD_FILTER 360 A2 0 DICTIONARY 5 A2 3 SPATIAL 360 A3 0 SPATIAL_FILTER 5 A3 "+corners+" "+more)
}

func TestClips(t *testing.T) {
	matrices := func(rows string) string { return "40 " + strings.Join(strings.Fields(rows), " 40 ") }
	const identity, fromWorld = " 1 0 0 0  0 1 0 0  0 0 1 0 ", " 0 1 0 0  -1 0 0 100  0 0 1 0 "
	for name, c := range map[string]struct{ corners, more, want string }{
		"a rectangle cuts the wall": {"10 5 20 -5 10 25 20 5", "", "[[{100 5} {100 25}]]"},
		"along its edge":            {"10 5 20 0 10 25 20 5", "", "[[{100 5} {100 25}]]"},
		"a triangle":                {"10 0 20 -5 10 20 20 -5 10 10 20 5", "", "[[{100 5} {100 15}]]"},
		"switched off":              {"10 5 20 -5 10 25 20 5", "71 0", "[[{100 0} {100 30}]]"},
		"drawn in the world":        {"10 95 20 5 10 105 20 25", "72 1 40 9 " + matrices(fromWorld+identity), "[[{100 5} {100 25}]]"},
		"drawn in a moved plane":    {"10 95 20 0 10 105 20 20", matrices(fromWorld + "1 0 0 0  0 1 0 -5  0 0 1 0"), "[[{100 5} {100 25}]]"},
		"inverted":                  {"10 -99 20 -99 10 99 20 99", invertedClip, "[[{100 0} {100 5}] [{100 25} {100 30}]]"},
	} {
		site, _ := imported(t, clipped(c.corners, c.more), importer.Options{})
		var got [][]model.Point
		for _, wall := range site.Floors[0].Walls {
			got = append(got, wall.Points)
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestEachDrawingHasItsCrop(t *testing.T) {
	data := simulated("dxf-several-views.dxf")
	_, sheet := imported(t, data, importer.Options{})
	var got []string
	for _, d := range sheet.Drawings {
		var corners []float64
		must(0, json.Unmarshal([]byte("["+d.Crop+"]"), &corners))
		site, result := imported(t, data, importer.Options{Crop: must(importer.CropOf(corners))})
		wantNoChecks(t, result)
		got = append(got, fmt.Sprint(d.Name, ": ", pieces(site), d.Taken))
	}
	if want := []string{
		"drawing 1, top left, 40 × 20 m: 12 true", "drawing 2, top right, 40 × 20 m: 12 false",
		"drawing 3, bottom left, 40 × 6 m: 5 false", "all of them as one floor, 90 × 36 m: 29 false",
	}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSheets(t *testing.T) {
	halves := "0 LWPOLYLINE 8 WALL 10 18 20 0 10 0 20 0 10 0 20 20 10 18 20 20 0 LWPOLYLINE 8 WALL 10 21 20 0 10 40 20 0 10 40 20 20 10 21 20 20"
	titles := `0 MTEXT 10 0 20 -2 40 0.5 1 {\fArial|b1;\LROOF}\PScale 0 TEXT 10 60 20 -2 40 0.5 1 %%uGrundriss 0 TEXT 10 60 20 5 40 2 1 Floor-drain`
	for name, c := range map[string]struct {
		entities string
		pieces   int
		check    string
	}{
		"storeys close together":        {rooms("WALL", 0, 0) + rooms("WALL", 42, 0), 12, "drawing 1, left, 40 × 20 m; [drawing]"},
		"titles tell the plan":          {ring("WALL", 0, 0, 45, 25) + rooms("WALL", 60, 0) + titles, 12, `Only one is taken: "Grundriss"`},
		"buildings of a campus":         {rooms("WALL", 0, 0) + ring("WALL", 60, 5, 85, 35), 16, "taken as buildings on one site"},
		"a shed is no drawing":          {rooms("WALL", 0, 0) + ring("WALL", 45, 0, 48, 3), 16, ""},
		"doors that face each other":    {halves, 6, ""},
		"a corridor open at both ends":  {ring("WALL", 0, 0, 40, 6) + ring("WALL", 0, 8, 40, 14), 8, ""},
		"a core that touches no facade": {ring("WALL", 0, 0, 42, 30) + ring("WALL", 15, 10, 25, 20), 8, ""},
	} {
		t.Run(name, func(t *testing.T) {
			site, result := imported(t, drawing(inMetres, "", c.entities), importer.Options{})
			if wantCheck(t, result, c.check); pieces(site) != c.pieces {
				t.Errorf("got %v", site.Floors[0].Walls)
			}
		})
	}
}

func TestZoneFollowsTheOutline(t *testing.T) {
	const ell = "0 LWPOLYLINE 8 WALL 10 1 20 0 10 30 20 0 10 30 20 10 10 12 20 10 10 12 20 24 10 0 20 24 10 0 20 0"
	site, result := imported(t, drawing(inMetres, "", ell), importer.Options{})
	if wantNoChecks(t, result); !near(site.Zones[0].Polygon.AreaM2(), 468) || !near(site.Candidates[0].Polygon.AreaM2(), 468) {
		t.Errorf("got\n%s", result.Site)
	}
}

// Changing bytes seldom makes a new shape, so this gives the geometry what the fuzzer does not.
func TestAnyLinesAreImportedOrRefused(t *testing.T) {
	layer := rapid.SampledFrom([]string{"0", "P1", "P2", "WALL", "WALL2", "WALLX", "DOOR"})
	number := rapid.SampledFrom([]float64{0, 1, 2, 8, 20, 20.2, 40, -45, 90, 1e-9, 3e4, 9e11, 1e300, math.NaN()})
	proptest.Check(t, func(t *rapid.T) {
		var entities string
		for range rapid.IntRange(1, 9).Draw(t, "entities") {
			l, v := layer.Draw(t, "layer"), rapid.SliceOfN(number, 4, 4).Draw(t, "numbers")
			entities += rapid.SampledFrom([]string{
				line(l, v[0], v[1], v[2], v[3]), ring(l, v[0], v[1], v[2], v[3]), rooms(l, v[0], v[1]),
				fmt.Sprintf(" 0 ARC 8 %s 10 %g 20 %g 40 %g 51 90 ", l, v[0], v[1], v[2]),
				fmt.Sprintf(" 0 INSERT 8 %s 2 A 10 %g 41 %g 42 %g 50 %g ", l, v[0], v[1], v[2], v[3]),
			}).Draw(t, "entity")
		}
		importOrRefuse(t, drawing("", "0 BLOCK 2 A"+house("0", 1)+"0 ENDBLK", entities))
	})
}
