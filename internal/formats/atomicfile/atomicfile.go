// Package atomicfile replaces files so that a crash or a full disk leaves the
// old content or the new, never a part.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces path with what fill writes. An existing file keeps its
// permissions and a symbolic link is followed. A device or a pipe, such as
// /dev/stdout, is written in place.
func Write(path string, perm fs.FileMode, fill func(io.Writer) error) error {
	if err := write(path, perm, fill); err != nil {
		// The temporary file's name would only confuse.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

// WriteBytes is [Write] for content that is already at hand.
func WriteBytes(path string, perm fs.FileMode, data []byte) error {
	return Write(path, perm, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func write(path string, perm fs.FileMode, fill func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return writeInPlace(path, fill)
		}
		perm = info.Mode().Perm()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}

	RemoveLeftoversOf(path)
	temporary, err := os.CreateTemp(filepath.Dir(path), temporaryPattern(path))
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	defer temporary.Close()
	claim(temporary)

	buffered := bufio.NewWriterSize(temporary, 32<<10)
	if err := fill(buffered); err != nil {
		return err
	}
	// FAT on a USB stick has no permissions, and CreateTemp's are the safe ones.
	_ = temporary.Chmod(perm)
	for _, step := range []func() error{buffered.Flush, temporary.Sync, temporary.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	if err := os.Rename(temporary.Name(), path); err != nil {
		return err
	}
	// Some file systems cannot sync a directory; the rename is atomic regardless.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}

func writeInPlace(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}
