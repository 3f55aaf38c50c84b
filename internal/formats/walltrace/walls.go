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

// walls decides how the plan draws its walls, and finds them.
func (s *sheet) walls() (walls, others []linework.Wall) {
	bands := s.bands(pairM)
	s.rankLines(bands)
	pieces := s.solidPieces()
	if len(pieces) > 0 {
		// In a coarse picture a partition is only a bold line.
		bold := slices.DeleteFunc(slices.Clone(bands), func(w linework.Wall) bool { return w.Kind != solid || w.Thickness < s.thinnestM })
		pieces = s.withoutOverlaps(append(pieces, bold...))
	}
	filled, spare := s.standing(pieces)
	filled = s.Pair(filled, 0.45)
	closed := s.withOpenings(filled, spare)
	outlined := s.apartFrom(choose(s.Joiner, slices.Concat(s.apartFrom(bands, closed), asSolid(closed)), s.grainM), closed)
	doubles := slices.DeleteFunc(slices.Clone(outlined), func(w linework.Wall) bool { return w.Kind == single })
	switch closedM := totalLength(closed); {
	case totalLength(doubles) < 0.4*closedM && totalLength(outlined) < 1.5*closedM:
		walls = s.withShell(closed)
	case closedM < totalLength(outlined)/3:
		walls = s.withOpenings(s.straighten(choose(s.Joiner, slices.Clone(bands), s.grainM)), nil)
	default:
		walls = s.withOpenings(s.straighten(slices.Concat(outlined, filled)), nil)
	}
	walls = s.tidy(s.withSwings(walls))
	others = slices.DeleteFunc(bands, func(w linework.Wall) bool { return w.Kind == single || w.Length() < openingM })
	return walls, s.apartFrom(others, walls)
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
	pieces = slices.DeleteFunc(pieces, func(w linework.Wall) bool { return w.Thickness < thinM })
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

// apartFrom drops the pieces that lie in some walls.
func (s *sheet) apartFrom(pieces, walls []linework.Wall) []linework.Wall {
	index := s.NewIndex(walls, thickestM)
	return slices.DeleteFunc(slices.Clone(pieces), func(w linework.Wall) bool {
		return shareCovered(w, pick(walls, index.Near(w.Segment)), w.Thickness/2+s.grainM) > 0.6
	})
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
