package report

import (
	"context"
	"time"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/model"
)

// workLimits bound the time, memory and file size of a page, whatever the site.
// Work is counted in paths, each from one radio to one sampled point.
type workLimits struct {
	plans int
	// listedAPs bounds the APs of all the plans that the page holds.
	listedAPs int
	// finePaths is for the maps of today and of the answer.
	finePaths float64
	// coarsePaths is for the other plans together, unless the fine maps took more.
	coarsePaths   float64
	samplesPerMap float64
}

var (
	defaultLimits = workLimits{plans: 24, listedAPs: 700, finePaths: 12e6, coarsePaths: 1.5e6, samplesPerMap: 30e3}
	// A traced path takes some hundred times as long, and each radio as long as thousands of paths.
	raytraceLimits = workLimits{plans: 6, listedAPs: 24, finePaths: 120e3, coarsePaths: 20e3, samplesPerMap: 6e3}
)

const (
	// These bound the points of all floors together, and so the size of the page.
	maxFineSamples   = 150e3
	maxCoarseSamples = 300e3

	minSamplesPerMap = 400
	minPlans         = 4
)

// setLimits chooses the limits for the model, and cuts them to the time that is left.
func (b *pageBuilder) setLimits() {
	b.limits = defaultLimits
	if b.Site.Propagation.Model == model.ModelRaytrace {
		b.limits = raytraceLimits
	}
	if b.Deadline == nil || len(b.floorBands) == 0 {
		return
	}
	trial := b.sampleFloor(b.floorBands[0], minSamplesPerMap)
	pathsPerSecond := b.measureSpeed(trial, b.floorBands[0].band)
	pathsInTime := max(0, time.Until(*b.Deadline).Seconds()) * pathsPerSecond

	// The fine maps get half of the time, and the coarse ones at most as much again.
	paths := pathsInTime / 2
	b.limits.finePaths = min(b.limits.finePaths, paths)
	b.limits.coarsePaths = min(b.limits.coarsePaths, paths)
	b.limits.listedAPs = int(min(float64(b.limits.listedAPs), paths/float64(minSamplesPerMap*len(b.floorBands))))
}

// withTracerDeadline gives a report whose ray tracer stops a little before the
// deadline: however coarse its map, a traced radio has all its beams to follow.
func (r *Report) withTracerDeadline() (*Report, context.CancelFunc) {
	if r.Deadline == nil || r.Site.Propagation.Model != model.ModelRaytrace {
		return r, func() {}
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Until(*r.Deadline)*4/5)
	limited, site := *r, *r.Site
	site.Propagation.Cancel = ctx.Done()
	limited.Site = &site
	limited.Predictor, _ = r.Model.Predictor(&site) // The report already has the warnings.
	return &limited, cancel
}

// noteStoppedTracer must be called once the maps are drawn.
func (b *pageBuilder) noteStoppedTracer() {
	select {
	case <-b.Site.Propagation.Cancel:
		b.Notes = append(b.Notes, "To keep to the time limit, some of the maps leave out reflections. They may show gaps that the tables do not count.")
	default:
	}
}

// measureSpeed times a small map. A calibrated model is slower for the APs that
// it has heard, so it tries both new and installed ones.
func (b *pageBuilder) measureSpeed(trial *coverage.Floor, band model.Band) (pathsPerSecond float64) {
	pathsPerSecond = 5e6 // unless it proves slower
	for _, radios := range [][]coverage.Radio{b.radios(b.Answer(), band), coverage.Installed(b.Site, band)} {
		if radios = first(radios, 2); len(radios) > 0 {
			started := time.Now()
			trial.Empty().With(radios)
			seconds := max(time.Since(started).Seconds(), 1e-6)
			pathsPerSecond = min(pathsPerSecond, float64(len(radios)*trial.Samples())/seconds)
		}
	}
	return pathsPerSecond
}

// samplesPerMap shares the paths out among the radios and the maps.
func (b *pageBuilder) samplesPerMap() (fine, coarse int) {
	maps := float64(len(b.floorBands))
	share := func(samples float64) int {
		return int(max(minSamplesPerMap, min(b.limits.samplesPerMap, samples/maps)))
	}

	fineRadios := float64(max(1, len(b.Site.APs)+len(b.Answer().APs)))
	if b.Advised != nil { // The installed APs are drawn a second time.
		fineRadios += float64(len(b.Site.APs))
	}
	fine = share(min(maxFineSamples, b.limits.finePaths/fineRadios))

	coarseRadios := float64(max(1, len(b.Site.APs)+b.countAPs(b.otherPlans())))
	coarsePaths := max(b.limits.coarsePaths, fineRadios*float64(fine)*maps)
	coarse = share(min(maxCoarseSamples/float64(len(b.plans)), coarsePaths/coarseRadios))
	return fine, min(fine, coarse)
}
