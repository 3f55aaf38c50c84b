package esx

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// defaultSlabM is the thickness that Ekahau gives a new floor.
const defaultSlabM = 0.5

// A level is a floor plan, and where its pixels lie in the site.
type level struct {
	*draft.Floor
	plan   floorPlan
	storey *buildingFloor // nil where the plan is in no building
	turn   float64        // anticlockwise, in radians
	shift  plane.Point
}

func (l *level) point(c coord) plane.Point {
	return plane.Point{X: c.X, Y: l.plan.Height - c.Y}.Times(l.plan.MetersPerUnit).Turned(l.turn).Add(l.shift)
}

func (l *level) polygon(corners []coord) plane.Polygon {
	g := make(plane.Polygon, len(corners))
	for i, c := range corners {
		g[i] = l.point(c)
	}
	return g
}

func (r *reader) floors() error {
	levels, err := r.chooseLevels()
	if err != nil {
		return err
	}
	floorTypes, marks := byID[materialType](r.project, "floorTypes"), list[referencePoint](r.project, "referencePoints")
	slabs := map[string]*draft.Material{}
	for i, l := range levels {
		if l.storey != nil {
			l.HeightM = l.storey.Height
		}
		switch {
		case i == 0:
		case l.storey == nil || levels[i-1].storey == nil || l.storey.BuildingID != levels[i-1].storey.BuildingID:
			r.site.Isolate(l.Floor) // So it is in Ekahau.
		default:
			thicknessM := *cmp.Or(l.storey.Thickness, new(defaultSlabM))
			key := fmt.Sprint(l.storey.FloorTypeID, thicknessM)
			if kind := floorTypes[l.storey.FloorTypeID]; slabs[key] == nil && len(kind.lossDB(thicknessM)) > 0 {
				slabs[key] = &draft.Material{Name: "floor, " + kind.Name, LossDB: kind.lossDB(thicknessM)}
			}
			l.Slab, l.SlabM = slabs[key], thicknessM
			r.align(l, levels[i-1], marks)
		}
		l.Extent = l.polygon(l.plan.visible())
		if err := r.picture(l); err != nil {
			return err
		}
		r.site.Floors = append(r.site.Floors, l.Floor)
	}
	return nil
}

// chooseLevels lists the floor plans to import: building by building, lowest first.
func (r *reader) chooseLevels() ([]*level, error) {
	plans := list[floorPlan](r.project, "floorPlans")
	storeys, order := map[string]*buildingFloor{}, map[string]int{}
	for _, storey := range list[buildingFloor](r.project, "buildingFloors") {
		storeys[storey.FloorPlanID] = &storey
		order[storey.BuildingID] = cmp.Or(order[storey.BuildingID], len(order)+1)
	}
	r.levels = map[string]*level{}
	var levels []*level
	for _, plan := range plans {
		r.levels[plan.ID] = nil
		plan.MetersPerUnit = *cmp.Or(r.site.Options.UnitM, &plan.MetersPerUnit)
		switch {
		case !r.site.Wants(plan.Name):
		case plan.MetersPerUnit <= 0:
			r.site.SkipUnscaled(plan.Name)
		default:
			r.levels[plan.ID] = &level{Floor: &draft.Floor{Name: plan.Name}, plan: plan, storey: storeys[plan.ID]}
			levels = append(levels, r.levels[plan.ID])
		}
	}
	if r.err != nil || len(plans) == 0 {
		return nil, cmp.Or(r.err, errors.New("the Ekahau project has no floor plan"))
	}
	rank := func(l *level) []float64 {
		if l.storey == nil {
			return []float64{math.Inf(1)}
		}
		return []float64{float64(order[l.storey.BuildingID]), l.storey.FloorNumber}
	}
	slices.SortStableFunc(levels, func(a, b *level) int { return slices.Compare(rank(a), rank(b)) })
	return levels, nil
}

// visible is the part of the plan that is not cropped away.
func (p floorPlan) visible() []coord {
	low, high := coord{p.CropMinX, p.CropMinY}, coord{p.CropMaxX, p.CropMaxY}
	if high.X <= low.X || high.Y <= low.Y {
		low, high = coord{}, coord{p.Width, p.Height}
	}
	return []coord{{low.X, high.Y}, high, {high.X, low.Y}, low}
}

// align moves and turns a floor so that its alignment points lie over those of
// the floor below, in the least-squares sense (Procrustes analysis).
func (r *reader) align(l, below *level, marks []referencePoint) {
	on := func(l *level, mark referencePoint) (plane.Point, bool) {
		for _, p := range mark.Projections {
			if p.FloorPlanID == l.plan.ID && p.Coord != nil {
				return l.point(*p.Coord), true
			}
		}
		return plane.Point{}, false
	}
	var moves []plane.Segment
	var sumFrom, sumTo plane.Point
	for _, mark := range marks {
		from, here := on(l, mark)
		if to, there := on(below, mark); here && there {
			moves = append(moves, plane.Segment{A: from, B: to})
			sumFrom, sumTo = sumFrom.Add(from), sumTo.Add(to)
		}
	}
	if len(moves) == 0 {
		l.turn, l.shift = below.turn, below.shift
		r.site.Assumed.Name("Floors with no alignment points have their lower left corner over that of the floor below", l.Name)
		return
	}
	from, to := sumFrom.Times(1/float64(len(moves))), sumTo.Times(1/float64(len(moves)))
	var sin, cos float64
	for _, m := range moves {
		sin += m.A.Sub(from).Cross(m.B.Sub(to))
		cos += m.A.Sub(from).Dot(m.B.Sub(to))
	}
	// A slight turn is only the error in clicking, and would cost the picture.
	if turn := math.Atan2(sin, cos); math.Abs(turn) > 3*math.Pi/180 {
		l.turn = turn
	}
	l.shift = to.Sub(from.Turned(l.turn))
}

func (r *reader) picture(l *level) error {
	// A vector drawing comes with a bitmap of itself.
	id := cmp.Or(l.plan.BitmapImageID, l.plan.ImageID)
	if r.site.Options.NoPictures || id == "" {
		return nil
	}
	if l.turn != 0 {
		r.site.LeftOut.Name("Pictures of floors that were turned to line up with the floor below", l.Name)
		return nil
	}
	sizeM := plane.Point{X: l.plan.Width, Y: l.plan.Height}.Times(l.plan.MetersPerUnit)
	return r.site.SetPicture(l.Floor, r.archive, path.Join(r.folder, "image-"+id), l.shift, sizeM)
}
