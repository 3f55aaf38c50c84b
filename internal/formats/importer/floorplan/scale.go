package floorplan

import (
	"context"
	"errors"
	"math"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/formats/walltrace"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const metresPerInch = 0.0254

func (p *page) sizeM() plane.Point {
	return plane.Point{X: float64(p.WidthPx), Y: float64(p.HeightPx)}.Times(p.MetresPerPixel)
}

// traceAtScale sets the picture's scale as the options give it, and finds the walls inside their crop.
func (p *page) traceAtScale(options draft.Options) (plan *walltrace.Plan, err error) {
	switch {
	case options.UnitM != nil:
		plan, err = p.trace(*options.UnitM * p.ownPixels)
	case options.PaperScale > 0 && p.pixelsPerInch > 0:
		plan, err = p.trace(options.PaperScale * metresPerInch / p.pixelsPerInch)
	case options.PaperScale > 0:
		err = remedy.SetPictureScale.Errorf("it does not state its size on paper, so a printed scale does not say how large it is")
	case options.BuildingWidthM > 0:
		plan, err = p.traceAtWidth(options.BuildingWidthM)
	default:
		err = remedy.SetPictureScale.Errorf("a picture does not say how large the building is")
	}
	if err == nil && options.Crop != nil {
		if plan.Crop(plane.Rect{Min: plane.Point(options.Crop.Min), Max: plane.Point(options.Crop.Max)}); len(plan.Walls) == 0 {
			err = errors.New("no wall was found inside the crop")
		}
	}
	return plan, err
}

func (p *page) trace(metresPerPixel float64) (*walltrace.Plan, error) {
	p.MetresPerPixel = metresPerPixel
	return walltrace.Trace(context.Background(), p.Data, metresPerPixel)
}

// traceAtWidth finds the scale at which the largest building is some width from left to right.
// What is found depends a little on the scale, so it looks again until the two agree.
func (p *page) traceAtWidth(widthM float64) (*walltrace.Plan, error) {
	const usualShare, tries, closeEnough = 0.8, 3, 0.03
	metresPerPixel := widthM / (usualShare * float64(p.WidthPx))
	for try := 1; ; try++ {
		plan, err := p.trace(metresPerPixel)
		if err != nil {
			return nil, err
		}
		outlines := plan.Outlines()
		if len(outlines) == 0 {
			return nil, remedy.SetPictureScale.Errorf("no closed building was found in it, whose width could give the scale")
		}
		factor := widthM / plane.Bounds(outlines[0]).Size().X
		metresPerPixel *= factor
		if try == tries || math.Abs(factor-1) < closeEnough {
			plan.Scale(factor)
			p.MetresPerPixel = metresPerPixel
			return plan, nil
		}
	}
}
