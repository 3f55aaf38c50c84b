package datadir

import (
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// ramDirs lists the usual places in RAM that this system has, the most private first.
func ramDirs() []string {
	service, _, _ := strings.Cut(os.Getenv("RUNTIME_DIRECTORY"), ":")
	return slices.DeleteFunc([]string{service, "/run", "/var/run", "/dev/shm", os.Getenv("XDG_RUNTIME_DIR"), "/tmp"},
		func(dir string) bool { return !inRAM(dir) })
}

func inRAM(dir string) bool {
	var stat unix.Statfs_t
	return unix.Statfs(dir, &stat) == nil && (uint32(stat.Type) == unix.TMPFS_MAGIC || uint32(stat.Type) == unix.RAMFS_MAGIC)
}
