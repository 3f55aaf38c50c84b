package importer_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/model"
)

// drawing makes a DXF file of tags, which are given as words: a code, a value, a code...
func drawing(header, blocks, entities string) []byte {
	tags := fmt.Sprintf("0 SECTION 2 HEADER %s 0 ENDSEC 0 SECTION 2 BLOCKS %s 0 ENDSEC 0 SECTION 2 ENTITIES %s 0 ENDSEC 0 EOF", header, blocks, entities)
	return []byte(strings.Join(strings.FieldsFunc(tags, func(r rune) bool { return r == ' ' }), "\r\n") + "\r\n")
}

const inMetres = "9 $INSUNITS 70 6"

func line(layer string, x0, y0, x1, y1 float64) string {
	return fmt.Sprintf(" 0 LINE 8 %s 10 %g 20 %g 11 %g 21 %g ", layer, x0, y0, x1, y1)
}

func ring(layer string, x0, y0, x1, y1 float64) string {
	return fmt.Sprintf(" 0 LWPOLYLINE 8 %s 90 4 70 1 10 %g 20 %g 10 %g 20 %g 10 %g 20 %g 10 %g 20 %g ", layer, x0, y0, x1, y0, x1, y1, x0, y1)
}

// house is 18 × 10 m with walls of 0.15 m, and three doors.
func house(layer string, unitM float64) string {
	u := 1 / unitM
	return ring(layer, -0.075*u, -0.075*u, 18.075*u, 10.075*u) + ring(layer, 0.075*u, 0.075*u, 7.925*u, 9.925*u) + ring(layer, 8.075*u, 0.075*u, 17.925*u, 9.925*u) +
		strings.Repeat(fmt.Sprintf(" 0 ARC 8 A-DOOR 10 0 20 0 40 %g 50 0 51 90 ", 0.85*u), 3)
}

func wantHouse(t *testing.T, site *model.Site) {
	t.Helper()
	if lengthM, pieces := wallLengthM(site.Floors[0]); pieces != 5 || !near(lengthM, 66) || !near(site.Zones[0].Polygon.AreaM2(), 180) {
		t.Errorf("got %v", site.Floors[0].Walls)
	}
}

func TestDrawingUnits(t *testing.T) {
	for code, unitM := range map[int]float64{1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1} {
		for _, stated := range []int{code, 0, map[bool]int{true: 1, false: 4}[code == 4]} {
			site, result := imported(t, drawing(fmt.Sprint("9 $INSUNITS 70 ", stated), "", house("WALLS", unitM)), importer.Options{})
			wantHouse(t, site)
			if guessed := strings.Contains(fmt.Sprint(remedies.Sentences(result.Assumed)), "[unit]"); guessed != (stated != code) {
				t.Errorf("unit %d stated as %d: %v", code, stated, result.Assumed)
			}
		}
	}
	odd := drawing("", "", house("WALLS", 500))
	wantRefusal(t, odd, importer.Options{}, "[unit]")
	site, _ := imported(t, odd, importer.Options{UnitM: new(500.0)})
	wantHouse(t, site)
}

