package render

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// confine bounds a process's memory, and lets it yield the processor and be the
// first to go if the machine runs short. Where that fails, the timeout still holds.
func confine(pid int, memoryBytes int64) {
	_ = unix.Prlimit(pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: uint64(memoryBytes), Max: uint64(memoryBytes)}, nil)
	_ = unix.Prlimit(pid, unix.RLIMIT_CORE, &unix.Rlimit{}, nil)
	_ = unix.Setpriority(unix.PRIO_PROCESS, pid, 5)
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)
}
