package problem

import (
	"fmt"
	"math"

	"github.com/apscout/apscout/model"
)

const (
	maxCells      = 1_000_000
	maxCandidates = 20_000
	// maxPaths is cells times spots: a few minutes of prediction on a laptop.
	maxPaths           = 2e9
	defaultMemoryBytes = 1 << 30
	// sampleSpots are traced first, to foresee the memory that all will need.
	sampleSpots = 16
	// fewestSpots are traced however late it is.
	fewestSpots = 2
)

// checkSize refuses a site that is too large, before anything is built for it.
func checkSize(site *model.Site) error {
	if len(site.Candidates) > maxCandidates {
		return &model.InputError{File: site.File, Cause: fmt.Sprintf(
			"%d candidates are more than the limit of %d: give mounting areas (a polygon) in place of a dense grid of spots",
			len(site.Candidates), maxCandidates)}
	}
	fits := func(cellM float64) bool {
		cells, spots := estimateSize(site, cellM)
		return cells <= maxCells && cells*spots <= maxPaths
	}
	if fits(site.CellM) {
		return nil
	}
	cells, spots := estimateSize(site, site.CellM)
	cause := fmt.Sprintf("about %.0f cells are more than the limit of %d", cells, maxCells)
	if cells <= maxCells {
		cause = fmt.Sprintf("about %.0f cells and %.0f spots make more paths than the limit of %.0f million", cells, spots, maxPaths/1e6)
	}
	return &model.InputError{File: site.File, Cause: cause + remedy(site, fits)}
}

// estimateSize counts the cells of zones and leak limits from their areas.
func estimateSize(site *model.Site, cellM float64) (cells, spots float64) {
	count := func(area model.Polygon) float64 {
		// A long, thin or folded outline can hold more cells than its area says.
		return max(1, area.AreaM2()/(cellM*cellM), area.CellsAtMost(cellM)/2)
	}
	for _, zone := range site.Zones {
		cells += float64(len(zone.Points))
		if len(zone.Polygon) > 0 {
			cells += count(zone.Polygon)
		}
	}
	inAreas := 0
	for _, c := range site.Candidates {
		if c.At == nil {
			inAreas = spotsInAreas(int(min(cells, maxCells)))
		}
	}
	for _, limit := range site.LeakLimits {
		cells += count(limit.Polygon)
	}
	return cells, float64(len(site.Candidates) + inAreas + len(site.APs))
}

// remedy names the smallest round cell size that fits.
func remedy(site *model.Site, fits func(cellM float64) bool) string {
	for decade := 0.01; decade < 1000; decade *= 10 {
		for _, step := range []float64{1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8} {
			if cellM := math.Round(step*decade*1e4) / 1e4; cellM > site.CellM && fits(cellM) {
				return fmt.Sprintf(`: set "cell_m: %g" (it is %g)`, cellM, site.CellM)
			}
		}
	}
	return ", and no cell size would fit: plan fewer zones or candidates at a time"
}

// checkMemory foresees the memory that planning needs from the choices at a few spots.
func (p *Problem) checkMemory(sample []*AP, sampled int) error {
	var entries float64
	for _, c := range sample {
		entries += float64(len(c.added.Rows))
	}
	all := float64(len(p.Spots)) / float64(max(1, sampled))
	cells, spots := estimateSize(p.Site, p.Site.CellM)
	need := func(cellM float64) float64 {
		otherCells, otherSpots := estimateSize(p.Site, cellM)
		fewer, columns := otherCells/cells, all*otherSpots/spots
		// Words thin out more slowly than cells, since a footprint's edge fills few of them.
		return baseBytes + bytesPerCell*otherCells +
			columns*(bytesPerChoice*float64(len(sample))+bytesPerEntry*entries*math.Pow(fewer, 0.75))
	}
	limit := float64(p.MemoryLimitBytes)
	if limit <= 0 {
		limit = defaultMemoryBytes
	}
	if need(p.Site.CellM) <= limit {
		return nil
	}
	return &model.InputError{File: p.Site.File, Cause: fmt.Sprintf("planning would take about %.0f MB of memory, and the limit is %.0f MB",
		need(p.Site.CellM)/(1<<20), limit/(1<<20)) + remedy(p.Site, func(cellM float64) bool { return need(cellM) <= 0.9*limit })}
}

// What planning takes, with the garbage collector's slack.
const (
	baseBytes      = 16 << 20
	bytesPerCell   = 2000 + 2*32 // the second part is the baseline's Reception
	bytesPerChoice = 1000
	bytesPerEntry  = 400
)