func TestDrawingEntities(t *testing.T) {
	const (
		stick  = "0 BLOCK 2 Stick 10 1 20 1 0 LINE 8 0 10 1 20 1 11 5 21 1 0 LINE 8 FURN 10 0 20 0 11 9 21 9 0 ENDBLK "
		nested = stick + "0 BLOCK 2 OUTER 10 0 20 0 0 INSERT 8 0 2 stick 10 2 20 0 50 90 0 ENDBLK"
		root2  = math.Sqrt2
	)
	for name, c := range map[string]struct {
		entities string
		lengthM  float64
		through  model.Point
	}{
		"bulge":            {"0 LWPOLYLINE 8 WALL 10 0 20 0 42 1 10 10 20 0", 5 * math.Pi, at(5, -5)},
		"clockwise bulge":  {"0 POLYLINE 8 WALL 10 0 20 0 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 10 20 0 0 SEQEND", 5 * math.Pi, at(5, 5)},
		"arc through zero": {"0 ARC 8 WALL 10 0 20 0 40 8 50 315 51 45", 4 * math.Pi, at(8, 0)},
		"arc turned over":  {"0 ARC 8 WALL 10 1 20 0 40 8 50 0 51 90 210 0 220 0 230 -1", 4 * math.Pi, at(-1-4*root2, 4*root2)},
		"curved faces":     {"0 ARC 8 WALL 10 0 20 0 40 7.9 50 1 51 119 0 ARC 8 WALL 10 0 20 0 40 8.1 50 0 51 120", 16 * math.Pi / 3, at(0, 8)},
		"round room":       {"0 CIRCLE 8 WALL 10 0 20 0 40 2.9 0 CIRCLE 8 WALL 10 0 20 0 40 3.1", 6 * math.Pi, at(0, -3)},
		"ellipse":          {"0 ELLIPSE 8 WALL 10 0 20 0 11 0 21 8 40 0.5 41 0 42 3.14159265", 19.38, at(-4, 0)},
		"spline":           {"0 SPLINE 8 WALL 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.70710678 41 1 10 8 20 0 10 8 20 8 10 0 20 8", 4 * math.Pi, at(4*root2, 4*root2)},
		"fitted spline":    {"0 SPLINE 8 WALL 71 3 11 0 21 0 11 8 21 3 11 16 21 0", 17.2, at(8, 3)},
		"multiline":        {"0 MLINE 8 WALL 11 0 21 0 13 0 23 1 74 2 41 0 41 0 74 2 41 0.4 41 0 11 9 21 0 13 0 23 1 74 2 41 0 41 0 74 2 41 0.4 41 0", 9, at(4, 0.2)},
		"solid":            {"0 SOLID 8 WALL 10 0 20 0 11 9 21 0 12 0 22 0.2 13 9 23 0.2", 9, at(4, 0.1)},
		"hatch":            {"0 HATCH 8 WALL 10 0 20 0 91 1 92 3 72 0 73 1 93 4 10 5 20 5 10 14 20 5 10 14 20 5.2 10 5 20 5.2 97 0 75 0 98 1 10 0 20 0", 9, at(9, 5.1)},
		"paper space":      {line("WALL", 0, 0, 9, 0) + line("WALL", 0, 5, 9, 5) + "67 1", 9, at(4, 0)},
		"scaled, turned":   {"0 INSERT 8 WALL 2 STICK 10 10 20 10 41 2 42 3 50 90", 8, at(10, 18)},
		"mirrored":         {"0 INSERT 8 WALL 2 STICK 10 10 20 10 41 -1", 4, at(6, 10)},
		"turned over":      {"0 INSERT 8 WALL 2 STICK 10 10 20 10 230 -1", 4, at(-14, 10)},
		"nested":           {"0 INSERT 8 WALL 2 OUTER 10 10 20 10 41 2 42 3", 12, at(14, 22)},
		"array":            {"0 INSERT 8 WALL 2 STICK 10 0 20 0 41 0.5 50 90 70 2 71 3 44 10 45 5", 12, at(-10, 12)},
		"another layout":   {line("WALL", 0, 0, 9, 0) + "410 Model" + line("WALL", 0, 5, 9, 5) + "410 Sheet1", 9, at(4, 0)},
		"invisible":        {line("WALL", 0, 0, 9, 0) + line("WALL", 0, 5, 9, 5) + "60 1 0 INSERT 8 WALL 2 STICK 60 1", 9, at(4, 0)},
		"map grid":         {line("WALL", 512000.5, 4100000.5, 512009.5, 4100000.5), 9, at(9.5, 0.5)},
	} {
		t.Run(name, func(t *testing.T) {
			site, _ := imported(t, drawing("", nested, c.entities), importer.Options{UnitM: new(1.0)})
			if lengthM, _ := wallLengthM(site.Floors[0]); math.Abs(lengthM/c.lengthM-1) > 0.012 || len(wallsAt(site.Floors[0], c.through, 0.03)) == 0 {
				t.Errorf("got %.2f m: %v", lengthM, site.Floors[0].Walls)
			}
		})
	}
}

