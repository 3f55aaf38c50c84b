package dxf

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// arcStep keeps the chords of a curve of 20 m radius within 5 cm of it.
const arcStep = 7.5 * degree

// arc cuts at whole multiples of arcStep, so that the two faces of a curved
// wall get parallel chords. A negative sweep runs clockwise.
func arc(centre plane.Point, radius, from, sweep float64) []plane.Point {
	if !(math.Abs(from) < 1e6 && math.Abs(sweep) < 7) {
		return nil
	}
	low, high := min(from, from+sweep), max(from, from+sweep)
	at := func(angle float64) plane.Point { return centre.Add(plane.Point{X: radius}.Turned(angle)) }
	points := []plane.Point{at(low)}
	for step := math.Ceil(low/arcStep + 0.01); step < high/arcStep-0.01; step++ {
		points = append(points, at(step*arcStep))
	}
	points = append(points, at(high))
	if sweep < 0 {
		slices.Reverse(points)
	}
	return points
}

// bulged lists the points after a on the way to b. The bulge is the tangent of
// a quarter of the arc's angle, and positive anticlockwise.
func bulged(a, b plane.Point, bulge float64) []plane.Point {
	if !(math.Abs(bulge) > 1e-3) || a == b {
		return []plane.Point{b}
	}
	centre := bulgeCentre(a, b, bulge)
	points := arc(centre, centre.Distance(a), a.Sub(centre).Angle(), 4*math.Atan(bulge))
	if len(points) < 2 {
		return []plane.Point{b}
	}
	return append(points[1:len(points)-1], b)
}

func bulgeCentre(a, b plane.Point, bulge float64) plane.Point {
	return plane.Segment{A: a, B: b}.At(0.5).Add(b.Sub(a).Left().Times((1/bulge - bulge) / 4))
}

func ellipse(r *record) []plane.Point {
	major := r.point(11)
	place := transform{major, major.Left().Times(r.get(40, 1) * math.Copysign(1, r.get(230, 1))), r.point(10)}
	from := r.get(41, 0)
	sweep := r.get(42, 2*math.Pi) - from
	if sweep <= 0 {
		sweep += 2 * math.Pi
	}
	points := arc(plane.Point{}, 1, from, sweep)
	for i, p := range points {
		points[i] = place.apply(p)
	}
	return points
}

// stepsPerSpan is how finely a spline is cut between two knots.
const stepsPerSpan = 8

// smoothThrough draws a cubic between each two points, along the line that joins their neighbours.
func smoothThrough(points []plane.Point) []plane.Point {
	var curve []plane.Point
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		handle := func(before, after plane.Point) plane.Point {
			return after.Sub(before).Times(a.Distance(b) / 3 / max(before.Distance(after), 1e-9))
		}
		leaving, arriving := a.Add(handle(points[max(0, i-2)], b)), b.Sub(handle(a, points[min(i+1, len(points)-1)]))
		for step := range stepsPerSpan {
			t := float64(step) / stepsPerSpan
			u := 1 - t
			curve = append(curve, a.Times(u*u*u).Add(leaving.Times(3*u*u*t)).Add(arriving.Times(3*u*t*t)).Add(b.Times(t*t*t)))
		}
	}
	return append(curve, points[max(0, len(points)-1):]...)
}

// spline samples a NURBS curve by de Boor's method, or else a curve through the points that it was fitted to.
func spline(r *record) []plane.Point {
	const highestOrder = 11
	controls, knots, weights, order := r.points(10), r.all(40), r.all(41), r.flags(71)
	if order < 1 || order > highestOrder || len(controls) <= order || len(knots) != len(controls)+order+1 || !slices.IsSorted(knots) {
		return smoothThrough(r.points(11))
	}
	var points []plane.Point
	for span := order; span < len(controls); span++ {
		for step := 0.0; step <= stepsPerSpan && knots[span] < knots[span+1]; step++ {
			t := knots[span] + (knots[span+1]-knots[span])*step/stepsPerSpan
			var p [highestOrder + 1]plane.Point
			var w [highestOrder + 1]float64
			for i := range order + 1 {
				w[i] = 1
				if len(weights) == len(controls) {
					w[i] = weights[span-order+i]
				}
				p[i] = controls[span-order+i].Times(w[i])
			}
			for level := 1; level <= order; level++ {
				for i := order; i >= level; i-- {
					low, high := knots[span-order+i], knots[span+1+i-level]
					share := (t - low) / (high - low)
					p[i] = plane.Segment{A: p[i-1], B: p[i]}.At(share)
					w[i] = w[i-1] + share*(w[i]-w[i-1])
				}
			}
			points = append(points, p[order].Times(1/w[order]))
		}
	}
	return points
}
