package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/parallel"
)

// The search knows nothing of hops. It is offered every AP that has some way to
// a cable, even through an AP that it may not choose. Its floors therefore hold,
// and a later stage mends the designs in which a hop has nowhere to land.

func (j *job) hasWirelessSpots() bool {
	return slices.ContainsFunc(j.site.Candidates, func(c model.Candidate) bool { return c.Wireless })
}

// A prospect is the best that any plan could do for the hops from one spot.
type prospect struct {
	hopper
	// parents has, for each type of hardware, the wired spot with the least loss.
	parents []placement
}

func (j *job) prospectOf(at model.Position) *prospect {
	p := &prospect{hopper: hopper{job: j}}
	from := model.Hardware{}.Transmitter(at, j.site.Backhaul.Band, 0)
	least := slices.Repeat([]float64{math.Inf(1)}, len(j.site.Hardware))
	parents := make([]placement, len(least))
	for _, s := range j.spots {
		c := &j.site.Candidates[s.candidate]
		if c.Wireless {
			continue
		}
		lossDB := p.lossDB(&from, s.at)
		for i := range least {
			if lossDB < least[i] && permits(c, j.site.Hardware[i]) {
				least[i], parents[i] = lossDB, placement{candidate: s.candidate, hardware: i, at: s.at, maxPowerDBm: fullPower}
			}
		}
	}
	for i, parent := range parents {
		if !math.IsInf(least[i], 1) {
			p.parents = append(p.parents, parent)
		}
	}
	return p
}

// bestMbps bounds the rate of a placement's link. It takes new APs to face each other.
func (p *prospect) bestMbps(child placement) float64 {
	link, end := p.linkOf(child), p.newEnd(child)
	_, mbps := p.fastest(link, end, p.installed, nil)
	for _, parent := range p.parents {
		mbps = max(mbps, p.mbps(link, end.aimed(), p.newEnd(parent).aimed()))
	}
	return mbps
}

// withEachLink repeats placements for each way to bridge a hop.
func (j *job) withEachLink(placements []placement) []placement {
	var linked []placement
	for _, p := range placements {
		for p.link = 1; p.link <= len(j.site.Backhaul.Links); p.link++ {
			linked = append(linked, p)
		}
	}
	return linked
}

// withLinks leaves the placements on a wired spot as they are. On a spot with no
// cable it gives them each link that could reach a wired AP.
func (j *job) withLinks(placements []placement) []placement {
	if len(placements) == 0 || !j.site.Candidates[placements[0].candidate].Wireless {
		return placements
	}
	best := j.prospectOf(placements[0].at)
	return slices.DeleteFunc(j.withEachLink(placements), func(p placement) bool { return best.bestMbps(p) < j.site.Backhaul.MinRateMbps })
}

// noteCutOff names the candidates from which no hop is fast enough.
func (j *job) noteCutOff(ctx context.Context) {
	used := make([]bool, len(j.site.Candidates))
	for _, p := range j.choices {
		used[p.candidate] = true
	}
	rates := make([]float64, len(used))
	parallel.Each(len(used), func(i int) {
		if rates[i] = math.Inf(1); used[i] || !j.site.Candidates[i].Wireless || ctx.Err() != nil {
			return
		}
		spots := slices.DeleteFunc(slices.Clone(j.spots), func(s spot) bool { return s.candidate != i })
		if len(spots) > 0 {
			rates[i] = 0
		}
		for _, s := range spread(spots, 50) {
			rates[i] = max(rates[i], j.bestHopMbps(s))
		}
	})
	var names []string
	for i, mbps := range rates {
		if mbps < j.site.Backhaul.MinRateMbps {
			names = append(names, fmt.Sprintf("%s (%s)", j.site.Candidates[i].Name, hopWords(mbps)))
		}
	}
	if len(names) > 0 {
		j.note("No AP is planned at %s: there is no cable, and no single hop to a wired AP gives %g Mbit/s. "+
			"Add a wired candidate nearer, a point_to_point pair, or a lower min_rate_mbps under backhaul.",
			listNames(names), j.site.Backhaul.MinRateMbps)
	}
}

// bestHopMbps bounds the rate of any hop from a spot.
func (j *job) bestHopMbps(s spot) (mbps float64) {
	best := j.prospectOf(s.at)
	for _, p := range j.withEachLink(placementsAt(j.site, s)) {
		mbps = max(mbps, best.bestMbps(p))
	}
	return mbps
}

func hopWords(mbps float64) string {
	if mbps == 0 {
		return "no link"
	}
	return fmt.Sprintf("%.0f Mbit/s at best", math.Floor(mbps))
}

// whyCutOff explains a placement that would serve a cell but has no way to a cable.
// It returns "" for any other.
func (j *job) whyCutOff(p placement) string {
	if !j.site.Candidates[p.candidate].Wireless || len(j.withLinks([]placement{p})) > 0 {
		return ""
	}
	best, mbps := j.prospectOf(p.at), 0.0
	for _, linked := range j.withEachLink([]placement{p}) {
		mbps = max(mbps, best.bestMbps(linked))
	}
	return fmt.Sprintf("%s could serve it, but has no cable, and no hop to a wired AP gives %g Mbit/s (%s).",
		j.placementWords(p), j.site.Backhaul.MinRateMbps, hopWords(mbps))
}
