package calibrate_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/test/accuracy/simulate"
)

func parse(t testing.TB, text string) *model.Site {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

// fit goes through the model file, so every test covers that too.
func fit(t testing.TB, site *model.Site, measurements []calibrate.Measurement) *calibrate.Model {
	t.Helper()
	fitted, err := calibrate.Fit(t.Context(), site, measurements, calibrate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	read, err := calibrate.ParseModel("model.json", marshal(t, fitted))
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func marshal(t testing.TB, value any) []byte {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// levels fills in each link's level by the table values of a site that stands for the truth.
func levels(truth *model.Site, links []calibrate.Measurement) []calibrate.Measurement {
	predictions, _ := (*calibrate.Model)(nil).Predict(truth, links)
	links = slices.Clone(links)
	for i, p := range predictions {
		links[i].RSSIdBm = &p.SignalDBm
	}
	return links
}

// mutual lists the links between every two APs, both ways.
func mutual(site *model.Site) (links []calibrate.Measurement) {
	for _, from := range site.APs {
		for _, to := range site.APs {
			if from.Name != to.Name {
				links = append(links, calibrate.Measurement{AP: from.Name, HeardBy: to.Name})
			}
		}
	}
	return links
}

func at(ap string, floor int, x, y float64) calibrate.Measurement {
	return calibrate.Measurement{AP: ap, At: &model.Position{Point: model.Point{X: x, Y: y}, Floor: floor, HeightM: 1}}
}

// walk lists a grid of points for every AP.
func walk(site *model.Site, widthM, depthM, stepM float64) (links []calibrate.Measurement) {
	for floor := range site.Floors {
		for _, p := range (model.Rect{Max: model.Point{X: widthM, Y: depthM}}).Polygon().Cells(stepM) {
			for _, ap := range site.APs {
				links = append(links, at(ap.Name, floor, p.X, p.Y))
			}
		}
	}
	return links
}

func predict(m *calibrate.Model, site *model.Site, link calibrate.Measurement) calibrate.Prediction {
	predictions, _ := m.Predict(site, []calibrate.Measurement{link})
	return predictions[0]
}

// shifted adds to the levels of some links.
func shifted(links []calibrate.Measurement, byDB float64, which func(calibrate.Measurement) bool) []calibrate.Measurement {
	links = slices.Clone(links)
	for i, l := range links {
		if l.RSSIdBm != nil && which(l) {
			links[i].RSSIdBm = new(*l.RSSIdBm + byDB)
		}
	}
	return links
}

func adviceOf(m *calibrate.Model, kind calibrate.AdviceKind) []calibrate.Advice {
	return slices.DeleteFunc(slices.Clone(m.Summary.Advice), func(a calibrate.Advice) bool { return a.Kind != kind })
}

func floorErrorDB(w *simulate.World, m *calibrate.Model, newAt []model.Point) float64 {
	predictor, _ := m.Predictor(w.Site)
	_, added := w.FloorScore(predictor, newAt)
	return added.RMSEdB()
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.2f, want %.2f ± %g", what, got, want, tolerance)
	}
}
