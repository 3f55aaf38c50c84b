package syntax

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
)

const plenty = 1 << 20

// describe spells out a tree: its kinds, lines and text.
func describe(n Node) string {
	var parts []string
	for child := range n.Children() {
		parts = append(parts, describe(child))
	}
	if n.Kind() == Alias {
		return fmt.Sprintf("%d:*%d", n.Line(), n.Resolved().Kind())
	}
	return spell(n.Kind(), n.Line(), n.IsNull(), n.IsMerge(), n.IsBlock(), n.Text(), parts)
}

func spell(kind Kind, line int, null, merge, block bool, text string, parts []string) string {
	if kind == Scalar && null && text == "" {
		return "empty"
	}
	return fmt.Sprintf("%d:%d(null %t, merge %t, block %t, %q %s)", line, kind, null, merge, block, text, parts)
}

var kinds = map[yaml.Kind]Kind{yaml.ScalarNode: Scalar, yaml.MappingNode: Mapping, yaml.SequenceNode: Sequence}

// describeReference fails where a key is itself a collection, which no file of ours can use.
func describeReference(n *yaml.Node) (text string, ok bool) {
	if n.Kind == yaml.AliasNode {
		return fmt.Sprintf("%d:*%d", n.Line, kinds[n.Alias.Kind]), true
	}
	var parts []string
	for i, child := range n.Content {
		part, ok := describeReference(child)
		if isKey := n.Kind == yaml.MappingNode && i%2 == 0; !ok || isKey && (part == "empty" || kinds[child.Kind] != Scalar) {
			return "", false
		}
		parts = append(parts, part)
	}
	block := n.Kind != yaml.ScalarNode && n.Style&yaml.FlowStyle == 0
	return spell(kinds[n.Kind], n.Line, n.Tag == "!!null", n.Tag == "!!merge", block, n.Value, parts), true
}

// reference reads text with go.yaml.in/yaml, as release 8c32a4a did.
func reference(text []byte) (description string, ok bool) {
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); err != nil {
			return description, ok && errors.Is(err, io.EOF)
		}
		if root := document.Content[0]; root.Tag != "!!null" {
			if description != "" {
				return "", false
			}
			if description, ok = describeReference(root); !ok {
				return "", false
			}
		}
	}
}

// plain gives a tree as encoding/json would, with every scalar as text.
func plain(n Node) any {
	switch {
	case n.IsNull():
		return nil
	case n.Kind() == Mapping:
		mapping := map[string]any{}
		for key, value := range n.Pairs() {
			mapping[key.Text()] = plain(value)
		}
		return mapping
	case n.Kind() == Sequence:
		list := []any{}
		for item := range n.Children() {
			list = append(list, plain(item))
		}
		return list
	}
	return n.Text()
}

type failer interface{ Fatalf(string, ...any) }

func checkAgainstReference(t failer, text string) {
	root, fault := Parse([]byte(text), plenty)
	if strings.HasPrefix(strings.TrimSpace(text), "{") && json.Valid([]byte(text)) {
		var want any
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		_ = decoder.Decode(&want)
		if fault != nil && !strings.Contains(fault.Cause, "too deeply") || fault == nil && fmt.Sprint(plain(root)) != fmt.Sprint(want) {
			t.Fatalf("%q: fault %v, want %v", text, fault, want)
		}
		return
	}
	want, ok := reference([]byte(text))
	switch {
	case !ok, strings.ContainsAny(text, "\ufeff\ufffd\x00"): // The reference also takes UTF-16.
	case fault != nil && !strings.Contains(fault.Cause, "too deeply"):
		t.Fatalf("%q is refused: %v", text, fault)
	case fault == nil && describe(root) != want:
		t.Fatalf("%q:\n got %s\nwant %s", text, describe(root), want)
	}
}

var samples = []string{
	"name: a b # note\nfloors:\n- name: 'it''s'\n  walls:\n    - {points: [[0, -1.5], [2, 3]], material: brick}\n    -\n      points:\n      - - 1\n        - 2\n",
	"%YAML 1.1\n---\nbase: &b {x: 1}\nother:\n  <<: [*b]\n  y: !!str null\n  z: ~\n...\n---\n",
	"a: |+\n  one\n\n   two\n\nb: >-\n  one\n  two\n\n  three\nc: one\n  two\n\n  three\nd: >2 # why\n    x\n",
	"? a\n: - b\n? c\nd: [e: f, ? g : h, {i, j: }, \"k\":l,\n]\n",
	"a: \"\\x41\\u00e9\\U0001F600\\n\\\n   b \n\n c\\\"\"\r\nb:\t02:00:00:00:00:01\r\nc: 'x\u2028y'\n",
	"a: &list\n  - &item !!null x\n  - *item\n&key b: !t\n  c: d\n",
	"\t{\"a\"\r\n: [1, -2e3\r, null, \"null\", true, {}], \"<<\": \"\\ud83d\\ude00\\/\u2028\"}",
}

