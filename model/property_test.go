package model_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

// Points lie on a coarse grid, so that walls often meet, overlap and touch a path.
func drawPoint(t *rapid.T) model.Point {
	return model.Point{X: float64(rapid.IntRange(-8, 8).Draw(t, "x")), Y: float64(rapid.IntRange(-8, 8).Draw(t, "y"))}
}

func drawWall(t *rapid.T) model.Wall {
	wall := model.Wall{
		Material: rapid.SampledFrom([]string{"drywall", "brick", "concrete"}).Draw(t, "material"),
		Points:   rapid.SliceOfN(rapid.Custom(drawPoint), 2, 4).Draw(t, "points"),
	}
	if rapid.IntRange(0, 4).Draw(t, "low") == 0 {
		wall.HeightM = new(1.7321)
	}
	return wall
}

func drawPosition(t *rapid.T) model.Position {
	return model.Position{
		Point:   drawPoint(t),
		Floor:   rapid.IntRange(0, 1).Draw(t, "floor"),
		HeightM: rapid.SampledFrom([]float64{1, 2.5}).Draw(t, "height"),
	}
}

func drawSite(outer *testing.T, t *rapid.T) *model.Site {
	site := mustParse(outer, `{band: 2.4, floors: [{name: a}, {name: b}]}`)
	site.Propagation.Fresnel = rapid.Bool().Draw(t, "fresnel")
	for i := range site.Floors {
		site.Floors[i].Walls = rapid.SliceOfN(rapid.Custom(drawWall), 0, 8).Draw(t, "walls")
		if p, q := drawPoint(t), drawPoint(t); p.X != q.X && p.Y != q.Y {
			material := rapid.SampledFrom([]string{"trees", "metal"}).Draw(t, "filling")
			site.Floors[i].Obstacles = []model.Obstacle{{Material: material, Polygon: model.Polygon{p, q}.Bounds().Polygon()}}
		}
	}
	return site
}

func TestLossIsTheSameBothWays(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		site := drawSite(t, r)
		for range 10 {
			a, b := drawPosition(r), drawPosition(r)
			wantNear(r, "the way back", lossDB(site, b, a), lossDB(site, a, b), 1e-4)
		}
	})
}

func TestAWallNeverAddsSignal(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		site, a, b := drawSite(t, r), drawPosition(r), drawPosition(r)
		for range 10 {
			before := lossDB(site, a, b)
			site.Floors[a.Floor].Walls = append(site.Floors[a.Floor].Walls, drawWall(r))
			if after := lossDB(site, a, b); !(after >= before-1e-6) {
				r.Fatalf("loss fell from %g to %g dB", before, after)
			}
		}
	})
}

// moved returns a copy of a site with every point passed through move.
func moved(site *model.Site, move func(model.Point) model.Point) *model.Site {
	all := func(points []model.Point) []model.Point {
		points = slices.Clone(points)
		for i, p := range points {
			points[i] = move(p)
		}
		return points
	}
	other := *site
	other.Floors = slices.Clone(site.Floors)
	for i := range other.Floors {
		f := &other.Floors[i]
		f.Walls, f.Obstacles = slices.Clone(f.Walls), slices.Clone(f.Obstacles)
		for k := range f.Walls {
			f.Walls[k].Points = all(f.Walls[k].Points)
		}
		for k := range f.Obstacles {
			f.Obstacles[k].Polygon = all(f.Obstacles[k].Polygon)
		}
	}
	return &other
}

func drawMove(t *rapid.T) func(model.Point) model.Point {
	sin, cos := math.Sincos(rapid.Float64Range(0, 2*math.Pi).Draw(t, "turn"))
	dx, dy := rapid.Float64Range(-5000, 5000).Draw(t, "dx"), rapid.Float64Range(-5000, 5000).Draw(t, "dy")
	return func(p model.Point) model.Point {
		return model.Point{X: p.X*cos - p.Y*sin + dx, Y: p.X*sin + p.Y*cos + dy}
	}
}

func TestMovingOrTurningTheSiteChangesNothing(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		site, move := drawSite(t, r), drawMove(r)
		other := moved(site, move)
		for range 10 {
			a, b := drawPosition(r), drawPosition(r)
			want := lossDB(site, a, b)
			a.Point, b.Point = move(a.Point), move(b.Point)
			wantNear(r, "after the move", lossDB(other, a, b), want, 1e-4)
		}
	})
}

// A field builds an index once it is used often, and may stop early at a limit.
func TestShortcutsGiveTheSameLoss(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		site, from := drawSite(t, r), drawPosition(r)
		predictor := site.Predictor()
		tx := model.Hardware{}.Transmitter(from, site.Band, 0)
		busy := predictor.From(tx)
		for i := range 400 {
			to := on(i%2, at(float64(i%20)-9, float64(i/20)*0.9-9, 1))
			want := predictor.From(tx).LossDB(to, model.NoLimit)
			wantNear(r, "with the index", busy.LossDB(to, model.NoLimit), want, 1e-9)
			if got := busy.LossDB(to, 75); want <= 75 && math.Abs(got-want) > 1e-9 || want > 75 && got <= 75 {
				r.Fatalf("with a limit of 75 dB the loss is %g, and without one %g", got, want)
			}
		}
	})
}

func TestATraceAddsUpToTheLoss(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		site := drawSite(t, r)
		losses := site.TableLosses(site.Band)
		view := model.NewPropagator(site, losses).From(drawPosition(r), 2440)
		var path model.Path
		for range 10 {
			got := view.Trace(drawPosition(r), &path)
			want := model.FreeSpaceLossDB(2440) + 10*losses.Exponent*math.Log10(path.DistanceM)
			for _, c := range path.Walls {
				want += c.Amount * losses.WallDB[c.Index]
			}
			for _, c := range path.Obstacles {
				want += c.Amount*losses.ObstacleDBPerM[c.Index] + c.Share*losses.ObstacleDB[c.Index]
			}
			for _, floor := range path.Slabs {
				want += losses.SlabDB[floor]
			}
			wantNear(r, "the traced loss", got, want, 1e-9)
		}
	})
}
