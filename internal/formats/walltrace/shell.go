package walltrace

import (
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// withShell closes the outside of a plan with filled walls where no wall's end
// points the way, as at a bay or a corner window. It adds the chains of bands,
// about as thick as the outer walls, that lead from one wall to another.
func (s *sheet) withShell(walls []linework.Wall) []linework.Wall {
	outerM, standing := thicknessAt(walls, 0.8, 0.5), s.indexed(walls)
	var links []linework.Wall
	for _, band := range s.bands(s.edges.all, min(max(pairM, 1.3*outerM), 0.8)) {
		if band.Kind != double || band.Thickness < 0.55*outerM || band.Thickness > 2*outerM {
			continue
		}
		for _, part := range standing.uncovered(band, s.grainM) {
			if part.Length() > 0.3 && !standing.covers(part.At(0.5), 0) && standing.exposed(part) {
				links = append(links, part)
			}
		}
	}
	reachM := 0.15 + outerM
	for before := 0; before != len(links); {
		before = len(links)
		others := s.indexed(slices.Clone(links))
		links = slices.DeleteFunc(links, func(w linework.Wall) bool {
			held := func(p plane.Point) bool {
				return standing.covers(p, reachM) ||
					slices.ContainsFunc(others.near(w.Segment), func(other linework.Wall) bool { return other != w && covers(other, p, reachM) })
			}
			return !held(w.A) || !held(w.B)
		})
	}
	// A balcony's parapet also leads from wall to wall, but from none that stops short.
	loose := standing.looseEnds(0.1 + s.grainM)
	for _, chain := range s.touching(links, reachM) {
		if linework.TotalLength(chain) < 1.5*widestWindowM && slices.ContainsFunc(linework.Ends(chain), func(p plane.Point) bool {
			return slices.ContainsFunc(loose, func(end plane.Point) bool { return end.Distance(p) < reachM+outerM })
		}) {
			for _, w := range chain {
				w.Kind = solid
				if s.edges.linesAlong(w, s.grainM) > 2 {
					w.Kind = window
				}
				walls = append(walls, w)
			}
		}
	}
	return walls
}
