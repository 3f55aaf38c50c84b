package model_test

import (
	"math"
	"testing"

	"github.com/apscout/apscout/model"
)

func mustParse(t testing.TB, text string) *model.Site {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func at(x, y, heightM float64) model.Position {
	return model.Position{Point: model.Point{X: x, Y: y}, HeightM: heightM}
}

func on(floor int, p model.Position) model.Position {
	p.Floor = floor
	return p
}

func fieldFrom(site *model.Site, from model.Position) model.Field {
	return site.Predictor().From(model.Hardware{}.Transmitter(from, site.Band, 0))
}

func lossDB(site *model.Site, from, to model.Position) float64 {
	return fieldFrom(site, from).LossDB(to, model.NoLimit)
}

// excessDB is the loss beyond that of distance alone.
func excessDB(site *model.Site, from, to model.Position) float64 {
	return lossDB(site, from, to) - model.FreeSpaceLossDB(site.Band.MHz()) -
		10*site.Propagation.Exponent*math.Log10(max(1, site.DistanceM(from, to)))
}

func wantNear(t interface {
	Helper()
	Errorf(string, ...any)
}, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6f, want %.6f ± %g", what, got, want, tolerance)
	}
}
