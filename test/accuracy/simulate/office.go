package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/apscout/apscout/model"
)

// Office is a floor of about 170 m² for each AP, cut at random into rooms, with
// the APs spread over it.
func Office(seed uint64, aps int, m Mismatch) *World {
	const areaPerAPM2 = 170
	random := rand.New(rand.NewPCG(seed, 1))
	areaM2 := areaPerAPM2 * float64(aps)
	widthM := math.Sqrt(areaM2 * (1.2 + 0.8*random.Float64()))
	size := model.Point{X: widthM, Y: areaM2 / widthM}
	return New(random, model.Band5GHz, size, partition(random, model.Rect{Max: size}), spread(random, size, aps), m)
}

// partition cuts an area in two until it is a room. Some rooms stay large.
func partition(random *rand.Rand, area model.Rect) []Wall {
	const longestWallM = 15
	widthM, depthM := area.Max.X-area.Min.X, area.Max.Y-area.Min.Y
	if widthM*depthM < 70+130*random.Float64() {
		return nil
	}
	first, second, share := area, area, 0.35+0.3*random.Float64()
	if widthM > depthM {
		first.Max.X, second.Min.X = area.Min.X+share*widthM, area.Min.X+share*widthM
	} else {
		first.Max.Y, second.Min.Y = area.Min.Y+share*depthM, area.Min.Y+share*depthM
	}
	materials := []string{"drywall", "drywall", "drywall", "drywall", "drywall", "glass", "wood", "brick", "brick", "concrete"}
	a, b := second.Min, first.Max
	pieces := math.Ceil(a.DistanceM(b) / longestWallM)
	along := func(i float64) model.Point {
		return model.Point{X: a.X + (b.X-a.X)*i/pieces, Y: a.Y + (b.Y-a.Y)*i/pieces}
	}
	var walls []Wall
	for i := range int(pieces) {
		walls = append(walls, Wall{along(float64(i)), along(float64(i + 1)), materials[random.IntN(len(materials))]})
	}
	return append(append(walls, partition(random, first)...), partition(random, second)...)
}

// spread puts each point at the loneliest of a few random places.
func spread(random *rand.Rand, size model.Point, count int) []model.Point {
	const tries, marginM = 5, 1.5
	var points []model.Point
	for range count {
		var best model.Point
		farthestM := -1.0
		for range tries {
			p := model.Point{X: marginM + random.Float64()*(size.X-2*marginM), Y: marginM + random.Float64()*(size.Y-2*marginM)}
			nearestM := math.Inf(1)
			for _, q := range points {
				nearestM = min(nearestM, p.DistanceM(q))
			}
			if nearestM > farthestM {
				best, farthestM = p, nearestM
			}
		}
		points = append(points, best)
	}
	return points
}

// Hide puts an undrawn rectangle, 3 to 7 m a side, anywhere that holds no AP. It returns the centre.
func (w *World) Hide(lossDB float64) model.Point {
	for {
		at, x, y := w.Anywhere(1)[0], 1.5+2*w.random.Float64(), 1.5+2*w.random.Float64()
		w.Obstacle, w.ObstacleDB = model.Rect{Min: model.Point{X: at.X - x, Y: at.Y - y}, Max: model.Point{X: at.X + x, Y: at.Y + y}}, lossDB
		free := true
		for _, ap := range w.APs {
			free = free && !w.Obstacle.Polygon().Contains(ap.Point)
		}
		if free {
			return at
		}
	}
}
