package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// mostly is the share of the points that a frame must put in the building to be considered.
const mostly = 0.8

// offAnyMap reports whether a position is too far out for any unit, and for arithmetic.
func offAnyMap(at *model.Position) bool {
	return at != nil && !(math.Abs(at.Point.X)+math.Abs(at.Point.Y) < 1e11)
}

// settlePositions puts every position in the site's metres. A file that names its unit is
// believed, and at worst doubted. One that names none is read in the way that makes sense of it.
func (d *draft) settlePositions() error {
	for i := range d.Measurements {
		if m := &d.Measurements[i]; offAnyMap(m.At) {
			m.Fault = cmp.Or(m.Fault, fmt.Sprintf("(%g, %g) is far off the map", m.At.Point.X, m.At.Point.Y))
		}
	}
	s, b := d.sample(), buildingOf(d.site)
	if len(s.places) == 0 {
		return nil
	}
	if d.unit == pixels {
		if guessed, err := d.placePixels(s, b); guessed || err != nil {
			return err
		}
		s = d.sample()
	}
	written, inside := s.try(asWritten), b.holds(s, asWritten)
	rival, found := d.bestRival(s, b)
	outside := inside < 0.5
	found = found && (rival.farBetter(written) || outside && b.suits(s, rival, written))
	if !found && !outside && d.unit != pixels { // The picture may be a copy of another size.
		return nil
	}
	// Pixels of an unknown picture can pass for centimetres, but then another scale fits better still.
	free := written
	if b.drawn && (!found || rival.unit != metres) {
		free = slices.MinFunc([]trial{b.fitted(s, false), b.fitted(s, true)}, func(t, u trial) int { return cmp.Compare(t.scatterDB, u.scatterDB) })
		found = found && !free.farBetter(rival)
	}
	switch farOutside := s.shareWithin(asWritten, b.Grow(diagonalM(b.Rect))) < 0.5; {
	case found:
		d.useOrSuggest(s, rival, written)
	case d.unit == unstated && (free.farBetter(written) || farOutside && !written.farBetter(free)):
		return d.refuse(`%s. They may be feet or pixels, or count from another origin. Give them in the site's metres, or name their unit, `+
			`as in "x_ft", "x_cm" or, with the floor's picture in the site file, "x_px"`, b.misfit(s, inside))
	case d.unit == pixels:
		if outside || free.farBetter(written) {
			d.check("%s. The survey must be made on the same picture as the site has, uncropped and at the same size", b.misfit(s, inside))
		}
	default:
		d.check("%s. Give them in the site's metres, from the site's origin; if they are right, draw a zone where they are", b.misfit(s, inside))
	}
	return nil
}

// bestRival is the frame that fits best, of those that keep the points in the building.
func (d *draft) bestRival(s *sample, b building) (best trial, found bool) {
	for _, f := range d.rivals(b) {
		if b.holds(s, f) < mostly {
			continue
		}
		if t := s.try(f); !found || t.logOdds(best) > t.rarity()-best.rarity() {
			best, found = t, true
		}
	}
	return best, found
}

// suits reports whether a frame spreads points that lay outside over the building, where the levels are too few to prove it.
// Centimetres and millimetres must do more, since pixels are of much their size.
func (b building) suits(s *sample, t, written trial) bool {
	share := 0.3
	if t.unit == centimetres || t.unit == millimetres {
		share = 0.6
	}
	return b.drawn && t.usual && t.logOdds(written) > -1 && diagonalM(s.spread(t.frame)) > share*diagonalM(b.Rect)
}

func (b building) misfit(s *sample, inside float64) string {
	points := s.spread(asWritten)
	fault := "the levels do not fit the points"
	if inside < 0.5 {
		fault = words.WholePercent(1-inside) + " of the points lie outside the building"
	}
	return fmt.Sprintf("%s: they run from %s to %s, and the site from %s to %s m", fault, point(points.Min), point(points.Max), point(b.Min), point(b.Max))
}

func point(p model.Point) string {
	return fmt.Sprintf("(%s, %s)", words.Number(p.X, 1), words.Number(p.Y, 1))
}

// useOrSuggest reads the file in a better frame, where the file does not say otherwise.
// With one AP, a mirrored survey cannot be told from an AP that is drawn in the wrong place.
func (d *draft) useOrSuggest(s *sample, better, written trial) {
	why := fmt.Sprintf("the points lie in the building only %s", better.frame)
	if better.farBetter(written) {
		why = fmt.Sprintf("the points fit far better %s (the levels scatter by %.1f dB, not %.1f)", better.frame, better.scatterDB, written.scatterDB)
	}
	suffix := unitNames[better.unit].suffix
	switch {
	case d.unit != unstated || !better.usual || better.mirror != "" && !s.severalAPs():
		d.check("%s. They were used as written: correct them, or see that each AP is drawn in its place and has its own name", why)
		return
	case better.mirror != "":
		d.check(`%s, so they were read that way. If that is wrong, head the columns "x_m" and "y_m"; if it is right, correct the file`, why)
	default:
		d.check(`%s, so they were read that way. Head the columns "x_%s" and "y_%s" if that is right, or "x_m" and "y_m" if not`, why, suffix, suffix)
	}
	d.move(better.frame)
}

// placePixels lays the points on the floor's picture. With no picture it guesses, and says so.
func (d *draft) placePixels(s *sample, b building) (guessed bool, _ error) {
	onPicture, err := d.pictureFrame()
	if err == nil {
		d.move(onPicture)
		return false, nil
	}
	const remedy = `Give the floor the picture on which the survey was made, as "image" in the site file`
	if !b.drawn {
		return false, d.refuse("the points are pixels, but %v. %s", err, remedy)
	}
	d.move(b.fitted(s, true).frame)
	d.check("the points are pixels, but %v, so their places are a guess from the building's shape and the levels. %s", err, remedy)
	return true, nil
}

func (d *draft) move(f frame) {
	for i := range d.Measurements {
		if at := d.Measurements[i].At; at != nil {
			p := f.place(at.Floor, at.Point)
			at.Point = model.Point{X: toMillimetre(p.X), Y: toMillimetre(p.Y)}
			if d.bareHeights && f.unit > unstated {
				at.HeightM *= float64(f.unit)
			}
		}
	}
}

// settleHeights tests the heights for sense. Under a bare "z" or "height" may stand an altitude, a floor's
// number or the zero of a flat map, so there only what a person could hold a device at is believed.
func (d *draft) settleHeights() {
	const reachM, tallestM = 3, 25
	var located, ignored, tooHigh int
	for i := range d.Measurements {
		at := d.Measurements[i].At
		if at == nil {
			continue
		}
		located++
		if !d.bareHeights {
			if at.HeightM > max(tallestM, d.site.Client.HeightM) {
				tooHigh++
			}
			continue
		}
		heightsM := []float64{at.HeightM, at.HeightM - d.site.Floors[at.Floor].ElevationM}
		if k := slices.IndexFunc(heightsM, func(h float64) bool { return h > 0 && h <= reachM }); k >= 0 {
			at.HeightM = toMillimetre(heightsM[k])
			continue
		}
		if !math.IsNaN(at.HeightM) {
			ignored++
		}
		at.HeightM = d.site.Client.HeightM
	}
	if ignored > 0 {
		d.note(`the height of %s is not one at which a device is held, so %g m was used; to insist, head the column "height_m"`, words.Count(ignored, "reading"), d.site.Client.HeightM)
	}
	if 2*tooHigh > located && !d.site.Outdoor {
		d.check(`most readings are over %d m above their floor. Give heights in metres, or head the column "height_cm" or "height_ft"`, tallestM)
	}
}
