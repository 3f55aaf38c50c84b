package disc

import (
	"math"
	"testing"

	"github.com/apscout/apscout/model"
)

func point(x, y float64) model.Point { return model.Point{X: x, Y: y} }

func TestShare(t *testing.T) {
	d := Disc{point(0, 0), 5}
	for _, c := range []struct {
		a, b model.Point
		want float64
	}{
		{point(-9, 0), point(9, 0), 1},
		{point(-9, 4.8), point(9, 4.8), 0.56},
		{point(-9, 6), point(9, 6), 0},
		{point(6, 0), point(9, 0), 0},
		{point(3, 0), point(9, 0), 0.4},
		{point(1, 1), point(1, 1), 0},
	} {
		if there, back := d.Share(c.a, c.b), d.Share(c.b, c.a); math.Abs(there-c.want)+math.Abs(back-c.want) > 1e-9 {
			t.Errorf("%v to %v: %g there and %g back, want %g", c.a, c.b, there, back, c.want)
		}
	}
}

func TestScreenFindsWhereWeakPathsMeet(t *testing.T) {
	found := Screen([]Path{
		{point(0, 0), point(20, 20), 3, 1}, {point(0, 20), point(20, 0), 3, 1}, {point(10, 0), point(10, 20), 3, 1},
		{point(0, 4), point(20, 4), -1, 1}, {point(0, 16), point(20, 16), -1, 1}, {point(4, 0), point(4, 20), -1, 1}, {point(16, 0), point(16, 20), -1, 1},
	})
	if best := found[0]; best.At.DistanceM(point(10, 10)) > best.RadiusM {
		t.Errorf("the best is %+v", best)
	}
}
