package model_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/model"
)

func TestCellsAreTheCentresInside(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		triangle := model.Polygon(rapid.SliceOfN(rapid.Custom(drawPoint), 3, 3).Draw(r, "corners"))
		cellM := rapid.SampledFrom([]float64{0.5, 1, 2}).Draw(r, "cell")
		var want []model.Point
		for row := -20.0; row < 20; row++ {
			for column := -20.0; column < 20; column++ {
				if p := (model.Point{X: (column + 0.5) * cellM, Y: (row + 0.5) * cellM}); triangle.Contains(p) {
					want = append(want, p)
				}
			}
		}
		got := triangle.Cells(cellM)
		if len(want) == 0 && len(got) != 1 || len(want) > 0 && !slices.Equal(got, want) {
			r.Fatalf("got %v, want %v", got, want)
		}
		if most := triangle.CellsAtMost(cellM); float64(len(got)) > most {
			r.Fatalf("%d cells, over the bound of %g", len(got), most)
		}
	})
}
