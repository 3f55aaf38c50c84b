package model

import "math"

// The propagation models.
const (
	ModelMultiwall   = "multiwall"
	ModelRaytrace    = "raytrace"
	ModelLogDistance = "log-distance"
	ModelTwoRay      = "two-ray"
	ModelHata        = "hata"
	ModelCOST231     = "cost231"
)

// environments are those of the Hata models. The first is the default.
var environments = []string{"urban", "large-city", "suburban", "rural"}

// lowestAntennaM keeps the formulas finite for an antenna that lies on the ground.
const lowestAntennaM = 0.1

// An outdoorLaw gives the loss over open ground between antennas at two heights.
type outdoorLaw func(frequencyMHz, distanceM, highM, lowM float64) float64

// law returns nil for the models that grow from the first metre by the exponent alone.
func (p *Propagation) law() outdoorLaw {
	switch p.Model {
	case ModelTwoRay:
		return twoRayDB
	case ModelHata, ModelCOST231:
		return p.hataDB
	}
	return nil
}

func freeSpaceDB(frequencyMHz, distanceM float64) float64 {
	return FreeSpaceLossDB(frequencyMHz) + 20*math.Log10(distanceM)
}

// twoRayDB is free space until the ground's reflection starts to cancel the
// direct wave, and the plane-earth loss of 40 dB a decade beyond. The two meet
// at π times the break point, 4 h1 h2 / λ. The nulls before it move with every
// centimetre of height, so they are not predicted.
func twoRayDB(frequencyMHz, distanceM, highM, lowM float64) float64 {
	return max(freeSpaceDB(frequencyMHz, distanceM), 40*math.Log10(distanceM)-20*math.Log10(highM*lowM))
}

// hataDB is from Hata (1980) and its extension in the COST 231 final report
// (1999). Both fall under free space at short range, which nothing real does.
func (p *Propagation) hataDB(frequencyMHz, distanceM, highM, lowM float64) float64 {
	logF, logH := math.Log10(frequencyMHz), math.Log10(highM)
	clientDB := (1.1*logF-0.7)*lowM - (1.56*logF - 0.8)
	if p.Environment == "large-city" && p.Model == ModelHata {
		clientDB = 3.2*math.Pow(math.Log10(11.75*lowM), 2) - 4.97
		if frequencyMHz < 300 {
			clientDB = 8.29*math.Pow(math.Log10(1.54*lowM), 2) - 1.1
		}
	}
	lossDB := 69.55 + 26.16*logF
	if p.Model == ModelCOST231 {
		lossDB = 46.3 + 33.9*logF
	}
	lossDB += -13.82*logH - clientDB + (44.9-6.55*logH)*math.Log10(distanceM/1000)
	switch {
	case p.Environment == "large-city" && p.Model == ModelCOST231:
		lossDB += 3
	case p.Environment == "suburban" && p.Model == ModelHata: // COST 231 treats suburbs as a medium city.
		lossDB -= 2*math.Pow(math.Log10(frequencyMHz/28), 2) + 5.4
	case p.Environment == "rural":
		lossDB -= 4.78*logF*logF - 18.33*logF + 40.94
	}
	return max(lossDB, freeSpaceDB(frequencyMHz, distanceM))
}

// shadowingMarginDB is the margin that log-normal shadowing stays under with a given probability.
func shadowingMarginDB(sigmaDB, reliability float64) float64 {
	return sigmaDB * math.Sqrt2 * math.Erfinv(2*reliability-1)
}

// aboveGroundM takes the lowest floor as the ground.
func (s *Site) aboveGroundM(p Position) float64 {
	return max(lowestAntennaM, s.AltitudeM(p)-s.Floors[0].ElevationM)
}
