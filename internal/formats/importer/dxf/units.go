package dxf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/internal/report/words"
)

type unit struct {
	name     string
	metres   float64
	imperial bool
	rarity   float64 // in the measure of [clues.misfit]
}

var (
	millimetres = unit{"millimetres", 0.001, false, 0}
	inches      = unit{"inches", 0.0254, true, 0.5}
	usualUnits  = []unit{{"metres", 1, false, 0}, millimetres, inches, {"centimetres", 0.01, false, 0.7}, {"feet", 0.3048, true, 1}}
)

// statedUnits are the values of $INSUNITS that a building may be drawn in.
var statedUnits = map[float64]unit{
	1: inches, 2: usualUnits[4], 4: millimetres, 5: usualUnits[3], 6: usualUnits[0],
	7: {name: "kilometres", metres: 1000}, 10: {name: "yards", metres: 0.9144, imperial: true}, 14: {name: "decimetres", metres: 0.1},
	21: {name: "survey feet", metres: 1200.0 / 3937, imperial: true},
}

// A scale is a drawing's unit, and how it was settled.
type scale struct {
	unit
	found   clues
	given   bool // by the user
	stated  unit // the zero value where the drawing states none
	rival   unit // another that may well be the right one; else the zero value
	unusual bool // the building is of an odd size all the same
}

// scaleOf settles the length of the drawing's unit. Many drawings state none, or that of
// their template, so what they state is weighed against their walls, rooms and doors.
func (c *census) scaleOf(lines []linework.Wall, givenM *float64) (scale, error) {
	s := scale{found: c.cluesIn(lines), stated: statedUnits[c.header["$INSUNITS"]], given: givenM != nil}
	cost := func(u unit) float64 { return s.found.misfit(u.metres) + c.objection(u, s) }
	ranked := slices.Clone(usualUnits)
	if s.stated.metres > 0 {
		// Survey feet are not worth telling from feet.
		ranked = append(slices.DeleteFunc(ranked, s.stated.isAbout), s.stated)
	}
	slices.SortStableFunc(ranked, func(a, b unit) int { return cmp.Compare(cost(a), cost(b)) })
	best, next := ranked[0], ranked[1]
	across := func(u unit, lowM, highM float64) bool { return beyond(s.found.extent*u.metres, lowM, highM) == 0 }
	doorsObject := func(u unit) bool { return s.found.doorNamed && s.found.doorMisfit(u.metres) > 3 }

	s.unit = best
	switch margin := cost(next) - cost(best); {
	case s.given:
		s.unit = unit{name: fmt.Sprintf("units of %g m", *givenM), metres: *givenM}
		if i := slices.IndexFunc(usualUnits, func(u unit) bool { return u.metres == *givenM }); i >= 0 {
			s.unit = usualUnits[i]
		}
		if s.found.misfit(*givenM) > s.found.misfit(best.metres)+7 {
			s.rival = best
		}
		return s, nil
	case !across(best, 1, 5000):
		return s, remedy.SetUnit.Errorf("its walls are %.4g units across, and no usual unit makes that a building", s.found.extent)
	case best == s.stated && margin < 1, best != s.stated && margin < 1.5:
		s.rival = next
	}
	if best != s.stated && s.stated.metres > 0 && across(s.stated, 4, 600) && !doorsObject(s.stated) && cost(s.stated) < cost(best)+5 {
		s.rival = s.stated
		// A hall of single lines can look like a house in a smaller unit, so that alone never overrules a choice.
		if c.unitWasChosen(s.stated) {
			s.unit, s.rival = s.stated, best
		}
	}
	s.unusual = doorsObject(s.unit) || !across(s.unit, 3, 1000) || s.unit != s.stated && s.found.misfit(s.metres) > 4
	return s, nil
}

func (u unit) isAbout(other unit) bool { return beyond(other.metres/u.metres, 0.99, 1.01) == 0 }

// inFeetAndInches reports whether the dimensions are written so, which only works in inches.
func (c *census) inFeetAndInches() bool { return c.header["$LUNITS"] == 3 || c.header["$LUNITS"] == 4 }

// unitWasChosen is false for the units that CAD programs start a drawing with.
func (c *census) unitWasChosen(stated unit) bool {
	return stated != millimetres && (stated != inches || c.inFeetAndInches())
}

// objection is what speaks against a unit apart from sizes, in the measure of [clues.misfit].
func (c *census) objection(u unit, s scale) float64 {
	measurement, hasMeasurement := c.header["$MEASUREMENT"]
	other := s.stated.metres > 0 && u != s.stated
	total := 0.0
	for _, reason := range []struct {
		holds  bool
		weight float64
	}{
		{u != s.stated, u.rarity},
		{other, 3},
		{other && c.unitWasChosen(s.stated), 2},
		{hasMeasurement && u.imperial != (measurement == 0), 0.3},
		{c.inFeetAndInches() && u != inches, 1.5},
		{s.found.inTens && u == inches, 0.7},
	} {
		if reason.holds {
			total += reason.weight
		}
	}
	return total
}

// describe tells the unit, and the size that it gives the walls taken.
func (s scale) describe(sizeM plane.Point, site *draft.Site) {
	makes := "which makes the building " + sizeText(sizeM)
	var parts []string
	if thicknessM := s.found.thickness * s.metres; thicknessM > 0 && thicknessM <= thickestM {
		parts = append(parts, "walls "+words.Number(thicknessM, 2)+" m thick")
	}
	if s.found.doorNamed {
		parts = append(parts, "doors "+words.Number(s.found.door*s.metres, 2)+" m wide")
	}
	if len(parts) > 0 {
		makes += ", with " + strings.Join(parts, " and ")
	}
	switch {
	case s.given:
		site.Assumed.Say("The drawing is in %s, as given, %s.", s.name, makes)
	case s.unit == s.stated:
		site.Assumed.Say("The drawing is in %s, as it says, %s.", s.name, makes)
	case s.stated.metres == 0:
		site.Assumed.Say("The drawing states no unit. It is taken to be in %s, %s.", s.name, makes).Offer(remedy.SetUnit)
	default:
		site.Assumed.Say("The drawing says %s, which does not suit its walls. It is taken to be in %s, %s.", s.stated.name, s.name, makes).Offer(remedy.SetUnit)
	}
	if s.unusual {
		hint := ""
		if s.found.doorNamed {
			hint = fmt.Sprintf(" Its doors would be 0.85 m wide with a unit of %.3g m.", 0.85/s.found.door)
		}
		site.Checks.Say("No usual unit suits the drawing well, so it may be drawn to a scale.%s In %s the building is %s.",
			hint, s.name, sizeText(sizeM)).Offer(remedy.SetUnit)
	} else if s.rival.metres > 0 {
		site.Checks.Say("The drawing's unit is in doubt. The building is %s in %s, which is taken, and %s in %s.",
			sizeText(sizeM), s.name, sizeText(sizeM.Times(s.rival.metres/s.metres)), s.rival.name).Offer(remedy.SetUnit)
	}
}

func sizeText(sizeM plane.Point) string {
	decimals := 0
	if max(sizeM.X, sizeM.Y) < 9.5 {
		decimals = 1
	}
	return words.Number(sizeM.X, decimals) + " × " + words.Number(sizeM.Y, decimals) + " m"
}
