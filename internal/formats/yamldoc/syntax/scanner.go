package syntax

import "strings"

// A scanner is a place in the text. Looking ahead is done on a copy.
type scanner struct {
	text      string
	at        int
	line      int
	lineStart int
	// inFlow is set between brackets.
	inFlow bool
}

// peek gives a byte ahead, or 0 past the end.
func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

func (s *scanner) column() int { return s.at - s.lineStart }

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// startsLine reports whether only blanks come before this place on its line.
func (s *scanner) startsLine() bool {
	i := s.at
	for i > s.lineStart && isBlank(s.text[i-1]) {
		i--
	}
	return i == s.lineStart
}

// breakAt gives the length of a line end, or 0. YAML 1.1 counts Unicode's two separators as line ends.
func (s *scanner) breakAt(ahead int) int {
	switch c := s.peek(ahead); {
	case c == '\n':
		return 1
	case c == 0xe2 && s.peek(ahead+1) == 0x80 && s.peek(ahead+2)&^1 == 0xa8:
		return len("\u2028")
	}
	return 0
}

// spaceAt reports whether a blank, a line end or the end of the text lies ahead.
func (s *scanner) spaceAt(ahead int) bool {
	c := s.peek(ahead)
	return c == 0 || isBlank(c) || c == '\r' || s.breakAt(ahead) > 0
}

// atIndicator finds "-", "?" or ":" standing alone. Between brackets the last two need not.
func (s *scanner) atIndicator(c byte) bool {
	return s.peek(0) == c && (s.spaceAt(1) || s.inFlow && c != '-')
}

func (s *scanner) atMarker(marker string) bool {
	return s.column() == 0 && strings.HasPrefix(s.text[s.at:], marker) && s.spaceAt(len(marker))
}

func (s *scanner) atMarkerOrEnd() bool {
	return s.at >= len(s.text) || s.column() == 0 && (s.atMarker("---") || s.atMarker("..."))
}

func (s *scanner) atDirective() bool {
	return s.column() == 0 && (strings.HasPrefix(s.text[s.at:], "%YAML") || strings.HasPrefix(s.text[s.at:], "%TAG"))
}

func (s *scanner) atDocumentEnd() bool { return s.atMarkerOrEnd() || s.atDirective() }

func (s *scanner) skipBlanks() {
	for isBlank(s.peek(0)) {
		s.at++
	}
}

func (s *scanner) skipBreak() bool {
	size := s.breakAt(0)
	if size > 0 {
		s.at += size
		s.line, s.lineStart = s.line+1, s.at
	}
	return size > 0
}

// scanSpace reads blanks and line ends.
func (s *scanner) scanSpace() string {
	from := s.at
	for s.skipBlanks(); s.skipBreak(); {
		s.skipBlanks()
	}
	return s.text[from:s.at]
}

func (s *scanner) skipToLineEnd() {
	for s.at < len(s.text) && s.breakAt(0) == 0 {
		s.at++
	}
}

// scanName reads the name of an anchor.
func (s *scanner) scanName() string {
	from := s.at
	for c := s.peek(0); c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c == '-'; c = s.peek(0) {
		s.at++
	}
	return s.text[from:s.at]
}

// scanProperty reads an anchor or a tag, with its first character.
func (s *scanner) scanProperty() string {
	from := s.at
	switch s.peek(0) {
	case '&':
		s.at++
		s.scanName()
	case '!':
		for !s.spaceAt(0) {
			s.at++
		}
	}
	return s.text[from:s.at]
}

// atPlain reports whether a scalar without quotes starts here.
func (s *scanner) atPlain() bool {
	c := s.peek(0)
	return !s.spaceAt(0) && strings.IndexByte(",[]{}#&*!|>'\"%@`", c) < 0 && !s.atIndicator('-') && !s.atIndicator('?') && !s.atIndicator(':')
}

// scanPlainLine reads as much of a scalar without quotes as is on this line, less the blanks at its end.
func (s *scanner) scanPlainLine() string {
	from, end := s.at, s.at
	for ; ; s.at++ {
		c := s.peek(0)
		switch {
		case isBlank(c):
		case c == '#' && (s.at == from || end < s.at), c == ':' && s.spaceAt(1), s.spaceAt(0),
			s.inFlow && (c == ',' || c == '[' || c == ']' || c == '{' || c == '}' || c == '?'):
			s.at = end
			return s.text[from:end]
		default:
			end = s.at + 1
		}
	}
}

// skipQuoted moves past a quoted scalar, and reports whether it is closed. Where
// newlines is false, as in JSON, Unicode's separators are not counted as lines.
func (s *scanner) skipQuoted(newlines bool) bool {
	quote := s.peek(0)
	for s.at++; !s.atMarkerOrEnd(); {
		switch c := s.peek(0); {
		case newlines && s.skipBreak():
		case c == '\\' && quote == '"' && s.breakAt(1) == 0, c == '\'' && quote == '\'' && s.peek(1) == '\'':
			s.at = min(s.at+2, len(s.text))
		case c == quote:
			s.at++
			return true
		default:
			s.at++
		}
	}
	return false
}

// atKey reports whether a scalar or an alias starts here that has a colon after it, all on this line.
func (s *scanner) atKey() bool {
	ahead := *s
	for ahead.scanProperty() != "" {
		ahead.skipBlanks()
	}
	switch c := ahead.peek(0); {
	case c == '*':
		ahead.at++
		ahead.scanName()
	case c == '"' || c == '\'':
		ahead.skipQuoted(true)
	case ahead.atPlain():
		ahead.scanPlainLine()
	}
	ahead.skipBlanks()
	return ahead.at > s.at && ahead.line == s.line && ahead.atIndicator(':')
}
