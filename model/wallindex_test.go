package model

import (
	"math/rand/v2"
	"testing"
)

func TestAFloorOfManyWallsGivesWhatTryingThemAllWould(t *testing.T) {
	site, _ := ParseSite("", []byte("{}"))
	random := rand.New(rand.NewPCG(1, 2))
	near := func(p Point, withinM float64) Point {
		return Point{p.X + withinM*(2*random.Float64()-1), p.Y + withinM*(2*random.Float64()-1)}
	}
	for range manyWalls {
		from := near(Point{}, 30)
		site.Floors[0].Walls = append(site.Floors[0].Walls, Wall{Material: "drywall", Points: []Point{from, near(from, 0.5)}})
	}
	indexed, whole := NewPropagator(site, site.TableLosses(site.Band)), NewPropagator(site, site.TableLosses(site.Band))
	if whole.nearby[0] = nil; indexed.nearby[0] == nil {
		t.Fatal("the floor has no index")
	}
	for range 10 {
		from := site.ClientAt(0, near(Point{}, 30))
		a, b := indexed.From(from, 2440), whole.From(from, 2440)
		for withinM := 0.5; withinM < 60; withinM *= 1.1 {
			const limitDB = 95
			to := site.ClientAt(0, near(from.Point, withinM))
			want := b.LossDB(to, NoLimit)
			if got, limited := a.LossDB(to, NoLimit), a.LossDB(to, limitDB); got != want || min(limited, limitDB) != min(want, limitDB) {
				t.Fatalf("from %v to %v: %g dB, or %g with a limit; want %g", from, to, got, limited, want)
			}
		}
	}
}
