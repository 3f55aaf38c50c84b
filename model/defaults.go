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
)

// Completed returns a site that can be planned, and says in words what it had
// to assume. With no zones, all that is drawn on each floor needs coverage. With
// no candidates, an AP may go anywhere in a zone.
func (s *Site) Completed() (*Site, []string) {
	site := *s
	var assumed []string
	if len(site.Zones) == 0 {
		assumed = site.assumeZones()
	}
	assumed = append(assumed, site.assumeCandidates()...)
	site.limitHardware() // The country may have been learnt since the file was read.
	return &site, assumed
}

// assumeZones gives each floor that is drawn a zone for each of its buildings.
func (s *Site) assumeZones() (assumed []string) {
	var boxed []string
	var zones []Zone
	for floor, f := range s.Floors {
		areas, outlined := s.wholeFloor(floor)
		if !outlined && areas != nil {
			boxed = append(boxed, f.Name)
		}
		for i, area := range areas {
			zone := Zone{
				Region: Region{Name: "all of " + f.Name, Floor: floor, Polygon: area}, Band: s.Band,
				Weight: 1, MinSignalDBm: new(presetFor(s.Use).signalDBm), Coverage: defaultCoverage, Use: s.Use, Outdoor: s.Outdoor,
			}
			if i > 0 {
				zone.Name += fmt.Sprintf(" (%d)", i+1)
			}
			if f.TrafficFile == "" {
				zone.assumeTraffic()
			}
			zones = append(zones, zone)
		}
	}
	s.Zones = zones
	s.assumeRoaming()
	s.leaveOutRacks()
	what := "what each floor's walls enclose"
	switch {
	case len(zones) == 0:
		return nil
	case len(boxed) == len(zones):
		what = "the rectangle round each floor's drawing"
	case len(boxed) > 0:
		what += ", or of the rectangle round the drawing of " + someOf(boxed) + ","
	}
	return []string{fmt.Sprintf("The site has no zones, so %g%% of %s is to get %g dBm.", 100*defaultCoverage, what, presetFor(s.Use).signalDBm)}
}
