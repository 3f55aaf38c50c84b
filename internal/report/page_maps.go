package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/report/floormap"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// Maps wider than wideAspect take the whole width each.
const wideAspect = 2.1

// A figure is a map with its caption.
type figure struct {
	Map *floormap.Map
	// Repeat refers to where the page has drawn the map already.
	Repeat      bool
	Title       string
	Description string // for those who cannot see it
	Planned     bool
}

func newFigure(m *floormap.Map, title string) figure {
	description := title + ": map of floor " + m.Base.Name + ". The tables that follow give its figures."
	return figure{Map: m, Title: title, Description: description}
}

// planMaps show each floor today and under a plan.
type planMaps struct {
	Floors      []floorMaps
	Legend      legend
	Unreachable []unreachablePatch
}

type floorMaps struct {
	Name                string // empty where there is only one
	Figures             []figure
	SideBySide, Crowded bool
	CoarseStep          string // set where the map is sampled coarsely
}

type unreachablePatch struct {
	solver.Patch
	Mark, Size, Location string
}

// detailMaps are today's, and those of the answer that the first screen does not show.
func (b *pageBuilder) detailMaps() planMaps {
	maps := planMaps{Legend: b.legend(b.Answer()), Unreachable: b.unreachablePatches()}
	shown := b.answerViews()
	for _, f := range b.floorBands {
		var figures []figure
		if f.todayMap != nil && (f.todayMap != f.answerMap || !slices.Contains(shown, f)) {
			figures = append(figures, newFigure(f.todayMap, "Today"))
		}
		if f.todayMap != f.answerMap && !slices.Contains(shown, f) {
			figures = append(figures, plannedFigure(f.answerMap))
		}
		if len(figures) > 0 {
			maps.Floors = append(maps.Floors, b.floorMaps(f, figures))
		}
	}
	return maps
}

// otherMaps set a plan of the front beside today.
func (b *pageBuilder) otherMaps(index int) planMaps {
	plan := &b.Front[index]
	maps := planMaps{Legend: b.legend(plan)}
	for _, f := range b.floorBands {
		var figures []figure
		if f.todayMap != nil {
			figures = append(figures, newFigure(f.todayMap, "Today"))
			figures[0].Repeat = true
		}
		if !b.changesNothing(plan) {
			figures = append(figures, plannedFigure(b.planMap(f, plan, fmt.Sprint("plan", index))))
		}
		floor := b.floorMaps(f, figures)
		if len(plan.APs) > 0 && f.coarseStepM != nil {
			floor.CoarseStep = words.Length(*f.coarseStepM, b.Unit())
		}
		maps.Floors = append(maps.Floors, floor)
	}
	return maps
}

func plannedFigure(m *floormap.Map) figure {
	planned := newFigure(m, "With this plan")
	planned.Planned = true
	return planned
}

func (b *pageBuilder) floorMaps(f *floorBand, figures []figure) floorMaps {
	return floorMaps{
		Name: b.nameOf(f), Figures: figures,
		SideBySide: len(figures) == 2 && f.base.Aspect() < wideAspect, Crowded: figures[len(figures)-1].Map.Crowded(),
	}
}

// changesNothing reports whether a plan's map would only repeat today's.
func (b *pageBuilder) changesNothing(plan *solver.Plan) bool {
	return len(b.Site.APs) > 0 && len(plan.APs) == 0 && !b.Greenfield && (b.Advised == nil || plan != b.Answer())
}

// nameOf tells a floor and band from the page's others, if it has any.
func (b *pageBuilder) nameOf(f *floorBand) string {
	var parts []string
	if len(b.Floors) > 1 {
		parts = append(parts, "Floor "+quoted(f.base.Name))
	}
	if len(bandsOf(b.Site.Zones)) > 1 {
		parts = append(parts, f.band.String()+" GHz")
	}
	return strings.Join(parts, ", ")
}

// drawMainMaps draws those that several sections show.
func (b *pageBuilder) drawMainMaps() {
	for _, f := range b.floorBands {
		if len(b.Site.APs) > 0 {
			f.todayMap = b.signalMap(f, "today", f.today)
			f.todayMap.ShowInstalled = true
		}
		f.answerMap = f.todayMap
		if !b.changesNothing(b.Answer()) {
			f.answerMap = b.planMap(f, b.Answer(), "answer")
		}
		f.answerMap.Pins = b.pins(f.base.Name, b.Answer())
		f.answerMap.AddLines("move", b.moveLines(f.base))
	}
}

func (b *pageBuilder) planMap(f *floorBand, plan *solver.Plan, name string) *floormap.Map {
	m := b.signalMap(f, name, b.raster(f, plan))
	m.ShowInstalled = !b.Greenfield
	m.SetBackhaul(b.backhaulLinks(f.base, plan))
	m.Pins = b.pins(f.base.Name, plan)
	return m
}

func (b *pageBuilder) signalMap(f *floorBand, name string, raster *coverage.Raster) *floormap.Map {
	m := f.base.NewMap(fmt.Sprint(name, "-view", slices.Index(b.floorBands, f)), f.band)
	m.AddSignal(raster)
	for _, obstacle := range b.InvisibleObstacles() {
		if obstacle.Floor == f.base.Name {
			m.AddCircle("ghost", obstacle.At, obstacle.RadiusM)
		}
	}
	return m
}

