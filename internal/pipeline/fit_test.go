package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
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
		time.Millisecond: {firstSample, firstSample}, 100 * time.Millisecond: {firstSample, firstSample},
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
				case err != nil || fitted.Summary.Links != used:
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

func TestAPlanSaysAtTheTopWhatTimeLeftOut(t *testing.T) {
	site, err := ParseSite("site.yaml", []byte("aps: [{name: hall, at: [2, 5]}]\nzones: [{polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]"))
	if err != nil {
		t.Fatal(err)
	}
	var walk []calibrate.Measurement
	for i := range 600 {
		at := site.ClientAt(0, model.Point{X: float64(i % 20), Y: float64(i / 60)})
		walk = append(walk, calibrate.Measurement{AP: "hall", At: &at, RSSIdBm: new(-80 - float64(i%5))})
	}
	// Time stands still while it works, so only the deadline that has passed decides.
	synctest.Test(t, func(t *testing.T) {
		late, cancel := context.WithTimeout(t.Context(), -time.Second)
		defer cancel()
		r, err := Run(late, Request{Site: site, Evidence: Evidence{Measurements: walk}})
		if err != nil || !r.Calibrated || r.Front[0].Coverage > 0.5 || !strings.Contains(r.Checks[0], "a sample of 250 of the 600") {
			t.Errorf("past the deadline: %v, %+v", err, r)
		}
		time.Sleep(firstOverrun)
	})
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := Run(interrupted, Request{Site: site, Evidence: Evidence{Measurements: walk}}); err != nil || r.Calibrated || !strings.Contains(r.Checks[0], "ignores the measurements") {
		t.Errorf("after an interrupt: %v, %+v", err, r)
	}
}
