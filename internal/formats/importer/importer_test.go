package importer_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"image"
	"image/jpeg"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

func oneFloor() project {
	p := project{}
	p.addFloor("ground")
	return p
}

func with(name string, content any) []byte {
	files := oneFloor().files()
	files[name] = content
	return zipped(files)
}

// claiming is a project whose floor plans claim a size and flags that they do not have.
func claiming(size uint64, flags uint16) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	header := &zip.FileHeader{Name: "floorPlans.json", Flags: flags, CompressedSize64: 4, UncompressedSize64: size}
	must(must(w.CreateRaw(header)).Write([]byte("{}  ")))
	must(0, w.Close())
	return out.Bytes()
}

func TestRefusals(t *testing.T) {
	picture := blankPNG(300, 300)
	huge := slices.Clone(picture)
	binary.BigEndian.PutUint64(huge[16:], 15_000<<32|15_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	whole := zipped(oneFloor().files())
	for want, data := range map[string][]byte{
		"given.file: the file is empty":                       {},
		"not an Ekahau project, OpenIntent, a DXF":            []byte("name: my site"),
		"save it as JPEG or PNG":                              []byte("\x00\x00\x00\x18ftypheic"),
		"a picture does not say how large":                    picture,
		"so it is not OpenIntent":                             []byte(`{"name": 1}`),
		"given.file: line 2: not valid JSON":                  []byte("{\n\"floorplans\": [}"),
		"floorplans.name: want text, not number":              []byte(`{"floorplans": [{"name": 1}]}`),
		"its lists are too long":                              []byte(`{"floorplans": [` + strings.Repeat("{},", 200_000) + "{}]}"),
		`"areas.json": its lists are too long`:                with("areas.json", []byte(`{"\u0061reas": [`+strings.Repeat("{},", 500_000)+"{}]}")),
		"does not hold an Ekahau project":                     zipped(object{"a.txt": []byte("hello")}),
		"old XML format":                                      zipped(object{"project.xml": []byte("<a/>")}),
		"the zip file is damaged or cut short":                whole[:len(whole)-30],
		"would swell from 0 kB to 4096 MB":                    claiming(4<<30, 0),
		"unpacks to 100 MB, over the limit":                   claiming(100<<20, 0),
		`"floorPlans.json" in the zip file is damaged`:        claiming(2, 0),
		"locked with a password":                              claiming(4, 1),
		`"../../x.png", a path that leads out`:                with("../../x.png", picture),
		`"..\\x.png", a path that leads out`:                  with(`..\x.png`, picture),
		`"wallTypes.json": line 3: wallTypes.Thickness: want`: with("wallTypes.json", []byte("{\n\"wallTypes\": [\n{\"thickness\": \"x\"}]}")),
		"15000 × 15000 pixels it is over the limit":           with("image-plan", huge),
		"damaged or cut short; [no pictures]":                 with("image-plan", picture[:len(picture)-20]),
	} {
		wantRefusal(t, data, importer.Options{}, want)
	}
	if _, result := imported(t, with("image-plan", huge), importer.Options{NoPictures: true}); len(result.Pictures) > 0 {
		t.Error("a picture was kept")
	}
	_, result := imported(t, with("image-plan", []byte("<svg/>")), importer.Options{})
	wantNotes(t, result.LeftOut, "not PNG or JPEG")
	if unitM, err := importer.ParseUnit("furlong"); err == nil {
		t.Errorf("a furlong is taken as %v", unitM)
	}
	wantRefusal(t, whole, importer.Options{Layers: []string{"a"}}, "this is an Ekahau project; [no layers]")
}

func TestPhotosLieAsTheirFloorDoes(t *testing.T) {
	const quarterTurn = "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	for _, stored := range []image.Rectangle{image.Rect(0, 0, 220, 170), image.Rect(0, 0, 170, 220)} {
		var photo bytes.Buffer
		must(0, jpeg.Encode(&photo, image.NewGray(stored), nil))
		site, result := imported(t, with("image-plan", slices.Insert(photo.Bytes(), 2, []byte(quarterTurn)...)), importer.Options{})
		if shown := must(picture.Prepare(result.Pictures[0].Data)); shown.WidthPx != 220 || site.Floors[0].Image.MetresPerPixel != 0.5 {
			t.Errorf("%v is shown %d wide, at %v", stored, shown.WidthPx, site.Floors[0].Image)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	awkward := []string{"", " ", "null", "~", "No", "007", "1e3", "<<", "a: b", "x #y", "- z", "*a", "{a, b}", `"q\`, "../../etc/passwd", "a\nversion: 9",
		"\x1b[2J", "a\u2028b", "İ", "ſ", "S", "sector", "Brick", "slab", "a (2)", "a", "A", "a-2", "$(id)", "楼层 ①"}
	name := rapid.OneOf(rapid.SampledFrom(awkward), rapid.String())
	proptest.Check(t, func(t *rapid.T) {
		names, p := rapid.SliceOfN(name, 1, 4).Draw(t, "names"), project{}
		for i, name := range names {
			id := string(rune('a' + i))
			p.add("floorPlans", object{"id": id, "name": name, "width": 220, "height": 170, "metersPerUnit": 0.1, "imageId": "plan"})
			p.add("areas", object{"name": name, "floorPlanId": id, "area": box(0, 0, 5, 5)})
			p.add("attenuationAreaTypes", object{"id": id, "name": name, "attenuation": i + 1})
			p.add("attenuationAreas", object{"floorPlanId": id, "attenuationAreaTypeId": id, "area": box(0, 0, 5, 5)})
			p.add("accessPoints", object{"id": id, "name": name, "model": name, "location": place(id, 1, 1)})
			p.add("simulatedRadios", object{"accessPointId": id, "channel": list{36}})
		}
		site, result := imported(t, zipped(p.files()), importer.Options{PicturePrefix: names[0]})
		var files []string
		for i, name := range names {
			printable := !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }) && len(name) < 100
			if printable && (!strings.HasPrefix(site.APs[i].Name, strings.TrimSpace(name)) || !strings.HasPrefix(site.Floors[i].Name, strings.TrimSpace(name))) {
				t.Fatalf("%q became %q and %q", name, site.APs[i].Name, site.Floors[i].Name)
			}
			if got := site.Materials[site.Floors[i].Obstacles[0].Material].LossDBPerM[0]; got != float64(i+1) || site.APs[i].Position.Floor != i {
				t.Fatalf("things named %q were mixed up", name)
			}
			file := result.Pictures[i].File
			if file != filepath.Base(file) || strings.Count(file, ".") != 1 || slices.Contains(files, file) {
				t.Fatalf("a picture is named %q, after %q", file, files)
			}
			files = append(files, file)
		}
		if all := string(result.Site) + strings.Join(remedies.Sentences(result.Assumed), "\n"); strings.ContainsFunc(all, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Fatalf("a control character is in %q", all)
		}
	})
}

// importOrRefuse fails if a file is neither imported nor refused for a fault of its own.
func importOrRefuse(t failer, data []byte) {
	_, err := importer.Import("fuzz", data, importer.Options{})
	if _, refused := errors.AsType[*model.InputError](err); err != nil && (!refused || strings.Contains(err.Error(), "the site made from it")) {
		t.Fatalf("%v", err)
	}
}

// FuzzEkahau zips its input, whose keys are the files, so that changes get past the checksums.
func FuzzEkahau(f *testing.F) {
	p := withSurvey(withStoreys(withAreas(office("1.5"))))
	p["wallPoints"], p["wallSegments"] = p["wallPoints"][:23], p["wallSegments"][:22]
	p["accessPoints"], p["simulatedRadios"] = slices.Delete(p["accessPoints"], 1, 65), p["simulatedRadios"][:4]
	p["antennaTypes"][0]["eplane"] = object{"gains": list{object{"angle": 0, "gain": 5}, object{"angle": 90, "gain": -5}}}
	p["antennaTypes"][0]["hplane"] = p["antennaTypes"][0]["eplane"]
	p.add("requirements", object{"criteria": list{object{"type": "NUMBER_OF_ACCESS_POINTS", "value": 3, "additionalLimit": -72}}})
	f.Add(must(json.Marshal(p)))
	picture := blankPNG(22, 17)
	f.Fuzz(func(t *testing.T, data []byte) {
		var lists map[string]json.RawMessage
		if json.Unmarshal(data, &lists) != nil {
			return
		}
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		must(must(w.CreateHeader(&zip.FileHeader{Name: "image-plan"})).Write(picture))
		for kind, records := range lists {
			if member, err := w.CreateHeader(&zip.FileHeader{Name: kind + ".json"}); err == nil {
				must(member.Write([]byte(`{"` + kind + `":` + string(records) + "}")))
			}
		}
		must(0, w.Close())
		importOrRefuse(t, out.Bytes())
	})
}

func FuzzOpenIntent(f *testing.F) {
	_, _, export := exported(nil)
	var compact bytes.Buffer
	must(0, json.Compact(&compact, export))
	f.Add(compact.Bytes())
	f.Add(simulated("oi-raised-canopy.json"))
	f.Add(simulated("oi-per-chain-power.json"))
	f.Add(storeys("B1|2nd floor=7=A|EG=0=A"))
	f.Add(must(json.Marshal(hall("pixels", 0.04))))
	f.Fuzz(func(t *testing.T, data []byte) { importOrRefuse(t, data) })
}

func FuzzDXF(f *testing.F) {
	for _, name := range must(filepath.Glob("testdata/*.dxf")) {
		f.Add(simulated(filepath.Base(name)))
	}
	f.Add(clipped("10 0 20 0 10 9 20 9", invertedClip))
	f.Add(drawing(inMetres, "", rooms("0", 0, 0)+rooms("0", 50, 0)+ring("0", -20, -40, 110, 50)+`0 MTEXT 10 0 20 -2 40 1 1 {\LPlan}\M+195C7`))
	f.Add(asBinary(drawing(inMetres, "", house("WALL", 1))))
	f.Add(drawing(inMetres, "0 BLOCK 2 A 10 1 20 1"+line("0", 0, 0, 4, 1)+"0 ENDBLK", house("WALL", 1)+
		"0 INSERT 8 WALL 2 A 41 2 50 30 70 2 44 5 0 POLYLINE 8 WALL 0 VERTEX 10 1 20 0 42 0.5 0 VERTEX 10 9 20 9 0 SEQEND "+
		"0 SPLINE 8 WALL 71 1 40 0 40 0 40 1 40 1 10 8 20 0 10 8 20 8 0 ELLIPSE 8 WALL 11 0 21 8 40 0.5 0 SOLID 8 WALL 11 1 22 1 "+
		"0 MLINE 8 WALL 11 0 21 0 13 0 23 1 74 1 41 1 11 9 21 0 0 HATCH 8 WALL 92 1 72 1 10 1 20 1 11 5 21 5 75 0"))
	f.Fuzz(func(t *testing.T, data []byte) { importOrRefuse(t, data) })
}

func FuzzZip(f *testing.F) {
	f.Add(zipped(oneFloor().files()))
	f.Add(zipped(object{"plan.json": hall("meters", 1), "images/Ground floor.png": blankPNG(4, 2)}))
	f.Add(zipped(object{"plan.dxf": drawing(inMetres, "", house("WALL", 1))}))
	f.Fuzz(func(t *testing.T, data []byte) { importOrRefuse(t, data) })
}
