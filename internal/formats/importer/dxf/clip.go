package dxf

import (
	"bytes"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// A clip shows only what lies inside an outline, or with hole set only what lies outside it.
type clip struct {
	outline plane.Polygon
	hole    bool
}

func (c clip) placed(place transform) clip {
	outline := make(plane.Polygon, len(c.outline))
	for i, p := range c.outline {
		outline[i] = place.apply(p)
	}
	return clip{outline, c.hole}
}

// shown lists the parts of a segment that the clip leaves. One along the outline stays.
func (c clip) shown(s plane.Segment) []plane.Segment {
	const hair = 1e-7 // of the segment's length
	cuts, edges := []float64{0, 1}, c.outline.Edges()
	for _, edge := range edges {
		u, v := s.Vector().Cross(edge.A.Sub(s.A)), s.Vector().Cross(edge.B.Sub(s.A))
		if u*v > 0 || u == v {
			continue
		}
		if share := edge.At(u/(u-v)).Sub(s.A).Dot(s.Vector()) / s.Vector().Dot(s.Vector()); share > hair && share < 1-hair {
			cuts = append(cuts, share)
		}
	}
	slices.Sort(cuts)
	var parts []plane.Segment
	for i := 1; i < len(cuts); i++ {
		part := plane.Segment{A: s.At(cuts[i-1]), B: s.At(cuts[i])}
		onEdge := func(edge plane.Segment) bool { return edge.Distance(part.At(0.5)) < hair*s.Length() }
		if cuts[i]-cuts[i-1] > hair && (c.outline.Contains(part.At(0.5)) != c.hole || slices.ContainsFunc(edges, onEdge)) {
			parts = append(parts, part)
		}
	}
	return parts
}

// A filter is the SPATIAL_FILTER object that the XCLIP command gives an insert.
type filter struct {
	outline    plane.Polygon
	toBlock    transform
	dictionary string
}

// objects are those on the way from an insert to its clip, by their handles.
type objects struct {
	entries map[[2]string]string // by the dictionary and the key
	filters map[string]filter
	holes   map[string]plane.Polygon
}

func newObjects() objects {
	return objects{map[[2]string]string{}, map[string]filter{}, map[string]plane.Polygon{}}
}

func (p *parser) handle(text []byte) string {
	p.heldBytes += countBytes + len(text)
	return strings.ToUpper(string(text))
}

func (p *parser) object(r *record) {
	const maxCorners, pointBytes = 1000, 16
	outline := func() plane.Polygon {
		corners := r.points(10)
		if len(corners) == 2 {
			corners = plane.Bounds(corners).Polygon()
		}
		if len(corners) > maxCorners {
			r.fail(r.line, "a clipping boundary has more than %d corners", maxCorners)
		}
		p.heldBytes += blockBytes + pointBytes*len(corners)
		return corners
	}
	switch r.kind {
	case "DICTIONARY":
		own := r.text(5)
		for i := 1; i < len(r.tags); i++ {
			if key := string(r.tags[i-1].text); r.tags[i-1].code == 3 && (key == "ACAD_FILTER" || key == "SPATIAL" || key == "ACAD_XREC_ROUNDTRIP") {
				p.objects.entries[[2]string{p.handle(own), key}] = p.handle(r.tags[i].text)
			}
		}
	case "SPATIAL_FILTER":
		if r.get(71, 1) == 0 {
			return // Clipping is switched off.
		}
		f := filter{outline(), identity, p.handle(r.text(360))}
		// The last values are two matrices: from the world to the block, and from the world to the outline's plane.
		if v := r.all(40); len(v) >= 24 {
			f.toBlock = matrix(v[len(v)-24:]).after(matrix(v[len(v)-12:]).inverse())
		}
		p.objects.filters[p.handle(r.text(5))] = f
	case "XRECORD":
		marks := func(name string) int {
			return slices.IndexFunc(r.tags, func(t tag) bool { return t.code == 102 && bytes.Equal(t.text, []byte(name)) })
		}
		own, start, end := r.text(5), marks("ACAD_INVERTEDCLIP_ROUNDTRIP"), marks("ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE")
		if start < 0 {
			return
		} else if end > start {
			r.tags = r.tags[:end]
		}
		r.tags = r.tags[start:]
		p.objects.holes[p.handle(own)] = outline()
	}
}

// matrix reads three rows of four values.
func matrix(v []float64) transform {
	return transform{plane.Point{X: v[0], Y: v[4]}, plane.Point{X: v[1], Y: v[5]}, plane.Point{X: v[3], Y: v[7]}}
}

// clipOf finds an insert's clip, in the coordinates of its block.
func (o objects) clipOf(in *insert) (clip, bool) {
	entry := func(dictionary, key string) string { return o.entries[[2]string{dictionary, key}] }
	if in.dictionary == "" {
		return clip{}, false
	}
	f := o.filters[entry(entry(in.dictionary, "ACAD_FILTER"), "SPATIAL")]
	c := clip{outline: f.outline}
	// An inverted clip is stored twice: as the hole, and for older programs as an outline round all but the hole.
	if hole := o.holes[entry(f.dictionary, "ACAD_XREC_ROUNDTRIP")]; len(hole) >= 3 && len(f.outline) >= 3 {
		c.hole = true
		if plane.Bounds(hole).Size().Length() < plane.Bounds(f.outline).Size().Length() {
			c.outline = hole
		}
	}
	return c.placed(f.toBlock), len(c.outline) >= 3
}
