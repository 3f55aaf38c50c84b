package atomicfile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apscout/apscout/internal/formats/atomicfile"
)

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	if err := atomicfile.WriteBytes(path, 0o600, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := atomicfile.Write(path, 0o600, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return io.ErrShortWrite
	})
	got, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if !errors.Is(err, io.ErrShortWrite) || string(got) != "old" || len(entries) != 1 {
		t.Errorf("error %v, %d bytes of content, %d files", err, len(got), len(entries))
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "f"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link), atomicfile.WriteBytes(link, 0o644, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	if info, err := os.Stat(path); err != nil || string(got) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("content %q, %v, %v", got, info, err)
	}
}

func TestOnlyOurOwnDeadLeftoversAreRemoved(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	kept := []string{".f..tmp", ".f.mine.tmp", ".f.tmp", ".g.123.tmp", "f.123.tmp"}
	for _, name := range append(kept, ".f.123.tmp") {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	err := atomicfile.Write(path, 0o600, func(io.Writer) error {
		atomicfile.RemoveLeftoversOf(path) // As another process might, while this write is under way.
		return nil
	})
	left, _ := fs.Glob(os.DirFS(dir), "*.tmp")
	if err != nil || !slices.Equal(left, kept) {
		t.Errorf("error %v, and these are left: %q", err, left)
	}
}
