package walltrace

import (
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// A ScaleDoubt says why a picture's scale makes no sense.
type ScaleDoubt struct {
	// Reason is a clause, such as "its doors would be 8.1 m wide".
	Reason string `json:"reason"`
	// Factor is about how many times too large the scale is. It is under 1 where the scale is too small.
	Factor float64 `json:"factor"`
}

// Usual sizes, from which a scale is guessed.
const (
	usualDoorM = 0.8
	usualWallM = 0.2
	usualRoomM = 3.0
	usualPlanM = 20
)

// sizes are those of things in a picture, in pixels. Each is 0 where the picture does not show it.
type sizes struct {
	door, wall, picture, grain float64
	// room is the usual width of a room, which furniture makes seem narrower, and span that of all the rooms together.
	room, largeRoom, span float64
}

// measure needs no scale, and so can judge one.
func (r *raster) measure(edges []linework.Wall, swings []swing) sizes {
	long := slices.DeleteFunc(slices.Clone(edges), func(e linework.Wall) bool { return e.Length() < r.longerSide()/40 })
	z := sizes{door: doorWidth(swings), wall: r.wallThickness(long), picture: r.longerSide(), grain: r.grain()}
	const steps = 24
	bounds, ahead := plane.Bounds(linework.Ends(long)), plane.Point{X: 1}.Turned(linework.MainAngle(long))
	var widths []sample
	for i := range steps * steps {
		p := bounds.Min.Add(plane.Point{X: bounds.Size().X * (float64(i%steps) + 0.5), Y: bounds.Size().Y * (float64(i/steps) + 0.5)}.Times(1.0 / steps))
		if _, d := hitsAround(long, p, ahead); !math.IsInf(slices.Max(d[:]), 1) {
			widths = append(widths, sample{math.Sqrt((d[0] + d[2]) * (d[1] + d[3])), 1})
		}
	}
	if len(widths) >= steps {
		z.room, z.largeRoom = quantile(widths, 0.4), quantile(widths, 0.8)
		z.span = math.Sqrt(bounds.Size().X*bounds.Size().Y*float64(len(widths))) / steps
	}
	return z
}

// doorWidth is that of most doors, if several agree.
func doorWidth(swings []swing) float64 {
	var widths []sample
	for _, s := range swings {
		widths = append(widths, sample{s.width(), 1})
	}
	median := quantile(widths, 0.6)
	alike := slices.DeleteFunc(widths, func(s sample) bool { return math.Abs(s.value/median-1) > 0.25 })
	if len(alike) < max(3, len(swings)/2) {
		return 0
	}
	return median
}

// wallThickness is that of most filled walls, if the plan has them.
func (r *raster) wallThickness(long []linework.Wall) float64 {
	var widths []sample
	filled := 0.0
	for _, e := range long {
		if _, _, width := r.inkBehind(e.At(0.5), e.Direction().Left(), e.Length()/3); width >= 3*r.grain() && width < e.Length()/4 {
			widths, filled = append(widths, sample{width, e.Length()}), filled+e.Length()
		}
	}
	if filled < 0.12*linework.TotalLength(long) {
		return 0
	}
	return quantile(widths, 0.5)
}

// doubt is nil for a scale at which the plan could be a building.
func (z sizes) doubt(pixelM float64) *ScaleDoubt {
	doorM, wallM, roomM, pictureM := z.door*pixelM, z.wall*pixelM, z.room*pixelM, z.picture*pixelM
	largeRoomM := z.largeRoom * pixelM
	because := func(format string, metres, usualM float64) *ScaleDoubt {
		digits := int(min(3, max(0, 1-math.Floor(math.Log10(metres)))))
		return &ScaleDoubt{fmt.Sprintf(format, fmt.Sprintf("%.*f m", digits, metres)), metres / usualM}
	}
	// Round furniture can pass for small doors, and a hall has large rooms, so one sign must bear out another.
	switch {
	case doorM > 1.7 && largeRoomM > 6, doorM > 0 && doorM < 0.45 && largeRoomM < 3:
		return because("its doors would be %s wide", doorM, usualDoorM)
	case doorM > 0.55 && doorM < 1.3:
		return nil
	case wallM > 0.9 && roomM > 6, wallM > 0.5 && largeRoomM > 11 && z.span > 2*z.room, wallM > 0 && wallM < 0.07 && largeRoomM < 2.5:
		return because("its walls would be %s thick", wallM, usualWallM)
	case roomM > 22 && z.span > 3*z.room, roomM > 150:
		return because("its rooms would be %s wide", roomM, usualRoomM)
	case roomM > 0 && largeRoomM < 1.5 && pictureM < 12 && wallM < 0.1:
		return because("its larger rooms would be %s wide", largeRoomM, 1.5*usualRoomM)
	case z.grain*pixelM > 0.5 || pictureM < 2.5:
		return because("the picture would be %s across", pictureM, usualPlanM)
	}
	return nil
}
