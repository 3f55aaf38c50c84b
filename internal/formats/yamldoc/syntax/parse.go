package syntax

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxDepth is far beyond any real document, and bounds the stack.
const maxDepth = 200

// A Fault is the first thing found wrong with a document.
type Fault struct {
	Line  int
	Cause string
}

// TooMany is the fault of a document with more values than a limit.
func TooMany(maxValues int) *Fault {
	return &Fault{Cause: fmt.Sprintf("the file holds more than %d values", maxValues)}
}

// Parse reads the one document in UTF-8 text of under 1 GB. Keys are not counted among its values.
func Parse(text []byte, maxValues int) (Node, *Fault) {
	text = bytes.TrimLeft(text, "\ufeff")
	looksLikeJSON := bytes.HasPrefix(bytes.TrimSpace(text), []byte("{"))
	if looksLikeJSON && json.Valid(text) {
		return parse(string(text), true, maxValues)
	}
	root, fault := parse(withNewlines(string(text)), false, maxValues)
	// Text that only looks like JSON may be YAML in flow style. If it is neither, JSON was meant.
	if fault != nil && fault.Line > 0 && looksLikeJSON {
		if err, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, &struct{}{})); ok {
			line := 1 + bytes.Count(text[:max(0, min(int(err.Offset), len(text))-1)], []byte("\n"))
			fault = &Fault{line, "not valid JSON: " + err.Error()}
		}
	}
	return root, fault
}

