package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A pageBuilder is what templates/page.html shows: the report, the plans that
// the page holds, the floors' base maps, and the signal sampled over them. A
// template reads these directly, and calls a method for what must be worked out.
type pageBuilder struct {
	*Report
	Floors     []*floormap.Base
	Details    planSection // of the answer
	OtherPlans []otherPlan
	Notes      []string // the report's, and then the page's own

	locator    *locator
	limits     workLimits
	plans      []int // into Front
	floorBands []*floorBand
}

// A floorBand is one floor in one band that its zones ask for.
type floorBand struct {
	base    *floormap.Base
	band    model.Band
	samples *coverage.Floor // the fine ones
	// today has the installed APs alone. The answer adds
	// its APs to fine, and the other plans add theirs to coarse.
	today, fine, coarse *coverage.Raster
	// coarseStepM is the distance between coarse's samples, where it skips cells that fine judges.
	coarseStepM         *float64
	todayMap, answerMap *floormap.Map
}

func newPageBuilder(r *Report) *pageBuilder {
	b := &pageBuilder{Report: r, Notes: r.otherNotes(), locator: newLocator(r)}
	for i := range r.Site.Floors {
		b.addFloor(i)
	}
	b.setLimits()
	b.plans = r.choosePlans(b.limits.plans)
	for n := b.limits.plans - 1; n >= minPlans && b.countAPs(b.plans) > b.limits.listedAPs; n-- {
		b.plans = r.choosePlans(n)
	}
	if r.Deadline != nil && b.countAPs(b.plans) > b.limits.listedAPs {
		b.plans = slices.Compact([]int{0, r.Recommended}) // There is no time to map any other.
	}
	b.sampleSignal()
	b.drawMainMaps()
	b.Details = b.planSection(b.Answer(), b.detailMaps(), maxRows)
	for _, i := range b.otherPlans() {
		b.OtherPlans = append(b.OtherPlans, b.otherPlan(i))
	}
	b.noteStoppedTracer()
	return b
}

// otherPlans are those on the page besides the answer.
func (b *pageBuilder) otherPlans() []int {
	return filter(b.plans, func(i int) bool { return &b.Front[i] != b.Answer() && len(b.Front) > 1 })
}

// ShownScripts are as many of the radios' as the page holds.
func (b *pageBuilder) ShownScripts() []RadioScript { return first(b.RadioScripts(), maxRows) }

// Alternative is [Report.alternative], for the template.
func (b *pageBuilder) Alternative() *alternative { return b.alternative(b.locator) }

func (b *pageBuilder) countAPs(plans []int) int {
	count := 0
	for _, i := range plans {
		count += len(b.Front[i].APs)
	}
	return count
}

// addFloor leaves out a floor that has nothing to draw.
func (b *pageBuilder) addFloor(floor int) {
	base, ok := floormap.NewBase(b.Site, floor, b.picture(floor), b.pins(b.Site.Floors[floor].Name, b.Answer()))
	if !ok {
		return
	}
	b.Floors = append(b.Floors, base)
	bands := bandsOf(filter(b.Site.Zones, func(z model.Zone) bool { return z.Floor == floor }))
	if len(bands) == 0 {
		bands = []model.Band{b.Band}
	}
	for _, band := range bands {
		b.floorBands = append(b.floorBands, &floorBand{base: base, band: band})
	}
}

func (b *pageBuilder) picture(floor int) *picture.Picture {
	data, ok := b.Pictures[floor]
	if !ok || b.Site.Floors[floor].Image == nil {
		return nil
	}
	p, err := picture.Prepare(data)
	if err != nil {
		b.Notes = append(b.Notes, fmt.Sprintf("Floor %s is shown without its picture: %v.", quoted(b.Site.Floors[floor].Name), err))
	}
	return p
}

func (b *pageBuilder) sampleFloor(f *floorBand, maxSamples int) *coverage.Floor {
	options := coverage.Options{Area: f.base.Area(), Band: f.band, MaxSamples: maxSamples, Confidence: b.Confidence}
	return coverage.NewFloor(b.Site, b.Predictor, f.base.Index, options)
}

// sampleSignal predicts the installed APs' signal, as finely as the limits allow.
func (b *pageBuilder) sampleSignal() {
	fineSamples, coarseSamples := b.samplesPerMap()
	exact := true
	for _, f := range b.floorBands {
		installed := coverage.Installed(b.Site, f.band)
		fine, coarse := b.sampleFloor(f, fineSamples), b.sampleFloor(f, coarseSamples)
		f.samples, f.today = fine, fine.Empty().With(installed)
		switch {
		case b.Greenfield:
			f.fine, f.coarse = fine.Empty(), coarse.Empty()
		case len(b.plans) == 1 || coarse.Samples() == fine.Samples():
			f.fine, f.coarse = f.today, f.today
		default:
			f.fine, f.coarse = f.today, coarse.Empty().With(installed)
		}
		if !coarse.Exact() && coarse.Samples() < fine.Samples() {
			f.coarseStepM = new(coarse.StepM())
		}
		exact = exact && fine.Exact()
	}
	if !exact {
		b.Notes = append(b.Notes, "To save time, the maps sample the site more coarsely than the planner did. Small gaps may not show; the tables count them.")
	}
}

// radios lists those that a plan adds in a band.
func (b *pageBuilder) radios(plan *solver.Plan, band model.Band) []coverage.Radio {
	var radios []coverage.Radio
	for _, ap := range plan.APs {
		tx, placed := ap.Transmitter(b.Site, band)
		hardware, _ := b.hardware(ap.Hardware)
		if _, fitted := hardware.InBand(band); placed && fitted {
			radios = append(radios, coverage.Radio{Transmitter: tx, Hardware: hardware})
		}
	}
	return radios
}

// installedUnder lists the installed APs as a plan leaves them.
func (b *pageBuilder) installedUnder(plan *solver.Plan) (aps []model.AP) {
	for _, ap := range b.Site.APs {
		switch advice := b.adviceFor(ap.Name); {
		case advice == nil || plan != b.Answer():
			aps = append(aps, ap)
		case advice.To != nil:
			floor, _ := b.Site.FloorIndex(advice.To.Floor)
			ap.Position = model.Position{Point: advice.To.At, Floor: floor, HeightM: advice.To.HeightM}
			ap.AzimuthDeg = *cmp.Or(advice.To.AzimuthDeg, &ap.AzimuthDeg)
			aps = append(aps, ap)
		}
	}
	return aps
}

// raster is the signal on a floor under a plan.
func (b *pageBuilder) raster(f *floorBand, plan *solver.Plan) *coverage.Raster {
	switch {
	case plan == b.Answer() && b.Advised != nil:
		radios := coverage.Installed(&model.Site{APs: b.installedUnder(plan)}, f.band)
		for i := range radios {
			if tx := &radios[i].Transmitter; b.adviceFor(tx.AP) != nil {
				tx.AP = "" // What was learnt under its name belongs to its old place.
			}
		}
		return f.samples.Empty().With(append(radios, b.radios(plan, f.band)...))
	case plan == b.Answer() || len(plan.APs) == 0:
		return f.fine.With(b.radios(plan, f.band))
	}
	return f.coarse.With(b.radios(plan, f.band))
}
