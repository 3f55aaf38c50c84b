//go:build !linux

package reports

import "os/exec"

// Other systems are not routers. There the Go runtime's soft limit is the only one.

func isolate(*exec.Cmd) {}

func lowerPriority(int) {}

func confine(int64) error { return nil }

func availableMemory() (bytes int64, ok bool) { return 0, false }
