package calibrate

import "math"

// bypassDB is the loss at which a way round the walls starts to matter.
const bypassDB = 10

// A law turns a path's length, and the summed loss of what it crosses, into a
// path loss. With NearM2 and Bypass at zero it is the plain multiwall formula.
type law struct {
	Exponent float64 `json:"exponent"`
	// NearM2 is added to the squared distance. Readings level off close to an
	// AP, as its antenna sends little downwards and receivers saturate.
	NearM2 float64 `json:"near_m2"`
	// Bypass, from 0 to under 1, is how much less each later wall takes than the
	// first, as signal finds other ways round.
	Bypass float64 `json:"bypass"`
}

// nearness is what levelling off adds to the loss, for each unit of the exponent.
func (l *law) nearness(squaredM2 float64) float64 {
	if l.NearM2 == 0 {
		return 0
	}
	return 5 * math.Log10(1+l.NearM2/squaredM2)
}

// absorbed is the loss from parts whose own losses add up to sumDB.
func (l *law) absorbed(sumDB float64) float64 { return sumDB - l.Bypass*bypassable(sumDB) }

func bypassable(sumDB float64) float64 { return sumDB * sumDB / (bypassDB + sumDB) }

// slope is the derivative of absorbed.
func (l *law) slope(sumDB float64) float64 {
	return 1 - l.Bypass*(1-square(bypassDB/(bypassDB+sumDB)))
}

// absorbing is the inverse of absorbed, rounded up so that it is safe as a limit.
func (l *law) absorbing(lossDB float64) float64 {
	const slack, anyLossDB = 1e-6, 1e6
	if l.Bypass == 0 || lossDB > anyLossDB {
		return lossDB + slack
	}
	a, b := 1-l.Bypass, bypassDB-lossDB
	return (math.Sqrt(b*b+4*a*bypassDB*lossDB)-b)/(2*a) + slack
}

// lossDB is the loss over a path whose parts add up to sumDB.
func (l *law) lossDB(p *path, sumDB float64) float64 {
	return p.fixedDB + l.Exponent*(10*p.decades+l.nearness(p.squaredM2)) + l.absorbed(sumDB)
}
