package demo

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/apscout/apscout/internal/fleet/evidence"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A Result is the demo's report, and where its files are.
type Result struct {
	Report *report.Report
	// Hidden says in a sentence what calibration had to find, and what it found.
	Hidden                         string
	SitePath, SurveyPath, HTMLPath string
}

// Run has an agent measure the simulated radios, plans from its links, and
// writes the report, the site file and the links into a directory. The agent is
// the apscout-agent at agentProgram or, where that is empty, its code in this process.
func Run(ctx context.Context, dir, agentProgram string) (*Result, error) {
	// These names leave alone a site.yaml or survey.csv of the user's own.
	result := &Result{
		SitePath:   filepath.Join(dir, "simulated-site.yaml"),
		SurveyPath: filepath.Join(dir, "simulated-survey.csv"),
		HTMLPath:   filepath.Join(dir, "report.html"),
	}
	building, err := trueBuilding()
	if err != nil {
		return nil, err
	}
	sets, err := measure(ctx, newRadios(building).readings(), agentProgram)
	if err != nil {
		return nil, fmt.Errorf("measure the simulated radios: %w", err)
	}

	site, err := model.ParseSite(result.SitePath, siteText)
	if err != nil {
		return nil, err
	}
	measured := evidence.FromLinks(site, sets)
	result.Report, err = pipeline.Run(ctx, pipeline.Request{Site: site, Evidence: measured, Options: solver.Options{Seed: 1, Chance: solver.DefaultChance}})
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	result.Hidden = describeHidden(result.Report.InvisibleObstacles())

	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	return result, cmp.Or(
		atomicfile.WriteBytes(result.SitePath, 0o644, siteText),
		atomicfile.Write(result.SurveyPath, 0o644, func(w io.Writer) error { return evidence.WriteSurvey(w, site, measured) }),
		atomicfile.Write(result.HTMLPath, 0o644, result.Report.WriteHTML),
	)
}
