package datadir

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func tryLock(dir string) (io.Closer, error) {
	file, err := os.OpenFile(filepath.Join(dir, "lock"), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	if windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, new(windows.Overlapped)) != nil {
		return nil, errors.Join(errLocked, file.Close())
	}
	return file, nil
}

// makePrivate needs no check here, where each user has their own temporary directory.
func makePrivate(dir string) error { return os.MkdirAll(dir, 0o700) }

func writable(string) bool { return true }
