package memory

import (
	"runtime/debug"
	"slices"
	"sync"
)

// ReadingBytes is what reading an input aims to stay within, so that a router can refuse one that is too large.
const ReadingBytes = 110 << 20

var limits struct {
	sync.Mutex
	// inForce starts with the process's own limit, while there is any other.
	inForce []int64
}

// Within has the garbage collector keep the whole process under some bytes, if it
// can, until the result is called. By default it lets the heap grow to twice what is in use.
func Within(bytes int64) (done func()) {
	limits.Lock()
	defer limits.Unlock()
	if len(limits.inForce) == 0 {
		limits.inForce = []int64{debug.SetMemoryLimit(-1)}
	}
	limits.inForce = append(limits.inForce, bytes)
	debug.SetMemoryLimit(slices.Min(limits.inForce))
	return func() {
		limits.Lock()
		defer limits.Unlock()
		i := 1 + slices.Index(limits.inForce[1:], bytes)
		limits.inForce = slices.Delete(limits.inForce, i, i+1)
		debug.SetMemoryLimit(slices.Min(limits.inForce))
		if len(limits.inForce) == 1 {
			limits.inForce = nil
		}
	}
}
