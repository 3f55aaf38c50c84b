package web

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"net/http"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/formats/walltrace"
)

// twoRooms is 10 × 5 m at 0.05 m a pixel, from (1, 1), with a doorway in the middle wall.
func twoRooms() []byte {
	plan := image.NewGray(image.Rect(0, 0, 240, 140))
	draw.Draw(plan, plan.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(plan, image.Rect(18, 18, 222, 122), image.Black, image.Point{}, draw.Src)
	for _, floor := range []image.Rectangle{image.Rect(22, 22, 118, 118), image.Rect(122, 22, 218, 118), image.Rect(118, 60, 122, 78)} {
		draw.Draw(plan, floor, image.White, image.Point{}, draw.Src)
	}
	var file bytes.Buffer
	_ = png.Encode(&file, plan)
	return file.Bytes()
}

func TestReviewsAPicture(t *testing.T) {
	r := newRig(t, "")
	file := ask[map[string]string](r, "POST /web/pictures", twoRooms())["file"]
	doors := 0
	for _, w := range ask[[]walltrace.Wall](r, "POST /web/walls", object{"file": file, "metres_per_pixel": 0.05}) {
		if w.Opening == walltrace.Door {
			doors++
		}
	}
	if doors != 1 {
		t.Errorf("%d doors", doors)
	}
	upTo := func(x, metresPerPixel float64) pictureReview {
		return ask[pictureReview](r, "POST /web/picture/review", object{
			"file": file, "metres_per_pixel": metresPerPixel, "origin": []int{100, 0}, "polygons": [][][2]float64{{{101, 1}, {x, 1}, {x, 6}, {101, 6}}},
		})
	}
	if whole := upTo(111, 0.05); len(whole.LeftOut) > 0 || whole.ScaleDoubt != nil {
		t.Errorf("the whole floor: %+v", whole)
	}
	if left := upTo(106, 0.05).LeftOut; len(left) != 1 || left[0].AreaM2 < 20 || left[0].AreaM2 > 26 || left[0].Box[0].X < 106 {
		t.Errorf("half of the floor: %+v", left)
	}
	if doubt := upTo(111, 5).ScaleDoubt; doubt == nil || !strings.Contains(doubt.Reason, "20 m thick") {
		t.Errorf("a flat a kilometre long: %+v", doubt)
	}
	r.refused("POST /web/picture/review", object{"file": file, "polygons": [][][2]int{{}}}, http.StatusBadRequest, "three corners")
	r.refused("POST /web/import?units=0.05", twoRooms(), http.StatusBadRequest, "load it as the floor's picture")
}
