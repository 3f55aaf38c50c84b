package syntax

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode/utf8"
)

// addDecoded adds a scalar made of what has been appended to p.decoded since some length.
func (p *parser) addDecoded(line, from int, props properties) flags {
	return p.add(node{line: int32(line), from: int32(from), to: int32(len(p.decoded)), flags: isDecoded}, props)
}

// appendFolded appends the space between two words. One line end reads as a blank, and of more the first is dropped.
func appendFolded(to []byte, space string) []byte {
	switch breaks := withoutBlanks(space); breaks {
	case "":
		return append(to, space...)
	case "\n":
		return append(to, ' ')
	default:
		return append(to, strings.TrimPrefix(breaks, "\n")...)
	}
}

var withoutBlanks = strings.NewReplacer(" ", "", "\t", "").Replace

// plainScalar reads a scalar without quotes, which goes on over the lines that are further in than an indent.
func (p *parser) plainScalar(indent int, props properties) flags {
	line, from, decodedFrom := p.line, p.at, len(p.decoded)
	text := p.scanPlainLine()
	for {
		ahead := p.scanner
		space := ahead.scanSpace()
		if ahead.line == p.line || ahead.atMarkerOrEnd() || !p.inFlow && ahead.column() <= indent {
			break
		}
		indentation := ahead.text[ahead.lineStart:ahead.at]
		more := ahead.scanPlainLine()
		if more == "" || !p.inFlow && strings.Contains(indentation[:indent+1], "\t") {
			break
		}
		p.scanner, p.decoded, text = ahead, appendFolded(append(p.decoded, text...), space), more
	}
	if p.line > line {
		p.decoded = append(p.decoded, text...)
		return p.addDecoded(line, decodedFrom, props)
	}
	n := node{line: int32(line), from: int32(from), to: int32(p.at)}
	switch text {
	case "~", "null", "Null", "NULL":
		n.flags = isNull
	case "<<":
		n.flags = isMerge
	}
	return p.add(n, props)
}

func (p *parser) quotedScalar(props properties) flags {
	line, from, quote := p.line, p.at, p.peek(0)
	if !p.skipQuoted(!p.isJSON) {
		p.invalid(line, "a quotation mark is never closed")
		return 0
	}
	inner, decodedFrom := p.text[from+1:p.at-1], len(p.decoded)
	escape := `\`
	if quote == '\'' {
		escape = "''"
	}
	switch {
	case p.line == line && !strings.Contains(inner, escape) && utf8.ValidString(inner):
		return p.add(node{line: int32(line), from: int32(from + 1), to: int32(p.at - 1)}, props)
	case p.isJSON: // It writes an emoji as two escapes, which YAML does not allow.
		var text string
		_ = json.Unmarshal([]byte(p.text[from:p.at]), &text) // The whole text is known to be valid.
		p.decoded = append(p.decoded, text...)
	default:
		p.unquote(scanner{text: inner, line: line}, escape)
	}
	return p.addDecoded(line, decodedFrom, props)
}

func (p *parser) unquote(s scanner, escape string) {
	for s.at < len(s.text) && p.fault == nil {
		switch rest := s.text[s.at:]; {
		case s.spaceAt(0):
			p.decoded = appendFolded(p.decoded, s.scanSpace())
		case !strings.HasPrefix(rest, escape):
			p.decoded = append(p.decoded, rest[0])
			s.at++
		case escape == "''":
			p.decoded = append(p.decoded, '\'')
			s.at += len(escape)
		case s.breakAt(1) > 0:
			s.at++
			s.skipBreak()
			p.decoded = append(p.decoded, withoutBlanks(s.scanSpace())...)
		default:
			r, size := unescape(rest)
			if size == 0 {
				p.invalid(s.line, "unknown escape %.2s: write a backslash twice, or use single quotes", rest)
			}
			p.decoded = utf8.AppendRune(p.decoded, r)
			s.at += size
		}
	}
}

var (
	escapes = map[byte]rune{
		'0': 0, 'a': '\a', 'b': '\b', 't': '\t', '\t': '\t', 'n': '\n', 'v': '\v', 'f': '\f', 'r': '\r', 'e': 0x1b,
		' ': ' ', '"': '"', '\'': '\'', '/': '/', '\\': '\\', 'N': 0x85, '_': 0xa0, 'L': 0x2028, 'P': 0x2029,
	}
	hexDigits = map[byte]int{'x': 2, 'u': 4, 'U': 8}
)

// unescape reads the escape that text starts with. Its size is 0 if it is none.
func unescape(text string) (r rune, size int) {
	if r, ok := escapes[text[1]]; ok {
		return r, 2
	}
	if size = 2 + hexDigits[text[1]]; size > len(text) {
		return 0, 0
	}
	code, err := strconv.ParseUint(text[2:size], 16, 31)
	if err != nil || !utf8.ValidRune(rune(code)) {
		return 0, 0
	}
	return rune(code), size
}

// blockScalar reads the lines after "|", which keeps them, or ">", which folds them.
func (p *parser) blockScalar(outerIndent int, props properties) flags {
	line, from, folds := p.line, len(p.decoded), p.peek(0) == '>'
	chomping, indent := p.blockHeader(outerIndent)
	emptyLines, deepest := p.scanEmptyLines(indent)
	if indent == 0 {
		indent = max(deepest, outerIndent+1, 1)
	}
	lineEnd, wasIndented := "", false
	for p.at < len(p.text) && p.column() == indent {
		indented := isBlank(p.peek(0))
		if folds && lineEnd == "\n" && !wasIndented && !indented {
			if lineEnd = ""; emptyLines == "" {
				lineEnd = " "
			}
		}
		start := p.at
		p.skipToLineEnd()
		p.decoded = append(append(append(p.decoded, lineEnd...), emptyLines...), p.text[start:p.at]...)
		lineEnd, wasIndented = p.text[p.at:p.at+p.breakAt(0)], indented
		p.skipBreak()
		emptyLines, _ = p.scanEmptyLines(indent)
	}
	if chomping != '-' {
		p.decoded = append(p.decoded, lineEnd...)
	}
	if chomping == '+' {
		p.decoded = append(p.decoded, emptyLines...)
	}
	return p.addDecoded(line, from, props)
}

// blockHeader reads a block scalar's first line. Either result is 0 where it is not given.
func (p *parser) blockHeader(outerIndent int) (chomping byte, indent int) {
	for p.at++; ; p.at++ {
		if c := p.peek(0); chomping == 0 && (c == '+' || c == '-') {
			chomping = c
		} else if indent == 0 && c >= '1' && c <= '9' {
			indent = max(outerIndent, 0) + int(c-'0')
		} else {
			break
		}
	}
	if p.skipBlanks(); p.peek(0) == '#' {
		from := p.at
		p.skipToLineEnd()
		p.addRemark(from)
	}
	if !p.skipBreak() && p.at < len(p.text) {
		p.invalid(p.line, "quote text that starts with | or >")
	}
	return chomping, indent
}

// scanEmptyLines reads line ends and the spaces up to an indent, or all spaces if that is 0.
func (s *scanner) scanEmptyLines(indent int) (lineEnds string, deepestColumn int) {
	from := s.at
	for more := true; more; more = s.skipBreak() {
		for s.peek(0) == ' ' && (indent == 0 || s.column() < indent) {
			s.at++
		}
		deepestColumn = max(deepestColumn, s.column())
	}
	return withoutBlanks(s.text[from:s.at]), deepestColumn
}
