package clock

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestAnInterruptIsANearDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		c := New(ctx, nil)
		time.Sleep(time.Hour)
		if c.Late() || c.AffordableCells(5000, 500) != 5000 {
			t.Error("there is a hurry with no deadline")
		}
		interrupt()
		if cells := c.AffordableCells(5000, 500); c.Late() || cells != 400 {
			t.Errorf("at the interrupt: late %t, %d cells", c.Late(), cells)
		}
		time.Sleep(afterInterrupt + overdueAfter + time.Millisecond)
		if cells := c.AffordableCells(5000, 500); !c.Late() || !c.Overdue() || cells != 100 {
			t.Errorf("a while after it: late %t, %d cells", c.Late(), cells)
		}
	})
}
