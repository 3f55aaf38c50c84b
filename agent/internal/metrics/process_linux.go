package metrics

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

var (
	processCPU      = counter("process_cpu_seconds_total", "Total user and system CPU time spent in seconds.")
	processResident = gauge("process_resident_memory_bytes", "Resident memory size in bytes.")
	processFiles    = gauge("process_open_fds", "Number of open file descriptors.")
	processStart    = gauge("process_start_time_seconds", "Start time of the process since unix epoch in seconds.")

	started = time.Now()
)

// collectProcess stands in for client_golang's process collector, which parses
// the whole system's statistics and nearly doubles the cost of a scrape.
func collectProcess(out sink) {
	// Counted back from now, since a router's clock is often wrong when it boots.
	now := time.Now()
	processStart.send(out, float64(now.Add(-now.Sub(started)).Round(time.Second).Unix()))

	var usage unix.Rusage
	if unix.Getrusage(unix.RUSAGE_SELF, &usage) == nil {
		processCPU.send(out, time.Duration(usage.Utime.Nano()+usage.Stime.Nano()).Seconds())
	}
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		var pages, residentPages uint64
		if _, err := fmt.Sscan(string(text), &pages, &residentPages); err == nil {
			processResident.send(out, float64(residentPages)*float64(os.Getpagesize()))
		}
	}
	if dir, err := os.Open("/proc/self/fd"); err == nil {
		defer dir.Close()
		if names, err := dir.Readdirnames(0); err == nil {
			processFiles.send(out, float64(len(names)))
		}
	}
}
