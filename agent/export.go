package agent

import (
	"io"
	"slices"

	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/agent/internal/reports"
	"github.com/apscout/apscout/agent/internal/store"
	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/fleet/evidence"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
)

// Export writes the links in the data directory as a survey CSV, whether or not
// an agent is running there. With a site file it writes the site's own links by
// name, followed by its surveys, and otherwise every stored link by address. It
// returns what the user should know of the result.
func Export(w io.Writer, config Config) (warnings []string, err error) {
	settings := daemon.WithDefaults(config.internal())
	set, damaged, err := store.Read(settings.DataDir)
	if err != nil {
		return nil, err
	}
	for _, err := range damaged {
		warnings = append(warnings, "passed over a damaged file: "+err.Error())
	}
	set.Agent = settings.Name

	var site *model.Site
	measured := pipeline.Evidence{Measurements: evidence.Measurements([]links.Set{set}), Simulated: set.Simulated}
	if settings.Site != "" {
		if site, err = pipeline.LoadSite(settings.Site); err != nil {
			return nil, err
		}
		measured = evidence.FromLinks(site, []links.Set{set})
		for _, path := range reports.SurveyPaths(settings) {
			if err := evidence.AddSurvey(&measured, path, site); err != nil {
				return nil, err
			}
		}
	} else {
		var walked []calibrate.Measurement
		if site, walked, err = walk.Standalone(reports.WalkPath(settings)); err != nil {
			return nil, err
		}
		measured.Measurements = append(measured.Measurements, walked...)
	}
	if measured.Simulated {
		warnings = append(warnings, "these links are simulated")
	}
	if len(measured.Measurements) == 0 {
		warnings = append(warnings, "there are no links yet")
	}
	return slices.Concat(warnings, measured.Checks, measured.Notes), evidence.WriteSurvey(w, site, measured)
}
