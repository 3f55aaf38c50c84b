package words

import "testing"

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{Clean("a\x1b[2Jb\u009bc\nd\u202ee\xffé"), "a�[2Jb�c d�e�é"},
		{Shorten("Übungsraum", 5), "Übun…"},
		{Shorten("hall", 4), "hall"},
		{Number(-0.04, 1), "0"},
		{Number(2.50, 2), "2.5"},
		{Percent(0.94999), "94.9%"},
		{Percent(0.99999), "99.9%"},
		{Percent(0.57), "57%"},
		{AlignedPercent(1), "100.0%"},
		{WholePercent(0.999), "99%"},
		{Money(1234567.5, ""), "1,234,567.50"},
		{Money(999.999, "US$"), "US$1,000"},
		{Money(280, "CHF"), "280 CHF"},
		{DBm(-66.6), "−67\u00a0dBm"},
		{Length(3.44, "m"), "3.4\u00a0m"},
		{Length(3.44, "cm"), "340\u00a0cm"},
		{Length(23.44, "mm"), "23000\u00a0mm"},
		{Length(2.5, "ft"), "8\u00a0ft\u00a02\u00a0in"},
		{Length(0.9143, "ft"), "3\u00a0ft"},
		{Length(0.2, "ft"), "8\u00a0in"},
		{Length(2500, "ft"), "8,202\u00a0ft"},
		{Area(100, "ft"), "1,076\u00a0sq\u00a0ft"},
		{Ordinal(2) + Ordinal(11) + Ordinal(23) + Ordinal(40), "2nd11th23rd40th"},
		{Length(123.4, "m"), "123\u00a0m"},
		{Length(2500, ""), "2.5\u00a0km"},
		{Count(1, "wall"), "1 wall"},
		{Count(1200, "wall"), "1,200 walls"},
		{List(nil, 2), ""},
		{List([]string{"a", "b", "c"}, 3), "a, b and c"},
		{List([]string{"a", "b", "c"}, 2), "a, b and 1 more"},
		{Capital("étage"), "Étage"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestWrapBreaksBetweenWords(t *testing.T) {
	for text, want := range map[string]string{
		"one two":               "- one two",
		"one  two three":        "- one two\n  three",
		"unbreakable-word, too": "- unbreakable-word,\n  too",
	} {
		if got := Wrap(text, 9, "-", " "); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}
