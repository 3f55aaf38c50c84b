package calibrate

import (
	"math"
)

// A role is a kind of unknown. Each unknown is a departure from the site file,
// so all of them at zero give the table values.
type role uint8

const (
	// Decibels added to a level.
	roleOffset       role = iota // every link
	roleBandOffset               // every link in a band
	roleClient                   // links with a client at one end: its body, case and antenna
	roleBetweenAPs               // links with an AP at both ends
	roleGuessedPower             // links from APs whose power nobody stated
	roleDevice                   // what a survey device hears
	roleDeviceBand
	roleNode        // what an AP or station sends and hears: its antenna and mounting
	roleSend        // what one radio of an AP sends
	roleStationSend // the same for a station, whose power is never known
	roleHear        // what one radio hears
	rolePlace       // what a client hears from every AP near one point of a lattice, the finest
	rolePlaceMiddle // each lattice is three times as coarse as the last
	rolePlaceCoarse
	roleDisc     // taken, not added, by an invisible obstacle
	roleExponent // added to the exponent
	roleBandExponent
	roleNear   // log(1 + law.NearM2)
	roleBypass // law.Bypass
	// Logarithms of a factor on a table loss, which so can never go below zero.
	roleMaterial
	roleMaterialBand
	rolePart
	roles
)

// A prior is what to believe of a role's unknowns before any measurement.
type prior struct {
	sigma float64
	// firmness is how many well-measured unknowns it takes to half outweigh
	// sigma with their own spread. 0: sigma is fixed.
	firmness float64
	// tail is the degrees of freedom of a Student's t, which lets one unknown
	// be far out without the others. 0: normal.
	tail         float64
	lower, upper float64
}

const (
	minExponent, maxExponent = 1.2, 6
	maxBandExponent          = 0.6
	maxOffsetDB              = 60
	maxDiscDB                = 40
)

var priors = [roles]prior{
	roleOffset:       {1.5, 1.5, 0, -maxOffsetDB, maxOffsetDB},
	roleBandOffset:   {1, 2, 0, -maxOffsetDB, maxOffsetDB},
	roleClient:       {3, 0, 0, -maxOffsetDB, maxOffsetDB},
	roleBetweenAPs:   {1, 0, 0, -maxOffsetDB, maxOffsetDB},
	roleGuessedPower: {2, 0, 0, -maxOffsetDB, maxOffsetDB},
	roleDevice:       {4, 3, 0, -maxOffsetDB, maxOffsetDB},
	roleDeviceBand:   {2, 3, 0, -maxOffsetDB, maxOffsetDB},
	roleNode:         {1.2, 2, 4, -maxOffsetDB, maxOffsetDB},
	roleSend:         {1.5, 3, 4, -maxOffsetDB, maxOffsetDB},
	roleStationSend:  {6, 0, 4, -maxOffsetDB, maxOffsetDB},
	roleHear:         {1.5, 3, 4, -maxOffsetDB, maxOffsetDB},
	rolePlace:        {1, 2, 0, -maxOffsetDB, maxOffsetDB},
	rolePlaceMiddle:  {1, 2, 0, -maxOffsetDB, maxOffsetDB},
	rolePlaceCoarse:  {1, 2, 0, -maxOffsetDB, maxOffsetDB},
	roleDisc:         {15, 0, 0, 0, maxDiscDB},
	roleExponent:     {0.18, 1.5, 0, minExponent, maxExponent}, // less the site's own
	roleBandExponent: {0.1, 3, 0, -maxBandExponent, maxBandExponent},
	roleNear:         {1.5, 0, 0, 0, 7},
	roleBypass:       {0.3, 2, 0, 0, 0.9},
	roleMaterial:     {0.65, 4, 0, -3, 2.5},
	roleMaterialBand: {0.15, 4, 0, -1, 1},
	rolePart:         {0.3, 30, 0, -3, 2},
}

// A caution is how far a fit may leave the table values. It rises when held-out
// links say that the bolder fit did worse than they.
type caution int

const (
	bold      caution = iota
	wary              // what all links share moves half as readily
	wallsOnly         // only what a link crosses moves
	tableOnly
)

// pinnedVariance holds an unknown at zero.
const pinnedVariance = 1e-12

// firstVariance is the variance that a role starts from.
func (c caution) firstVariance(r role) float64 {
	variance := square(priors[r].sigma)
	switch local := r == rolePart || r == roleDisc || r == roleStationSend; {
	case c == tableOnly, c == wallsOnly && !local:
		return pinnedVariance
	case c == wallsOnly && r == rolePart:
		return variance + square(priors[roleMaterial].sigma)
	case c == wary && !local:
		return variance / 4
	}
	return variance
}

// beliefs are the priors as the data have revised them.
type beliefs struct {
	caution caution
	ofRole  [roles]float64 // variances
	of      []float64      // the same for each unknown, widened in the tails
}

func newBeliefs(u *unknowns, c caution) beliefs {
	b := beliefs{caution: c, of: make([]float64, len(u.keys))}
	for r := range roles {
		b.ofRole[r] = c.firstVariance(r)
	}
	for i, k := range u.keys {
		b.of[i] = b.ofRole[k.role]
	}
	return b
}

// revise moves each role's variance towards the one that makes the data most
// likely (MacKay's update), given each unknown's value and remaining variance.
func (b *beliefs) revise(u *unknowns, values, variances []float64) {
	var squares, measured [roles]float64
	known := func(i int) float64 { return max(0, 1-variances[i]/b.of[i]) }
	for i, k := range u.keys {
		squares[k.role] += square(values[i]) * b.ofRole[k.role] / b.of[i]
		measured[k.role] += known(i)
	}
	for r, p := range priors {
		if first := b.caution.firstVariance(role(r)); p.firmness > 0 && first > pinnedVariance {
			b.ofRole[r] = (p.firmness*first + squares[r]) / (p.firmness + measured[r])
		}
	}
	for i, k := range u.keys {
		variance := b.ofRole[k.role]
		if tail := priors[k.role].tail; tail > 0 && variance > pinnedVariance {
			variance = (tail*variance + square(values[i])) / (tail + known(i))
		}
		b.of[i] = math.Max(variance, pinnedVariance)
	}
}
