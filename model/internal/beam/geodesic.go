package beam

import "math"

// geodesic returns the central ray of each triangle of a geodesic sphere.
func geodesic(frequency int) []Vec {
	// An icosahedron with a corner straight up, and two rings of five between the poles.
	ring := func(i int) Vec {
		sin, cos := math.Sincos(float64(i)*math.Pi/5 + 0.1) // The 0.1 keeps rays off the walls' own directions.
		return Vec{2 * cos, 2 * sin, float64(1 - 2*(i%2))}.times(1 / math.Sqrt(5))
	}
	rays := make([]Vec, 0, 20*frequency*frequency)
	for i := range 10 {
		pole := Vec{Z: float64(1 - 2*(i%2))}
		rays = divide(rays, ring(i), ring(i+2), pole, frequency)
		rays = divide(rays, ring(i), ring(i+2), ring(i+1), frequency)
	}
	return rays
}

// divide cuts a face into n² triangles and appends the direction of each one's centre.
func divide(rays []Vec, a, b, c Vec, n int) []Vec {
	centre := func(i, j int, third float64) {
		v := a.add(b.sub(a).times((float64(i) + third) / float64(n))).add(c.sub(a).times((float64(j) + third) / float64(n)))
		rays = append(rays, v.times(1/v.length()))
	}
	for i := range n {
		for j := range n - i {
			centre(i, j, 1.0/3)
			if i+j < n-1 {
				centre(i, j, 2.0/3)
			}
		}
	}
	return rays
}

// beamRadius is how far a beam reaches from its central ray, for each metre travelled.
func beamRadius(frequency int) float64 { return 0.77 / float64(frequency) }
