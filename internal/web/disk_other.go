//go:build !linux

package web

func freeDisk(string) (bytes int64, known bool) { return 0, false }
