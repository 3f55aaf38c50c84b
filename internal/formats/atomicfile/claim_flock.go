//go:build linux || darwin

package atomicfile

import (
	"os"
	"syscall"
)

// claim marks a file as in use until it is closed or its process ends. It fails if it is in use already.
func claim(file *os.File) bool {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != syscall.EWOULDBLOCK
}
