package dxf

import (
	"encoding/hex"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/apscout/apscout/internal/formats/importer/draft"
)

type codePage struct {
	encoding.Encoding
	script string
	names  string // how $DWGCODEPAGE ends
	// everyday is the range of first bytes of the characters in daily use, where each has two.
	everyday [2]byte
}

// codePages start with those that are guessed among, the likelier first.
var codePages = []*codePage{
	{charmap.Windows1252, "Western", "1252", [2]byte{}},
	{japanese.ShiftJIS, "Japanese", "932 SJIS", [2]byte{0x81, 0x98}},
	{korean.EUCKR, "Korean", "949 KSC5601", [2]byte{0xb0, 0xc8}},
	{simplifiedchinese.GBK, "simplified Chinese", "936 GB2312", [2]byte{0xb0, 0xd7}},
	{traditionalchinese.Big5, "traditional Chinese", "950 BIG5", [2]byte{0xa4, 0xc6}},
	{charmap.Windows1251, "Cyrillic", "1251", [2]byte{}},
	{charmap.Windows1250, "Central European", "1250", [2]byte{}},
	{charmap.Windows1253, "Greek", "1253", [2]byte{}},
	{charmap.Windows1255, "Hebrew", "1255", [2]byte{}},
	{charmap.Windows1256, "Arabic", "1256", [2]byte{}},
	{charmap.Windows874, "Thai", "874", [2]byte{}},
	{Encoding: charmap.Windows1254, names: "1254"},
	{Encoding: charmap.Windows1257, names: "1257"},
	{Encoding: charmap.Windows1258, names: "1258"},
	{Encoding: charmap.CodePage437, names: "437"},
	{Encoding: charmap.CodePage850, names: "850"},
	{Encoding: charmap.CodePage852, names: "852"},
	{Encoding: charmap.CodePage866, names: "866"},
}

func codePageNamed(name string) *codePage {
	for _, page := range codePages {
		if slices.ContainsFunc(strings.Fields(page.names), func(end string) bool { return strings.HasSuffix(name, end) }) {
			return page
		}
	}
	return codePages[0]
}

func (p *codePage) isWide() bool { return p.everyday[0] != 0 }

func (p *codePage) decode(raw []byte) string {
	text, _ := p.NewDecoder().Bytes(raw) // A decoder replaces what it cannot read.
	return string(text)
}

// A decoder reads a drawing's names. Drawings before AutoCAD 2007 are in a code page,
// though many programs write UTF-8 whatever they name, and many name none or their template's.
type decoder struct {
	source    draft.Source
	stated    string
	isUnicode bool
	page      *codePage // settled when a name first needs it
	guessed   bool      // it is not what the drawing states or implies
}

var escapes = regexp.MustCompile(`\\[Uu]\+[0-9A-Fa-f]{4}|\\[Mm]\+[1235][0-9A-Fa-f]{4}`)

// decode returns a name in UTF-8.
func (d *decoder) decode(raw []byte) string {
	text := string(raw)
	// A Chinese character can pass for a two-byte one of UTF-8: that for "wall" does.
	inDoubt := !d.isUnicode && len(text) > utf8.RuneCountInString(text) && !strings.ContainsFunc(text, func(r rune) bool { return utf8.RuneLen(r) > 2 })
	if !utf8.Valid(raw) || inDoubt && d.codePage().isWide() {
		text = d.codePage().decode(raw)
	}
	if !strings.Contains(text, `\`) {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(escape string) string {
		if page := map[byte]string{'1': "932", '2': "950", '3': "949", '5': "936"}[escape[3]]; len(escape) > len(`\U+0000`) {
			pair, _ := hex.DecodeString(escape[4:])
			return codePageNamed(page).decode(pair)
		}
		code, _ := strconv.ParseUint(escape[3:], 16, 16)
		return string(rune(code))
	})
}

func (d *decoder) codePage() *codePage {
	if d.page != nil {
		return d.page
	}
	if d.page = codePageNamed(d.stated); d.page == codePages[0] {
		samples, best := d.samples(), 0.0
		for i, page := range codePages {
			if score := page.score(samples); page.script != "" && (i == 0 || score > best) {
				d.page, d.guessed, best = page, i > 0, score
			}
		}
	}
	return d.page
}

// samples lists some of the file's names and texts that are not UTF-8.
func (d *decoder) samples() []string {
	const enough, longest = 200, 200
	var samples []string
	for s := newScanner(d.source); len(samples) < enough; {
		t, ok := s.next()
		if !ok {
			break
		}
		if (t.code == 1 || t.code == 2 || t.code == 8) && len(t.text) <= longest && !utf8.Valid(t.text) && !slices.Contains(samples, string(t.text)) {
			samples = append(samples, string(t.text))
		}
	}
	return samples
}

// score is higher the more that some texts read like a building's drawing in this code page.
func (p *codePage) score(samples []string) (score float64) {
	for _, raw := range samples {
		text := p.decode([]byte(raw))
		if strings.ContainsFunc(text, func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) }) {
			score -= 3
			continue
		}
		// A word that is ASCII reads the same in every code page.
		foreign := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) })
		foreign = slices.DeleteFunc(foreign, func(word string) bool { return len(word) == utf8.RuneCountInString(word) })
		if hasWord(strings.Join(foreign, " "), wallWords, wallHints, glassWords, doorWords, otherWords, planWords, viewWords) {
			score += 3
		}
		score += p.usualShare(raw, text)
	}
	return score
}

// usualShare is the share of a text's characters beyond ASCII that are as a language would have them.
func (p *codePage) usualShare(raw, text string) float64 {
	usual, all := 0.0, 0.0
	if p.isWide() {
		for i := 0; i < len(raw); i++ {
			if raw[i] < utf8.RuneSelf {
				continue
			}
			// Only Shift-JIS and Big5 use second bytes under 0xa1 for everyday characters.
			low := i+1 == len(raw) || raw[i+1] < 0xa1 && p.everyday[0] >= 0xb0
			if all++; raw[i] >= p.everyday[0] && raw[i] <= p.everyday[1] && !low {
				usual++
			}
			i++
		}
		return usual / all
	}
	runes := []rune(" " + text + " ")
	for i, r := range runes {
		if r < utf8.RuneSelf {
			continue
		}
		// Accents stand among plain letters, and other alphabets among their own, in one case or capitalised.
		amongPlain := runes[i-1] < utf8.RuneSelf || runes[i+1] < utf8.RuneSelf
		apart := !unicode.Is(unicode.Latin, runes[i-1]) && !unicode.Is(unicode.Latin, runes[i+1])
		inAlphabet := unicode.IsLetter(r) && !unicode.Is(unicode.Latin, r)
		midCapital := unicode.IsUpper(r) && unicode.IsLower(runes[i-1])
		if all++; !midCapital && (inAlphabet && apart && max(runes[i-1], runes[i+1]) >= utf8.RuneSelf || !inAlphabet && amongPlain) {
			usual++
		}
	}
	return usual / all
}
