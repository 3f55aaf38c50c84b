package walltrace

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

var (
	buildings = flag.Uint64("buildings", 1, "draw this many buildings in each style")
	firstSeed = flag.Uint64("first", 1, "the seed of the first building")
)

var styles = []style{
	{name: "filled", walls: "filled", pixelM: 0.03},
	{name: "filled, turned 27°, JPEG", walls: "filled", pixelM: 0.03, turnDeg: 27, jpeg: true},
	{name: "filled, coarse", walls: "filled", pixelM: 0.07},
	{name: "grey on tinted rooms, JPEG", walls: "grey", pixelM: 0.03, tinted: true, jpeg: true},
	{name: "double line", walls: "double", pixelM: 0.02},
	{name: "double line, turned 2°, JPEG", walls: "double", pixelM: 0.03, turnDeg: 2, jpeg: true},
	{name: "double line, turned 40°, blueprint", walls: "double", pixelM: 0.03, turnDeg: 40, negative: true},
	{name: "double line, coarse", walls: "double", pixelM: 0.05},
	{name: "hatched", walls: "hatched", pixelM: 0.02},
	{name: "thick, on hatched rooms", walls: "filled", pixelM: 0.04, thicken: 2, hatchedRooms: true},
	{name: "single line", walls: "single", pixelM: 0.03},
}

// matched is how much of some lines' length runs within some slack and 10 degrees of one of some others.
func matched(lines, others []plane.Segment, slackM float64) (matchedM, totalM float64) {
	for _, l := range lines {
		steps := math.Ceil(l.Length() / 0.05)
		for step := 0.5; step < steps; step++ {
			if slices.ContainsFunc(others, func(o plane.Segment) bool {
				return o.Distance(l.At(step/steps)) < slackM && math.Abs(o.Direction().Cross(l.Direction())) < 0.174
			}) {
				matchedM += l.Length() / steps
			}
		}
		totalM += l.Length()
	}
	return matchedM, totalM
}

