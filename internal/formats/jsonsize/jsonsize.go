// Package jsonsize decodes JSON only after counting the memory that it would take.
// A limit on the text is not enough: "{}," is three bytes, and a whole struct in a slice.
package jsonsize

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"unicode/utf8"
)

// ErrTooLarge means that the JSON is valid, but holds too many values.
var ErrTooLarge = errors.New("it holds too many values")

// Unmarshal is [json.Unmarshal], unless what it builds would take more than maxBytes.
func Unmarshal(data []byte, into any, maxBytes int64) error {
	if json.Valid(data) && Of(data, reflect.TypeOf(into).Elem()) > maxBytes {
		return ErrTooLarge
	}
	return json.Unmarshal(data, into)
}

// Of estimates the bytes that valid JSON takes when it is decoded into a type, beyond that type's own size.
func Of(data []byte, into reflect.Type) int64 {
	c := counter{rest: data, fields: map[reflect.Type][]field{}}
	c.value(into)
	return c.bytes
}

const (
	// mapBytes is a map's own header. It makes room for mapGroup entries at once, and then grows by doubling.
	mapBytes = 48
	mapGroup = 8
	// boxBytes is what an interface takes to hold a slice, a string or a number.
	boxBytes = 24
)

var (
	anyList     = reflect.TypeFor[[]any]()
	anyObject   = reflect.TypeFor[map[string]any]()
	unmarshaler = reflect.TypeFor[json.Unmarshaler]()
)

type counter struct {
	rest   []byte
	bytes  int64
	fields map[reflect.Type][]field
}

// peek gives the first byte of the next value, key or closing bracket.
func (c *counter) peek() byte {
	for c.rest[0] <= ' ' || c.rest[0] == ',' || c.rest[0] == ':' {
		c.rest = c.rest[1:]
	}
	return c.rest[0]
}

// value passes over one value. Its type is nil where it is not kept.
func (c *counter) value(t reflect.Type) {
	first := c.peek()
	for t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
		c.bytes += int64(t.Size())
	}
	switch {
	case t == nil:
	case t.Kind() == reflect.Interface:
		c.bytes += boxBytes
		if t = reflect.TypeFor[string](); first == '[' {
			t = anyList
		} else if first == '{' {
			t = anyObject
		}
	case t.Kind() == reflect.Struct && reflect.PointerTo(t).Implements(unmarshaler):
		t = nil // Ours all have a fixed size.
	}
	switch first {
	case '[':
		c.list(t)
	case '{':
		c.object(t)
	case '"':
		if text := c.text(); t != nil {
			c.bytes += decodedBytes(text)
		}
	default:
		end := bytes.IndexAny(c.rest, ",]} \t\r\n")
		c.rest = c.rest[max(end, 0):]
	}
}

// text reads a string, with its quotes.
func (c *counter) text() []byte {
	end := 1
	for ; c.rest[end] != '"'; end++ {
		if c.rest[end] == '\\' {
			end++
		}
	}
	text := c.rest[:end+1]
	c.rest = c.rest[end+1:]
	return text
}

func decodedBytes(text []byte) int64 {
	if utf8.Valid(text) {
		return int64(len(text))
	}
	return int64(len(text) * utf8.RuneLen(utf8.RuneError))
}

func (c *counter) list(t reflect.Type) {
	var item reflect.Type
	if t != nil && (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) {
		item = t.Elem()
	}
	for c.rest = c.rest[1:]; c.peek() != ']'; c.value(item) {
		if item != nil && t.Kind() == reflect.Slice {
			c.bytes += int64(item.Size())
		}
	}
	c.rest = c.rest[1:]
}

func (c *counter) object(t reflect.Type) {
	c.rest = c.rest[1:]
	isMap, entries := t != nil && t.Kind() == reflect.Map, int64(0)
	for ; c.peek() != '}'; entries++ {
		if key := c.text(); isMap {
			c.bytes += decodedBytes(key)
			c.value(t.Elem())
		} else {
			c.value(c.fieldType(t, key))
		}
	}
	c.rest = c.rest[1:]
	if !isMap {
		return
	}
	slots := 2 * entries
	if entries > 0 && entries <= mapGroup {
		slots = mapGroup
	}
	c.bytes += mapBytes + slots*int64(t.Key().Size()+t.Elem().Size()+1)
}

type field struct {
	name []byte
	of   reflect.Type
}

// fieldType finds the field of a struct that a quoted key fills, as encoding/json does.
func (c *counter) fieldType(t reflect.Type, quoted []byte) reflect.Type {
	if t == nil || t.Kind() != reflect.Struct {
		return nil
	}
	if _, known := c.fields[t]; !known {
		c.fields[t] = fieldsOf(t)
	}
	key := quoted[1 : len(quoted)-1]
	if bytes.IndexByte(key, '\\') >= 0 {
		var text string
		_ = json.Unmarshal(quoted, &text) // It is valid.
		key = []byte(text)
	}
	for _, f := range c.fields[t] {
		if bytes.EqualFold(f.name, key) {
			return f.of
		}
	}
	return nil
}

func fieldsOf(t reflect.Type) (fields []field) {
	for _, f := range reflect.VisibleFields(t) {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" {
			name = f.Name
		}
		if f.IsExported() {
			fields = append(fields, field{[]byte(name), f.Type})
		}
	}
	return fields
}
