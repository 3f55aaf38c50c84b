package model

import (
	"fmt"
)

const (
	// defaultMinSignalDBm is the usual design level for calls and video.
	defaultMinSignalDBm = -67
	defaultCoverage     = 0.95
	defaultBackhaulMbps = 100
	defaultMbpsPerUser  = 2
	// assumedReachM is added round a floor that has APs and no outline.
	assumedReachM = 5
)

// Completed returns a site that can be planned, and says in words what it had
// to assume. With no zones, all that is drawn on each floor needs coverage. With
// no candidates, an AP may go anywhere in a zone.
func (s *Site) Completed() (*Site, []string) {
	site := *s
	var assumed []string
	if len(site.Zones) == 0 {
		for floor := range site.Floors {
			if outline, ok := s.outline(floor); ok {
				zone := Zone{
					Region: Region{Name: "all of " + site.Floors[floor].Name, Floor: floor, Polygon: outline}, Band: site.Band,
					Weight: 1, MinSignalDBm: new(presetFor(site.Use).signalDBm), Coverage: defaultCoverage, Use: site.Use, Outdoor: site.Outdoor,
				}
				if site.Floors[floor].TrafficFile == "" {
					zone.assumeTraffic()
				}
				site.Zones = append(site.Zones, zone)
			}
		}
		site.assumeRoaming()
		site.leaveOutRacks()
		if len(site.Zones) > 0 {
			assumed = append(assumed, fmt.Sprintf(
				"The site file has no zones, so %g%% of the rectangle round each floor's drawing is to get %g dBm.",
				100*defaultCoverage, presetFor(site.Use).signalDBm))
		}
	}
	assumed = append(assumed, site.assumeCandidates()...)
	site.limitHardware() // The country may have been learnt since the file was read.
	return &site, assumed
}

// outline guesses the extent of a floor: its walls and APs, with some room
// round them where the walls enclose nothing.
func (s *Site) outline(floor int) (Polygon, bool) {
	bounds, ok := s.Bounds(floor)
	var corners Polygon
	for _, wall := range s.Floors[floor].Walls {
		corners = append(corners, wall.Points...)
	}
	if corners.Bounds().Polygon().AreaM2() < 1 {
		bounds = bounds.Grow(assumedReachM)
	}
	return bounds.Polygon(), ok
}
