package syntax

import "strings"

// blockNode reads whatever is written under a collection at some indent. A new
// collection may start on this very line only if compact is set. The value of a key
// may be a sequence whose dashes stand right under that key.
func (p *parser) blockNode(indent int, compact, underKey bool) flags {
	line := p.line
	var props properties
	for {
		p.skipSpace()
		fresh := p.startsLine()
		atBlockScalar := p.peek(0) == '|' || p.peek(0) == '>'
		mayBeLevel := atBlockScalar || underKey && p.atIndicator('-')
		if fresh {
			p.checkIndent()
		}
		switch {
		case p.atDocumentEnd(), fresh && (p.column() < indent || p.column() == indent && !mayBeLevel):
			return p.addNull(line, props)
		case (fresh || compact) && p.atIndicator('-'):
			return p.collection(Sequence, isBlock, props, p.blockItems)
		case (fresh || compact) && (p.atIndicator('?') || p.atKey()):
			return p.collection(Mapping, isBlock, props, p.blockPairs)
		case atBlockScalar:
			return p.blockScalar(indent, props)
		case !p.property(&props):
			return p.content(indent, props)
		}
		compact = false
	}
}

func (p *parser) blockItems() {
	for indent := p.column(); p.atIndicator('-'); {
		p.at++
		p.countValue()
		if p.blockNode(indent, true, false); !p.nextEntry(indent) {
			return
		}
	}
}

func (p *parser) blockPairs() {
	for indent, more := p.column(), true; more; more = p.nextEntry(indent) {
		p.countValue()
		switch line := p.line; {
		case p.atIndicator('?'):
			p.at++
			if p.blockNode(indent, true, true); p.nextEntry(indent) && p.atIndicator(':') {
				p.at++
				p.blockNode(indent, true, true)
			} else {
				p.addNull(line, properties{})
			}
		case p.atKey():
			p.flowNode(indent, true)
			p.skipBlanks()
			p.at = min(p.at+len(":"), len(p.text))
			p.blockNode(indent, false, true)
		case p.atPlain():
			p.invalid(line, "want a key, a colon and a space, as in \"name: hall\": check the indentation too")
		default:
			p.unexpected()
		}
	}
}

// nextEntry moves to the next token, and reports whether it stands at a collection's indent.
func (p *parser) nextEntry(indent int) bool {
	if p.skipSpace(); p.atDocumentEnd() {
		return false
	}
	if p.checkIndent(); !p.startsLine() || p.column() > indent {
		p.unexpected()
	}
	return p.fault == nil && p.column() == indent
}

func (p *parser) checkIndent() {
	if p.at < len(p.text) && !p.isJSON && p.startsLine() && strings.Contains(p.text[p.lineStart:p.at], "\t") {
		p.invalid(p.line, "indent with spaces, not tabs")
	}
}

// unexpected explains a token that cannot stand where it does.
func (p *parser) unexpected() {
	rest, _, _ := strings.Cut(p.text[p.at:], "\n")
	switch {
	case strings.HasPrefix(strings.TrimLeft(p.text[p.lineStart:], " "), "\t") && !p.inFlow:
		p.invalid(p.line, "indent with spaces, not tabs")
	case p.atIndicator(':'):
		p.invalid(p.line, "mapping values are not allowed here: check the indentation, and quote text that holds a colon")
	case p.startsLine() && !p.inFlow:
		p.invalid(p.line, "%.20q does not line up with what is above it: check the indentation", rest)
	default:
		p.invalid(p.line, "%.20q is out of place: check the brackets and commas, and quote text that starts with a sign", rest)
	}
}
