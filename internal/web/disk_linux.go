package web

import "syscall"

func freeDisk(dir string) (bytes int64, known bool) {
	var stat syscall.Statfs_t
	if syscall.Statfs(dir, &stat) != nil || stat.Blocks == 0 {
		return 0, false
	}
	return int64(stat.Bavail) * int64(stat.Bsize), true //nolint:unconvert // Bsize is narrower on 32-bit machines.
}
