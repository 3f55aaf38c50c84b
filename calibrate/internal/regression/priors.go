package regression

import (
	"github.com/apscout/apscout/calibrate/internal/fitted"
	"github.com/apscout/apscout/calibrate/internal/num"
)

// An effect is a kind of parameter. Each parameter is a departure from the site
// file, so all of them at zero give the table values.
type effect uint8

const (
	// Decibels added to a level.
	commonOffset       effect = iota // every link
	bandOffset                       // every link in a band
	clientOffset                     // links with a client at one end: its body, case and antenna
	betweenAPsOffset                 // links with an AP at both ends
	guessedPowerOffset               // links from APs whose power nobody stated
	deviceOffset                     // what a survey device hears
	deviceBandOffset
	nodeOffset        // what an AP or station sends and hears: its antenna and mounting
	sendOffset        // what one radio of an AP sends
	stationSendOffset // the same for a station, whose power is never known
	hearOffset        // what one radio hears
	finePlace         // what a client hears from every AP near one point of a lattice
	middlePlace
	coarsePlace
	discLoss // taken, not added, by an invisible obstacle
	// Terms of a [scene.Law].
	exponent
	bandExponent
	nearField // log(1 + NearM2)
	bypass
	// Logarithms of a factor on a table loss, which so can never go below zero.
	materialScale
	materialBandScale
	partScale
	effects
)

// ofNode reports whether each of the effect's parameters belongs to one node.
func (e effect) ofNode() bool { return e >= nodeOffset && e <= hearOffset }

// A prior is what to believe of an effect's parameters before any measurement.
type prior struct {
	sigma float64
	// pseudoCount is how many well-measured parameters sigma is worth, when it is
	// re-estimated from their spread. At 0, sigma is fixed.
	pseudoCount float64
	// mixture lets one parameter be far out without the others. Without one, the prior is normal.
	mixture mixture
	bounds  interval
}

type interval struct{ lower, upper float64 }

var anyOffsetDB = interval{-90, 90}

// How real sites depart from their files; test/accuracy/README.md says how the chances were chosen.
var (
	// Powers, antennas and the scale of a driver's levels are seldom all as stated.
	oftenFarOut = mixture{{0.15, 0, 1}, {0.6, 0, 12}, {0.25, 0, 24}}
	// One path shows nothing to be common, so its walls answer for it, as far as walls can.
	offsetOfOnePath = mixture{{0.98, 0, 1}, {0.02, 0, 24}}
	oddNode         = mixture{{0.9, 0, 1}, {0.1, 0, 4}}
	oddStation      = mixture{{0.9, 0, 1}, {0.1, 0, 2}}
	// A fault makes a radio weaker, hardly ever stronger.
	faultyRadio = mixture{{0.9, 0, 1}, {0.1, -8, 4}}
	// What is not drawn makes the slope steeper.
	clutter         = mixture{{0.75, 0, 1}, {0.25, 1.2, 5}}
	waysRound       = mixture{{0.5, 0, 0.1}, {0.5, 0.4, 1}}
	tableMayBeRight = mixture{{0.4, 0, 0.25}, {0.6, 0, 1}}
)

