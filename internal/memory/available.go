// Package memory says how much memory the machine has free, and keeps this process from taking more than it needs.
package memory

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// ErrExceeded is why a process was stopped that took more memory than it was given.
var ErrExceeded = errors.New("it took too much memory")

// Available gives the bytes that can be taken without swapping. Only Linux says.
func Available() (bytes int64, ok bool) {
	text, _ := os.ReadFile("/proc/meminfo")
	_, rest, _ := strings.Cut(string(text), "MemAvailable:")
	var kilobytes int64
	_, err := fmt.Sscan(rest, &kilobytes)
	return kilobytes << 10, err == nil
}
