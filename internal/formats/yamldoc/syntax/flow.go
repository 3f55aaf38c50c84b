package syntax

// flowNode reads a node that has no blocks in it. It may be empty if optional is set.
func (p *parser) flowNode(indent int, optional bool) {
	line := p.line
	var props properties
	for p.skipSpace(); p.property(&props); {
		p.skipSpace()
	}
	c := p.peek(0)
	if (optional || props.line > 0) && (c == ',' || c == ']' || c == '}' || p.atIndicator(':')) {
		p.addNull(line, props)
	} else {
		p.content(indent, props)
	}
}

// content reads an alias, a scalar or a collection in brackets.
func (p *parser) content(indent int, props properties) flags {
	p.lastLine = p.line
	switch c := p.peek(0); {
	case c == '*':
		return p.alias(props)
	case c == '[':
		return p.collection(Sequence, 0, props, func() { p.flowEntries(']', p.flowItem) })
	case c == '{':
		return p.collection(Mapping, 0, props, func() { p.flowEntries('}', p.flowPair) })
	case c == '"' || c == '\'':
		return p.quotedScalar(props)
	case p.atPlain() && !p.atMarkerOrEnd():
		return p.plainScalar(indent, props)
	}
	p.unexpected()
	return 0
}

func (p *parser) flowEntries(closing byte, entry func()) {
	wasInFlow := p.inFlow
	p.inFlow = true
	p.at++
	for p.skipSpace(); p.peek(0) != closing && !p.atMarkerOrEnd() && !p.atIndicator('-'); p.skipSpace() {
		p.countValue()
		entry()
		if p.skipSpace(); p.peek(0) != ',' {
			break
		}
		p.at++
	}
	if p.peek(0) != closing {
		p.invalid(p.lastLine, "did not find expected ',' or '%c': a comma or a closing bracket is missing", closing)
		return
	}
	p.at++
	p.inFlow, p.lastLine = wasInFlow, p.line
}

// flowItem reads an item of a sequence, where one key with its value needs no braces.
func (p *parser) flowItem() {
	if p.atIndicator('?') || p.atKey() {
		p.countValue()
		p.collection(Mapping, 0, properties{}, p.flowPair)
	} else {
		p.flowNode(0, false)
	}
}

func (p *parser) flowPair() {
	line, marked := p.line, p.atIndicator('?')
	if marked {
		p.at++
	}
	p.flowNode(0, marked)
	// A key that runs over two lines is the sign of a missing comma, except in JSON.
	if p.skipSpace(); p.atIndicator(':') && (p.line == line || marked || p.isJSON) {
		p.at++
		p.flowNode(0, true)
	} else {
		p.addNull(line, properties{})
	}
}
