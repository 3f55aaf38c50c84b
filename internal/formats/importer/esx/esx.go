// Package esx reads Ekahau projects, from schema 1.4 on.
//
// A building's floors stack by number, and are lined up by their alignment points. Floors that share no
// building get a slab of 200 dB between them. A vector plan gives its bitmap, and pictures other than
// PNG and JPEG are left out. Surveyed APs that are marked as the user's own keep their BSSIDs, so that
// calibration knows them. An AP has one direction for all its radios, whatever its mounting.
package esx

import (
	"errors"
	"path"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/model"
)

var bands = map[string]model.Band{"TWO": model.Band2GHz, "FIVE": model.Band5GHz, "SIX": model.Band6GHz}

// Format reads Ekahau projects.
var Format = draft.Format{Name: "Ekahau", Noun: "an Ekahau project", Extension: ".esx", Detect: detect, Read: read}

func detect(source draft.Source) bool {
	if source.Zip == nil {
		return false
	}
	_, found := source.Zip.Find("floorPlans.json", "wallTypes.json", "project.xml")
	return found
}

type reader struct {
	*project
	site *draft.Site
	// levels has every floor plan by its ID: nil for those that are not imported.
	levels map[string]*level
}

func read(source draft.Source, site *draft.Site) error {
	member, found := source.Zip.Find("floorPlans.json", "wallTypes.json")
	if !found {
		return errors.New("this Ekahau project is in the old XML format: open and save it in a newer Ekahau")
	}
	r := reader{project: &project{archive: source.Zip, folder: path.Dir(member)}, site: site}
	var about struct{ Project struct{ Name string } }
	r.decode("project.json", &about)
	site.Name = about.Project.Name

	if err := r.floors(); err != nil {
		return err
	}
	r.walls()
	r.obstacles()
	r.aps()
	r.zones(site.PlannedBand())
	r.noteUnread()
	return r.err
}

// levelOf finds the floor of something, and notes it if there never was one.
func (r *reader) levelOf(floorPlanID, kind, name string) *level {
	l, known := r.levels[floorPlanID]
	if !known {
		r.site.LeftOut.Name(kind+" that are on no floor", name)
	}
	return l
}

func (r *reader) noteUnread() {
	kinds := []struct{ filePrefix, note string }{
		{"survey", "The walk surveys."}, {"notes", "The notes."}, {"picturenotes", "The notes."}, {"cablenotes", "The notes."},
		{"interferers", "The interferers."}, {"hole", "The holes in floors."},
	}
	for _, member := range r.archive.Paths {
		for _, kind := range kinds {
			if name := path.Base(member); strings.HasPrefix(name, kind.filePrefix) && strings.HasSuffix(name, ".json") {
				r.site.LeftOut.Say("%s", kind.note)
			}
		}
	}
}
