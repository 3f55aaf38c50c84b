package memory

import (
	"runtime/debug"
	"sync"
)

// frugalPercent is how far the heap may grow past what is in use. By default Go lets it double.
const frugalPercent = 15

var frugal struct {
	sync.Mutex
	users        int
	usualPercent int
}

// Frugally makes the whole process collect its garbage sooner, until the result is
// called. It is for reading a large input, where the peak matters more than the time.
func Frugally() (done func()) {
	frugal.Lock()
	defer frugal.Unlock()
	if frugal.users++; frugal.users == 1 {
		frugal.usualPercent = debug.SetGCPercent(frugalPercent)
	}
	return func() {
		frugal.Lock()
		defer frugal.Unlock()
		if frugal.users--; frugal.users == 0 {
			debug.SetGCPercent(frugal.usualPercent)
		}
	}
}

// largeInputBytes is the size from which reading an input can take tens of megabytes.
const largeInputBytes = 256 << 10

// ToRead is [Frugally] for an input that is large, and otherwise does nothing.
func ToRead(input []byte) (done func()) {
	if len(input) < largeInputBytes {
		return func() {}
	}
	return Frugally()
}
