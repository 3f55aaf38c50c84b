//go:build unix

package datadir

import (
	"errors"
	"io"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// tryLock locks the directory itself, which needs no room on its disk.
func tryLock(dir string) (io.Closer, error) {
	file, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	// Any other failure means a file system with no locks, and the one in RAM still guards it.
	if err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return nil, errors.Join(errLocked, file.Close())
	}
	return file, nil
}

// makePrivate makes a directory where others could have made one first.
func makePrivate(dir string) error {
	info, err := os.Lstat(dir)
	if err != nil {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
		if info, err = os.Lstat(dir); err != nil {
			return err
		}
	}
	if stat, ok := info.Sys().(*syscall.Stat_t); !ok || !info.IsDir() || int(stat.Uid) != os.Geteuid() || info.Mode().Perm()&0o022 != 0 {
		return errors.New("it is not a private directory of this user")
	}
	return nil
}

func writable(dir string) bool { return unix.Access(dir, unix.W_OK) == nil }
