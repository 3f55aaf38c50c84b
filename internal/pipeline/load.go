package pipeline

import (
	"fmt"
	"path/filepath"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/textfile"
	"github.com/apscout/apscout/model"
)

const (
	maxModelBytes   = 64 << 20
	maxPictureBytes = 20 << 20
)

// LoadSite reads a site file. Any error is a [*model.InputError].
func LoadSite(path string) (*model.Site, error) {
	text, err := textfile.Read(path, model.MaxSiteBytes)
	if err != nil {
		return nil, err
	}
	return model.ParseSite(path, text)
}

// LoadModel reads a model file. Any error is a [*model.InputError].
func LoadModel(path string) (*calibrate.Model, error) {
	text, err := textfile.Read(path, maxModelBytes)
	if err != nil {
		return nil, err
	}
	return calibrate.ParseModel(path, text)
}

// loadPictures reads the floors' pictures. A plan does not need them, so a
// missing one is only noted.
func loadPictures(site *model.Site) (pictures map[int][]byte, notes []string) {
	pictures = map[int][]byte{}
	for i, floor := range site.Floors {
		if floor.Image == nil {
			continue
		}
		path := floor.Image.File
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(site.File), path)
		}
		data, err := textfile.ReadBytes(path, maxPictureBytes)
		if err != nil {
			notes = append(notes, fmt.Sprintf("Floor %s is shown without its picture (%v).", floor.Name, err))
			continue
		}
		pictures[i] = data
	}
	return pictures, notes
}
