package reports

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

const lowestPriority = 19

// isolate gives the process a group of its own. Linux sets priority for each
// thread, and a group is the one way to name them all.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// lowerPriority also makes the process the first that the kernel ends when memory runs out.
func lowerPriority(pid int) {
	_ = unix.Setpriority(unix.PRIO_PGRP, pid, lowestPriority)
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)
}

// confine has the kernel refuse this process more than so much further memory.
func confine(memoryBytes int64) error {
	// A thread that was being born when the agent lowered the group has kept the old priority.
	if unix.Getpgrp() == os.Getpid() {
		lowerPriority(os.Getpid())
	}
	// The runtime maps far more at its start than it ever touches.
	mapped, ok := kilobytesIn("/proc/self/status", "VmData:")
	if !ok {
		return fmt.Errorf("limit the memory of planning: %w", os.ErrNotExist)
	}
	var limit unix.Rlimit
	err := unix.Getrlimit(unix.RLIMIT_DATA, &limit)
	if err == nil {
		limit.Cur = min(limit.Cur, uint64(mapped+memoryBytes))
		err = unix.Setrlimit(unix.RLIMIT_DATA, &limit)
	}
	if err != nil {
		return fmt.Errorf("limit the memory of planning: %w", err)
	}
	return nil
}

func availableMemory() (bytes int64, ok bool) { return kilobytesIn("/proc/meminfo", "MemAvailable:") }

// kilobytesIn reads a line such as "VmData: 1234 kB".
func kilobytesIn(path, name string) (bytes int64, ok bool) {
	text, _ := os.ReadFile(path)
	_, rest, _ := strings.Cut(string(text), name)
	var kilobytes int64
	_, err := fmt.Sscan(rest, &kilobytes)
	return kilobytes << 10, err == nil
}
