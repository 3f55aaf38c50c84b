package settings

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
	"github.com/apscout/apscout/model"
)

const maxFileBytes = 256 << 10

// A file is a parsed settings file, by each setting's proper name.
type file struct {
	path   string
	values map[string]any
	lines  map[string]int
}

func parseFile(path string, text []byte, names []string) (*file, error) {
	// Text pasted from a web page has these for spaces.
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	decode := decodeYAML
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		decode = decodeTOML
	}
	raw, fault := decode(text)
	if fault != nil {
		return nil, &model.InputError{File: path, Line: max(fault.Line, 1), Cause: fault.Cause}
	}

	f := &file{path, map[string]any{}, map[string]int{}}
	lines := map[string]int{}
	for key := range raw {
		lines[key] = lineOf(text, key)
		if len(lines) > 2*len(names) {
			break // One of these is wrong already.
		}
	}
	for _, key := range slices.SortedStableFunc(maps.Keys(lines), func(a, b string) int { return lines[a] - lines[b] }) {
		name := settingNamed(key, names)
		switch first, twice := f.lines[name]; {
		case name == "":
			return nil, &model.InputError{File: path, Line: lines[key], Cause: fmt.Sprintf("unknown setting %.40q; did you mean %q?", key, yamldoc.Nearest(key, names))}
		case twice:
			return nil, &model.InputError{File: path, Line: lines[key], Cause: fmt.Sprintf("%s is given twice; the first is on line %d", name, first)}
		}
		f.lines[name] = lines[key]
		if raw[key] != nil {
			f.values[name] = raw[key]
		}
	}
	return f, nil
}

// settingNamed finds the name that a key spells in any case, with or without - or _.
// A list may be named in the plural.
func settingNamed(key string, names []string) string {
	for _, name := range names {
		if normalize(key) == normalize(name) || normalize(key) == name+"s" && (name == "peer" || name == "survey") {
			return name
		}
	}
	return ""
}

func normalize(key string) string {
	return strings.ToLower(strings.NewReplacer("-", "", "_", "", " ", "").Replace(key))
}

// lineOf finds a key in any of the formats, where the decoder kept no position.
func lineOf(text []byte, key string) int {
	pattern, err := regexp.Compile(`(?mi)(^|^[^#\n]*[{,]|^\[+)[ \t]*["']?` + regexp.QuoteMeta(key) + `["']?[ \t]*[:=.\]]`)
	if err != nil {
		return 0
	}
	at := pattern.FindIndex(text)
	if at == nil {
		return 0
	}
	return lineAt(text, at[0])
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:min(offset, len(text))], []byte("\n"))
}

func (f *file) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(f.path), path)
}
