package archive

import (
	"bytes"
	"cmp"
	"reflect"
	"strings"
	"unicode/utf8"
)

// itemSizes has the bytes that an item takes in each list of a type, by the list's lower-case key.
type itemSizes struct {
	byKey   map[string]int64
	largest int64
	seen    map[reflect.Type]bool
}

// add notes the lists within a type, and returns its size with all that it points to but those.
func (s *itemSizes) add(t reflect.Type, key string) int64 {
	size := int64(t.Size()) //nolint:gosec // No type is that large.
	if s.seen[t] {
		return size // It contains itself.
	}
	s.seen[t] = true
	defer delete(s.seen, t)
	switch t.Kind() {
	case reflect.Pointer:
		size += s.add(t.Elem(), key)
	case reflect.Slice:
		s.byKey[key] = max(s.byKey[key], s.add(t.Elem(), key))
		s.largest = max(s.largest, s.byKey[key])
	case reflect.Struct:
		size = 0
		for field := range t.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			size += s.add(field.Type, strings.ToLower(cmp.Or(name, field.Name)))
		}
	}
	return size
}

// decodedBytes estimates the memory that the lists of some JSON would take in a type, without building them:
// "{}," is three bytes of text, and may be hundreds decoded. The text need not be valid.
func decodedBytes(text []byte, into reflect.Type) (total int64) {
	const deepest = 10_000 // The decoder refuses more.
	sizes := itemSizes{byKey: map[string]int64{}, seen: map[reflect.Type]bool{}}
	sizes.add(into, "")
	open := []int64{0} // for each bracket that is open, the size of an item; 0 in an object
	var key []byte
	for i := 0; i < len(text) && len(open) <= deepest+1; i++ {
		switch text[i] {
		case '"':
			start := i + 1
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
			key = text[start:min(i, len(text), start+100)]
		case '{':
			open = append(open, 0)
		case '[':
			size := sizes.byKey[string(bytes.ToLower(key))]
			// Escapes and letters of other scripts can spell any key.
			if bytes.ContainsFunc(key, func(r rune) bool { return r == '\\' || r >= utf8.RuneSelf }) {
				size = sizes.largest
			}
			open, total = append(open, size), total+size
		case ',':
			total += open[len(open)-1]
		case '}', ']':
			open = open[:max(1, len(open)-1)]
		}
	}
	return total
}
