// Package pipeline calibrates a site and then plans it. The command line, the
// agent and the web page all come through here, so their advice is the same.
package pipeline

import (
	"cmp"
	"context"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/clients"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A Request is one planning job.
type Request struct {
	Site *model.Site
	// Model, if set, is used as it is; otherwise one is fitted to the evidence.
	Model    *calibrate.Model
	Evidence Evidence
	// Previous, if set, is the model behind the last report. A fit compares its promises with what is now measured.
	Previous *calibrate.Model
	Options  solver.Options
}

// Run makes a report. A site with no usable measurements is planned from table
// values and marked uncalibrated. When the context ends during the search, the
// report holds the best found so far.
func Run(ctx context.Context, request Request) (*report.Report, error) {
	located, countryNotes := withReportedCountry(request.Site, request.Evidence.Radios)
	site, assumed := located.Completed()
	if len(site.Zones) == 0 {
		return nil, &model.InputError{File: site.File, Cause: `nothing to plan: add a zone, such as "zones: [{polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]"`}
	}
	r := &report.Report{
		SiteName: site.Name, Band: site.Band, Currency: site.Currency, Simulated: request.Evidence.Simulated, Checkup: request.Evidence.Checkup,
		Site: site, Checks: slices.Concat(request.Site.Doubts(), request.Evidence.Checks),
	}
	if site.Budget != nil {
		site.Budget = cmp.Or(request.Options.Budget, site.Budget) // The report names the one that held.
	}
	warnings := site.Warnings()
	useMeasuredNoise(r, request.Evidence.NoiseDBm)
	request.Options.Radios = useReportedSettings(site, request.Evidence.Radios)
	r.Reported = reportedOf(request.Site, site, request.Evidence.Radios)
	if err := calibrateInto(ctx, r, request); err != nil {
		return nil, err
	}
	useClients(r)
	r.Defaults = slices.Concat(assumed, site.PlanningNotes(), r.Defaults)
	r.Notes = slices.Concat(request.Evidence.Notes, r.Notes, countryNotes, warnings)

	result, err := solve(ctx, r, request.Options)
	if err != nil {
		return nil, err
	}
	pictures, pictureNotes := LoadPictures(site)
	r.Result, r.Pictures = *result, pictures
	r.Checkup = r.Checkup.WithChannelsPlanned(r.RetunesIn)
	r.Notes = slices.Concat(r.Notes, result.Notes, pictureNotes, r.Defaults)
	r.Summary = r.Summarize()
	return r, nil
}

// useClients lets the real clients check the map, and their load stand in for one that is not stated.
func useClients(r *report.Report) {
	if r.Checkup == nil {
		return
	}
	r.Clients = clients.ExperienceOf(r.Site, r.Checkup)
	r.Notes = append(r.Notes, clients.UseMeasuredLoad(r.Site, r.Predictor, r.Checkup)...)
	r.Contradictions = clients.Contradictions(r.Site, r.Predictor, r.Checkup)
	r.Predictor = clients.Doubting(r.Predictor, r.Site, r.Contradictions)
	// No AP is moved or removed on the word of a map that clients contradict.
	for i := range r.Site.APs {
		r.Site.APs[i].Fixed = r.Site.APs[i].Fixed || len(r.Contradictions) > 0
	}
}

func solve(ctx context.Context, r *report.Report, options solver.Options) (*solver.Result, error) {
	if r.Site.Propagation.Model == model.ModelRaytrace {
		return solveTraced(ctx, r, options)
	}
	return solver.Solve(ctx, r.Site, r.Predictor, options)
}
