package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/internal/report"
)

const (
	// fitShare is how much of a time limit may go on fitting more rows than the first sample.
	fitShare = 0.6
	// firstSample is enough rows to find the general level, and takes a tenth of a second on a laptop.
	firstSample = 250
	// secondSample stays small, since two timings are needed to tell the time for each row from the rest.
	secondSample = 2000
	// firstOverrun is how far past the limit the first fit may go, since a plan without it may be the opposite of the truth.
	firstOverrun = 700 * time.Millisecond
	// timeMargin allows for a fit that takes longer than the last two suggest.
	timeMargin = 0.8
)

func calibrateInto(ctx context.Context, r *report.Report, request Request) error {
	fitted := request.Model
	if measurements := request.Evidence.Measurements; fitted == nil && len(measurements) > 0 {
		var rows int
		var err error
		fitted, rows, err = fitInTime(ctx, measurements, func(ctx context.Context, sample []calibrate.Measurement) (*calibrate.Model, error) {
			return deadline.Await(ctx, func() (*calibrate.Model, error) {
				return calibrate.Fit(ctx, request.Site, sample, calibrate.Options{Previous: request.Previous, Sampled: len(sample) < len(measurements)})
			})
		})
		switch {
		case errors.Is(err, calibrate.ErrNoLinks):
			r.Notes = append(r.Notes, fmt.Sprintf("Calibration was not possible: %v.", err))
		case err != nil && ctx.Err() != nil:
			r.Checks = slices.Insert(r.Checks, 0, "Calibration did not finish in the time allowed, so this plan ignores the measurements and may be far off. "+
				"Allow more time, or run 'apscout calibrate' first and plan with its model.")
		case err != nil:
			return fmt.Errorf("calibrate: %w", err)
		case rows < len(measurements):
			r.Checks = slices.Insert(r.Checks, 0, fmt.Sprintf("To finish in the time allowed, calibration used a sample of %d of the %d measurements. "+
				"Allow more time to use them all.", rows, len(measurements)))
		}
	}
	predictor, warnings := fitted.Predictor(r.Site) // A nil model gives table values.
	r.Predictor = predictor
	r.Notes = append(r.Notes, warnings...)
	if fitted != nil {
		r.Calibrated, r.Calibration, r.Model = true, &fitted.Summary, fitted
	}
	return nil
}

type fitter func(context.Context, []calibrate.Measurement) (*calibrate.Model, error)

// A timing is how long a fit of so many rows took.
type timing struct {
	rows int
	took time.Duration
}

// fitInTime fits ever larger samples until the next would not finish before the
// context's deadline. It returns the last fit that did, and the size of its sample.
func fitInTime(ctx context.Context, all []calibrate.Measurement, fit fitter) (best *calibrate.Model, rows int, err error) {
	if _, timed := ctx.Deadline(); !timed {
		best, err = fit(ctx, all)
		return best, len(all), err
	}
	first, cancel := deadline.Extend(ctx, firstOverrun)
	defer cancel()
	if len(all) <= 2*firstSample {
		best, err = fit(first, all)
		return best, len(all), err
	}
	share, cancel := deadline.Share(ctx, fitShare)
	defer cancel()
	end, _ := share.Deadline()

	order := samplingOrder(all)
	var before, last timing
	for size, allowed := firstSample, first; size > rows; allowed = share {
		start := time.Now()
		fitted, err := fit(allowed, sampleOf(all, order[:size]))
		switch {
		case errors.Is(err, calibrate.ErrNoLinks) && size < len(all):
			best, err = fit(first, all) // The usable rows are so few that this is quick.
			return best, len(all), err
		case err != nil && best != nil && allowed.Err() != nil:
			return best, rows, nil
		case err != nil:
			return nil, 0, err
		}
		best, rows, before, last = fitted, size, last, timing{size, time.Since(start)}
		size = nextSize(before, last, time.Until(end), len(all))
	}
	return best, rows, nil
}

// nextSize draws a line through two timings. It gives 0 where no sample that is worth fitting would finish.
func nextSize(before, last timing, left time.Duration, all int) int {
	perRow := max((last.took-before.took).Seconds()/float64(last.rows-before.rows), last.took.Seconds()/float64(10*last.rows), 1e-9)
	affordable := float64(last.rows) + (timeMargin*left.Seconds()-last.took.Seconds())/perRow
	switch {
	case affordable >= float64(all):
		return all
	case affordable < 1.5*float64(last.rows):
		return 0
	case before.rows == 0:
		return min(int(affordable), secondSample)
	}
	return int(affordable)
}

// samplingOrder shuffles the rows so that any first few hold as many of each transmitter
// as of any other. Links between radios count apart, or a long walk would crowd them out.
func samplingOrder(all []calibrate.Measurement) []int {
	type group struct {
		ap     string
		walked bool
	}
	order, ranks, seen := rand.New(rand.NewPCG(1, 1)).Perm(len(all)), make([]int, len(all)), map[group]int{}
	for _, i := range order {
		g := group{all[i].AP, all[i].HeardBy == ""}
		ranks[i] = seen[g]
		seen[g]++
	}
	slices.SortStableFunc(order, func(i, k int) int { return cmp.Compare(ranks[i], ranks[k]) })
	return order
}

func sampleOf(all []calibrate.Measurement, chosen []int) []calibrate.Measurement {
	if len(chosen) == len(all) {
		return all
	}
	sample := make([]calibrate.Measurement, len(chosen))
	for place, i := range slices.Sorted(slices.Values(chosen)) {
		sample[place] = all[i]
	}
	return sample
}
