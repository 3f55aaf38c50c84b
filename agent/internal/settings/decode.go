package settings

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/spf13/viper"

	"github.com/apscout/apscout/internal/formats/yamldoc"
	"github.com/apscout/apscout/internal/formats/yamldoc/syntax"
)

// Both decoders give each value as the text that was typed, and leave its meaning to
// the setting. Left to guess, YAML reads the name 007 as 7, and the budget 0500 as octal.

var noSettings = regexp.MustCompile(`\A(\s+|#.*|---|\.\.\.|null|~)*\z`)

// decodeYAML also reads JSON.
func decodeYAML(text []byte) (map[string]any, *yamldoc.Fault) {
	if noSettings.Match(text) {
		return nil, nil
	}
	document, root := yamldoc.Parse(text)
	if root.Present() && !root.IsObject() {
		return nil, &yamldoc.Fault{Line: root.Line(), Cause: `not valid YAML: want one setting on each line, such as "interval: 30s"`}
	}
	values := map[string]any{}
	for entry := range root.Entries() {
		values[entry.Key] = asTyped(entry.Value)
	}
	return values, document.Fault()
}

// asTyped keeps only the kind of what no setting takes: more keys, or a list in a list.
func asTyped(v yamldoc.Value) any {
	switch {
	case !v.Present():
		return nil
	case v.IsObject():
		return map[string]any{"": nil}
	case v.IsList():
		items := []any{}
		for item := range v.Node().Children() {
			if item = item.Resolved(); item.Kind() != syntax.Scalar {
				items = append(items, map[string]any{})
			} else if !item.IsNull() {
				items = append(items, item.Text())
			}
		}
		return items
	}
	return v.Text("")
}

func decodeTOML(text []byte) (map[string]any, *yamldoc.Fault) {
	// Each of these can open a table or a list, for which the decoder takes over a kilobyte.
	const maxOpenings = 40_000
	if bytes.Count(text, []byte("["))+bytes.Count(text, []byte("{"))+bytes.Count(text, []byte(".")) > maxOpenings {
		return nil, &yamldoc.Fault{Cause: "it has more brackets and dots than any settings could"}
	}
	// Viper's decoder alone keeps the keys as they were written, so two spellings of one are seen.
	values := map[string]any{}
	decoder, err := viper.NewCodecRegistry().Decoder("toml")
	if err == nil {
		err = decoder.Decode(text, values)
	}
	if err != nil {
		fault := &yamldoc.Fault{Cause: "not valid TOML: " + strings.TrimPrefix(err.Error(), "toml: ")}
		var placed interface{ Position() (line, column int) }
		if errors.As(err, &placed) {
			fault.Line, _ = placed.Position()
		}
		return nil, fault
	}
	// A number or a date stands alone on its key's line.
	for line := range bytes.Lines(text) {
		key, rest, _ := strings.Cut(string(line), "=")
		key = strings.Trim(key, " \t\"'")
		switch values[key].(type) {
		case nil, string, []any, map[string]any:
		default:
			values[key], _, _ = strings.Cut(rest, "#")
		}
	}
	return values, nil
}