// pins mark a plan's APs on a floor. The answer also has those that move or go, and what is out of reach.
func (b *pageBuilder) pins(floor string, plan *solver.Plan) (pins []floormap.Pin) {
	add := func(on string, pin floormap.Pin) {
		if on == floor {
			pins = append(pins, pin)
		}
	}
	if plan == b.Answer() {
		for _, patch := range b.unreachablePatches() {
			add(patch.Floor, floormap.Pin{At: patch.At, Class: "out-of-reach", Mark: patch.Mark, Title: patch.Why})
		}
		for _, ap := range b.Site.APs {
			if advice := b.adviceFor(ap.Name); advice != nil && advice.To == nil {
				add(b.Site.Floors[ap.Position.Floor].Name, floormap.Pin{At: ap.Position.Point, Class: "later", Mark: "×", Title: ap.Name + " can go"})
			}
		}
		for i, move := range b.moves() {
			add(move.To.Floor, floormap.Pin{At: move.To.At, Class: "moved", Mark: moveMark(i), Title: move.AP, AzimuthDeg: move.To.AzimuthDeg})
		}
	}
	for i, ap := range plan.APs {
		add(ap.Floor, floormap.Pin{At: ap.At, Class: pinClass(&ap), Mark: strconv.Itoa(i + 1), Title: ap.Name + ": " + ap.Hardware, AzimuthDeg: ap.AzimuthDeg})
	}
	return pins
}

// moveLines joins each moved AP's two places, where both are on a floor.
func (b *pageBuilder) moveLines(floor *floormap.Base) (lines [][]model.Point) {
	for _, ap := range b.Site.APs {
		if advice := b.adviceFor(ap.Name); advice != nil && advice.To != nil && advice.To.Floor == floor.Name && ap.Position.Floor == floor.Index {
			lines = append(lines, []model.Point{ap.Position.Point, advice.To.At})
		}
	}
	return lines
}

// backhaulLinks joins each AP with no cable to the AP that feeds it, where both are on a floor.
func (b *pageBuilder) backhaulLinks(floor *floormap.Base, plan *solver.Plan) [][]model.Point {
	var links [][]model.Point
	aps := apsOn(plan, floor.Name)
	for _, ap := range aps {
		if ap.Backhaul == nil {
			continue
		}
		for _, parent := range aps {
			if ap.Backhaul.ToNew && parent.Name == ap.Backhaul.To {
				links = append(links, []model.Point{ap.At, parent.At})
			}
		}
		for _, parent := range b.installedUnder(plan) {
			if !ap.Backhaul.ToNew && parent.Name == ap.Backhaul.To && parent.Position.Floor == floor.Index {
				links = append(links, []model.Point{ap.At, parent.Position.Point})
			}
		}
	}
	return links
}

func (b *pageBuilder) unreachablePatches() []unreachablePatch {
	var patches []unreachablePatch
	for i, patch := range b.Unreachable {
		size := words.Area(float64(patch.Cells)*b.Site.CellM*b.Site.CellM, b.Unit())
		if slices.ContainsFunc(b.Site.Zones, func(z model.Zone) bool { return z.Name == patch.Zone && len(z.Polygon) == 0 }) {
			size = words.Count(patch.Cells, "point")
		}
		patches = append(patches, unreachablePatch{patch, "!" + strconv.Itoa(i+1), size, b.locator.locate(patch.Floor, "", patch.At).String()})
	}
	return patches
}

// A legend says which symbols a plan's maps use, beyond what the report itself shows.
type legend struct {
	*Report
	Areas, Points, Roaming             bool // of zones
	NewAPs, Backhaul, SilentAPs        bool
	Later, Moves, Removals, OutOfReach bool
	Walls, Obstacles, Openings         bool
}

func (b *pageBuilder) legend(plan *solver.Plan) legend {
	l := legend{Report: b.Report, NewAPs: len(plan.APs) > 0}
	l.Later = slices.ContainsFunc(plan.APs, func(ap solver.NewAP) bool { return ap.Stage == solver.StageLater })
	l.OutOfReach = plan == b.Answer() && len(b.Unreachable) > 0
	if plan == b.Answer() && b.Advised != nil {
		l.Moves, l.Removals = len(b.moves()) > 0, len(b.advice(solver.ActionRemove)) > 0
	}
	for _, zone := range b.Site.Zones {
		l.Areas = l.Areas || len(zone.Polygon) > 0
		l.Points = l.Points || len(zone.Polygon) == 0
		l.Roaming = l.Roaming || zone.SecondSignalDBm != nil
	}
	for _, floor := range b.Site.Floors {
		l.Walls = l.Walls || len(floor.Walls) > 0
		l.Obstacles = l.Obstacles || len(floor.Obstacles) > 0
		l.Openings = l.Openings || len(floor.Openings) > 0
	}
	for _, f := range b.floorBands {
		l.Backhaul = l.Backhaul || len(b.backhaulLinks(f.base, plan)) > 0
		l.SilentAPs = l.SilentAPs || len(coverage.Installed(b.Site, f.band)) < len(b.Site.APs)
	}
	return l
}

type scaleEntry struct {
	coverage.Level
	Range string
}

func scaleEntries() (scale []scaleEntry) {
	for _, level := range coverage.Scale() {
		scale = append(scale, scaleEntry{level, words.DBm(level.MinDBm) + " or more"})
	}
	last := len(scale) - 1
	scale[last].Range = "below " + words.DBm(scale[last-1].MinDBm)
	return scale
}
