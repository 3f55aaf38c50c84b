package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
)

const defaultStoreyM = 3

func (p *siteParser) materials(v yamldoc.Value) {
	p.site.Materials = builtinMaterials()
	for entry := range v.Entries() {
		o := entry.Value.Object("loss_db", "loss_db_per_m")
		if !o.Get("loss_db").Present() && !o.Get("loss_db_per_m").Present() {
			v.Fail(`%q needs "loss_db" or "loss_db_per_m"`, entry.Key)
		}
		p.site.Materials[entry.Key] = Material{parsePerBand(o.Get("loss_db")), parsePerBand(o.Get("loss_db_per_m"))}
	}
}

// parsePerBand reads one loss, or a loss for each band. A band left out takes
// the nearest one given.
func parsePerBand(v yamldoc.Value) PerBand {
	const maxLossDB = 200
	if !v.IsObject() {
		loss := v.Number(0, 0, maxLossDB)
		return PerBand{loss, loss, loss}
	}
	var given [3]*float64
	for entry := range v.Entries() {
		band, err := ParseBand(entry.Key)
		if err != nil || !entry.Value.Present() {
			v.Fail("want a loss for each band, as {2.4: 6, 5: 10}; %q has none or is no band", entry.Key)
		}
		given[band.index()] = entry.Value.Optional(0, maxLossDB)
	}
	if cmp.Or(given[:]...) == nil {
		v.Fail("no band is given")
		return PerBand{}
	}
	at2, at5, at6 := given[0], given[1], given[2]
	return PerBand{*cmp.Or(at2, at5, at6), *cmp.Or(at5, at6, at2), *cmp.Or(at6, at5, at2)}
}

func (p *siteParser) floors(v yamldoc.Value) {
	if count := v.Len(); count > maxFloors {
		v.Fail("%d floors are too many: the limit is %d", count, maxFloors)
	}
	floors := []Floor{}
	nextM := 0.0
	for i, item := range v.List() {
		floor := p.floor(item, i+1, nextM)
		for _, other := range floors {
			if other.ElevationM == floor.ElevationM {
				item.Fail("%q and %q are both at elevation_m %g: draw buildings that stand side by side on one floor",
					other.Name, floor.Name, floor.ElevationM)
			}
		}
		floors = append(floors, floor)
		nextM = floor.ElevationM + *cmp.Or(floor.CeilingM, new(float64(defaultStoreyM)))
	}
	if len(floors) == 0 {
		floors = append(floors, Floor{Name: "ground", Slab: "slab"})
	}
	slices.SortStableFunc(floors, func(a, b Floor) int { return cmp.Compare(a.ElevationM, b.ElevationM) })
	p.site.Floors = floors
}

func (p *siteParser) floor(v yamldoc.Value, number int, defaultElevationM float64) Floor {
	o := v.Object("name", "elevation_m", "ceiling_m", "slab", "openings", "image", "walls", "obstacles", "traffic")
	floor := Floor{
		Name:        p.name(o, "floor", number),
		ElevationM:  o.Get("elevation_m").Number(defaultElevationM, -1e4, 1e4),
		CeilingM:    o.Get("ceiling_m").Optional(0.5, maxHeightM),
		Slab:        "slab",
		Walls:       p.walls(o.Get("walls")),
		Obstacles:   each(o.Get("obstacles"), p.obstacle),
		Openings:    each(o.Get("openings"), parseOpening),
		TrafficFile: o.Get("traffic").Text(""),
	}
	if slab := o.Get("slab"); slab.Present() {
		floor.Slab = p.thinMaterial(slab)
	}
	if image := o.Get("image").Object("file", "metres_per_pixel", "origin"); image.Present() {
		floor.Image = &Image{
			File:           image.Need("file").Text(""),
			MetresPerPixel: image.Need("metres_per_pixel").Number(1, 1e-5, 1000),
			Origin:         parsePoint(image.Get("origin")),
		}
	}
	return floor
}

func parseOpening(v yamldoc.Value, _ int) Polygon {
	return parsePolygon(v.Object("name", "polygon").Need("polygon"))
}

// walls stops building at the limit, and only counts the rest.
func (p *siteParser) walls(v yamldoc.Value) (walls []Wall) {
	segments := 0
	for _, item := range v.List() {
		o := item.Object("name", "material", "points", "height_m")
		if segments += max(o.Get("points").Len()-1, 0); segments <= maxWallSegments {
			walls = append(walls, p.wall(o))
		}
	}
	if segments > maxWallSegments {
		v.Fail("%d straight pieces are too many for one floor: the limit is %d", segments, maxWallSegments)
	}
	return walls
}

func (p *siteParser) wall(o yamldoc.Object) Wall {
	wall := Wall{
		Name:     o.Get("name").Text(""),
		Material: "generic",
		Points:   parsePoints(o.Need("points"), 2),
		HeightM:  o.Get("height_m").Optional(0, maxHeightM),
	}
	if material := o.Get("material"); material.Present() {
		wall.Material = p.thinMaterial(material)
	}
	return wall
}

func (p *siteParser) obstacle(v yamldoc.Value, _ int) Obstacle {
	o := v.Object("name", "material", "polygon", "height_m", "bottom_m")
	obstacle := Obstacle{
		Name:     o.Get("name").Text(""),
		Material: p.material(o.Need("material")),
		Polygon:  parsePolygon(o.Need("polygon")),
		HeightM:  o.Get("height_m").Optional(0, maxHeightM),
		BottomM:  o.Get("bottom_m").Number(0, 0, maxHeightM),
	}
	if top := obstacle.HeightM; top != nil && obstacle.BottomM > *top {
		o.Get("bottom_m").Fail(`it is above "height_m", which is the top`)
	}
	return obstacle
}

func (p *siteParser) material(v yamldoc.Value) string {
	name := strings.ToLower(v.Text(""))
	if _, known := p.site.Materials[name]; known {
		return name
	}
	names := slices.Sorted(maps.Keys(p.site.Materials))
	return names[choose(v, names)]
}

// thinMaterial reads the material of a wall or slab, which has no thickness to absorb over.
func (p *siteParser) thinMaterial(v yamldoc.Value) string {
	name := p.material(v)
	if m := p.site.Materials[name]; m.LossDB == (PerBand{}) && m.LossDBPerM != (PerBand{}) {
		v.Fail(`%q absorbs by the metre: draw it under "obstacles", or give it a "loss_db"`, name)
	}
	return name
}
