package statelog

import (
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestADayOfTroubleIsAFewLines(t *testing.T) {
	for name, c := range map[string]struct {
		present            func(poll int) bool
		warnings, recovers int
	}{
		"lasting":          {func(int) bool { return true }, 1, 0},
		"passing":          {func(poll int) bool { return poll < 10 }, 1, 1},
		"flapping":         {func(poll int) bool { return poll%2 == 0 }, 24, 24},
		"back and to stay": {func(poll int) bool { return poll != 5 }, 2, 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			log := New(slog.New(slog.NewTextHandler(&out, nil)))
			for poll := range 24 * 120 {
				troubles := map[string]string{}
				if c.present(poll) {
					troubles["wlan0"] = "error at " + time.Now().String()
				}
				log.Update(troubles)
				time.Sleep(30 * time.Second)
			}
			warnings, recovers := strings.Count(out.String(), "WARN"), strings.Count(out.String(), "working again")
			if warnings != c.warnings || recovers != c.recovers {
				t.Errorf("%s: %d warnings and %d recoveries, want %d and %d", name, warnings, recovers, c.warnings, c.recovers)
			}
		})
	}
}
