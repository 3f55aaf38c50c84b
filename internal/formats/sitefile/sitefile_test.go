package sitefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

const depot = `# The depot.
Name: Depot     # as on the sign
noise_dbm: "-91,5"

floors:
- name: ground
  # Outside first.
  walls:
    - {material: brick,   points: [[0, 0], [30, 0]]} # north
    # The office.
    - material: drywall  # perhaps glass
      points: [[12, 0],
               [12, 15]]

aps:
  - at: [4, 5] # by the door
    name: 12
    radios: {band: 5, bssids: 02:00:00:00:00:01}

# Where WiFi is wanted.
zones:
  - name: hall
    polygon: &all [[0, 0], [30, 0], [30, 15]]
candidates:
  - {name: ceiling, polygon: *all}
# The end.
`

func write(t *testing.T, name, text string) *File {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return must(Read(path))
}

// save takes the steps that an editor does.
func (f *File) save(document Document) (*File, error) {
	old, _, err := f.parse()
	if err != nil {
		return nil, err
	}
	text, err := Edit(f.Path, old, must(json.Marshal(document)))
	if err != nil {
		return nil, err
	}
	return f.Save(text)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func at(value any, path ...any) Document {
	for _, step := range path {
		if key, ok := step.(string); ok {
			value = value.(Document)[key]
		} else {
			value = value.([]any)[step.(int)]
		}
	}
	return value.(Document)
}

func fromJSON(text string) (value any) {
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		panic(err)
	}
	return value
}

