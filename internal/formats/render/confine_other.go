//go:build !linux

package render

func confine(int, int64) {}
