// Package yamldoc reads a YAML or JSON document strictly, keeping each value's
// line so that a fault can be shown where it is.
//
// The first fault sticks, and later reads return zero values and empty lists. So a
// caller reads everything it wants and checks once at the end.
package yamldoc

import (
	"fmt"

	"github.com/apscout/apscout/internal/formats/yamldoc/syntax"
)

// These bound a document, and the work that aliases can multiply a small one into.
const (
	maxValues    = 2_000_000
	maxReadBytes = 128 << 20
)

// maxQuotedBytes keeps a fault short, whatever it quotes.
const maxQuotedBytes = 400

// A Fault is the first thing found wrong with a document.
type Fault = syntax.Fault

// A Document is a parsed file.
type Document struct {
	root              syntax.Node
	fault             *Fault
	values, readBytes int
}

// Parse reads UTF-8 text and returns its top value.
func Parse(text []byte) (*Document, Value) {
	d := &Document{}
	d.root, d.fault = syntax.Parse(text, maxValues)
	return d, d.Reread()
}

// Reread returns the top value, for a reading that is counted afresh against the limits.
func (d *Document) Reread() Value {
	d.values, d.readBytes = 0, 0
	return d.value("the file", d.root)
}

// Fault returns the first fault, or nil.
func (d *Document) Fault() *Fault { return d.fault }

func (d *Document) fail(line int, format string, args ...any) {
	if d.fault != nil {
		return
	}
	for i, arg := range args {
		if text, ok := arg.(string); ok && len(text) > maxQuotedBytes {
			args[i] = fmt.Sprintf("%.*s…", maxQuotedBytes, text)
		}
	}
	d.fault = &Fault{Line: line, Cause: fmt.Sprintf(format, args...)}
}

func (d *Document) value(name string, node syntax.Node) Value {
	if d.fault != nil {
		return Value{doc: d, name: name}
	}
	node = node.Resolved()
	d.values++
	d.readBytes += len(name) + len(node.Text())
	if d.values > maxValues {
		d.fault = syntax.TooMany(maxValues)
	} else if d.readBytes > maxReadBytes {
		d.fail(0, "the file's aliases stand for more than %d MB", maxReadBytes>>20)
	}
	if node.IsNull() || d.fault != nil {
		return Value{doc: d, name: name}
	}
	return Value{doc: d, name: name, node: node}
}
