package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/apscout/apscout/calibrate"
)

// longWalk has one link between radios and one row of a second AP, among many of the first.
func longWalk(rows int) []calibrate.Measurement {
	all := slices.Repeat([]calibrate.Measurement{{AP: "hall"}}, rows)
	all[7].HeardBy, all[9].AP = "attic", "attic"
	return all
}

func TestAsManyRowsAreFittedAsThereIsTimeFor(t *testing.T) {
	const rows, fixed, perRow = 30_000, 50 * time.Millisecond, 100 * time.Microsecond
	for limit, want := range map[time.Duration][2]int{
		60 * time.Millisecond: {0, 0}, 100 * time.Millisecond: {firstSample, firstSample},
		time.Second: {1000, 5000}, 4 * time.Second: {10_000, 25_000}, 10 * time.Second: {rows, rows},
	} {
		t.Run(fmt.Sprint(limit), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := context.WithTimeout(t.Context(), limit)
				defer cancel()
				start := time.Now()
				fitted, used, err := fitInTime(ctx, longWalk(rows), func(ctx context.Context, sample []calibrate.Measurement) (*calibrate.Model, error) {
					rare := slices.DeleteFunc(slices.Clone(sample), func(m calibrate.Measurement) bool { return m.AP == "hall" && m.HeardBy == "" })
					if len(rare) != 2 {
						t.Errorf("a sample of %d has %d of the rare rows", len(sample), len(rare))
					}
					select {
					case <-time.After(fixed + perRow*time.Duration(len(sample))):
						return &calibrate.Model{Summary: calibrate.Summary{Links: len(sample)}}, nil
					case <-ctx.Done():
						return nil, ctx.Err()
					}
				})
				switch took := time.Since(start); {
				case used < want[0] || used > want[1]:
					t.Errorf("%d rows were used", used)
				case used == 0 && !errors.Is(err, context.DeadlineExceeded), used > 0 && (err != nil || fitted.Summary.Links != used):
					t.Errorf("got %+v and %v", fitted, err)
				case used > firstSample && took.Seconds() > fitShare*limit.Seconds():
					t.Errorf("it took %v", took)
				}
			})
		})
	}
}

func TestAFitThatOverrunsLeavesTheOneBefore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		fitted, used, err := fitInTime(ctx, longWalk(5000), func(ctx context.Context, sample []calibrate.Measurement) (*calibrate.Model, error) {
			if len(sample) > firstSample {
				<-ctx.Done()
				return nil, ctx.Err()
			}
			return &calibrate.Model{}, nil
		})
		if fitted == nil || used != firstSample || err != nil || ctx.Err() != nil {
			t.Errorf("%d rows, error %v, context %v", used, err, ctx.Err())
		}
	})
}