func TestDrawingLayers(t *testing.T) {
	var entities string
	for i, layer := range []string{"plan$0$A-WALL-BRICK", "A-GLAZ", "A-WALL-DEMO", "Wall-Old", "A-DIMS", "Murals", "Innenw\xe4nde"} {
		entities += line(layer, 0, float64(2*i), 12, float64(2*i))
	}
	data := drawing(inMetres+" 0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 WALL-OLD 70 1", "", entities+"0 3DFACE 8 A-GLAZ 0 INSERT 2 LOST")
	want := "[{WALL-OLD 1 true } {plan$0$A-WALL-BRICK 1 false brick} {A-GLAZ 1 false glass} {A-WALL-DEMO 1 false } " +
		"{A-DIMS 1 false } {Murals 1 false } {Innenwände 1 false generic}]"
	if got := fmt.Sprint(must(importer.Layers("plan.dxf", data))); got != want {
		t.Errorf("got %s", got)
	}
	_, result := imported(t, data, importer.Options{})
	wantNotes(t, result.LeftOut, "3DFACE", `"LOST"`, "Other layers (3)", `off or frozen (1): "WALL-OLD"`, "[layers]")

	site, _ := imported(t, data, importer.Options{Layers: []string{"a-wall*=Concrete", "murals"}, Crop: &model.Rect{Min: at(0, 1), Max: at(20, 20)}})
	if got := site.Floors[0].Walls; len(got) != 2 || got[0].Material != "concrete" || got[0].Points[0].Y != 4 || got[1].Material != "generic" {
		t.Errorf("got %v", got)
	}
	wantRefusal(t, data, importer.Options{Layers: []string{"roof"}}, `no layer named "roof"`)
	wantRefusal(t, data, importer.Options{Layers: []string{"murals=trees"}}, "not a wall material")

	site, result = imported(t, drawing(inMetres, "", house("0", 1)+line("1", 0, 0, 5, 5)), importer.Options{})
	wantHouse(t, site)
	wantNotes(t, result.Assumed, `so "0" is taken`)
}

func TestDrawingCodePages(t *testing.T) {
	for _, c := range [][3]string{
		{"ANSI_1251", "\xd1\xf2\xe5\xed\xfb", "Стены"}, {"ansi_1250", "\x8cciany", "Ściany"}, {"ANSI_1252", "Стены", "Стены"},
		{"ANSI_1252", `\U+5899`, "墙"}, {"ANSI_936", "\xcd\xe2\xc7\xbd", "外墙"},
		{"ANSI_932", "\x8a\x4f\x95\xc7", "外壁"}, {"ANSI_949", "\xba\xae", "벽"}, {"ANSI_950", "\xa5\x7e\xc0\xf0", "外牆"}, {"UNKNOWN", "W\xe4nde", "Wände"},
		{"ANSI_936", "\xc7\xbd", "墙"}, {"DOS932", "\x95\xc7", "壁"}, {"ANSI_1252", `\M+195C7`, "壁"},
		// These state nothing, or what their template did.
		{"ANSI_1252", "\x8a\x4f\x95\xc7", "外壁"}, {"NONE", "\xc7\xbd\xcc\xe5", "墙体"}, {"NONE", "\xba\xae\xc3\xbc", "벽체"}, {"NONE", "\xa5\x7e\xc0\xf0", "外牆"},
		{"NONE", "\xd1\xf2\xe5\xed\xfb", "Стены"}, {"NONE", "\x8cciany", "Ściany"}, {"NONE", "Murs_ext\xe9rieurs", "Murs_extérieurs"}, {"NONE", "Au\xdfenwand", "Außenwand"},
	} {
		layers := must(importer.Layers("plan.dxf", drawing("9 $DWGCODEPAGE 3 "+c[0], "", ring("other", 0, 0, 5, 5)+line(c[1], 0, 0, 9, 0))))
		if layers[1].Name != c[2] || layers[1].Material == "" {
			t.Errorf("%s: got %v", c[0], layers)
		}
	}
}

