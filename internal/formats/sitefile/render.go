package sitefile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Keys are written in this order, with any others by name where the gap is.
var keyOrder = []string{
	"version", "name", "floor", "file", "material", "mac", "at", "band", "frequency_mhz", "tx_power_dbm", "",
	"image", "hardware", "floors", "walls", "obstacles", "aps", "radios", "bssids", "stations", "zones", "candidates", "forbidden",
	"polygon", "points",
}

func sortedKeys(mapping map[string]any) []string {
	rank := func(key string) int {
		if i := slices.Index(keyOrder, key); i >= 0 {
			return i
		}
		return slices.Index(keyOrder, "")
	}
	return slices.SortedStableFunc(maps.Keys(mapping), func(a, b string) int { return cmp.Or(rank(a)-rank(b), strings.Compare(a, b)) })
}

func formatNumber(number float64) string { return strconv.FormatFloat(number+0, 'f', -1, 64) }

var plainText = regexp.MustCompile(`^\pL[\pL\pN_./-]*( [\pL\pN_./-]+)*$`)

// yamlText leaves quotes off only where no reader could take the text for anything else.
func yamlText(text string) string {
	if _, isText := typed(text).(string); isText && plainText.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}

func jsonText(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return `"` + text + `"`
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // A string always encodes.
	return strings.TrimSpace(out.String())
}

// flow writes a value on one line.
func flow(value any, quote func(string) string) string {
	var parts []string
	switch v := value.(type) {
	case map[string]any:
		for _, key := range sortedKeys(v) {
			parts = append(parts, quote(key)+": "+flow(v[key], quote))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case []any:
		for _, item := range v {
			parts = append(parts, flow(item, quote))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case string:
		return quote(v)
	case float64:
		return formatNumber(v)
	case bool:
		return strconv.FormatBool(v)
	}
	return "null"
}

// isMultiline reports whether a value takes several lines: a list of things, or a thing that has one.
func isMultiline(value any) bool {
	switch v := value.(type) {
	case []any:
		return slices.ContainsFunc(v, func(item any) bool { _, ok := item.(map[string]any); return ok })
	case map[string]any:
		return slices.ContainsFunc(slices.Collect(maps.Values(v)), isMultiline)
	}
	return false
}

func yamlEntry(key string, value any, indent int) []string {
	head := strings.Repeat(" ", indent) + yamlText(key) + ":"
	if !isMultiline(value) {
		return []string{head + " " + flow(value, yamlText)}
	}
	if mapping, ok := value.(map[string]any); ok {
		return append([]string{head}, yamlMapping(mapping, indent+2)...)
	}
	lines := []string{head}
	for _, item := range asList(value) {
		lines = append(lines, yamlItem(item, indent+2)...)
	}
	return lines
}

func yamlMapping(mapping map[string]any, indent int) (lines []string) {
	for _, key := range sortedKeys(mapping) {
		lines = append(lines, yamlEntry(key, mapping[key], indent)...)
	}
	return lines
}

func yamlItem(item any, indent int) []string {
	dash := strings.Repeat(" ", indent) + "- "
	mapping, ok := item.(map[string]any)
	if !ok || !isMultiline(item) {
		return []string{dash + flow(item, yamlText)}
	}
	lines := yamlMapping(mapping, indent+2)
	lines[0] = dash + lines[0][len(dash):]
	return lines
}

func jsonValue(value any, indent string) string {
	if !isMultiline(value) && indent != "" {
		return flow(value, jsonText)
	}
	inner, ends := indent+"  ", "[]"
	var parts []string
	if mapping, ok := value.(map[string]any); ok {
		ends = "{}"
		for _, key := range sortedKeys(mapping) {
			parts = append(parts, inner+jsonText(key)+": "+jsonValue(mapping[key], inner))
		}
	} else {
		for _, item := range asList(value) {
			parts = append(parts, inner+jsonValue(item, inner))
		}
	}
	return ends[:1] + "\n" + strings.Join(parts, ",\n") + "\n" + indent + ends[1:]
}