func withNewlines(text string) string {
	for _, lineEnd := range []string{"\r\n", "\r", "\u0085"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return text
}

// parse goes through the text twice: to count and check, and then to fill a tree of the right size.
func parse(text string, isJSON bool, maxValues int) (Node, *Fault) {
	start := parser{scanner: scanner{text: text, line: 1}, isJSON: isJSON, maxValues: maxValues}
	counter, builder := start, start
	if counter.stream(); counter.fault != nil {
		return Node{}, counter.fault
	}
	builder.tree = &Tree{text: text, nodes: make([]node, counter.mostNodes), remarks: make([]remark, 0, counter.remarks)}
	builder.decoded = make([]byte, 0, len(counter.decoded))
	if counter.aliases > 0 {
		builder.anchors = map[string]int32{}
	}
	if builder.stream(); builder.fault != nil {
		return Node{}, builder.fault
	}
	builder.tree.decoded = string(builder.decoded)
	return Node{tree: builder.tree}, nil
}

type parser struct {
	scanner
	isJSON    bool
	maxValues int
	// tree is nil while it only counts.
	tree    *Tree
	decoded []byte
	anchors map[string]int32

	nodes, mostNodes                int32
	values, remarks, aliases, depth int
	// lastLine is where the latest scalar began or bracket stood, after which a comma would be missing.
	lastLine int
	fault    *Fault
}

// fail keeps the first fault, and ends the parse by moving to the end of the text.
func (p *parser) fail(fault *Fault) {
	if p.fault == nil {
		p.fault = fault
	}
	p.at = len(p.text)
}

func (p *parser) invalid(line int, format string, args ...any) {
	p.fail(&Fault{line, "not valid YAML: " + fmt.Sprintf(format, args...)})
}

// stream reads the documents, of which all but one must be empty.
func (p *parser) stream() {
	p.checkCharacters()
	for p.skipSpace(); p.at < len(p.text); p.skipSpace() {
		line, first := p.line, p.nodes
		switch {
		case p.atDirective():
			p.skipToLineEnd()
			continue
		case p.atMarker("..."):
			p.at += len("...")
			continue
		case p.atMarker("---"):
			p.at += len("---")
		}
		if p.blockNode(-1, p.startsLine(), false)&isNull != 0 {
			p.nodes = first
		} else if first > 0 {
			p.fail(&Fault{line, `a second document starts here: remove the "---"`})
		}
		if p.skipSpace(); !p.atDocumentEnd() {
			p.unexpected()
		}
	}
	if p.nodes == 0 {
		p.fail(&Fault{Cause: "the file is empty"})
	}
}

func (p *parser) checkCharacters() {
	for i, r := range p.text {
		printable := r >= ' ' && r < 0x7f || r == '\n' || r == '\t' || r >= 0xa0 && r != 0xfffe && r != 0xffff
		if r == utf8.RuneError {
			printable = strings.HasPrefix(p.text[i:], string(utf8.RuneError))
		}
		if !printable && !p.isJSON {
			p.invalid(1+strings.Count(p.text[:i], "\n"), "control characters are not allowed, nor bytes that are not UTF-8")
			return
		}
	}
}

// skipSpace moves to the next token, past comments and line ends.
func (p *parser) skipSpace() {
	for {
		switch p.skipBlanks(); {
		case p.peek(0) == '#':
			from, isRemark := p.at, !p.startsLine()
			if p.skipToLineEnd(); isRemark {
				p.addRemark(from)
			}
		case p.peek(0) == '\r': // Only JSON still has these.
			p.at++
		case !p.skipBreak():
			return
		}
	}
}

func (p *parser) addRemark(from int) {
	if p.remarks++; p.tree != nil {
		p.tree.remarks = append(p.tree.remarks, remark{int32(p.line), int32(from), int32(p.at)})
	}
}

// properties are the anchor and the tag that may stand before a node.
type properties struct {
	line        int // 0 if there are none
	anchor, tag string
}

// property reads one, if there is one.
func (p *parser) property(into *properties) bool {
	field := &into.anchor
	if p.peek(0) == '!' {
		field = &into.tag
	}
	text := p.scanProperty()
	if text == "" {
		return false
	}
	if *field != "" || text == "&" {
		p.invalid(p.line, "%.40q is out of place: quote text that starts with & or !", text)
	}
	if *field = text; into.line == 0 {
		into.line = p.line
	}
	return true
}

// add puts a node in the tree, and returns the flags that it got there.
func (p *parser) add(n node, props properties) flags {
	if props.line > 0 {
		n.line = int32(props.line)
	}
	switch props.tag {
	case "", "!":
	case "!!null", "!<tag:yaml.org,2002:null>":
		n.flags = n.flags&^isMerge | isNull
	case "!!merge", "!<tag:yaml.org,2002:merge>":
		n.flags = n.flags&^isNull | isMerge
	default:
		n.flags &^= isNull | isMerge
	}
	if props.anchor != "" && p.anchors != nil {
		p.anchors[props.anchor[1:]] = p.nodes
	}
	if p.tree != nil && p.fault == nil {
		p.tree.nodes[p.nodes] = n
	}
	p.nodes++
	p.mostNodes = max(p.mostNodes, p.nodes)
	return n.flags
}

func (p *parser) addNull(line int, props properties) flags {
	return p.add(node{line: int32(line), flags: isNull}, props)
}

// collection adds a node, and after it whatever entries adds.
func (p *parser) collection(kind Kind, style flags, props properties, entries func()) flags {
	index := p.nodes
	flags := p.add(node{line: int32(p.line), from: int32(p.column()), kind: kind, flags: style}, props)
	if p.depth++; p.depth > maxDepth {
		p.fail(&Fault{p.line, "lists and keys are nested too deeply"})
	} else {
		entries()
	}
	p.depth--
	if p.tree != nil && p.fault == nil {
		p.tree.nodes[index].to = p.nodes
	}
	return flags
}

// countValue is called for each entry of a collection.
func (p *parser) countValue() {
	if p.values++; p.values > p.maxValues {
		p.fail(TooMany(p.maxValues))
	}
}

func (p *parser) alias(props properties) flags {
	p.at++
	p.aliases++
	name := p.scanName()
	anchor, known := p.anchors[name]
	if name == "" || props.line > 0 || p.tree != nil && !known {
		p.invalid(p.line, "unknown anchor %.40q: quote text that starts with *", name)
	}
	return p.add(node{line: int32(p.line), to: anchor, kind: Alias}, properties{})
}
