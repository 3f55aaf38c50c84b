package walltrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// Rooms are a part of a floor.
type Rooms struct {
	Bounds plane.Rect
	AreaM2 float64
}

// RoomsOutside finds the parts of the drawn building that some areas leave out, largest first.
func (p *Plan) RoomsOutside(areas []plane.Polygon) []Rooms {
	// A cupboard changes no advice. Lines that were not taken for walls must enclose more than a balcony does.
	const leastM2, leastShare, leastShareOfOthers = 4, 0.03, 0.25
	if p.Doubt != nil {
		return nil
	}
	wholeM2 := 0.0
	for _, area := range areas {
		wholeM2 += math.Abs(area.Area())
	}
	if found := roomsOutside(p.pieces(), areas, max(leastM2, leastShare*wholeM2)); len(found) > 0 {
		return found
	}
	return roomsOutside(append(p.pieces(), p.Others...), areas, max(leastM2, leastShareOfOthers*wholeM2))
}

// roomsOutside takes for a room any place with walls on four sides. Three will do, unless they are the areas' own, as round a yard.
func roomsOutside(walls []linework.Wall, areas []plane.Polygon, leastM2 float64) []Rooms {
	const mostSteps, wallM = 80, 0.35
	inAreas := func(p plane.Point) bool {
		return slices.ContainsFunc(areas, func(area plane.Polygon) bool { return area.Near(p, wallM) })
	}
	bounds, ahead := plane.Bounds(linework.Ends(walls)), plane.Point{X: 1}.Turned(linework.MainAngle(walls))
	cellM := max(0.4, max(bounds.Size().X, bounds.Size().Y)/mostSteps)
	cells := linework.NewMask(int(bounds.Size().X/cellM)+1, int(bounds.Size().Y/cellM)+1)
	for i := range cells.Cells {
		p := bounds.Min.Add(plane.Point{X: float64(i%cells.Width) + 0.5, Y: float64(i/cells.Width) + 0.5}.Times(cellM))
		if inAreas(p) {
			continue
		}
		sides, strays := 0, 0
		pieces, _ := hitsAround(walls, p, ahead)
		for _, k := range pieces {
			if k < 0 {
				continue
			}
			if sides++; !inAreas(walls[k].At(0.5)) {
				strays++
			}
		}
		if sides == 4 || sides == 3 && strays >= 2 {
			cells.Cells[i] = 1
		}
	}
	var found []Rooms
	for contour := range cells.Contours() {
		for i, corner := range contour {
			contour[i] = bounds.Min.Add(corner.Times(cellM))
		}
		if contour.Area() >= leastM2 {
			found = append(found, Rooms{plane.Bounds(contour), contour.Area()})
		}
	}
	slices.SortStableFunc(found, func(a, b Rooms) int { return cmp.Compare(b.AreaM2, a.AreaM2) })
	return found
}

// hitsAround is [hit] in four directions, anticlockwise from one.
func hitsAround(pieces []linework.Wall, from, ahead plane.Point) (hits [4]int, distances [4]float64) {
	for i := range hits {
		hits[i], distances[i] = hit(pieces, from, ahead)
		ahead = ahead.Left()
	}
	return hits, distances
}
