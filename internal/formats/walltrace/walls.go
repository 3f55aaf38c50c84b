package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A sheet is a picture with its lines found and its scale chosen. Its lengths are in metres.
type sheet struct {
	*raster
	*linework.Joiner
	pixelM, grainM  float64
	thinnestM       float64 // of a wall
	edges, patterns set
	swings          []swing
	mainAngle       float64
}

// walls decides how the plan draws its walls, and finds them. The others are long bands that it did not take.
func (s *sheet) walls() (walls, others []linework.Wall) {
	bands := s.bands(s.edges.all, pairM)
	s.rankLines(bands)
	filled, spare := s.filledWalls(bands)
	closed := s.withOpenings(filled, spare)
	lines := choose(s.Joiner, slices.Clone(bands), s.grainM)
	if !s.isBuilding(closed, lines) {
		walls = s.outlinedWalls(lines)
	} else if walls = s.withShell(s.withPartitions(closed, bands)); enclosedM2(walls) < 0.6*spanM2(walls) {
		// Filled walls that enclose so little are only some of them, as beside a glass front.
		if all := s.finished(slices.Concat(filled, s.apartFrom(lines, filled))); enclosedM2(all) > 1.5*enclosedM2(walls) {
			walls = all
		}
	}
	walls = s.tidy(s.withSwings(walls))
	others = slices.DeleteFunc(bands, func(w linework.Wall) bool { return w.Kind == single || w.Length() < openingM })
	return walls, s.apartFrom(others, walls)
}

// outlinedWalls keeps to the heavy pen's lines, where those make most of the building.
func (s *sheet) outlinedWalls(lines []linework.Wall) []linework.Wall {
	if heavy := s.heavyWalls(nil); linework.TotalLength(heavy) > 0.45*linework.TotalLength(lines) && spanM2(heavy) > 0.65*spanM2(lines) {
		return s.finished(heavy)
	}
	return s.finished(lines)
}

// finished makes walls, with their openings, of chosen bands.
func (s *sheet) finished(bands []linework.Wall) []linework.Wall {
	return s.withShell(s.withOpenings(s.straighten(bands), nil))
}

// filledWalls finds the walls that are filled with ink, and the spare pieces in the same ink.
func (s *sheet) filledWalls(bands []linework.Wall) (walls, spare []linework.Wall) {
	pieces := s.solidPieces()
	if len(pieces) > 0 {
		// In a coarse picture a partition is only a bold line.
		bold := slices.DeleteFunc(slices.Clone(bands), func(w linework.Wall) bool { return w.Kind != solid || w.Thickness < s.thinnestM })
		pieces = s.withoutOverlaps(append(pieces, bold...))
	}
	walls, spare = s.standing(pieces)
	// Bold outlines are two bars to a wall.
	return s.Pair(walls, 0.9*pairM), spare
}

// isBuilding reports whether filled walls go round much of what the plan's lines span. They
// may instead be just its pillars, or partitions so thin that their outlines run together.
func (s *sheet) isBuilding(filled, lines []linework.Wall) bool {
	const partitionM = 0.15
	hull, roundM := plane.Hull(linework.Ends(filled)), 0.0
	for _, side := range hull.Edges() {
		roundM += side.Length()
	}
	outlined := slices.DeleteFunc(s.apartFrom(lines, filled), func(w linework.Wall) bool { return w.Kind == single || w.Length() < openingM })
	if thicknessAt(filled, 0.8, 0.5) < max(partitionM, 5*s.grainM) && linework.TotalLength(outlined) > 0.4*linework.TotalLength(filled) {
		return false
	}
	return linework.TotalLength(filled) > 0.8*roundM && hull.Area() > 0.35*spanM2(lines)
}

func enclosedM2(walls []linework.Wall) (sum float64) {
	for _, outline := range linework.Outlines(walls) {
		sum += outline.Area()
	}
	return sum
}

func spanM2(pieces []linework.Wall) float64 { return plane.Hull(linework.Ends(pieces)).Area() }

// heavyWalls finds the walls that are outlined with a heavy pen, beside some that are known.
func (s *sheet) heavyWalls(known []linework.Wall) []linework.Wall {
	edges := slices.DeleteFunc(s.apartFrom(s.edges.all, known), func(e linework.Wall) bool { return e.Length() < 0.3 })
	bands := s.bands(s.heavyEdges(edges), pairM)
	// Heavy lines are as sure as a filled wall, unless short or alone.
	unsure := func(w linework.Wall) bool { return w.Length() < 0.45 || w.Thickness < 2.5*s.grainM }
	return s.outlinedBeside(known, asSolid(slices.DeleteFunc(bands, unsure)))
}