func trace(t testing.TB, picture []byte, pixelM float64) *Plan {
	t.Helper()
	plan, err := Trace(t.Context(), picture, pixelM)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func segments(plan *Plan) (found []plane.Segment) {
	for _, w := range plan.Walls {
		found = append(found, w.Segment())
	}
	return found
}

func suggest(t testing.TB, picture []byte, pixelM float64) []plane.Segment {
	t.Helper()
	return segments(trace(t, picture, pixelM))
}

// With -v this prints the figures. A wall with a door is three segments.
func TestFindsDrawnWalls(t *testing.T) {
	table := "Style | Recall | Precision | Segments for each true wall"
	for _, s := range styles {
		var sums [6]float64
		for seed := range *buildings {
			picture, truth := newBuilding(*firstSeed+seed).draw(t, s)
			found := suggest(t, picture, s.pixelM)
			foundM, trueM := matched(truth, found, 0.2)
			rightM, suggestedM := matched(found, truth, 0.2)
			for i, v := range []float64{foundM, trueM, rightM, suggestedM, float64(len(found)), float64(len(truth))} {
				sums[i] += v
			}
		}
		recall, precision, pieces := sums[0]/sums[1], sums[2]/sums[3], sums[4]/sums[5]
		row := fmt.Sprintf("%s | %.1f%% | %.1f%% | %.2f", s.name, 100*recall, 100*precision, pieces)
		table += "\n" + row
		if !(recall >= 0.9 && pieces <= 4 && (precision >= 0.9 || s.walls == "single" && precision >= 0.7)) {
			t.Error("too poor:", row)
		}
	}
	t.Log("simulated plans\n" + table)
}

func TestWallsAreSquareAndMeet(t *testing.T) {
	picture, _ := newBuilding(1).draw(t, styles[0])
	found := suggest(t, picture, styles[0].pixelM)
	loose := 0
	for i, w := range found {
		if w.A.X != w.B.X && w.A.Y != w.B.Y {
			t.Errorf("%v is not square", w)
		}
		others := slices.Delete(slices.Clone(found), i, i+1)
		for _, end := range []pt{w.A, w.B} {
			if w.Length() >= 3 && !slices.ContainsFunc(others, func(o plane.Segment) bool { return o.Distance(end) < 0.01 }) {
				loose++
			}
		}
	}
	// One door of this building has a wardrobe across it.
	if loose > 1 || len(found) < 10 {
		t.Errorf("%d ends of long walls meet nothing, among %d walls", loose, len(found))
	}
}

func TestFollowsACurvedWall(t *testing.T) {
	var b building
	b.random = rand.New(rand.NewPCG(1, 1))
	var curve []pt
	for step := range 41 {
		curve = append(curve, pt{X: 7}.Turned(float64(step)*math.Pi/40))
	}
	for _, s := range plane.Segments(curve) {
		w := linework.Wall{Segment: plane.Segment{A: s.At(-0.03), B: s.At(1.03)}, Thickness: 0.25}
		b.walls, b.built = append(b.walls, w), append(b.built, w)
	}
	b.wall(plane.Segment{A: pt{X: -7}, B: pt{X: 7}}, 0.25)
	b.wall(plane.Segment{A: pt{X: -2}, B: curve[12]}, 0.12)
	for _, walls := range []string{"filled", "double"} {
		picture, truth := b.draw(t, style{walls: walls, pixelM: 0.03})
		plan := trace(t, picture, 0.03)
		recall, precision := labelled{walls: truth}.score(segments(plan))
		if outlines := plan.Outlines(); recall < 0.9 || precision < 0.9 || len(outlines) != 1 || math.Abs(outlines[0].Area()-49*math.Pi/2) > 5 {
			t.Errorf("%s: recall %.2f, precision %.2f, outlines %v", walls, recall, precision, outlines)
		}
	}
}

func TestMarksDoors(t *testing.T) {
	b := newBuilding(1)
	picture, truth := b.draw(t, styles[0])
	doors := slices.DeleteFunc(trace(t, picture, styles[0].pixelM).Walls, func(w Wall) bool { return w.Opening != Door })
	shift := truth[0].A.Sub(b.walls[0].A)
	for jambs := range slices.Chunk(b.built, 2) {
		doorway := plane.Segment{A: jambs[0].B, B: jambs[1].A}.At(0.5).Add(shift)
		if !slices.ContainsFunc(doors, func(w Wall) bool { return w.Segment().Distance(doorway) < 0.2 }) {
			t.Errorf("no door at %v", doorway)
		}
	}
	if len(doors) > len(b.walls)+2 {
		t.Errorf("%d doors in %d walls", len(doors), len(b.walls))
	}
}

func TestDoubtsAScale(t *testing.T) {
	const pixelM = 0.04
	picture, _ := newBuilding(1).draw(t, style{walls: "filled", pixelM: pixelM})
	wantM2 := trace(t, picture, pixelM).Outlines()[0].Area()
	for factor, absurd := range map[float64]bool{0.01: true, 0.3048: true, 0.8: false, 1.3: false, 1 / 0.3048: true, 100: true} {
		plan := trace(t, picture, factor*pixelM)
		if (plan.Doubt != nil) != absurd || absurd && math.Abs(math.Log(plan.Doubt.Factor/factor)) > 0.3 {
			t.Errorf("at %g times the scale: %+v", factor, plan.Doubt)
		}
		if outlines := plan.Outlines(); len(outlines) != 1 || math.Abs(outlines[0].Area()/(factor*factor*wantM2)-1) > 0.1 {
			t.Errorf("at %g times the scale the outline is %v", factor, outlines)
		}
	}
}

func TestLeavesOutTheFrame(t *testing.T) {
	picture, truth := newBuilding(3).draw(t, style{walls: "filled", pixelM: 0.04})
	l := labelled{picture: picture, pixelM: 0.04, walls: truth}.altered(t, alteration{frame: true})
	if recall, precision := l.score(suggest(t, l.picture, l.pixelM)); recall < 0.95 || precision < 0.95 {
		t.Errorf("recall %.2f, precision %.2f", recall, precision)
	}
}

func TestTurnsAPhotoUpright(t *testing.T) {
	picture, truth := newBuilding(2).draw(t, style{walls: "filled", pixelM: 0.04, jpeg: true})
	config, _, _ := image.DecodeConfig(bytes.NewReader(picture))
	// Orientation 6 is shown a quarter turn clockwise.
	exif := "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	for i, w := range truth {
		turn := func(p pt) pt { return pt{X: p.Y, Y: float64(config.Width)*0.04 - p.X} }
		truth[i] = plane.Segment{A: turn(w.A), B: turn(w.B)}
	}
	if foundM, trueM := matched(truth, suggest(t, slices.Concat(picture[:2], []byte(exif), picture[2:]), 0.04), 0.2); foundM < 0.9*trueM {
		t.Errorf("found %.0f m of %.0f", foundM, trueM)
	}
}

