package draft

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/model"
)

// A Format is a kind of file that can be imported.
type Format struct {
	Name      string // such as "DXF"
	Noun      string // such as "a DXF drawing"
	Extension string // by which such a file is found in a zip file that only wraps it; may be empty
	Detect    func(Source) bool
	// Read adds what the file holds to a site, as the site's options ask.
	Read func(Source, *Site) error
	// Layers is set for a drawing, which has layers and no floors.
	Layers func(Source) ([]Layer, error)
	// IsPicture is set for a picture, which needs a scale and may be cropped.
	IsPicture bool
}

// A Layer is one layer of a drawing.
type Layer struct {
	Name     string `json:"name"`
	Lines    int    `json:"lines"`              // straight pieces, with blocks expanded
	Hidden   bool   `json:"hidden,omitempty"`   // off or frozen
	Material string `json:"material,omitempty"` // set where the layer is taken as walls by default
}

// A Drawing is one of several on a sheet, or all of them.
type Drawing struct {
	Name  string `json:"name"` // with its size, such as "the left one, 40 × 20 m"
	Crop  string `json:"crop"` // the corners round it, as X,Y,X,Y in metres
	Taken bool   `json:"taken,omitempty"`
}

// Options say what a file does not. The zero value guesses.
type Options struct {
	// PicturePrefix starts the name of each picture. The default is "site".
	PicturePrefix string
	NoPictures    bool
	// UnitM is the length of a drawing's unit or a floor plan's pixel, and overrules the file.
	UnitM *float64
	// Layers are a drawing's wall layers, each NAME or NAME=MATERIAL. A name may
	// hold * and is matched in any letter case.
	Layers []string
	// Crop keeps only a drawing's walls inside it. It is in the metres of a site imported without it.
	Crop *model.Rect
	// Floors are the names of the floors to import; none means all.
	Floors []string
	Band   model.Band // to plan for; 0 chooses
	// Page is that of a PDF, from 1; 0 is the first.
	Page int
	// A picture's scale is UnitM, or else 1:PaperScale, or else that at which the building is BuildingWidthM from left to right.
	PaperScale, BuildingWidthM float64
}

// Wants reports whether to read a floor. A reader asks once about each floor of its file.
func (s *Site) Wants(floor string) bool {
	s.floorsInFile = append(s.floorsInFile, floor)
	if len(s.Options.Floors) > 0 && !hasName(s.Options.Floors, floor) {
		s.LeftOut.Name("Floors that were not asked for", floor)
		return false
	}
	return true
}

// SkipUnscaled notes a floor that is left out, since the file does not say how large it is.
func (s *Site) SkipUnscaled(floor string) {
	s.unscaled = true
	s.LeftOut.Name("Floors with no scale, and all that is on them", floor)
	s.Checks.Say("A floor with no scale is left out, and gets no WiFi. Set its scale in the tool that made the file, if it needs some.")
}

// Isolate keeps a floor from hearing the one before, which is in another building.
func (s *Site) Isolate(floor *Floor) {
	if s.isolation == nil {
		s.isolation = &Material{Name: "between unrelated floors", LossDB: EveryBand(maxLossDB)}
	}
	floor.Slab = s.isolation
	s.Assumed.Name("Floors that share no building with the one before are stacked on it, and no signal passes", floor.Name)
}

func (s *Site) checkFloors() error {
	switch {
	case len(s.Floors) == 0 && s.unscaled:
		return remedy.SetPixelSize.Errorf("no floor has a scale, which the tool that made it can set")
	case len(s.Floors) > MaxFloors:
		return remedy.ChooseFloors.Errorf("%d floors are too many: the limit is %d", len(s.Floors), MaxFloors)
	}
	for _, name := range s.Options.Floors {
		if all := s.floorsInFile; !hasName(all, name) {
			return fmt.Errorf("it has no floor named %q; it has %s", Clean(name), QuoteAll(all[:min(len(all), 30)]))
		}
	}
	return nil
}

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(Clean(name), Clean(other)) })
}
