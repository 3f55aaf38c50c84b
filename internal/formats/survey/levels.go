package survey

import (
	"fmt"
	"iter"
	"math"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report/words"
)

// No receiver reports a level outside these. Tools write -1, 0, 100, -128 and the like for "unknown".
const weakestDBm, strongestDBm = -115, -2

// levels yields the measurements that have one.
func (d *draft) levels() iter.Seq[*calibrate.Measurement] {
	return func(yield func(*calibrate.Measurement) bool) {
		for i := range d.Measurements {
			if m := &d.Measurements[i]; m.RSSIdBm != nil && m.Fault == "" && !yield(m) {
				return
			}
		}
	}
}

// settleLevels makes every level dBm, and takes out those that only stand for a missing one.
func (d *draft) settleLevels() error {
	var all, hundredths, positive int
	lowestPositive, highestPositive := math.Inf(1), 0.0
	for m := range d.levels() {
		all++
		if level := *m.RSSIdBm; level > 0 {
			positive++
			lowestPositive, highestPositive = min(lowestPositive, level), max(highestPositive, level)
		} else if level < -1000 && level >= 100*weakestDBm && level != -9999 {
			hundredths++
		}
	}
	switch {
	case d.percent && positive > 0:
		d.convertPercentages()
	case 2*hundredths > all:
		d.scaleLevels(0.01)
		d.note("levels are in hundredths of a dBm")
	case 4*positive > 3*all && lowestPositive < highestPositive:
		// Levels that have lost their sign grow with distance; any other scale falls with it.
		const leastEvidence, leastCorrelation = 4, 0.4
		if t := d.sample().try(asWritten); d.unit == pixels || t.evidence < leastEvidence || t.correlation < leastCorrelation {
			return d.refuse(`the levels run from %g to %g, and dBm are below zero. If they are percentages, head the column "signal_percent"; otherwise give dBm, such as -62`,
				lowestPositive, highestPositive)
		}
		d.scaleLevels(-1)
		d.check("the levels are above zero and grow with distance, so they were read as dBm without the minus sign. If that is right, add the sign")
	}
	d.dropPlaceholders()
	d.silenceFloor()
	return nil
}

func (d *draft) scaleLevels(factor float64) {
	for m := range d.levels() {
		*m.RSSIdBm *= factor
	}
}

// convertPercentages uses the scale of Windows, on which 100% is any level from -50 dBm up.
func (d *draft) convertPercentages() {
	for m := range d.levels() {
		switch percent := *m.RSSIdBm; {
		case percent == 0:
			m.RSSIdBm = nil
		case percent < 0 || percent >= 100:
			m.Fault = fmt.Sprintf("%g%% is at the end of the scale, and tells no level", percent)
		default:
			*m.RSSIdBm = percent/2 - 100
		}
	}
	d.check("the levels are percentages, and were read as Windows means them: 50%% is -75 dBm, and 100%% was left out. Other systems differ by 10 dB, so measure in dBm if you can")
}

// dropPlaceholders leaves out impossible levels. Where they are many, they probably mark the very places with no signal.
func (d *draft) dropPlaceholders() {
	var own, dropped int
	var example float64
	reasons := map[float64]string{}
	for m := range d.levels() {
		level, isOwn := *m.RSSIdBm, d.senders.find(m.AP) != nil
		if isOwn {
			own++
		}
		if level >= weakestDBm && level <= strongestDBm {
			continue
		}
		if m.Fault = reasons[level]; m.Fault == "" {
			m.Fault = fmt.Sprintf("%g dBm is not a possible level", level)
			reasons[level] = m.Fault
		}
		if isOwn {
			dropped, example = dropped+1, level
		}
	}
	if dropped > 1 && 10*dropped >= own {
		d.check(`%s of %s were left out as impossible, such as %g. If that stands for no signal, write "%s" there, or the dead spots are missed`,
			words.Integer(dropped), words.Count(own, "level"), example, notHeard)
	}
}

// silenceFloor reads as "not heard" a level such as -100 that many rows share, well under all the others.
func (d *draft) silenceFloor() {
	const faintDBm, gapDB, leastRows = -95, 3, 3
	lowest := 0.0
	for m := range d.levels() {
		lowest = min(lowest, *m.RSSIdBm)
	}
	if lowest > faintDBm {
		return
	}
	var at, justAbove int
	for m := range d.levels() {
		if *m.RSSIdBm == lowest {
			at++
		} else if *m.RSSIdBm <= lowest+gapDB {
			justAbove++
		}
	}
	if at < leastRows || at <= 5*justAbove {
		return
	}
	for m := range d.levels() {
		if *m.RSSIdBm == lowest {
			m.RSSIdBm = nil
		}
	}
	d.note("%s of exactly %g dBm were taken to mean that nothing was heard", words.Count(at, "level"), lowest)
}
