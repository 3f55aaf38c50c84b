package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
)

// A temporary file is named .TARGET.NUMBER.tmp.
func temporaryPattern(path string) string { return "." + filepath.Base(path) + ".*.tmp" }

func targetOf(temporary string) (target string, ok bool) {
	rest, hidden := strings.CutPrefix(temporary, ".")
	rest, marked := strings.CutSuffix(rest, ".tmp")
	unnumbered := strings.TrimRight(rest, "0123456789")
	target, dotted := strings.CutSuffix(unnumbered, ".")
	return target, hidden && marked && dotted && unnumbered != rest
}

// RemoveLeftovers removes from a directory what a kill left of writing the files
// that ours accepts, by name. A write that is still under way is left alone.
func RemoveLeftovers(dir string, ours func(name string) bool) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if target, ok := targetOf(entry.Name()); ok && ours(target) && entry.Type().IsRegular() && !inUse(path) {
			_ = os.Remove(path)
		}
	}
}

// RemoveLeftoversOf is [RemoveLeftovers] for single files, which need not exist.
func RemoveLeftoversOf(paths ...string) {
	for _, path := range paths {
		if linked, err := filepath.EvalSymlinks(path); err == nil {
			path = linked
		}
		RemoveLeftovers(filepath.Dir(path), func(name string) bool { return name == filepath.Base(path) })
	}
}

func inUse(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	return !claim(file)
}
