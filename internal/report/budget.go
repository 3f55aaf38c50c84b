package report

import (
	"time"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/model"
)

// A budget bounds the time, memory and file size of a page, whatever the site.
// Work is counted in paths, each from one radio to one sampled point. The main
// maps are today's and the recommended plan's.
type budget struct {
	plans int
	// listedAPs bounds the APs of all the plans that the page holds.
	listedAPs int
	mainPaths float64
	// otherPaths is for the other plans together, unless the main maps took more.
	otherPaths   float64
	floorSamples float64
}

var (
	quickBudget = budget{plans: 24, listedAPs: 700, mainPaths: 12e6, otherPaths: 1.5e6, floorSamples: 30e3}
	// A traced path takes some hundred times as long, and each radio as long as thousands of paths.
	tracedBudget = budget{plans: 6, listedAPs: 24, mainPaths: 120e3, otherPaths: 20e3, floorSamples: 6e3}
)

const (
	// mainSamples and otherSamples bound the points of all floors, and so the size of the maps.
	mainSamples     = 150e3
	otherSamples    = 300e3
	minFloorSamples = 400
	minPlans        = 4
)

// fitBudget chooses a budget for the model, and cuts it to the time that is left.
func (a *atlas) fitBudget() {
	a.budget = quickBudget
	if a.Site.Propagation.Model == model.ModelRaytrace {
		a.budget = tracedBudget
	}
	if a.Deadline == nil || len(a.views) == 0 {
		return
	}
	// A coarse map shows how fast this machine and this model are. A calibrated
	// model is slower for the APs that it has heard, so both kinds are tried.
	v, pathsPerSecond := a.views[0], 5e6 // unless it proves slower
	floor := coverage.NewFloor(a.Site, a.Predictor, v.index, coverage.Options{Area: v.Area(), Band: v.band, MaxSamples: minFloorSamples, Confidence: a.Confidence})
	for _, radios := range [][]coverage.Radio{a.radios(a.plan(), v.band), coverage.Installed(a.Site, v.band)} {
		if radios = radios[:min(len(radios), 2)]; len(radios) > 0 {
			started := time.Now()
			floor.Empty().With(radios)
			pathsPerSecond = min(pathsPerSecond, float64(len(radios)*floor.Samples())/max(time.Since(started).Seconds(), 1e-6))
		}
	}

	// However coarse its map, a traced radio has all its beams to follow.
	maps := len(a.views) * (2*len(a.Site.APs) + minPlans*len(a.plan().APs))
	if a.QuickPredictor != nil && float64(maps*floor.Samples())/pathsPerSecond > time.Until(*a.Deadline).Seconds() {
		quick := *a.Report
		quick.Predictor, quick.QuickPredictor = a.QuickPredictor, nil
		a.Report, a.notes = &quick, append(a.notes, "To keep to the time limit, the maps leave out reflections. They may show gaps that the tables do not count.")
		a.fitBudget()
		return
	}

	// The main maps get half of the time, and the others at most as much again.
	paths := max(0, time.Until(*a.Deadline).Seconds()) * pathsPerSecond / 2
	a.budget.mainPaths, a.budget.otherPaths = min(a.budget.mainPaths, paths), min(a.budget.otherPaths, paths)
	a.budget.listedAPs = int(min(float64(a.budget.listedAPs), paths/float64(minFloorSamples*len(a.views))))
}