var priors = [effects]prior{
	commonOffset:       {sigma: 1.5, mixture: oftenFarOut, bounds: anyOffsetDB},
	bandOffset:         {sigma: 1, pseudoCount: 2, bounds: anyOffsetDB},
	clientOffset:       {sigma: 3, bounds: anyOffsetDB},
	betweenAPsOffset:   {sigma: 1, bounds: anyOffsetDB},
	guessedPowerOffset: {sigma: 2, bounds: anyOffsetDB},
	deviceOffset:       {sigma: 4, pseudoCount: 3, bounds: anyOffsetDB},
	deviceBandOffset:   {sigma: 2, pseudoCount: 3, bounds: anyOffsetDB},
	nodeOffset:         {sigma: 1.2, pseudoCount: 2, mixture: oddNode, bounds: anyOffsetDB},
	sendOffset:         {sigma: 1.5, pseudoCount: 3, mixture: faultyRadio, bounds: anyOffsetDB},
	stationSendOffset:  {sigma: 6, mixture: oddStation, bounds: anyOffsetDB},
	hearOffset:         {sigma: 1.5, pseudoCount: 3, mixture: faultyRadio, bounds: anyOffsetDB},
	finePlace:          {sigma: 1, pseudoCount: 2, bounds: anyOffsetDB},
	middlePlace:        {sigma: 1, pseudoCount: 2, bounds: anyOffsetDB},
	coarsePlace:        {sigma: 1, pseudoCount: 2, bounds: anyOffsetDB},
	discLoss:           {sigma: 15, bounds: interval{0, 40}},
	exponent:           {sigma: 0.18, mixture: clutter, bounds: interval{1.7, 4.8}}, // on its sum with the site's
	bandExponent:       {sigma: 0.1, pseudoCount: 3, bounds: interval{-0.2, 0.2}},
	nearField:          {sigma: 1.5, bounds: interval{0, 7}},
	bypass:             {sigma: 0.3, pseudoCount: 2, mixture: waysRound, bounds: interval{0, 0.9}},
	materialScale:      {sigma: fitted.MaterialSigma, pseudoCount: 4, mixture: tableMayBeRight, bounds: interval{-3, 2.5}},
	materialBandScale:  {sigma: 0.15, pseudoCount: 4, bounds: interval{-1, 1}},
	partScale:          {sigma: fitted.PartSigma, pseudoCount: 30, bounds: interval{-3, 2}},
}

// A shrinkage is how firmly a fit is held to the table values.
type shrinkage int

const (
	usualPriors shrinkage = iota
	tightPriors           // what links share has half the sigma
	wallsOnly             // only what a link crosses moves
	tableOnly
)

// pinnedVariance holds a parameter at zero.
const pinnedVariance = 1e-12

func (s shrinkage) initialVariance(e effect) float64 {
	variance := num.Square(priors[e].sigma)
	switch local := e == partScale || e == discLoss || e == stationSendOffset; {
	case s == tableOnly, s == wallsOnly && !local:
		return pinnedVariance
	case s == wallsOnly && e == partScale:
		return variance + num.Square(priors[materialScale].sigma)
	case s == tightPriors && !local:
		return variance / 4
	}
	return variance
}

// hyperparameters are the priors, as estimated from the data (empirical Bayes).
type hyperparameters struct {
	shrinkage      shrinkage
	effectVariance [effects]float64
	mixtures       [effects]mixture
	standIns       []normal // for each parameter's prior
}

// noData is what links say of a parameter that none of them involves.
var noData = normal{0, 1e8}

// newHyperparameters starts the common offset at its widest. A first fit that had
// spent a large offset on the slope and the walls would never give it back.
func newHyperparameters(keys []key, s shrinkage, paths int) hyperparameters {
	h := hyperparameters{shrinkage: s}
	for e, p := range priors {
		h.effectVariance[e], h.mixtures[e] = s.initialVariance(effect(e)), plain
		if p.mixture != nil && paths > 1 && h.effectVariance[e] > pinnedVariance {
			h.mixtures[e] = p.mixture
		}
	}
	if paths == 1 {
		h.mixtures[commonOffset] = offsetOfOnePath
	}
	for _, k := range keys {
		start := h.average(k.effect, noData).standIn
		if k.effect == commonOffset {
			start.variance = h.effectVariance[k.effect] * num.Square(h.mixtures[k.effect].widest().width)
		}
		h.standIns = append(h.standIns, start)
	}
	return h
}

func (h *hyperparameters) average(e effect, data normal) average {
	return h.mixtures[e].average(h.effectVariance[e], data)
}

// reestimate moves each effect's variance towards the one that makes the data most
// likely (MacKay's update), given each parameter's value and posterior variance.
func (h *hyperparameters) reestimate(keys []key, values, variances []float64) {
	var squares, counts [effects]float64
	data := make([]normal, len(keys))
	for i, k := range keys {
		data[i] = normal{values[i], variances[i]}.over(h.standIns[i], noData.variance)
		a := h.average(k.effect, data[i])
		squares[k.effect] += a.square
		counts[k.effect] += a.determined
	}
	for e, p := range priors {
		if initial := h.shrinkage.initialVariance(effect(e)); p.pseudoCount > 0 && initial > pinnedVariance {
			h.effectVariance[e] = (p.pseudoCount*initial + squares[e]) / (p.pseudoCount + counts[e])
		}
	}
	for i, k := range keys {
		h.standIns[i] = h.average(k.effect, data[i]).standIn
	}
}
