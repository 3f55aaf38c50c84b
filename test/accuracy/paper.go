package main

import (
	"context"
	"slices"

	"github.com/apscout/apscout/test/accuracy/simulate"
)

func (b *bench) paper() error {
	const goalDB = 6
	yards, within := max(b.buildings/4, 1), 0
	var largestDB [3][]float64
	for i := range uint64(yards) {
		rounds, err := simulate.TwoRounds(context.Background(), b.firstSeed+i)
		if err != nil {
			return err
		}
		for round, errorDB := range rounds {
			largestDB[round] = append(largestDB[round], errorDB)
		}
		if rounds[2] <= goalDB {
			within++
		}
	}
	median := func(round int) float64 { return slices.Sorted(slices.Values(largestDB[round]))[yards/2] }
	b.row("%d simulated yards of Kazakovtsev's kind: the median of the largest error at unmeasured spots", yards)
	b.row("table values\tafter one round\tafter installing and measuring again")
	b.row("%.1f dB\t%.1f dB\t%.1f dB", median(0), median(1), median(2))
	b.target(median(2) <= goalDB, "it falls from %.1f dB to %.1f dB (from about 11 to 6 or less), and to 6 or less in %d of %d", median(0), median(2), within, yards)
	return nil
}
