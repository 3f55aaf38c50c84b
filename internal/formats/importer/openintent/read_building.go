package openintent

import (
	"cmp"
	"math"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
)

type materialKey struct {
	name   string
	lossDB float64
	perM   bool
}

func byName(materials []material) map[string]material {
	named := map[string]material{}
	for _, m := range materials {
		named[strings.ToLower(m.Name)] = m
	}
	return named
}

func (r *reader) material(key materialKey) *draft.Material {
	if r.materials[key] == nil {
		r.materials[key] = &draft.Material{Name: key.name, LossDB: draft.EveryBand(key.lossDB), PerM: key.perM}
	}
	return r.materials[key]
}

func (r *reader) walls(l *level) {
	for _, w := range l.plan.Walls {
		a, hasStart := l.point(w.Start)
		b, hasEnd := l.point(w.End)
		if !hasStart || !hasEnd {
			r.site.LeftOut.Count("Walls with an end missing", 1)
			continue
		}
		m := r.wallMaterials[strings.ToLower(w.Type)]
		made := draft.Construction{
			TopM:    cmp.Or(m.TopHeight, l.heightM(w.Height, w.Height)),
			BottomM: *cmp.Or(m.BottomHeight, l.heightM(w.BottomHeight, w.Height), new(0.0)),
		}
		switch thicknessM := cmp.Or(m.ThicknessM, w.Thickness); {
		case m.RF.FlatDB != nil:
			made.Material = r.material(materialKey{m.Name, *m.RF.FlatDB, false})
		case m.RF.PerMDB != nil && thicknessM != nil:
			made.Material = r.material(materialKey{m.Name, *m.RF.PerMDB * *thicknessM, false})
		default:
			made.Material = r.site.GuessedWall(w.Type, m.ITUType)
		}
		l.Walls = append(l.Walls, draft.Wall{Segment: plane.Segment{A: a, B: b}, Construction: made})
	}
}

// heightM reads a height on a wall, for which the schema gives no unit. It is
// in metres, unless the floor is in feet and the wall's top would pass its ceiling.
func (l *level) heightM(height, top *float64) *float64 {
	if height != nil && top != nil && l.unit == "feet" && *top > *cmp.Or(l.HeightM, new(3.5))+0.1 {
		return new(*height * footM)
	}
	return height
}

// polygon is nil where a corner has no place.
func (l *level) polygon(a area) plane.Polygon {
	// Some tools list the corners once in each unit.
	byUnit, most := map[string]plane.Polygon{}, ""
	var all plane.Polygon
	for _, c := range a.Area.Coordinates {
		p, ok := l.point(c.XYZ)
		if !ok && c.XYZ != nil && (unitName(c.XYZ.Unit) != "pixels" || l.pixelM != 0) {
			return nil
		} else if !ok {
			continue // It is in latitude and longitude, or in pixels of no known size.
		}
		all = append(all, p)
		byUnit[c.XYZ.Unit] = append(byUnit[c.XYZ.Unit], p)
		if len(byUnit[c.XYZ.Unit]) > len(byUnit[most]) {
			most = c.XYZ.Unit
		}
	}
	if len(byUnit[most]) >= 3 && len(all) == len(byUnit)*len(byUnit[most]) {
		return byUnit[most]
	}
	return all
}

func (r *reader) areas(l *level) {
	for _, a := range l.plan.AttenuationAreas {
		own := *cmp.Or(a.Material, &material{})
		listed := r.areaMaterials[strings.ToLower(own.Name)]
		made := draft.Construction{TopM: cmp.Or(own.TopHeight, listed.TopHeight), BottomM: *cmp.Or(own.BottomHeight, listed.BottomHeight, new(0.0))}
		losses := cmp.Or(own.RF, listed.RF)
		lossDB := cmp.Or(losses.PerMDB, losses.FlatDB)
		if lossDB == nil {
			r.site.LeftOut.Name("Attenuation areas with no stated loss", own.Name)
			continue
		}
		made.Material = r.material(materialKey{own.Name, *lossDB, losses.PerMDB != nil})
		l.Obstacles = append(l.Obstacles, draft.Obstacle{Polygon: l.polygon(a), Construction: made})
	}
	for _, a := range l.plan.CoverageAreas {
		if a.Exclusion {
			l.Excluded = append(l.Excluded, l.polygon(a))
		} else {
			l.Zones = append(l.Zones, draft.Zone{Name: a.Name, Polygon: l.polygon(a)})
			r.site.Assumed.Say("Coverage areas need -67 dBm over 95%% of them, since OpenIntent states no requirements.")
		}
	}

	// An inverted hole is all of the floor plan but its own area.
	var solid []plane.Polygon
	for _, a := range l.plan.Holes {
		if a.Inverted {
			solid = append(solid, l.polygon(a))
		} else {
			l.Openings = append(l.Openings, l.polygon(a))
		}
	}
	if len(solid) > 0 {
		open, ok := plane.Subtract(l.Extent, solid...)
		if !ok || math.Abs(l.Extent.Area()) == 0 {
			r.site.LeftOut.Count("Inverted holes that could not be cut from their floor", len(solid))
			return
		}
		l.Openings = append(l.Openings, open...)
	}
}
