package yamldoc

import (
	"fmt"
	"iter"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc/syntax"
)

// A Value is one part of a document. It may be absent.
type Value struct {
	doc  *Document
	name string
	node syntax.Node
}

// Present reports whether the document gives this value.
func (v Value) Present() bool { return v.node.Exists() }

// IsObject reports whether the value is made of keys and values.
func (v Value) IsObject() bool { return v.node.Exists() && v.node.Kind() == syntax.Mapping }

// IsList reports whether the value is written as a list.
func (v Value) IsList() bool { return v.node.Exists() && v.node.Kind() == syntax.Sequence }

// Node is the value as it was parsed.
func (v Value) Node() syntax.Node { return v.node }

// Line is the line on which the value starts, or 0.
func (v Value) Line() int {
	if !v.Present() {
		return 0
	}
	return v.node.Line()
}

// Fail records a fault in this value.
func (v Value) Fail(format string, args ...any) {
	v.doc.fail(v.Line(), "%s: "+format, append([]any{v.name}, args...)...)
}

func (v Value) scalar(want string) (string, bool) {
	if !v.Present() {
		return "", false
	}
	if v.node.Kind() != syntax.Scalar {
		v.Fail("want %s, not %s", want, v.describe())
		return "", false
	}
	return strings.TrimSpace(v.node.Text()), true
}

func (v Value) describe() string {
	switch v.node.Kind() {
	case syntax.Mapping:
		return "keys and values"
	case syntax.Sequence:
		return "a list"
	}
	return fmt.Sprintf("%.40q", v.node.Text())
}

// Text returns the value as written, or a fallback where it is absent or blank.
func (v Value) Text(fallback string) string {
	if text, _ := v.scalar("text"); text != "" {
		return text
	}
	return fallback
}

// Bool returns a yes or a no, or a fallback where it is absent.
func (v Value) Bool(fallback bool) bool {
	text, ok := v.scalar("true or false")
	if !ok {
		return fallback
	}
	value, ok := ParseBool(text)
	if !ok {
		v.Fail("want true or false, not %s", v.describe())
	}
	return value
}

// ParseBool reads a yes or a no.
func ParseBool(text string) (value, ok bool) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, true
	case "false", "no", "off":
		return false, true
	}
	return false, false
}

// ParseNumber also reads a decimal comma and a typeset minus sign.
func ParseNumber(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.Replace(strings.Replace(text, ",", ".", 1), "−", "-", 1), 64)
	return number, err == nil && !math.IsNaN(number)
}

// In "1,200" the comma may mark decimals or thousands.
var ambiguousComma = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// Number returns a number from low to high, or a fallback where it is absent.
func (v Value) Number(fallback, low, high float64) float64 {
	text, ok := v.scalar("a number")
	if !ok {
		return fallback
	}
	if strings.Contains(text, ",") && ambiguousComma.MatchString(text) {
		v.Fail("%q may be read two ways: write %s or %s", text, strings.Replace(text, ",", "", 1), strings.Replace(text, ",", ".", 1))
		return fallback
	}
	number, ok := ParseNumber(text)
	switch {
	case !ok:
		v.Fail("want a number, not %s", v.describe())
	case number < low || number > high:
		v.Fail("%s is out of range: want %s to %s", text, plain(low), plain(high))
	default:
		return number
	}
	return fallback
}

func plain(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }

// Optional is like [Value.Number], but returns nil where the value is absent.
func (v Value) Optional(low, high float64) *float64 {
	if !v.Present() {
		return nil
	}
	return new(v.Number(low, low, high))
}

// OneOf returns one of a few whole numbers, or a fallback where it is absent.
func (v Value) OneOf(fallback int, allowed ...int) int {
	number := v.Number(float64(fallback), math.Inf(-1), math.Inf(1))
	for _, a := range allowed {
		if number == float64(a) {
			return a
		}
	}
	v.Fail("%s is not one of %s", plain(number), strings.Trim(strings.ReplaceAll(fmt.Sprint(allowed), " ", ", "), "[]"))
	return fallback
}

// List gives a list's items, numbered from 0. A lone item stands for a list of one.
func (v Value) List() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		if !v.IsList() {
			if v.Present() {
				yield(0, v)
			}
			return
		}
		i := 0
		for node := range v.node.Children() {
			item := v.doc.value(v.name, node)
			if !item.Present() {
				v.doc.fail(node.Line(), "%s: an item of the list is empty", v.name)
				return
			}
			if !yield(i, item) {
				return
			}
			i++
		}
	}
}

// Len counts the items of [Value.List] without reading them.
func (v Value) Len() (items int) {
	switch {
	case v.IsList():
		for range v.node.Children() {
			items++
		}
	case v.Present():
		items = 1
	}
	return items
}

// Any reports whether an item of the list passes a test.
func (v Value) Any(test func(Value) bool) bool {
	for _, item := range v.List() {
		if test(item) {
			return true
		}
	}
	return false
}

// Pair returns the items of a list of two. Of any other value both are absent.
func (v Value) Pair() (pair [2]Value, ok bool) {
	pair = [2]Value{{doc: v.doc}, {doc: v.doc}}
	if ok = v.Len() == len(pair); ok {
		for i, item := range v.List() {
			pair[i] = item
		}
	}
	return pair, ok
}
