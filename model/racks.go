package model

import "slices"

// widestRackM tells a rack, or two back to back, from a block that is drawn with its aisles.
const widestRackM = 3

// headroomM is what people need to walk under something.
const headroomM = 2

// leaveOutRacks keeps a warehouse's zones to the floor that people can stand on.
func (s *Site) leaveOutRacks() {
	for i := range s.Zones {
		z := &s.Zones[i]
		if z.Use != useWarehouse {
			continue
		}
		for _, o := range s.Floors[z.Floor].Obstacles {
			// The second test keeps an absurdly long one from being cut into cells.
			if o.BottomM < headroomM && o.Polygon.widthM() <= widestRackM && o.Polygon.CellsAtMost(s.CellM) <= z.Polygon.CellsAtMost(s.CellM) {
				z.racks = append(z.racks, o.Polygon)
			}
		}
	}
}

// widthM is exact for a rectangle, at any angle.
func (g Polygon) widthM() float64 {
	longestM := 0.0
	for _, edge := range g.plane().Edges() {
		longestM = max(longestM, edge.Length())
	}
	return g.AreaM2() / longestM
}

// aisleCells are those of a zone's polygon that no rack stands on, or all where that leaves none.
func (z *Zone) aisleCells(cellM float64) []Point {
	cells := z.Polygon.Cells(cellM)
	if len(z.racks) == 0 {
		return cells
	}
	taken := map[Point]bool{}
	for _, rack := range z.racks {
		for _, p := range rack.Cells(cellM) {
			taken[p] = true
		}
	}
	if aisles := slices.DeleteFunc(slices.Clone(cells), func(p Point) bool { return taken[p] }); len(aisles) > 0 {
		return aisles
	}
	return cells
}
