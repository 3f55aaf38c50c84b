package web

import (
	"maps"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/report/coverage"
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
	Document sitefile.Document `json:"document"`
	Floor    string            `json:"floor"`
	// Area is the lower left and upper right corner of what to colour.
	Area [2]model.Point `json:"area"`
	// Rough asks for a quicker map, while something is being dragged.
	Rough bool `json:"rough"`
}

// A preview is the coverage of one floor of a drawing, saved or not.
type preview struct {
	// Problem says why the drawing is not a valid site. Nothing else is then set.
	Problem string `json:"problem,omitempty"`

	Band       model.Band `json:"band,omitempty"`
	Calibrated bool       `json:"calibrated"`
	// Levels holds the outlines of each level of the scale but the last, to fill by the even-odd rule.
	Levels [][]model.Polygon `json:"levels"`
	Zones  []zoneVerdict     `json:"zones"`

	Materials []material `json:"materials"`
	Hardware  []hardware `json:"hardware"`
}

type zoneVerdict struct {
	Name     string          `json:"name"`
	Coverage float64         `json:"coverage"`
	Required float64         `json:"required"`
	Short    []model.Polygon `json:"short"`
}

type material struct {
	Name       string  `json:"name"`
	LossDB     float64 `json:"loss_db"`
	LossDBPerM float64 `json:"loss_db_per_m"`
}

type hardware struct {
	Name string  `json:"name"`
	Cost float64 `json:"cost"`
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
	if !(area.Min.X < area.Max.X && area.Min.Y < area.Max.Y) || max(-area.Min.X, -area.Min.Y, area.Max.X, area.Max.Y) > maxAreaM {
		return nil, refuse("the area to map is empty or too large")
	}
	site, err := sitefile.Parse(a.Settings().SitePath, request.Document)
	if err == nil {
		err = a.loadPatterns(site)
	}
	if err != nil {
		return preview{Problem: err.Error()}, nil //nolint:nilerr // A drawing passes through invalid states on its way.
	}

	p := preview{Band: site.Band, Levels: [][]model.Polygon{}, Zones: []zoneVerdict{}, Hardware: []hardware{}}
	for _, name := range slices.Sorted(maps.Keys(site.Materials)) {
		m := site.Materials[name]
		p.Materials = append(p.Materials, material{name, m.LossDB.In(site.Band), m.LossDBPerM.In(site.Band)})
	}
	for _, h := range site.Hardware {
		p.Hardware = append(p.Hardware, hardware{h.Name, h.Cost})
	}
	if floor, ok := site.FloorIndex(request.Floor); ok && len(site.APs) > 0 {
		allowed := previewTime
		if request.Rough {
			allowed /= 8
		}
		a.addCoverage(&p, site, floor, area, allowed)
	}
	return p, nil
}

func (a *app) addCoverage(p *preview, site *model.Site, floor int, area model.Rect, allowed time.Duration) {
	if site.Propagation.Model == model.ModelRaytrace {
		site.Propagation.Model = model.ModelMultiwall // Tracing cannot follow a drag, and is kept for the report.
	}
	var predictor model.Predictor
	if _, fitted := a.latest.from(a.Planner); fitted != nil {
		predictor, _ = fitted.Predictor(site) // The report says what no longer matches.
		p.Calibrated = true
	} else {
		predictor = site.Predictor()
	}

	start := time.Now()
	sampled := coverage.NewFloor(site, predictor, floor, coverage.Options{Area: area, Band: site.Band, MaxSamples: a.rate.samples(allowed)})
	raster := sampled.Empty().With(coverage.Installed(site, site.Band))
	scale := coverage.Scale()
	for _, l := range scale[:len(scale)-1] {
		p.Levels = append(p.Levels, toCentimetres(raster.Outlines(l.MinDBm)))
	}
	for _, v := range raster.Verdicts() {
		if !math.IsNaN(v.Coverage) {
			p.Zones = append(p.Zones, zoneVerdict{v.Zone.Name, v.Coverage, v.Zone.Coverage, toCentimetres(v.Short)})
		}
	}
	a.rate.note(time.Since(start), sampled.Samples())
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