func asBinary(text []byte) []byte {
	out, words := []byte("AutoCAD Binary DXF\r\n\x1a\x00"), strings.Fields(string(text))
	for i := 0; i < len(words); i += 2 {
		code, number := must(strconv.Atoi(words[i])), 0.0
		if out = binary.LittleEndian.AppendUint16(out, uint16(code)); code >= 10 {
			number = must(strconv.ParseFloat(words[i+1], 64))
		}
		switch {
		case code < 10:
			out = append(out, words[i+1]+"\x00"...)
		case code < 60:
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(number))
		case code < 80:
			out = binary.LittleEndian.AppendUint16(out, uint16(number))
		default:
			out = binary.LittleEndian.AppendUint32(out, uint32(number))
		}
	}
	return out
}

func TestDrawingAsSaved(t *testing.T) {
	text := string(drawing(inMetres, "", house("WALL", 1)))
	for _, data := range [][]byte{
		asBinary([]byte(text)), zipped(object{"mail/plan.DXF": []byte(text)}), []byte("\ufeff999\nmade by hand\n" + text),
		[]byte(strings.ReplaceAll(text, "\n", "")), []byte(strings.ReplaceAll(text, ".", ",")), []byte(strings.TrimSuffix(text, "0\r\nEOF\r\n")),
		[]byte("\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"),
	} {
		site, _ := imported(t, data, importer.Options{})
		wantHouse(t, site)
	}
}

func TestDrawingRefusals(t *testing.T) {
	// Each block holds ten of the one before.
	bomb := "0 BLOCK 2 B0" + line("0", 0, 0, 1, 0) + "0 ENDBLK"
	for i := range 30 {
		bomb += fmt.Sprintf(" 0 BLOCK 2 B%d %s 0 ENDBLK", i+1, strings.Repeat(fmt.Sprintf(" 0 INSERT 2 B%d", i), 10))
	}
	whole := drawing(inMetres, "", house("WALL", 1))
	for want, data := range map[string][]byte{
		`block "A" contains itself`:         drawing("", "0 BLOCK 2 A 0 INSERT 2 B 0 ENDBLK 0 BLOCK 2 B 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"),
		"over the limit of 200000":          drawing("", bomb, "0 INSERT 8 WALL 2 B30"),
		"hold 1000000000 lines":             drawing("", bomb, "0 INSERT 8 WALL 2 B1 70 10000 71 10000"),
		"hold 10000000 lines":               drawing("", bomb, "0 INSERT 2 B7"),
		"cut short":                         whole[:strings.LastIndex(string(whole), "0\r\nARC")],
		"line 20: the drawing is damaged":   drawing("", "", "0 LINE 10 one"),
		"no lines in its model space":       drawing("", "", "0 TEXT 1 hello"),
		"no layer looks like walls":         drawing("", "", line("A-DIMS", 0, 0, 9, 0)),
		"this is a DWG drawing: save it as": []byte("AC1032\x00\x00\x00\x00\x00"),
	} {
		wantRefusal(t, data, importer.Options{}, want)
	}
	// A bomb on another layer is never expanded.
	site, _ := imported(t, drawing(inMetres, bomb, house("WALL", 1)+"0 INSERT 8 FURN 2 B30"), importer.Options{})
	wantHouse(t, site)
}

func TestDrawingSample(t *testing.T) {
	site, result := imported(t, sample(t, "architect.dxf"), importer.Options{})
	wantNotes(t, result.Assumed, "says millimetres", "taken to be in inches", "20 × 14 m")
	wantNoChecks(t, result)
	lengthM, pieces := wallLengthM(site.Floors[0])
	if areaM2 := site.Zones[0].Polygon.AreaM2(); lengthM < 95 || lengthM > 125 || pieces > 70 || areaM2 < 195 || areaM2 > 230 {
		t.Errorf("%d pieces of %.0f m enclose %.0f m²", pieces, lengthM, areaM2)
	}
}
