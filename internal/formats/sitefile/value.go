package sitefile

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc/syntax"

	"github.com/apscout/apscout/internal/formats/yamldoc"
)

// A Document is a site file's content as encoding/json holds it, in one
// spelling: keys in lower case, aliases expanded, numbers as numbers, a lone item
// as a list of one, and no key that is null or an empty list.
type Document = map[string]any

var (
	// textKeys hold names, which stay text however much they look like numbers.
	textKeys = []string{"name", "floor", "material", "slab", "file", "traffic", "pattern", "mac", "bssids", "hardware", "currency", "country", "use"}
	listKeys = []string{
		"floors", "walls", "obstacles", "openings", "aps", "radios", "bssids", "stations", "zones", "candidates", "forbidden", "leak_limits",
	}
)

// decode reads text that model.ParseSite has accepted. To save memory,
// the result shares what it can with a document that is much like it, or nil.
func decode(text []byte, like Document) (Document, syntax.Node, *yamldoc.Fault) {
	file, root := yamldoc.Parse(text)
	document, ok := plain(root, "", like).(Document)
	if !ok {
		document = Document{}
	}
	return document, root.Node(), file.Fault()
}

// plain gives a value, found under a key, as a [Document] holds it.
func plain(v yamldoc.Value, key string, like any) any {
	switch {
	case v.IsObject():
		mapping := map[string]any{}
		likeMapping, _ := like.(map[string]any)
		for name, entry := range stated(v) {
			value := plain(entry, name, likeMapping[name])
			if holdsList(key, name) {
				value = asList(value)
			}
			mapping[name] = value
		}
		return mapping
	case v.IsList():
		list := make([]any, 0, v.Len())
		likeList, _ := like.([]any)
		at := func(i int) any {
			if i < 0 || i >= len(likeList) {
				return nil
			}
			return likeList[i]
		}
		for i, item := range v.List() {
			// After an edit, an item has kept its place from the start or from the end.
			fromStart, fromEnd := at(i), at(i+len(likeList)-cap(list))
			switch {
			case fromStart != nil && says(item, key, false, fromStart):
				list = append(list, fromStart)
			case fromEnd != nil && len(likeList) != cap(list) && says(item, key, false, fromEnd):
				list = append(list, fromEnd)
			default:
				list = append(list, plain(item, key, fromStart))
			}
		}
		return list
	}
	return canonicalText(v.Text(""), key)
}

// says reports whether [plain] would give what is wanted, and builds nothing.
func says(v yamldoc.Value, key string, isList bool, wanted any) bool {
	switch {
	case isList || v.IsList():
		list, ok := wanted.([]any)
		if !ok || len(list) != v.Len() {
			return false
		}
		for i, item := range v.List() {
			ok = ok && says(item, key, false, list[i])
		}
		return ok
	case v.IsObject():
		mapping, ok := wanted.(map[string]any)
		keys := 0
		for name, entry := range stated(v) {
			ok = ok && says(entry, name, holdsList(key, name), mapping[name])
			keys++
		}
		return ok && keys == len(mapping)
	}
	return plain(v, key, nil) == wanted
}

// stated gives a mapping's entries that are neither null nor an empty list.
func stated(v yamldoc.Value) iter.Seq2[string, yamldoc.Value] {
	return func(yield func(string, yamldoc.Value) bool) {
		for entry := range v.Entries() {
			if entry.Value.Len() > 0 && !yield(entry.Key, entry.Value) {
				return
			}
		}
	}
}

// holdsList reports whether a key, within another, is one whose lone item stands for a list.
func holdsList(within, key string) bool {
	return within != "materials" && slices.Contains(listKeys, key) || within == "" && key == "hardware"
}

func keyOf(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

func asList(value any) []any {
	if list, ok := value.([]any); ok {
		return list
	}
	return []any{value}
}

// respell gives a value, found under a key, the spelling of a [Document]. It
// changes maps and lists in place, since a router has no memory for a copy.
func respell(value any, key string) any {
	switch v := value.(type) {
	case map[string]any:
		for _, name := range slices.Collect(maps.Keys(v)) {
			entry := v[name]
			delete(v, name)
			if name = keyOf(name); entry != nil && holdsList(key, name) {
				entry = asList(entry)
			}
			if list, ok := entry.([]any); entry != nil && (!ok || len(list) > 0) {
				v[name] = respell(entry, name)
			}
		}
	case []any:
		for i, item := range v {
			v[i] = respell(item, key)
		}
	case float64:
		if slices.Contains(textKeys, key) {
			return formatNumber(v)
		}
	case string:
		return canonicalText(strings.TrimSpace(v), key)
	}
	return value
}

func canonicalText(text, key string) any {
	if slices.Contains(textKeys, key) {
		return text
	}
	return typed(text)
}

// typed reads a scalar as the site's parser does.
func typed(text string) any {
	if value, ok := yamldoc.ParseBool(text); ok {
		return value
	}
	if number, ok := yamldoc.ParseNumber(text); ok && !math.IsInf(number, 0) {
		return number
	}
	return text
}
