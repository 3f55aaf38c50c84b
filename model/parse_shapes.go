package model

import "github.com/apscout/apscout/internal/formats/yamldoc"

func parsePoint(v yamldoc.Value) Point {
	xy, ok := v.Pair()
	if !ok {
		if v.Present() {
			v.Fail("want a point as [x, y], such as [4.5, 12]")
		}
		return Point{}
	}
	return Point{xy[0].Number(0, -maxCoordinateM, maxCoordinateM), xy[1].Number(0, -maxCoordinateM, maxCoordinateM)}
}

func parsePoints(v yamldoc.Value, atLeast int) []Point {
	points := each(v, func(item yamldoc.Value, _ int) Point { return parsePoint(item) })
	if v.Present() && len(points) < atLeast {
		v.Fail("want %d or more points, as [[x, y], ...], not %d", atLeast, len(points))
	}
	return points
}

func parsePolygon(v yamldoc.Value) Polygon {
	if corners := v.Len(); corners > maxCorners {
		v.Fail("%d corners are too many: the limit is %d", corners, maxCorners)
	}
	polygon := Polygon(parsePoints(v, 3))
	if len(polygon) >= 3 {
		if i, j, crossed := polygon.plane().SelfCrossing(); crossed {
			v.Fail("the edges from corners %d and %d cross: list the corners in order round the outline", i+1, j+1)
		} else if polygon.AreaM2() < 1e-6 {
			v.Fail("the corners enclose no area")
		}
	}
	return polygon
}

// floorOf reads an item's floor, which may be left out where there is one.
func (p *siteParser) floorOf(o yamldoc.Object) int {
	names := make([]string, len(p.site.Floors))
	for i, floor := range p.site.Floors {
		names[i] = floor.Name
	}
	if len(names) > 1 && !o.Get("floor").Present() {
		o.Fail(`"floor" is missing, and the site has %d floors`, len(names))
	}
	return choose(o.Get("floor"), names)
}

func (p *siteParser) position(o yamldoc.Object, defaultHeightM float64) Position {
	return Position{
		Point:   parsePoint(o.Need("at")),
		Floor:   p.floorOf(o),
		HeightM: o.Get("height_m").Number(defaultHeightM, 0, maxHeightM),
	}
}

func (p *siteParser) region(o yamldoc.Object, kind string, number int) Region {
	return Region{Name: p.name(o, kind, number), Floor: p.floorOf(o), Polygon: parsePolygon(o.Get("polygon"))}
}

// oneOf checks that exactly one of two keys is given.
func oneOf(o yamldoc.Object, a, b string) {
	if o.Get(a).Present() == o.Get(b).Present() {
		o.Fail("give either %q or %q", a, b)
	}
}

func parseRange(v yamldoc.Value, least, most float64) (low, high float64) {
	ends, ok := v.Pair()
	if !ok {
		v.Fail("want a range as [lowest, highest]")
		return least, least
	}
	low = ends[0].Number(least, least, most)
	return low, ends[1].Number(low, low, most)
}
