package web

import (
	"encoding/json"
	"math"
	"net/http"
	"time"

	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/web/layers"
	"github.com/apscout/apscout/model"
)

const (
	minSamples   = 200
	firstSamples = 1500
	maxSamples   = 20_000
	maxAreaM     = 1e8
	// previewTime is what one coverage map may cost. A slow machine draws a coarser one.
	previewTime = 320 * time.Millisecond
)

type previewRequest struct {
	Document json.RawMessage `json:"document"`
	Trial    trial           `json:"trial"`
	Floor    string          `json:"floor"`
	// Area is the lower left and upper right corner of what to colour.
	Area [2]model.Point `json:"area"`
	// Layer is empty for no colours.
	Layer string `json:"layer"`
	// Rough asks for a quicker map and nothing else, while something is being dragged.
	Rough bool `json:"rough"`
}

// A preview is the coverage of one floor of a drawing, saved or not.
type preview struct {
	// Problem says why the drawing is not a valid site. Nothing else is then set.
	Problem string `json:"problem,omitempty"`

	Band       model.Band    `json:"band,omitempty"`
	Calibrated bool          `json:"calibrated"`
	Map        *layers.Map   `json:"map"`
	Zones      []zoneVerdict `json:"zones"`

	// A rough preview has none of the rest.
	Checks []string `json:"checks,omitzero"`
	*Choices
}

type zoneVerdict struct {
	Name     string          `json:"name"`
	Coverage float64         `json:"coverage"`
	Required float64         `json:"required"`
	Short    []model.Polygon `json:"short"`
}

// A sampleRate learns how many samples this machine and this site allow in a given time.
// It belongs to the heavy job that is running.
type sampleRate struct{ perSample time.Duration }

func (p *sampleRate) samples(allowed time.Duration) int {
	if p.perSample == 0 {
		return firstSamples
	}
	return int(min(max(allowed/p.perSample, minSamples), maxSamples))
}

func (p *sampleRate) note(took time.Duration, samples int) {
	now := max(took/time.Duration(max(samples, 1)), 1)
	// Quick to slow down, and slow to speed up, so that the map does not flicker between two grids.
	p.perSample = max(now, (3*p.perSample+now)/4)
}

func (a *app) preview(r *http.Request) (any, error) {
	var request previewRequest
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	area := model.Rect{Min: request.Area[0], Max: request.Area[1]}
	switch {
	case !(area.Min.X < area.Max.X && area.Min.Y < area.Max.Y) || max(-area.Min.X, -area.Min.Y, area.Max.X, area.Max.Y) > maxAreaM:
		return nil, refuse("the area to map is empty or too large")
	case request.Layer != "" && !layers.Exists(request.Layer):
		return nil, refuse("%.20q is no layer of the map", request.Layer)
	}
	if err := request.Trial.check(); err != nil {
		return nil, err
	}
	drawn, err := a.parseDrawing(request.Document)
	if err != nil {
		return preview{Problem: err.Error()}, nil //nolint:nilerr // A drawing passes through invalid states on its way.
	}

	if request.Rough && len(drawn.Zones) == 0 {
		drawn.Zones = []model.Zone{{Band: drawn.Band}} // Finding the building's outline would not keep up with a drag.
	}
	_, latest := a.latest.from(a.Planner)
	site, predictor := asPlanned(drawn, latest)
	p := preview{Band: site.Band, Calibrated: latest != nil && latest.Model != nil, Zones: []zoneVerdict{}}
	if !request.Rough {
		p.Checks, p.Choices = append([]string{}, drawn.Doubts()...), choicesOf(drawn, site)
	}
	if floor, ok := site.FloorIndex(request.Floor); ok && request.Layer != "" {
		a.addCoverage(&p, site, predictor, floor, area, &request)
	}
	return p, nil
}

func (a *app) parseDrawing(document []byte) (*model.Site, error) {
	site, err := sitefile.Parse(a.Settings().SitePath, document)
	if err != nil {
		return nil, err
	}
	return site, a.loadPatterns(site)
}

// asPlanned is [pipeline.AsPlanned] without the ray tracer, which cannot follow a drag.
func asPlanned(drawn *model.Site, latest *report.Report) (*model.Site, model.Predictor) {
	site := *drawn
	if site.Propagation.Model == model.ModelRaytrace {
		site.Propagation.Model = model.ModelMultiwall
	}
	return pipeline.AsPlanned(&site, latest)
}

func (a *app) addCoverage(p *preview, site *model.Site, predictor model.Predictor, floor int, area model.Rect, request *previewRequest) {
	radios := request.Trial.radios(site)
	if len(radios) == 0 {
		return
	}
	allowed := previewTime
	if request.Rough {
		allowed /= 8
	}
	start, samples := time.Now(), a.rate.samples(allowed)
	p.Map = layers.Draw(request.Layer, site, predictor, floor, area, samples, radios)
	for i, level := range p.Map.Levels {
		p.Map.Levels[i].Outlines = toCentimetres(level.Outlines)
	}

	plain := make([]coverage.Radio, len(radios))
	for i := range radios {
		plain[i] = radios[i].Radio
	}
	// With no area to colour, it samples the zones alone.
	zones := coverage.NewFloor(site, predictor, floor, coverage.Options{Band: site.Band, MaxSamples: samples})
	for _, v := range zones.Empty().With(plain).Verdicts() {
		if !math.IsNaN(v.Coverage) {
			p.Zones = append(p.Zones, zoneVerdict{v.Zone.Name, v.Coverage, v.Zone.Coverage, toCentimetres(v.Short)})
		}
	}
	if request.Rough {
		p.Map.Readings = nil
	} else { // A rough map's time is mostly that of setting up, and would make the next fine one coarse.
		a.rate.note(time.Since(start), len(p.Map.Readings.Values))
	}
}

// toCentimetres rounds outlines, which cuts their JSON to a third.
func toCentimetres(outlines []model.Polygon) []model.Polygon {
	for _, outline := range outlines {
		for i, p := range outline {
			outline[i] = model.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100}
		}
	}
	return append([]model.Polygon{}, outlines...)
}
