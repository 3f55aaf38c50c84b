package plane

import "slices"

// MostlyWithin keeps the points that lie in one of some areas, if most do. Otherwise
// the areas are not what the points are about, and it keeps them all.
func MostlyWithin[P any, A interface{ Contains(P) bool }](points []P, areas []A) []P {
	within := slices.DeleteFunc(slices.Clone(points), func(p P) bool {
		return !slices.ContainsFunc(areas, func(area A) bool { return area.Contains(p) })
	})
	if 2*len(within) > len(points) {
		return within
	}
	return points
}
