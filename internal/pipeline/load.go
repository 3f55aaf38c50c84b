package pipeline

import (
	"fmt"
	"path/filepath"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/msi"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/internal/memory"
	"github.com/apscout/apscout/model"
)

const (
	maxModelBytes   = 64 << 20
	maxPictureBytes = 64 << 20
)

// LoadSite reads a site file. Any error is a [*model.InputError].
func LoadSite(path string) (*model.Site, error) {
	text, err := textfile.Read(path, model.MaxSiteBytes)
	if err != nil {
		return nil, err
	}
	return ParseSite(path, text)
}

// ParseSite is [LoadSite] for text at hand. It reads the traffic and pattern files that the site names.
func ParseSite(path string, text []byte) (*model.Site, error) {
	defer memory.Within(memory.ReadingBytes)()
	site, err := model.ParseSite(path, text)
	if err != nil {
		return nil, err
	}
	for i := range site.Floors {
		if floor := &site.Floors[i]; floor.TrafficFile != "" {
			if floor.Traffic, err = loadTraffic(beside(site, floor.TrafficFile)); err != nil {
				return nil, err
			}
		}
	}
	if err := LoadPatterns(site); err != nil {
		return nil, err
	}
	return site, nil
}

// LoadPatterns reads the antenna patterns that a site names. Any error is a [*model.InputError].
func LoadPatterns(site *model.Site) error {
	return site.LoadPatterns(func(file string) (model.Antenna, error) { return msi.Load(beside(site, file)) })
}

// beside finds a file that a site names.
func beside(site *model.Site, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(site.File), name)
}

// LoadModel reads a model file. Any error is a [*model.InputError].
func LoadModel(path string) (*calibrate.Model, error) {
	text, err := textfile.Read(path, maxModelBytes)
	if err != nil {
		return nil, err
	}
	defer memory.Within(memory.ReadingBytes)()
	return calibrate.ParseModel(path, text)
}

// LoadPictures reads the floors' pictures. A plan does not need them, so a
// missing one is only noted.
func LoadPictures(site *model.Site) (pictures map[int][]byte, notes []string) {
	pictures = map[int][]byte{}
	for i, floor := range site.Floors {
		if floor.Image == nil {
			continue
		}
		data, err := textfile.ReadBytes(beside(site, floor.Image.File), maxPictureBytes)
		if err != nil {
			notes = append(notes, fmt.Sprintf("Floor %s is shown without its picture (%v).", floor.Name, err))
			continue
		}
		pictures[i] = data
	}
	return pictures, notes
}
