package dxf

import (
	"bytes"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/plane"
)

const degree = math.Pi / 180

func (r *record) point(code int) plane.Point {
	return plane.Point{X: r.get(code, 0), Y: r.get(code+10, 0)}
}

func (r *record) points(code int) []plane.Point {
	xs, ys := r.all(code), r.all(code+10)
	points := make([]plane.Point, min(len(xs), len(ys)))
	for i := range points {
		points[i] = plane.Point{X: xs[i], Y: ys[i]}
	}
	return points
}

// ownPlane maps the plane that a flat entity is drawn in. Mirroring often turns
// that over. It reports false for a plane that is not level.
func (r *record) ownPlane() (transform, bool) {
	z := r.get(230, 1)
	return transform{x: plane.Point{X: math.Copysign(1, z)}, y: plane.Point{Y: 1}}, math.Hypot(r.get(210, 0), r.get(220, 0)) < math.Abs(z)/64
}

// A polyline is corners, each with the bulge of the side that leaves it.
type polyline struct {
	layer   *layer
	place   transform
	closed  bool
	corners []plane.Point
	bulges  []float64
}

func (p *parser) entity(r *record) {
	const inPaperSpace, invisible = 67, 60
	if r.kind == "VERTEX" && p.polyline != nil {
		const splineFrame = 16
		if r.flags(70)&splineFrame == 0 && len(p.polyline.corners) <= maxLines {
			p.polyline.add(r.point(10), r.get(42, 0))
		}
		return
	}
	p.endPolyline()
	layout := r.text(410)
	onPaper := r.flags(inPaperSpace) == 1 || len(layout) > 0 && !bytes.EqualFold(layout, []byte("Model"))
	if onPaper && p.into == p.model || r.flags(invisible) == 1 {
		return
	}
	l := p.layer(r.text(8))
	if p.loading && (!p.into.loaded[l] || r.kind == "INSERT") {
		return
	} else if r.overfull {
		p.skip(l, "huge entity")
		return
	}
	switch r.kind {
	case "TEXT", "MTEXT", "ATTRIB":
		p.noteTitle(r, l)
	case "LINE":
		p.add(path{layer: l, points: []plane.Point{r.point(10), r.point(11)}}, identity)
	case "ELLIPSE":
		p.add(path{layer: l, points: ellipse(r)}, identity)
	case "SPLINE":
		p.add(path{layer: l, points: spline(r)}, identity)
	case "MLINE":
		p.add(path{layer: l, points: multiline(r)}, identity)
	case "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE", "INSERT", "HATCH":
		p.flatEntity(r, l)
	case "3DFACE", "3DSOLID", "MESH", "REGION", "BODY", "SURFACE", "ACAD_PROXY_ENTITY", "AEC_WALL":
		p.skip(l, r.kind)
	}
}

func (p *parser) endPolyline() {
	if p.polyline != nil && p.into != nil {
		p.addPolyline(p.polyline)
	}
	p.polyline = nil
}

// skip counts an entity that may draw a wall and is not read.
func (p *parser) skip(l *layer, kind string) {
	if !p.loading {
		l.unread[kind]++
	}
}

func (p *parser) flatEntity(r *record, l *layer) {
	const closed, inSpace, meshes = 1, 8, 16 | 64
	place, level := r.ownPlane()
	switch {
	case !level:
		p.skip(l, "tilted "+r.kind)
	case r.kind == "ARC" || r.kind == "CIRCLE":
		from, radius := r.get(50, 0), r.get(40, 0)
		sweep := 360 - math.Mod(math.Mod(from-r.get(51, 360), 360)+360, 360)
		p.noteSwing(l, place.apply(r.point(10)), radius, sweep*degree)
		p.add(path{layer: l, points: arc(r.point(10), radius, from*degree, sweep*degree), round: sweep == 360}, place)
	case r.kind == "SOLID" || r.kind == "TRACE":
		corners := []plane.Point{r.point(10), r.point(11), r.point(13), r.point(12), r.point(10)}
		if _, four := r.find(13); !four {
			corners[2] = corners[3]
		}
		p.add(path{layer: l, points: corners}, place)
	case r.kind == "INSERT":
		in := newInsert(r, l, p.block(r.text(2)), place)
		// Inside a block, layer 0 is only a stand-in.
		in.frozen = l.frozen && (l.name != "0" || p.into == p.model)
		p.into.inserts = append(p.into.inserts, in)
		p.heldBytes += insertBytes
		if dictionary := r.text(360); len(dictionary) > 0 {
			in.dictionary = p.handle(dictionary)
		}
	case r.kind == "HATCH":
		for _, line := range hatchOutlines(r) {
			line.layer, line.place = l, place
			p.addPolyline(line)
		}
	case r.kind == "LWPOLYLINE":
		line := &polyline{layer: l, place: place, closed: r.flags(70)&closed != 0}
		for _, t := range r.tags {
			line.take(r, t)
		}
		p.addPolyline(line)
	case r.flags(70)&meshes != 0:
		p.skip(l, "mesh")
	case r.flags(70)&inSpace != 0:
		place = identity
		fallthrough
	default:
		p.polyline = &polyline{layer: l, place: place, closed: r.flags(70)&closed != 0}
	}
}

