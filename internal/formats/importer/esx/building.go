package esx

import (
	"cmp"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

// lossDB is the loss through some metres of a materialType. It is empty where the project states none.
func (s materialType) lossDB(metres float64) map[model.Band]float64 {
	losses := map[model.Band]float64{}
	for _, p := range s.PropagationProperties {
		if band, ok := bands[p.Band]; ok && p.AttenuationFactor != nil && metres > 0 {
			losses[band] = *p.AttenuationFactor * metres
		}
	}
	switch perM := cmp.Or(s.Attenuation, s.AttenuationPerMeter); {
	case len(losses) > 0:
	case s.TotalAttenuation != nil:
		return draft.EveryBand(*s.TotalAttenuation)
	case perM != nil && metres > 0:
		return draft.EveryBand(*perM * metres)
	}
	return losses
}

func (r *reader) walls() {
	constructions := map[string]draft.Construction{}
	for id, kind := range byID[materialType](r.project, "wallTypes") {
		material := &draft.Material{Name: kind.Name, LossDB: kind.lossDB(*cmp.Or(kind.Thickness, new(0.0)))}
		constructions[id] = draft.Construction{Material: material, BottomM: kind.LowerEdge, TopM: kind.UpperEdge}
	}
	points := byID[wallPoint](r.project, "wallPoints")
	for _, segment := range list[wallSegment](r.project, "wallSegments") {
		if len(segment.WallPoints) == 2 {
			segment.Point1ID, segment.Point2ID = segment.WallPoints[0], segment.WallPoints[1]
		}
		a, b := points[segment.Point1ID].Location, points[segment.Point2ID].Location
		if a.Coord == nil || b.Coord == nil || a.FloorPlanID != b.FloorPlanID {
			r.site.LeftOut.Count("Walls with an end missing", 1)
			continue
		}
		l := r.levelOf(a.FloorPlanID, "Walls", "")
		if l == nil {
			continue
		}
		m := constructions[segment.WallTypeID]
		if m.Material == nil || len(m.Material.LossDB) == 0 {
			m.Material = r.site.GuessedWall(cmp.Or(m.Material, &draft.Material{}).Name, "")
		}
		l.Walls = append(l.Walls, draft.Wall{Segment: plane.Segment{A: l.point(*a.Coord), B: l.point(*b.Coord)}, Construction: m})
	}
}

func (r *reader) obstacles() {
	constructions := map[string]draft.Construction{}
	for id, kind := range byID[materialType](r.project, "attenuationAreaTypes") {
		if losses := kind.lossDB(1); len(losses) > 0 {
			material := &draft.Material{Name: kind.Name, LossDB: losses, PerM: true}
			constructions[id] = draft.Construction{Material: material, BottomM: kind.LowerEdge, TopM: kind.UpperEdge}
		}
	}
	for _, a := range list[area](r.project, "attenuationAreas") {
		if m, known := constructions[a.AttenuationAreaTypeID]; !known {
			r.site.LeftOut.Count("Attenuation areas with no stated loss", 1)
		} else if l := r.levelOf(a.FloorPlanID, "Areas", a.Name); l != nil {
			l.Obstacles = append(l.Obstacles, draft.Obstacle{Polygon: l.polygon(a.Area), Construction: m})
		}
	}
}
