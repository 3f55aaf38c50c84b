package model_test

import (
	"os"
	"testing"

	"github.com/apscout/apscout/model"
)

// BenchmarkMap predicts every cell of a 4,000-cell building from one AP.
func BenchmarkMap(b *testing.B) {
	text, err := os.ReadFile("../test/plans/medium-1.json")
	if err != nil {
		b.Fatal(err)
	}
	for _, variant := range []struct {
		name   string
		change func(*model.Site)
	}{
		{"multiwall", func(*model.Site) {}},
		{"fresnel", func(s *model.Site) { s.Propagation.Fresnel = true }},
		{"raytrace", func(s *model.Site) { s.Propagation.Model = model.ModelRaytrace }},
		{"raytrace-with-ceiling", func(s *model.Site) { s.Propagation.Model, s.Floors[0].CeilingM = model.ModelRaytrace, new(3.0) }},
	} {
		b.Run(variant.name, func(b *testing.B) {
			site := mustParse(b, string(text))
			variant.change(site)
			predictor, cells := site.Predictor(), site.Zones[0].Cells(site.CellM)
			tx := model.Hardware{}.Transmitter(at(40.3, 24.6, 2.7), site.Band, 0)
			for b.Loop() {
				field := predictor.From(tx)
				for _, cell := range cells {
					field.LossDB(site.ClientAt(0, cell), model.NoLimit)
				}
			}
		})
	}
}
