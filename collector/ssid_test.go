package collector

import (
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// FuzzSSID checks that a name is safe to show, and that no byte of it is lost.
func FuzzSSID(f *testing.F) {
	for _, seed := range []string{"home", "Café 東京", "\x1b[2J\r\n", "\xff\xfe", `a\x41"`, "\u202egpj.exe", "\u2028\u0085\ufeff", "\x00\x00", "a\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		shown := SSID(raw).String()
		if !utf8.ValidString(shown) || strings.ContainsFunc(shown, func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Fatalf("%q shows as %q", raw, shown)
		}
		back, err := strconv.Unquote(`"` + strings.ReplaceAll(shown, `"`, `\"`) + `"`)
		if hidden := strings.Trim(raw, "\x00") == ""; err != nil || (back != raw && !hidden) || (hidden && shown != "") {
			t.Fatalf("%q shows as %q, which reads back as %q (%v)", raw, shown, back, err)
		}
	})
}
