//go:build !linux

package reports

import (
	"context"
	"os/exec"
)

// Other systems are not routers. There the Go runtime's soft limit is the only one.

func isolate(*exec.Cmd) {}

func lowerPriority(int) {}

func exceedsMemory(context.Context, int, int64) bool { return false }