func (line *polyline) add(corner plane.Point, bulge float64) {
	line.corners, line.bulges = append(line.corners, corner), append(line.bulges, bulge)
}

// take reads a tag if it is part of a corner.
func (line *polyline) take(r *record, t tag) {
	switch last := len(line.corners) - 1; {
	case t.code == 10:
		line.add(plane.Point{X: r.number(t)}, 0)
	case t.code == 20 && last >= 0:
		line.corners[last].Y = r.number(t)
	case t.code == 42 && last >= 0:
		line.bulges[last] = r.number(t)
	}
}

// hatchOutlines reads the straight and bulged edges round a hatch. Its other curves are passed over.
func hatchOutlines(r *record) []*polyline {
	const (
		pathKind, edgeKind, pathsEnd = 92, 72, 75
		isPolyline, isTextBox        = 2, 8
		straightEdge                 = 1
	)
	var lines []*polyline
	var line *polyline
	inEdges := false
	for _, t := range r.tags {
		switch {
		case t.code == pathsEnd:
			return lines
		case t.code == pathKind:
			kind := flagsOf(r.number(t)) & (isPolyline | isTextBox)
			line, inEdges = nil, kind == 0
			if kind == isPolyline {
				line = &polyline{closed: true}
				lines = append(lines, line)
			}
		case t.code == edgeKind && inEdges:
			line = nil
			if r.number(t) == straightEdge {
				line = &polyline{}
				lines = append(lines, line)
			}
		case line != nil:
			if t.code == 11 || t.code == 21 { // An edge's end reads as a second corner.
				t.code--
			}
			line.take(r, t)
		}
	}
	return lines
}

func (p *parser) addPolyline(line *polyline) {
	if len(line.corners) == 0 {
		return
	}
	if line.closed {
		line.corners = append(line.corners, line.corners[0])
	}
	points := []plane.Point{line.corners[0]}
	for i := 1; i < len(line.corners) && len(points) <= maxLines+1; i++ {
		a, b, bulge := line.corners[i-1], line.corners[i], line.bulges[i-1]
		points = append(points, bulged(a, b, bulge)...)
		if bulge != 0 {
			centre := bulgeCentre(a, b, bulge)
			p.noteSwing(line.layer, line.place.apply(centre), centre.Distance(a), 4*math.Atan(math.Abs(bulge)))
		}
	}
	p.add(path{layer: line.layer, points: points}, line.place)
}

func (p *parser) add(drawn path, place transform) {
	for i, point := range drawn.points {
		drawn.points[i] = place.apply(point)
	}
	drawn.points = slices.Compact(drawn.points)
	switch {
	case len(drawn.points) < 2:
	case p.loading:
		p.into.paths = append(p.into.paths, drawn)
	default:
		if p.into.own[drawn.layer] == 0 {
			p.heldBytes += countBytes
		}
		p.into.own[drawn.layer] += float64(len(drawn.points) - 1)
	}
}

// noteSwing keeps an arc if it is about a quarter circle, as a door draws.
func (p *parser) noteSwing(l *layer, hinge plane.Point, radius, sweep float64) {
	const maxSwings = 50_000
	if !p.loading && p.swingCount < maxSwings && radius > 0 && math.Abs(sweep-90*degree) < 10*degree {
		p.into.swings = append(p.into.swings, swing{l, hinge, radius})
		p.swingCount++
	}
}

// multiline gives the middle of a wall that is drawn as one entity of several parallel lines.
func multiline(r *record) []plane.Point {
	const closed = 2
	corners, mitres := r.points(11), r.points(13)
	// Each line's first parameter at a corner is its distance along the mitre.
	var offsets [][]float64
	for i, t := range r.tags {
		if t.code == 11 {
			offsets = append(offsets, nil)
		} else if n := len(offsets); n > 0 && t.code == 41 && r.tags[i-1].code == 74 {
			offsets[n-1] = append(offsets[n-1], r.number(t))
		}
	}
	for i := range min(len(corners), len(mitres)) {
		if len(offsets[i]) > 0 {
			corners[i] = corners[i].Add(mitres[i].Times((slices.Min(offsets[i]) + slices.Max(offsets[i])) / 2))
		}
	}
	if r.flags(71)&closed != 0 && len(corners) > 0 {
		corners = append(corners, corners[0])
	}
	return corners
}
