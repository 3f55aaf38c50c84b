package solver

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apscout/apscout/solver/internal/bitset"
)

const (
	// slightLoss is the most coverage that advice may give up, as a share of all cells.
	slightLoss = 0.005
	// nearestMoves is how many of the new APs an installed one is tried in place of.
	nearestMoves = 4
	// maxMoves bounds the work on a site with hundreds of APs.
	maxMoves = 200
)

// advise names the installed APs that the recommended design could do without,
// or that could stand in for one of its new APs.
func (j *job) advise(best *verdict) []Advice {
	if !best.meets() {
		return nil
	}
	var advice []Advice
	order := readingOrder(best.aps)
	replaced, kept := make([]bool, len(best.aps)), slices.Clone(j.installed)
	for i, ap := range j.installed {
		if j.clock.late() {
			break
		}
		// One that serves no zone is there for something that the site does not describe.
		if len(ap.rows) == 0 {
			continue
		}
		if k, ok := j.placeFor(i, best, replaced); ok {
			replaced[k] = true
			p, name := best.aps[k], newAPName(slices.Index(order, k)+1)
			saves := j.site.Hardware[p.hardware].Cost
			advice = append(advice, Advice{AP: ap.Name, Action: "move", InsteadOf: name, Saves: saves, Text: fmt.Sprintf(
				"Moving %s to (%s), instead of buying %s, is predicted to meet every requirement and save %s.",
				ap.Name, pointWords(p.at.Point), name, j.price(j.money.units(saves)))})
			continue
		}
		others := slices.DeleteFunc(slices.Clone(kept), func(other installedAP) bool { return other.AP == ap.AP })
		if j.doesAsWell(others, best.aps, best) {
			kept = others
			advice = append(advice, Advice{AP: ap.Name, Action: "remove", Text: fmt.Sprintf(
				"The plan is predicted to meet every requirement without %s. Try switching it off before you take it down.", ap.Name)})
		}
	}
	return advice
}

// placeFor finds a new AP that an installed one could replace: the dearest of the nearest few.
func (j *job) placeFor(installed int, best *verdict, replaced []bool) (int, bool) {
	ap := j.installed[installed]
	var near []int
	for k, p := range best.aps {
		c := &j.site.Candidates[p.candidate]
		if !replaced[k] && !c.Wireless && permits(c, ap.Hardware) && j.site.Hardware[p.hardware].Cost > 0 {
			near = append(near, k)
		}
	}
	distanceM := func(k int) float64 { return j.site.DistanceM(ap.Position, best.aps[k].at) }
	slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(distanceM(a), distanceM(b)) })
	near = near[:min(len(near), nearestMoves, max(1, maxMoves/len(j.installed)))]
	slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(j.cost(best.aps[b]), j.cost(best.aps[a])) })

	for _, k := range near {
		// What was learnt of the AP under its name belongs to its old place.
		moved := *ap.AP
		moved.Name, moved.Position, moved.AzimuthDeg, moved.Wireless = "", best.aps[k].at, best.aps[k].azimuthDeg, false
		d := j.installedDevice(&moved)
		if j.leaksOf(j.fieldsOf(d), []device{d})[0].limit != nil {
			continue
		}
		all := slices.Clone(j.installed)
		all[installed] = installedAP{AP: &moved, device: d, rows: j.wholeFootprint(d).rows}
		if j.doesAsWell(all, slices.Delete(slices.Clone(best.aps), k, k+1), best) {
			return k, true
		}
	}
	return 0, false
}

// doesAsWell reports whether other installed and new APs meet every requirement,
// and cover about as much as a design.
func (j *job) doesAsWell(installed []installedAP, aps []placement, as *verdict) bool {
	hits := bitset.NewTally(j.problem.Words())
	for _, ap := range installed {
		hits.Add(ap.rows)
	}
	for _, p := range aps {
		hits.Add(j.allRowsOf(p))
	}
	r := j.rateTally(hits)
	return r.deficit == 0 && float64(as.value-r.value) <= slightLoss*float64(j.grid.value()) && j.carriesWith(installed, aps)
}
