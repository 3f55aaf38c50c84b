package memory

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestTheLeastLimitHoldsUntilEachIsLifted(t *testing.T) {
	own := debug.SetMemoryLimit(-1)
	liftLarge, liftSmall, liftTwin := Within(2<<30), Within(1<<30), Within(1<<30)
	for i, step := range []struct {
		lift func()
		want int64
	}{{liftSmall, 1 << 30}, {liftTwin, 2 << 30}, {liftLarge, own}} {
		if step.lift(); debug.SetMemoryLimit(-1) != step.want {
			t.Errorf("after step %d the limit is %d", i, debug.SetMemoryLimit(-1))
		}
	}
}

func TestLinuxSaysWhatIsFree(t *testing.T) {
	if bytes, ok := Available(); ok != (runtime.GOOS == "linux") || ok && bytes < 1<<20 {
		t.Errorf("got %d, %t", bytes, ok)
	}
}