func (s *sheet) outlinedBeside(known, bands []linework.Wall) []linework.Wall {
	chosen := s.apartFrom(choose(s.Joiner, slices.Concat(s.apartFrom(bands, known), asSolid(known)), s.grainM), known)
	return slices.DeleteFunc(chosen, func(w linework.Wall) bool { return w.Kind == single })
}

// withPartitions adds the walls in outline of a plan that fills only those that bear weight.
// Where the filled ones already make rooms, other outlines are mostly furniture.
func (s *sheet) withPartitions(filled, bands []linework.Wall) []linework.Wall {
	all, outerM, innerM := s.indexed(filled), 0.0, 0.0
	for _, w := range filled {
		if all.exposed(w) {
			outerM += w.Length()
		} else if w.Kind == solid {
			innerM += w.Length()
		}
	}
	partitions := slices.DeleteFunc(s.heavyWalls(filled), all.exposed)
	if linework.TotalLength(partitions) < 0.2*outerM+0.7*innerM {
		partitions = nil
	}
	if partitions == nil && innerM < 0.15*outerM {
		partitions = slices.DeleteFunc(s.outlinedBeside(filled, bands), all.exposed)
	}
	if len(partitions) == 0 {
		return filled
	}
	return s.withOpenings(append(s.straighten(partitions), filled...), nil)
}

func asSolid(pieces []linework.Wall) []linework.Wall {
	pieces = slices.Clone(pieces)
	for i := range pieces {
		pieces[i].Kind = solid
	}
	return pieces
}

// standing parts the filled pieces that together span more than a letter or a symbol does from the rest.
func (s *sheet) standing(pieces []linework.Wall) (walls, spare []linework.Wall) {
	// Bold lines, as of a door's leaf, are far thinner than the partitions.
	thinM := min(0.09, 0.6*thicknessAt(pieces, 0.15, 1.5))
	pieces = slices.DeleteFunc(pieces, func(w linework.Wall) bool { return w.Thickness < thinM && w.Length() < 1.5 })
	var small [][]linework.Wall
	// Letters grow with the sheet, and not with the rooms.
	neededM := max(1.6, s.longerSide()*s.pixelM/25)
	for _, group := range s.touching(pieces, 2*s.grainM) {
		slender := func(w linework.Wall) bool { return w.Length() > max(neededM/2, 5*w.Thickness) }
		if plane.Bounds(linework.Ends(group)).Size().Length() >= neededM && slices.ContainsFunc(group, slender) {
			walls = append(walls, group...)
		} else {
			small = append(small, group)
		}
	}
	// A pier between two windows is short, but as thick as the outer walls, which no letter is.
	outerM, standing := thicknessAt(walls, 0.8, 0.5), s.indexed(walls)
	isPier := func(w linework.Wall) bool {
		inReach := func(other linework.Wall) bool { return gapBetween(w, other) < 2.5 }
		return w.Thickness > max(0.2, 0.7*outerM) && w.Thickness < 1.5*outerM && w.Length() > max(0.8, 1.5*w.Thickness) && slices.ContainsFunc(standing.all, inReach)
	}
	for _, group := range small {
		if slices.ContainsFunc(group, isPier) {
			walls = append(walls, group...)
		} else {
			spare = append(spare, group...)
		}
	}
	return walls, spare
}

// straighten makes a few long walls of the bits in which outlines are found.
func (s *sheet) straighten(walls []linework.Wall) []linework.Wall {
	walls = s.Pair(asSolid(walls), pairM)
	for i, w := range walls {
		walls[i] = squared(w, s.mainAngle, max(0.08, 1.5*s.grainM))
	}
	return s.Merge(walls, max(0.13, 1.5*s.grainM), 0.5)
}

// tidy makes walls square to each other, and makes them meet.
func (s *sheet) tidy(walls []linework.Wall) []linework.Wall {
	for i, w := range walls {
		walls[i] = squared(w, s.mainAngle, max(0.04, s.grainM))
	}
	all := s.indexed(walls)
	for i, w := range walls {
		// Between rooms, the lines across a narrow gap are a threshold or a sliding door.
		if w.Kind == window && w.Length() < openingM && !all.exposed(w) {
			walls[i].Kind = door
		}
	}
	s.Meet(walls, 0.1+2*s.grainM)
	return slices.DeleteFunc(walls, func(w linework.Wall) bool { return w.Length() < 0.1 })
}

// squared turns a piece about its middle to the building's main directions, if its ends move by less than slack.
func squared(w linework.Wall, mainAngle, slack float64) linework.Wall {
	half := w.Vector().Times(0.5)
	if off := math.Remainder(half.Angle()-mainAngle, math.Pi/2); math.Abs(off) < 0.2 && math.Abs(off)*half.Length() < slack {
		middle, half := w.At(0.5), half.Turned(-off)
		w.Segment = plane.Segment{A: middle.Sub(half), B: middle.Add(half)}
	}
	return w
}
