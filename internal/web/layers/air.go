package layers

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// faintestDBm is how far down a signal is followed: a little past the last level, so that its outline falls between two samples.
const faintestDBm = -90

// air is some radios over the samples of a floor.
type air struct {
	site      *model.Site
	floor     *coverage.Floor
	radios    []Radio
	noChannel int
}

func (a *air) silence() []reading {
	return slices.Repeat([]reading{{faintestDBm, -1}}, a.floor.Samples())
}

// strongest finds the best signal at each sample. It tells onLead, which may be nil, whenever one beats those before it.
func (a *air) strongest(onLead func(sample int, field model.Field)) []reading {
	best := a.silence()
	for k := range a.radios {
		a.floor.Listen(&a.radios[k].Transmitter, func(i int) float64 { return best[i].value }, func(i int, signalDBm float64, field model.Field) {
			if best[i] = (reading{signalDBm, int32(k)}); onLead != nil {
				onLead(i, field)
			}
		})
	}
	return best
}

func (a *air) signal() []reading { return a.strongest(nil) }

// ofUsable replaces each signal that a client can use by a value, and leaves no value for the rest.
func ofUsable(signals []reading, value func(sample int, signal reading) float64) []reading {
	for i, signal := range signals {
		if signals[i] = (reading{radio: -1}); signal.value >= spectrum.DeferDBm {
			signals[i] = reading{value(i, signal), signal.radio}
		}
	}
	return signals
}

// wayBack is the level at which the AP hears the client. A path loses the same both ways.
func (a *air) wayBack() []reading {
	return ofUsable(a.signal(), func(_ int, signal reading) float64 {
		return signal.value - a.radios[signal.radio].Transmitter.TxPowerDBm + a.site.Client.SendsDBm()
	})
}

// rate is the most that a zone could ask for there, and get.
func (a *air) rate() []reading {
	type step struct{ needDBm, mbps float64 }
	steps := make([][]step, len(a.radios))
	for k, r := range a.radios {
		hardware, _ := r.Hardware.InBand(r.Transmitter.Band)
		for _, rate := range hardware.Rates(a.site.Client) {
			asking := model.Zone{Band: r.Transmitter.Band, MinRateMbps: &rate.Mbps}
			steps[k] = append(steps[k], step{a.site.NeedAtPowerDBm(&asking, r.Hardware, r.Transmitter.TxPowerDBm), rate.Mbps})
		}
	}
	return ofUsable(a.signal(), func(_ int, signal reading) (mbps float64) {
		for _, s := range steps[signal.radio] {
			if signal.value >= s.needDBm {
				mbps = s.mbps
			}
		}
		return mbps
	})
}

// second is the next strongest signal.
func (a *air) second() []reading {
	best, next := a.silence(), a.silence()
	for k := range a.radios {
		a.floor.Listen(&a.radios[k].Transmitter, func(i int) float64 { return next[i].value }, func(i int, signalDBm float64, _ model.Field) {
			if next[i] = (reading{signalDBm, int32(k)}); signalDBm > best[i].value {
				best[i], next[i] = next[i], best[i]
			}
		})
	}
	return next
}

// interference counts the other radios that the client hears on its AP's channel, and so takes turns with.
func (a *air) interference() []reading {
	others := ofUsable(a.signal(), func(int, reading) float64 { return 0 })
	for i, r := range others {
		if r.radio >= 0 && a.radios[r.radio].Block == nil {
			others[i].radio = -1
		}
	}
	for k, other := range a.radios {
		if other.Block == nil {
			a.noChannel++
			continue
		}
		a.floor.Listen(&other.Transmitter, func(i int) float64 {
			if own := int(others[i].radio); own < 0 || own == k || !a.radios[own].Block.Overlaps(*other.Block) {
				return math.Inf(1)
			}
			return spectrum.DeferDBm - a.site.Propagation.FadeMarginDB // A fade is no comfort here.
		}, func(i int, _ float64, _ model.Field) { others[i].value++ })
	}
	return others
}

// uncertainty is the standard deviation of a measurement about the strongest signal.
func (a *air) uncertainty() []reading {
	fields := make([]model.Field, a.floor.Samples())
	signals := a.strongest(func(i int, field model.Field) { fields[i] = field })
	return ofUsable(signals, func(i int, _ reading) float64 { return math.Round(fields[i].SigmaDB(a.floor.At(i))) })
}