func FuzzParse(f *testing.F) {
	for _, sample := range samples {
		f.Add(sample)
	}
	f.Fuzz(func(t *testing.T, text string) { checkAgainstReference(t, text) })
}

func TestTheSamplesAreValid(t *testing.T) {
	for _, sample := range samples {
		if _, ok := reference([]byte(sample)); !ok && !json.Valid([]byte(sample)) {
			t.Errorf("the reference refuses %q, so it tests nothing", sample)
		}
	}
}

var pieces = []string{
	"a", "b: ", "c:", "\n", "\n", "\n ", "\n  ", "\n    ", " ", "\t", "- ", "-", "? ", ":", ": ", ",", "[", "]", "{", "}", "[1, 2]", "{d: 1}", " #x", "#",
	"'", "\"", "'e'", "\"f\"", "\\", "&x ", "*x", "!!str ", "! ", "|", ">", "|-\n", ">+\n", "2", "---", "...", "~", "<<", "\u2028", "%",
}

func TestWhatTheReferenceReadsIsReadTheSame(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		piece := rapid.SampledFrom(pieces)
		for range 20 {
			checkAgainstReference(t, strings.Join(rapid.SliceOfN(piece, 1, 10).Draw(t, "pieces"), ""))
			sample := rapid.SampledFrom(samples).Draw(t, "sample")
			at := rapid.IntRange(0, len(sample)-2).Draw(t, "at")
			checkAgainstReference(t, sample[:at]+piece.Draw(t, "piece")+sample[at+rapid.IntRange(0, 2).Draw(t, "cut"):])
		}
	})
}

func TestMistakesAreNamedOnTheirLine(t *testing.T) {
	for _, test := range []struct {
		text  string
		line  int
		cause string
	}{
		{"a:\n  - b: 1\n   c: 2\n", 3, "indentation"},
		{"a: 1\n b: 2\n", 2, "indentation"},
		{"a: 1\n- b\n", 2, "indentation"},
		{"a: 1\nb:2\nc: 3\n", 2, "a colon and a space"},
		{"a: b: c\n", 1, "quote text that holds a colon"},
		{"a:\n\tb: 1\n", 2, "not tabs"},
		{"a: 1\n\tb: 1\n", 2, "not tabs"},
		{"a:\n  - [1, 2]\n  - [[1, 2], [3, 4]\n  - [5, 6]\n", 3, "closing bracket"},
		{"a: [1, 2\nb: 3\n", 1, "closing bracket"},
		{"a: {b: 1\n  c: 2}\n", 1, "a comma"},
		{"a: [1, 2]]\n", 1, "brackets"},
		{"a: [1,, 2]\n", 1, "commas"},
		{"a: 1\nb: 'x\nc: 2\n", 2, "never closed"},
		{"a: \"C:\\dir\"\n", 1, "backslash"},
		{"a: 1\nb: *x\n", 2, "unknown anchor"},
		{"a: @home\n", 1, "quote text"},
		{"a: 1\nb: \x1b[2J\n", 2, "control characters"},
		{"a: " + strings.Repeat("[", plenty), 1, "too deeply"},
		{"a:\n" + strings.Repeat("- ", plenty), 2, "too deeply"},
		{"# nothing\n---\n", 0, "empty"},
	} {
		if _, fault := Parse([]byte(test.text), plenty); fault == nil || fault.Line != test.line || !strings.Contains(fault.Cause, test.cause) {
			t.Errorf("%.40q: got %v, want %q on line %d", test.text, fault, test.cause, test.line)
		}
	}
}

func TestRemarksAreTheCommentsAfterSomething(t *testing.T) {
	root, _ := Parse([]byte("# head\na: '#' # one\nb: [1, # two\n  2]\nc: x#y\n...\n"), plenty)
	var got []string
	for line := 1; line <= 5; line++ {
		got = append(got, root.Remark(line))
	}
	if want := []string{"", "# one", "# two", "", ""}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
