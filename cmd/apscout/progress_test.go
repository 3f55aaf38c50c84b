package main

import (
	"strings"
	"testing"
)

func TestProgressTakesNoLineOfATerminalAndALineEachInALog(t *testing.T) {
	for inPlace, want := range map[bool]int{true: 0, false: 2} {
		var out strings.Builder
		p := newProgress(&out)
		p.inPlace = inPlace
		p.show("first")
		p.show("second")
		p.clear()
		if text := out.String(); strings.Count(text, "\n") != want || !strings.Contains(text, "second") || inPlace != strings.HasSuffix(text, " \r") {
			t.Errorf("in place %v: got %q", inPlace, text)
		}
	}
}
