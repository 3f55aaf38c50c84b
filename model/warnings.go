package model

import (
	"fmt"
	"slices"
	"strings"
)

// Warnings says what in the site makes its predictions doubtful. Each is a sentence.
func (s *Site) Warnings() []string {
	return slices.Concat(s.outOfRange(), s.onWalls(), s.patternWarnings())
}

// PlanningNotes says what the site's uses, country and hardware mean for a plan.
// Each is a sentence. The site should be [Site.Completed].
func (s *Site) PlanningNotes() []string {
	return slices.Concat(s.useNotes(), s.lawNotes(), s.catalogueNotes())
}

// someOf lists the first few of some names.
func someOf(names []string) string {
	const most = 6
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// onWalls warns of APs and spots that are on neither side of a wall.
func (s *Site) onWalls() []string {
	var names []string
	for _, ap := range s.APs {
		if s.Floors[ap.Position.Floor].OnWall(ap.Position.Point) {
			names = append(names, ap.Name)
		}
	}
	for _, c := range s.Candidates {
		if c.At != nil && s.Floors[c.Floor].OnWall(*c.At) {
			names = append(names, c.Name)
		}
	}
	if len(names) == 0 || s.Propagation.Model == ModelLogDistance {
		return nil
	}
	which := fmt.Sprintf("%q", names[0])
	if len(names) > 1 {
		which += fmt.Sprintf(" (like %d more)", len(names)-1)
	}
	return []string{which + " is drawn exactly on a wall, so that wall is not counted on either side: move it 10 cm to the side that it is mounted on."}
}

// outOfRange says where the site lies outside the range that its propagation model was made for.
func (s *Site) outOfRange() []string {
	p := &s.Propagation
	var lowMHz, highMHz float64
	switch p.Model {
	case ModelHata:
		lowMHz, highMHz = 150, 1500
	case ModelCOST231:
		lowMHz, highMHz = 1500, 2000
	case ModelTwoRay:
		if slices.ContainsFunc(s.mountingHeightsM(), func(h float64) bool { return h < 1 }) || s.Client.HeightM < 0.5 {
			return []string{"The two-ray model is made for antennas well clear of flat ground, and this site has some within a metre of it: treat its predictions as rough."}
		}
		return nil
	default:
		return nil
	}

	var warnings []string
	check := func(what string, low, high float64, unit string, values ...float64) {
		if i := slices.IndexFunc(values, func(v float64) bool { return v < low || v > high }); i >= 0 {
			warnings = append(warnings, fmt.Sprintf("The %s model is valid for %s of %g to %g %s, and this site has %.4g %s: treat its predictions as rough.",
				p.Model, what, low, high, unit, values[i], unit))
		}
	}
	frequencyMHz := s.Band.MHz()
	if p.FrequencyMHz != nil {
		frequencyMHz = *p.FrequencyMHz
	}
	check("frequencies", lowMHz, highMHz, "MHz", frequencyMHz)
	check("AP heights", 30, 200, "m", s.mountingHeightsM()...)
	check("client heights", 1, 10, "m", s.Client.HeightM)
	if bounds, ok := s.Bounds(0); ok && bounds.Min != bounds.Max {
		check("distances", 1, 20, "km", bounds.Min.DistanceM(bounds.Max)/1000)
	}
	return warnings
}

// mountingHeightsM lists how far above the ground the installed and possible APs are.
func (s *Site) mountingHeightsM() []float64 {
	var heights []float64
	for _, ap := range s.APs {
		heights = append(heights, s.aboveGroundM(ap.Position))
	}
	for _, c := range s.Candidates {
		heights = append(heights, s.aboveGroundM(Position{Floor: c.Floor, HeightM: c.HeightM}))
	}
	return heights
}
