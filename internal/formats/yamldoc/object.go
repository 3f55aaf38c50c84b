package yamldoc

import (
	"iter"
	"slices"
	"strings"
)

// An Entry is one key, in lower case, and its value.
type Entry struct {
	Key   string
	Value Value
	line  int
}

// An Object is a value made of known keys.
type Object struct {
	Value
	entries []Entry
}

// maxMergeDepth also ends a mapping that merges itself.
const maxMergeDepth = 16

// Entries gives a mapping's keys and values, with YAML merges applied.
func (v Value) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) { v.entries(0, yield) }
}

// entries reports whether it went through them all.
func (v Value) entries(depth int, yield func(Entry) bool) bool {
	switch {
	case !v.Present():
		return true
	case !v.IsObject():
		v.Fail("want keys and values, not %s", v.describe())
		return false
	case depth > maxMergeDepth:
		v.Fail("merges are nested too deeply")
		return false
	}
	lines := map[string]int{}
	for key, value := range v.node.Pairs() {
		if key.IsMerge() {
			continue
		}
		name := strings.ToLower(strings.TrimSpace(key.Resolved().Text()))
		if first, seen := lines[name]; seen {
			v.doc.fail(key.Line(), "%q is given twice; the first is on line %d", name, first)
		}
		lines[name] = key.Line()
		if entry := (Entry{name, v.doc.value(name, value), key.Line()}); v.doc.fault != nil || !yield(entry) {
			return false
		}
	}
	for key, sources := range v.node.Pairs() {
		if !key.IsMerge() {
			continue
		}
		for _, source := range v.doc.value(v.name, sources).List() {
			unlessGiven := func(entry Entry) bool {
				_, given := lines[entry.Key]
				lines[entry.Key] = entry.line
				return given || yield(entry)
			}
			if !source.entries(depth+1, unlessGiven) {
				return false
			}
		}
	}
	return v.doc.fault == nil
}

// Object reads a mapping that may hold only the given keys.
func (v Value) Object(keys ...string) Object {
	o := Object{Value: v}
	for entry := range v.Entries() {
		switch {
		case slices.Contains(keys, entry.Key):
			o.entries = append(o.entries, entry)
		case entry.Key != "" && strings.Trim(entry.Key, "0123456789") == "" && !entry.Value.Present():
			v.doc.fail(entry.line, "stray %q in %s: between braces, write decimals with a point", entry.Key, v.name)
		default:
			v.doc.fail(entry.line, "unknown key %.40q in %s; did you mean %q?", entry.Key, v.name, Nearest(entry.Key, keys))
		}
	}
	return o
}

// Peek returns the value of a key that a mapping itself gives, whatever else is in it.
func (v Value) Peek(key string) Value {
	if v.IsObject() {
		for name, value := range v.node.Pairs() {
			if strings.EqualFold(strings.TrimSpace(name.Text()), key) {
				return v.doc.value(key, value)
			}
		}
	}
	return Value{doc: v.doc, name: key}
}

// Get returns a key's value, which may be absent.
func (o Object) Get(key string) Value {
	for _, entry := range o.entries {
		if entry.Key == key {
			return entry.Value
		}
	}
	return Value{doc: o.doc, name: key}
}

// Need is like [Object.Get], but an absent value is a fault.
func (o Object) Need(key string) Value {
	v := o.Get(key)
	if !v.Present() {
		o.Fail("%q is missing", key)
	}
	return v
}

// Nearest returns the known word that a mistyped one most likely means.
func Nearest(word string, known []string) string {
	word = strings.ToLower(word[:min(len(word), 64)])
	best, bestScore := "", 0
	for _, k := range known {
		lower := strings.ToLower(k[:min(len(k), 64)])
		score := 2 * editDistance(word, lower)
		if len(word) >= 3 && strings.Contains(lower, word) {
			score = min(score, 3) // A unit left off, as in "height" for "height_m".
		}
		if best == "" || score < bestScore {
			best, bestScore = k, score
		}
	}
	return best
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			change := diagonal
			if a[i] != b[j] {
				change++
			}
			diagonal, row[j+1] = row[j+1], min(change, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
