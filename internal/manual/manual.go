// Package manual lets tests keep the generated parts of the manual equal to the code.
package manual

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Holds checks what a page of docs/reference has between the marks of a generated part.
// Under `make reference` it writes the text there instead.
func Holds(t *testing.T, page, part, text string) {
	t.Helper()
	root := "."
	for range 5 {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err != nil {
			root = filepath.Join(root, "..")
		}
	}
	path := filepath.Join(root, "docs", "reference", page)
	whole, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	opening, closing := "<!--generated:"+part+"-->\n", "<!--end-->\n"
	before, rest, _ := strings.Cut(string(whole), opening)
	old, after, found := strings.Cut(rest, closing)
	text = "\n" + strings.TrimSpace(text) + "\n\n"
	switch {
	case !found:
		t.Fatalf("%s has no part %q", page, part)
	case os.Getenv("WRITE_REFERENCE") != "":
		if err := os.WriteFile(path, []byte(before+opening+text+closing+after), 0o644); err != nil {
			t.Fatal(err)
		}
	case old != text:
		t.Errorf("%s is out of date: run 'make reference'\n%s", page, cmp.Diff(old, text))
	}
}

// Row is one row of a table.
func Row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// Heading is the top of a table.
func Heading(cells ...string) string {
	return Row(cells...) + strings.Repeat("|---", len(cells)) + "|\n"
}
