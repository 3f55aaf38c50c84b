package web

import (
	"slices"

	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
)

// refuseNewPatterns keeps the page from reading the machine's disk: only the site file itself may name a pattern file.
func refuseNewPatterns(saved, edited *model.Site) error {
	known := saved.PatternFiles()
	for _, name := range edited.PatternFiles() {
		if !slices.Contains(known, name) {
			return refuse("name the pattern file %.80q in the site file itself, not through this page", name)
		}
	}
	return nil
}

// loadPatterns gives a site that is being edited the patterns of its antennas.
func (a *app) loadPatterns(edited *model.Site) error {
	if len(edited.PatternFiles()) == 0 {
		return nil
	}
	saved, err := ReadSite(a.Settings().SitePath)
	if err == nil {
		err = refuseNewPatterns(saved, edited)
	}
	if err != nil {
		return err
	}
	return pipeline.LoadPatterns(edited)
}
