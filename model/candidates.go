package model

import (
	"cmp"
	"fmt"
	"slices"
)

// assumedInstallCost keeps a site with no stated costs from being given
// many small APs as if cabling were free.
const assumedInstallCost = 100

// assumeCandidates lets an AP go anywhere in a zone: with a cable where the site lists
// no candidates, or with none where it asks for a mesh. It says what it assumed.
func (s *Site) assumeCandidates() []string {
	listed, mesh := len(s.Candidates), s.MeshAnywhere
	if len(s.Zones) == 0 || listed > 0 && !mesh {
		return nil
	}
	cost := *cmp.Or(s.InstallCost, new(float64(assumedInstallCost)))
	s.Candidates, s.MeshAnywhere = slices.Clip(s.Candidates), false
	for _, zone := range s.Zones {
		area := zone.Region
		if len(area.Polygon) == 0 {
			area.Polygon = Polygon(zone.Points).Bounds().Grow(s.CellM).Polygon()
		}
		if mesh {
			area.Name += " (no cable)"
		}
		c := s.usualCandidate(area, zone.Use, zone.Outdoor)
		c.Cost, c.Wireless = cost, mesh
		s.Candidates = append(s.Candidates, c)
	}
	why := "The site names no places for APs, so an AP"
	if mesh {
		why = "An AP with no cable"
	}
	return []string{fmt.Sprintf("%s may go %s, for %.12g in installation.", why, whereIn(s.Candidates[listed:]), cost)}
}

// whereIn says in words where some assumed candidates put an AP.
func whereIn(candidates []Candidate) string {
	where, lowM, highM := "anywhere in a zone", candidates[0].HeightM, candidates[0].HeightM
	for _, c := range candidates {
		lowM, highM = min(lowM, c.HeightM), max(highM, c.HeightM)
		if c.RoomsFirst {
			where = "in any zone, in rooms before corridors"
		}
	}
	if lowM < highM {
		return fmt.Sprintf("%s, %.3g to %.3g m up", where, lowM, highM)
	}
	return fmt.Sprintf("%s, %.3g m up", where, lowM)
}
