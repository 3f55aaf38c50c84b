package calibrate

import (
	"math"
	"slices"
)

// lopsided finds APs that are heard otherwise than they hear, or better on one side than the other.
func (t *tested) lopsided(strays []stray) []Advice {
	var advice []Advice
	touching := t.touching()
	for node := range t.nodes {
		if t.nodes[node].ap == nil || slices.ContainsFunc(strays, func(s stray) bool { return s.node == node }) {
			continue
		}
		var found []Advice
		for band := range bands {
			inBand := filter(touching[node], func(i int) bool { return t.used[i].band == band && t.used[i].heard })
			found = slices.Concat(found, t.oneWay(node, band, inBand), t.oneSided(node, band, inBand))
		}
		advice = append(advice, largest(found)[:min(len(found), 1)]...)
	}
	return largest(advice)
}

// oneWay compares the two directions of each link. The path is the same both
// ways, so a difference that most neighbours agree on is this radio's own.
func (t *tested) oneWay(node, band int, touching []int) []Advice {
	var differences []float64
	guessed := false
	for run := range runs(touching, func(a, b int) bool { return t.used[a].spot == t.used[b].spot }) {
		if sent, heard := t.used[run[0]], t.used[run[len(run)-1]]; len(run) == 2 && t.betweenAPs(&sent.route) {
			if heard.from == node {
				sent, heard = heard, sent
			}
			differences = append(differences, (sent.levelDBm-sent.powerDBm)-(heard.levelDBm-heard.powerDBm))
			guessed = guessed || !sent.reported
		}
	}
	// Most of them, and at least two, or it could as well be the neighbour's.
	differenceDB := median(differences)
	agreeing := filter(differences, func(d float64) bool { return d*differenceDB > square(differenceDB)/2 })
	if math.Abs(differenceDB) < notableDB+2 || len(agreeing) < 2 || 4*len(agreeing) < 3*len(differences) {
		return nil
	}
	cause := "Check its antennas and their cables."
	if guessed {
		cause = "Check that the site file has its true transmit power, and then its antennas."
	}
	return []Advice{t.about(AdviceLopsided, node, differenceDB, "On %s GHz its neighbours hear %s %s than it hears them. %s",
		bandAt(band), quoted(t.nodes[node].name), compared(differenceDB), cause)}
}

// oneSided fits a cosine to the residuals by direction. Each sector counts once,
// however many readings it has.
func (t *tested) oneSided(node, band int, touching []int) []Advice {
	const sectors, minSectors, minExplained = 12, 8, 0.7
	var bySector [sectors]average
	from := t.nodes[node].position
	for _, i := range touching {
		if to := t.otherEnd(t.used[i], node); to.Floor == from.Floor && to.Point.DistanceM(from.Point) > 1 {
			bySector[int(from.Point.AzimuthDeg(to.Point)*sectors/360)%sectors].add(t.residuals[i])
		}
	}
	var bestDB, bestExplained float64
	var bestSide int
	sides := [...]string{"top", "top right", "right", "bottom right", "bottom", "bottom left", "left", "top left"}
	for side := range sides {
		var x, y, xy average
		for s, residuals := range bySector {
			if residuals.count > 0 {
				facing := math.Cos(2 * math.Pi * ((float64(s)+0.5)/sectors - float64(side)/float64(len(sides))))
				x.add(facing)
				y.add(residuals.mean())
				xy.add(facing * residuals.mean())
			}
		}
		covariance, spreadX := xy.mean()-x.mean()*y.mean(), square(x.rms())-square(x.mean())
		if explained := square(covariance) / (spreadX * (square(y.rms()) - square(y.mean()))); x.count >= minSectors && covariance > 0 && explained > bestExplained {
			bestDB, bestExplained, bestSide = 2*covariance/spreadX, explained, side
		}
	}
	if bestExplained < minExplained || bestDB < max(2*notableDB, 3.5*math.Sqrt(t.kernel.Variance())) {
		return nil
	}
	return []Advice{t.about(AdviceLopsided, node, bestDB,
		"On %s GHz %s is %s towards the %s of the map than the opposite way, beyond what the drawing explains. Look for metal beside it, or an antenna that is turned or loose.",
		bandAt(band), quoted(t.nodes[node].name), compared(bestDB), sides[bestSide])}
}
