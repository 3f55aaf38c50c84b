package collector

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An SSID is a network's name as it was sent: any bytes, chosen by a stranger.
// Show it through String.
type SSID string

// String gives valid UTF-8 that is safe on a terminal. Backslashes are doubled,
// and whatever does not print is written as \xNN. A hidden name is empty.
func (s SSID) String() string {
	if strings.Trim(string(s), "\x00") == "" {
		return ""
	}
	var out strings.Builder
	for rest := string(s); rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '\\':
			out.WriteString(`\\`)
		case r != utf8.RuneError && unicode.IsPrint(r):
			out.WriteRune(r)
		default:
			for _, b := range []byte(rest[:size]) {
				fmt.Fprintf(&out, `\x%02x`, b)
			}
		}
		rest = rest[size:]
	}
	return out.String()
}
