//go:build !linux

package datadir

func ramDirs() []string { return nil }

func inRAM(string) bool { return false }