func TestRefusals(t *testing.T) {
	noise := image.NewGray(image.Rect(0, 0, 600, 600))
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise.Pix)
	blank := encode(t, image.NewGray(image.Rect(0, 0, 50, 50)), false)
	huge := slices.Clone(blank)
	binary.BigEndian.PutUint64(huge[16:], 50_000<<32|50_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for _, c := range []struct {
		picture []byte
		pixelM  float64
		want    string
	}{
		{[]byte("GIF89a"), 0.05, "not a PNG or JPEG"},
		{blank[:len(blank)-20], 0.05, "damaged"},
		{huge, 0.05, "50000 × 50000 pixels it is too large"},
		{blank, 0, "check the scale"},
		{blank, math.NaN(), "check the scale"},
		{encode(t, noise, false), 0.05, "too busy"},
	} {
		_, err := Trace(t.Context(), c.picture, c.pixelM)
		if _, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if found := suggest(t, blank, 0.05); len(found) > 0 {
		t.Errorf("a blank picture has walls: %v", found)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Trace(ctx, blank, 0.05); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

// FuzzSuggest draws the fuzzer's bytes as boxes, since random bytes are never a valid picture.
func FuzzSuggest(f *testing.F) {
	f.Add([]byte{10, 10, 100, 4, 10, 10, 4, 80, 10, 86, 100, 1, 10, 89, 100, 1}, uint8(120), uint8(100), 0.05)
	f.Fuzz(func(t *testing.T, boxes []byte, width, height uint8, pixelM float64) {
		picture := image.NewGray(image.Rect(0, 0, int(width)+1, int(height)+1))
		for ; len(boxes) >= 4; boxes = boxes[4:] {
			for k := range int(boxes[2]) * int(boxes[3]) {
				if x, y := int(boxes[0])+k%int(boxes[2]), int(boxes[1])+k/int(boxes[2]); x <= int(width) && y <= int(height) {
					picture.Pix[y*picture.Stride+x] ^= 255
				}
			}
		}
		plan, err := Trace(t.Context(), encode(t, picture, false), pixelM)
		if err != nil {
			return
		}
		plan.RoomsOutside(plan.Outlines())
		for _, w := range plan.Walls {
			if limit := 512*pixelM + 3; !pt(w.From).Within(limit) || !pt(w.To).Within(limit) {
				t.Errorf("%v is outside the picture", w)
			}
		}
	})
}

func BenchmarkSuggest(b *testing.B) {
	picture, _ := newBuilding(1).draw(b, style{walls: "double", pixelM: 0.01})
	b.ReportAllocs()
	for b.Loop() {
		suggest(b, picture, 0.01)
	}
}
