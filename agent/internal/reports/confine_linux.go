package reports

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	lowestPriority = 19
	watchEvery     = 20 * time.Millisecond
)

// isolate gives the process a group of its own. Linux sets priority for each
// thread, and a group is the one way to name them all.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// lowerPriority also makes the process the first that the kernel ends when memory runs out.
func lowerPriority(pid int) {
	_ = unix.Setpriority(unix.PRIO_PGRP, pid, lowestPriority)
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)
}

// exceedsMemory watches a process until the context ends, and reports whether it took
// more than so much memory of its own. A kernel limit would count address space
// instead, such as 8 MB for each idle thread's stack, and refuse plans that fit.
func exceedsMemory(ctx context.Context, pid int, limitBytes int64) bool {
	file, err := os.Open(fmt.Sprintf("/proc/%d/statm", pid))
	if err != nil {
		return false
	}
	defer file.Close()
	text := make([]byte, 128)
	for sleep(ctx, watchEvery) {
		n, _ := file.ReadAt(text, 0)
		var mapped, resident, shared int64 // in pages
		if _, err := fmt.Sscan(string(text[:n]), &mapped, &resident, &shared); err == nil && (resident-shared)*int64(os.Getpagesize()) > limitBytes {
			return true
		}
	}
	return false
}