func TestSaveChangesOnlyTheLinesThatItMust(t *testing.T) {
	for name, test := range map[string]struct {
		edit    func(Document)
		replace []string
	}{
		"nothing": {func(Document) {}, nil},
		"a scalar": {
			func(d Document) { d["name"] = "No. 2: <b>" },
			[]string{"Name: Depot     #", `name: "No. 2: <b>" #`},
		},
		"the key that shares the dash": {
			func(d Document) { at(d, "aps", 0)["at"] = fromJSON("[4.5, 6]") },
			[]string{"[4, 5] # by", "[4.5, 6] # by"},
		},
		"a new key": {
			func(d Document) { at(d, "aps", 0)["height_m"] = 2.0 },
			[]string{"00:01}\n", "00:01}\n    height_m: 2\n"},
		},
		"a removed first key": {
			func(d Document) { delete(at(d, "floors", 0, "walls", 1), "material") },
			[]string{"material: drywall  # perhaps glass\n      ", ""},
		},
		"one wall removed, one changed and one added": {
			func(d Document) {
				office := at(d, "floors", 0, "walls", 1)
				office["material"] = "glass"
				at(d, "floors", 0)["walls"] = []any{office, fromJSON(`{"points": [[1, 1], [2, 2]]}`)}
			},
			[]string{
				"    - {material: brick,   points: [[0, 0], [30, 0]]} # north\n", "", "drywall  #", "glass #",
				"[12, 15]]\n", "[12, 15]]\n    - {points: [[1, 1], [2, 2]]}\n",
			},
		},
		"a new list": {
			func(d Document) { d["stations"] = fromJSON(`[{"at": [1, 2], "name": "yes"}]`) },
			[]string{"# The end.", "stations:\n  - {name: \"yes\", at: [1, 2]}\n# The end."},
		},
		"an anchor, whose alias keeps the old value": {
			func(d Document) { at(d, "zones", 0)["polygon"] = fromJSON("[[0, 0], [9, 0], [9, 9]]") },
			[]string{"&all [[0, 0], [30, 0], [30, 15]]", "[[0, 0], [9, 0], [9, 9]]", "*all", "[[0, 0], [30, 0], [30, 15]]"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			file := write(t, "site.yaml", depot)
			document := must(file.Document())
			test.edit(document)
			must(file.save(document))
			if diff := cmp.Diff(strings.NewReplacer(test.replace...).Replace(depot), string(must(os.ReadFile(file.Path)))); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestSaveKeepsTheFormatAndThePreviousVersion(t *testing.T) {
	for old, want := range map[string]string{
		"# Hello\r\nname: a\r\n":            "# Hello\r\nname: b\r\n",
		`{"name": "a", "cell_m": 2}`:        "{\n  \"name\": \"b\",\n  \"cell_m\": 2\n}\n",
		"# Flow\n{name: a}\n":               "# Flow\nname: b\n",
		"\xff\xfen\x00a\x00m\x00e\x00:\x00": "name: b\n",
	} {
		file := write(t, "site", old)
		document := must(file.Document())
		document["name"] = "b"
		saved := must(file.save(document))
		if got := string(must(os.ReadFile(file.Path))); got != want {
			t.Errorf("%q became %q, want %q", old, got, want)
		}
		if got := string(must(os.ReadFile(file.Path + BackupSuffix))); got != old {
			t.Errorf("the backup of %q is %q", old, got)
		}
		if saved.Revision != must(Read(file.Path)).Revision {
			t.Error("Save returned another revision than the file has")
		}
	}
}

func TestSaveRefuses(t *testing.T) {
	file := write(t, "site.yaml", depot)
	_, err := file.save(Document{"band": 7.0})
	if _, ok := errors.AsType[*model.InputError](err); !ok || string(must(os.ReadFile(file.Path))) != depot {
		t.Errorf("a bad site: got %v", err)
	}

	theirs := depot + "# A note from a text editor.\n"
	if err := os.WriteFile(file.Path, []byte(theirs), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := file.save(Document{"name": "mine"}); !errors.Is(err, ErrChanged) || string(must(os.ReadFile(file.Path))) != theirs {
		t.Errorf("over another's change: got %v", err)
	}

	if _, err := write(t, "site.yaml", "name: [").save(Document{"name": "mine"}); err == nil {
		t.Error("saved over a file that could not be read")
	}
}

func TestOnlyOneOfManyEditorsWins(t *testing.T) {
	file := write(t, "site.yaml", depot)
	var (
		group sync.WaitGroup
		wins  [6]bool
	)
	for i := range wins {
		group.Go(func() {
			_, err := file.save(Document{"name": fmt.Sprint("editor ", i)})
			wins[i] = err == nil
		})
	}
	group.Wait()
	winner := slices.Index(wins[:], true)
	if name := must(must(Read(file.Path)).Site()).Name; slices.Contains(wins[winner+1:], true) || name != fmt.Sprint("editor ", winner) {
		t.Errorf("wins are %v, and the file is that of %s", wins, name)
	}
}

// Any run of edits to any shipped site reads back as it was meant, with every comment line kept.
func TestEditsReadBack(t *testing.T) {
	texts := []string{depot, "zones:\n  - &a {name: a, points: [[1, 1]], weight: 2}\n  - <<: *a\n    name: b\n"}
	for _, path := range must(filepath.Glob("../../../examples/*.yaml")) {
		texts = append(texts, string(must(os.ReadFile(path))))
	}
	proptest.Check(t, func(t *rapid.T) {
		old := rapid.SampledFrom(texts).Draw(t, "site")
		document := must(DocumentOf("site", []byte(old)))
		for i := range rapid.IntRange(1, 5).Draw(t, "edits") {
			key := rapid.SampledFrom([]string{"aps", "zones", "candidates"}).Draw(t, "list")
			list, _ := document[key].([]any)
			if len(list) == 0 {
				continue
			}
			k := rapid.IntRange(0, len(list)-1).Draw(t, "item")
			switch rapid.IntRange(0, 2).Draw(t, "edit") {
			case 0:
				at(list, k)["name"] = fmt.Sprint(i, rapid.String().Draw(t, "name"), "x")
			case 1:
				document[key] = slices.Delete(list, k, k+1)
			case 2:
				twin := maps.Clone(at(list, k))
				twin["name"] = fmt.Sprint("twin ", i)
				delete(twin, "radios")
				document[key] = slices.Insert(list, k, any(twin))
			}
		}
		wanted := at(respell(document, ""))
		text := rewrite([]byte(old), wanted, false)
		if diff := cmp.Diff(wanted, must(DocumentOf("site", text))); diff != "" {
			t.Fatal(diff)
		}
		// The first line would be rewritten if it had come to a blunt attempt.
		for i, line := range strings.Split(old, "\n") {
			if (isComment(line) || i == 0 && wanted["zones"] != nil) && !strings.Contains(string(text), line) {
				t.Fatalf("lost %q from\n%s", line, text)
			}
		}
	})
}

func FuzzRewrite(f *testing.F) {
	f.Add(depot)
	f.Add("? name\n: a\naps:\n-\n  at: [1, 2]\n- &x\n  at:\n  - 1\n  - 2\n...\n")
	f.Fuzz(func(t *testing.T, text string) {
		file := fileOf("site", []byte(text))
		document, err := file.Document()
		if err != nil {
			return
		}
		document["name"] = "changed"
		if aps, ok := document["aps"].([]any); ok {
			at(aps, len(aps)-1)["at"] = []any{7.0, 8.0}
		}
		if _, err := Parse("site", []byte(jsonValue(document, ""))); err != nil {
			t.Fatalf("a valid site became invalid as a document: %v", err)
		}
		old, _, _ := file.parse()
		if out := rewrite(old, document, false); !readsAs(out, document) {
			t.Fatalf("wrote\n%s", out)
		}
	})
}

func TestSaveKeepsRemarksBetweenDocumentMarkers(t *testing.T) {
	for _, end := range []string{"...\n", "... # done\n# after\n", "\n...", "---\n"} {
		file := write(t, "site.yaml", "--- # mine\nname: Depot # on the sign\naps:\n  - at: [4, 5] # by the door\n"+end)
		document := must(file.Document())
		at(document, "aps", 0)["height_m"], document["band"] = 2.0, 2.4
		want := "--- # mine\nname: Depot # on the sign\naps:\n  - at: [4, 5] # by the door\n    height_m: 2\nband: 2.4\n" + strings.TrimSuffix(end, "\n") + "\n"
		if diff := cmp.Diff(want, string(must(file.save(document)).raw)); diff != "" {
			t.Errorf("ending in %q:\n%s", end, diff)
		}
	}
}

func TestTextThatLooksLikeANumberSurvivesASave(t *testing.T) {
	file := write(t, "site.yaml", "{name: 007, country: NO, materials: {010: {loss_db: 010}}, hardware: {name: 1e3, cost: 0500, pattern: 1.10},\n"+
		"floors: {name: 1.10, slab: 010}, aps: {name: 0x1F, floor: 1.10, at: [010, 0], hardware: 1e3, radios: {bssids: 020000000100}}}")
	want := must(file.Site())
	if ap := want.APs[0]; want.Name != "007" || want.Country != "NO" || ap.Name != "0x1F" || ap.Position.Point.X != 10 || ap.Hardware.Cost != 500 {
		t.Errorf("read as %+v", want)
	}
	document := must(file.Document())
	document["cell_m"], want.CellM = 2.0, 2
	if diff := cmp.Diff(want, must(must(file.save(document)).Site())); diff != "" {
		t.Error(diff)
	}
}
