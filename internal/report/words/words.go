// Package words turns numbers and users' names into text for people.
package words

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Clean makes text safe to show: it can no longer move a terminal's cursor,
// start a line, or reverse the words that follow it.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r' || r == '\u2028' || r == '\u2029':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return utf8.RuneError
		}
		return r
	}, text)
}

// Shorten cuts text to at most limit characters.
func Shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return text
}

// Number rounds to some decimals and drops the zeros at the end.
func Number(value float64, decimals int) string {
	scale := math.Pow10(decimals)
	// Adding zero turns -0 into 0.
	return strconv.FormatFloat(math.Round(value*scale)/scale+0, 'f', -1, 64)
}

// Signed shows a whole number with a minus sign, at which a line cannot break.
func Signed(value float64) string { return strings.Replace(Number(value, 0), "-", "−", 1) }

// DBm shows a signal level.
func DBm(level float64) string { return Signed(level) + "\u00a0dBm" }

// Percent shows a share to a tenth of a percent. It rounds down, so that a near
// miss never reads as the figure that was asked for.
func Percent(share float64) string { return Number(math.Floor(share*1000+1e-9)/10, 1) + "%" }

// AlignedPercent is [Percent] for a column: it always has its decimal.
func AlignedPercent(share float64) string {
	return strconv.FormatFloat(math.Floor(share*1000+1e-9)/10, 'f', 1, 64) + "%"
}

// WholePercent is [Percent] for a figure too uncertain to deserve a decimal.
func WholePercent(share float64) string { return Number(math.Floor(share*100+1e-9), 0) + "%" }

// Money shows a cost. A currency sign goes before it and a code after.
func Money(cost float64, currency string) string {
	whole, cents, _ := strings.Cut(strconv.FormatFloat(cost, 'f', 2, 64), ".")
	amount := grouped(whole)
	if cents != "00" {
		amount += "." + cents
	}
	switch last, _ := utf8.DecodeLastRuneInString(currency); {
	case currency == "":
		return amount
	case unicode.Is(unicode.Sc, last):
		return currency + amount
	}
	return amount + " " + currency
}

func grouped(digits string) string {
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// UnitM is the length in metres of a site's unit: m, cm, mm or ft.
func UnitM(unit string) float64 {
	switch unit {
	case "cm":
		return 0.01
	case "mm":
		return 0.001
	case "ft":
		return 0.3048
	}
	return 1
}

// Length shows a distance in a site's unit, about as finely as it can be paced out.
// No line breaks before its unit.
func Length(metres float64, unit string) string {
	switch inches := int(math.Round(min(metres, 6) / 0.0254)); {
	case unit == "ft" && metres < 6 && inches < 12:
		return strconv.Itoa(inches) + "\u00a0in"
	case unit == "ft" && metres < 6 && inches%12 > 0:
		return strconv.Itoa(inches/12) + "\u00a0ft\u00a0" + strconv.Itoa(inches%12) + "\u00a0in"
	case unit == "ft":
		return grouped(Number(metres/UnitM(unit), 0)) + "\u00a0ft"
	case metres >= 1000:
		return Number(metres/1000, 2) + "\u00a0km"
	case metres >= 20:
		metres = math.Round(metres)
	}
	if unit == "cm" || unit == "mm" {
		return Number(math.Round(metres*10)/10/UnitM(unit), 0) + "\u00a0" + unit
	}
	return Coordinate(metres, unit)
}

// Coordinate shows a place along a map's edge: in feet for a site in feet, and otherwise in metres.
func Coordinate(metres float64, unit string) string {
	if unit == "ft" {
		return Number(metres/UnitM(unit), 0) + "\u00a0ft"
	}
	return Number(metres, 1) + "\u00a0m"
}

// Area is in square feet for a site in feet, and otherwise in square metres.
func Area(squareMetres float64, unit string) string {
	if unit == "ft" {
		return grouped(Number(squareMetres/UnitM(unit)/UnitM(unit), 0)) + "\u00a0sq\u00a0ft"
	}
	return grouped(Number(max(1, squareMetres), 0)) + "\u00a0m²"
}

// Ordinal gives "1st", "2nd" or "11th".
func Ordinal(n int) string {
	suffix := "th"
	if last := n % 10; last >= 1 && last <= 3 && n%100/10 != 1 {
		suffix = [...]string{"st", "nd", "rd"}[last-1]
	}
	return strconv.Itoa(n) + suffix
}

// Count gives "1 wall" or "1,200 walls".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Integer(n) + " " + noun
}

// Integer groups the digits in threes.
func Integer(n int) string { return grouped(strconv.Itoa(n)) }

// List joins items as "a, b and c". Past limit items it only counts the rest.
func List(items []string, limit int) string {
	if len(items) > limit {
		return strings.Join(items[:limit], ", ") + " and " + strconv.Itoa(len(items)-limit) + " more"
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Wrap breaks text into lines of at most width bytes, where its words allow. The
// first line starts with lead and the others with indent, each followed by a space.
func Wrap(text string, width int, lead, indent string) string {
	wrapped, line := "", lead
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > width && line != lead {
			wrapped += line + "\n"
			line = indent
		}
		line += " " + word
	}
	return wrapped + line
}

// Capital raises the first letter.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}
