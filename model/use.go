package model

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A preset holds the defaults that one word of "use" sets. These have a source, and the rest are our own choice:
//
//   - -67 dBm for calls and video, and -70 for browsing:
//     https://www.purple.ai/en-us/guides/como-medir-la-intensidad-y-cobertura-de-la-senal-wifi.
//     An iPhone looks for another AP at -70: https://support.apple.com/en-us/HT203068.
//   - -65 dBm in hotel rooms: https://www.thewifigirl.com/post/wifi-in-hospitality.
//   - A second AP. Voice designs ask for two at -65 to -67 dBm, which can mean two in one room, so ours is weaker:
//     http://weaponsgradewifi.com/wifi/designing-for-voice-how-much-coverage/. A school asks for none: pupils
//     work seated, and a second AP through classroom walls takes more APs than there are rooms.
//   - Crowds. The International Building Code's table 1004.5 gives 150, 15 and 200 ft² a person in offices, halls and
//     hotels: https://www.instapreview.co/guides/occupant-load-factors-by-occupancy. Of its 20 and 500 ft² for schools and
//     warehouses (https://cityofchesapeake.net/361/Occupant-Loads) we take a half and a quarter of the crowd, since
//     not all of a school is classroom, and few work in a warehouse.
//   - 2 Mbit/s. A video call takes 0.6 to 1.5 each way:
//     https://nus.atlassian.net/wiki/spaces/CTS/pages/36394228/Bandwidth+Requirements.
//   - Built-in antennas at most 15 to 18 ft up:
//     https://alexandracold.com/ap-mounting-recommendations-cisco-meraki-switching-design-and-recommendations/.
//   - 10 to 13 m in a warehouse, with directional antennas at the top of that range:
//     https://community.aerohive.com/aerohive/topics/what_ap_spacing_do_you_use_in_your_warehouse_deployment.
//   - Clear of walls: https://abcdocz.com/doc/1725683/how-to-correctly-mount-wireless-access-points.
//   - Rooms before corridors: https://doctorengenius.engeniustech.com/en/articles/6708715-maximize-ap-placement and
//     https://7signal.com/news/blog/wi-fi-design-questions-answered-part-2.
//   - Hops of -60 dBm: https://help.ui.com/hc/en-us/articles/115002262328-Considerations-for-Optimal-Wireless-Mesh-Networks.
//   - The way back. One engineer puts phones at 12 dBm (https://metis.fi/en/2017/10/txpower/), and another found a 20 dBm AP
//     hearing a phone 3 dB more weakly than the phone heard it (https://www.scivision.dev/wifi-at-very-low-signal-strength/).
type preset struct {
	name        string
	signalDBm   float64
	roaming     bool    // a second AP must be in reach
	m2PerUser   float64 // 0: no traffic is assumed
	mbpsPerUser float64
	mountM      float64  // where the ceiling allows
	clearanceM  float64  // from walls
	roomsFirst  bool     // before corridors
	types       []string // the built-in hardware that suits it indoors
}

const (
	useWarehouse, useOutdoor = "warehouse", "outdoor"

	// roamingStepDB is how much weaker than the first the second AP may be.
	roamingStepDB = 8
	// leastRoamingM2 is the size under which one AP may serve a whole site, so that nobody roams.
	leastRoamingM2   = 300
	largerThanHomeM2 = 500
	// underCeilingM leaves room for the slab or the trusses.
	underCeilingM = 0.5
	// lowWarehouseM is the mounting height in a warehouse whose roof and racks are not given.
	lowWarehouseM = 6
	// The weakest signal for a hop between APs. Outdoors the path is clear, and so steadier.
	indoorHopDBm, outdoorHopDBm = -60, -70
)

var (
	indoorTypes  = []string{"basic", "ceiling", "long-range", "sector"}
	omniTypes    = []string{"basic", "ceiling", "long-range"}
	ceilingTypes = []string{"ceiling", "long-range"}
	aisleTypes   = []string{"ceiling", "long-range", "sector"}

	presets = []preset{
		{name: "home", signalDBm: -67, mbpsPerUser: 2, mountM: 1.5, clearanceM: 0.3, types: omniTypes},
		{name: "office", signalDBm: -67, roaming: true, m2PerUser: 14, mbpsPerUser: 2, mountM: 2.7, clearanceM: 0.5, roomsFirst: true, types: ceilingTypes},
		{name: "school", signalDBm: -67, m2PerUser: 4, mbpsPerUser: 2, mountM: 2.7, clearanceM: 0.5, roomsFirst: true, types: ceilingTypes},
		{name: "hotel", signalDBm: -65, m2PerUser: 19, mbpsPerUser: 2, mountM: 2.5, clearanceM: 0.5, roomsFirst: true, types: omniTypes},
		{name: useWarehouse, signalDBm: -67, roaming: true, m2PerUser: 200, mbpsPerUser: 0.5, mountM: 12, clearanceM: 0.5, types: aisleTypes},
		{name: "hall", signalDBm: -67, m2PerUser: 1.4, mbpsPerUser: 2, mountM: 4.5, clearanceM: 0.5, types: ceilingTypes},
		{name: useOutdoor, signalDBm: -70, mbpsPerUser: 2, mountM: 4, types: omniTypes},
	}
	// noPreset holds the defaults where no use is given.
	noPreset = preset{signalDBm: defaultMinSignalDBm, mbpsPerUser: defaultMbpsPerUser, mountM: defaultMountM, types: indoorTypes}
)

// Uses lists what a site or a zone may say that it is used for.
func Uses() []string {
	names := make([]string, len(presets))
	for i, p := range presets {
		names[i] = p.name
	}
	return names
}

func presetFor(use string) *preset {
	if i := slices.IndexFunc(presets, func(p preset) bool { return p.name == use }); i >= 0 {
		return &presets[i]
	}
	return &noPreset
}

// hasUse reports whether the site or any of its zones names a use.
func (s *Site) hasUse() bool {
	return s.Use != "" || slices.ContainsFunc(s.Zones, func(z Zone) bool { return z.Use != "" })
}

// assumeTraffic gives a zone the users that are usual for its use and its area.
func (z *Zone) assumeTraffic() {
	z.TrafficAssumed = true
	if usual := presetFor(z.Use); usual.m2PerUser > 0 {
		z.Clients = z.usersAt(usual.m2PerUser)
		z.DemandMbps = z.Clients * usual.mbpsPerUser
	}
}

func (z *Zone) usersAt(m2PerUser float64) float64 {
	return min(math.Ceil(z.Polygon.AreaM2()/m2PerUser), maxUsers)
}

// noSecondAP stands for "second_signal_dbm: none" until [Site.assumeRoaming] has run.
var noSecondAP = new(float64)

// assumeRoaming asks for a second AP in the zones whose use has people walk about on calls.
func (s *Site) assumeRoaming() {
	areaM2 := map[Band]float64{}
	for _, z := range s.Zones {
		areaM2[z.Band] += z.Polygon.AreaM2()
	}
	for i := range s.Zones {
		switch z := &s.Zones[i]; {
		case z.SecondSignalDBm == noSecondAP:
			z.SecondSignalDBm = nil
		case z.SecondSignalDBm != nil, z.MinSignalDBm == nil, len(z.Polygon) == 0:
		case presetFor(z.Use).roaming && areaM2[z.Band] >= leastRoamingM2:
			z.SecondSignalDBm = new(*z.MinSignalDBm - roamingStepDB)
		}
	}
}

// usualCandidate is an area or a spot with the mounting and the hardware that suit a use.
func (s *Site) usualCandidate(region Region, use string, outdoor bool) Candidate {
	usual := presetFor(use)
	return Candidate{
		Region: region, Outdoor: outdoor, HeightM: s.usualMountM(region.Floor, use, outdoor),
		ClearanceM: usual.clearanceM, RoomsFirst: usual.roomsFirst, Hardware: s.suitableTypes(usual, outdoor),
	}
}

func (s *Site) usualMountM(floor int, use string, outdoor bool) float64 {
	mountM, f := presetFor(use).mountM, &s.Floors[floor]
	switch {
	case outdoor:
		return presetFor(useOutdoor).mountM
	case use == "":
		return mountM
	case f.CeilingM != nil && use == useWarehouse:
		return max(0, min(mountM, *f.CeilingM-underCeilingM))
	case f.CeilingM != nil:
		return min(mountM, *f.CeilingM)
	case floor+1 < len(s.Floors):
		return max(0, min(mountM, s.Floors[floor+1].ElevationM-f.ElevationM-underCeilingM))
	case use != useWarehouse:
		return mountM
	}
	mountM = lowWarehouseM
	for _, rack := range f.Obstacles {
		if rack.HeightM != nil {
			mountM = max(mountM, *rack.HeightM+underCeilingM)
		}
	}
	return mountM
}

// suitableTypes names the hardware for a place, or none where all of it will do. The weather
// is always minded; the use, only where the site has not chosen among the generic types itself.
func (s *Site) suitableTypes(usual *preset, outdoor bool) (names []string) {
	chosen := slices.ContainsFunc(indoorTypes, func(name string) bool {
		return !slices.ContainsFunc(s.Hardware, func(h Hardware) bool { return h.Generic == name })
	})
	for _, h := range s.Hardware {
		if h.Outdoor == outdoor && (outdoor || chosen || h.Generic == "" || slices.Contains(usual.types, h.Generic)) {
			names = append(names, h.Name)
		}
	}
	if len(names) == len(s.Hardware) {
		return nil
	}
	return names
}

// useAt gives the use of the smallest zone round a point, or else the site's, and whether that is outdoors.
func (s *Site) useAt(floor int, at Point) (use string, outdoor bool) {
	use, outdoor = s.Use, s.Outdoor
	smallestM2 := math.Inf(1)
	for i := range s.Zones {
		z := &s.Zones[i]
		if z.Floor == floor && z.Polygon.Contains(at) && z.Polygon.AreaM2() < smallestM2 {
			use, outdoor, smallestM2 = z.Use, z.Outdoor, z.Polygon.AreaM2()
		}
	}
	return use, outdoor
}

// useNotes says what the uses have assumed, where that may be far from the truth.
func (s *Site) useNotes() (notes []string) {
	for _, usual := range presets {
		users, roams := 0.0, false
		for _, z := range s.Zones {
			if z.Use == usual.name && z.TrafficAssumed {
				users += z.Clients
			}
			roams = roams || z.Use == usual.name && usual.roaming && z.SecondSignalDBm != nil
		}
		if users > 0 {
			notes = append(notes, fmt.Sprintf(`The use %q assumes one device online for each %g m², which makes %.0f. Give a zone its "users" if you know better.`,
				usual.name, usual.m2PerUser, users))
		}
		if roams {
			notes = append(notes, fmt.Sprintf(`The use %q asks that a second AP be in reach, so that a call survives a walk. "second_signal_dbm: none" in a zone drops that.`, usual.name))
		}
	}
	if s.signalAlone() {
		notes = append(notes, fmt.Sprintf("No use is set, so the plan is for signal alone. To plan for people too, set the site's use: %s.", strings.Join(Uses(), ", ")))
	}
	if slices.ContainsFunc(s.Candidates, func(c Candidate) bool { return c.Outdoor }) && !slices.ContainsFunc(s.Hardware, func(h Hardware) bool { return h.Outdoor }) {
		notes = append(notes, `Some APs may go outdoors, and no type of hardware says "outdoor: true": check that what you buy is weatherproof.`)
	}
	return notes
}

// signalAlone reports whether a site is larger than a home, and says nothing of who uses it.
func (s *Site) signalAlone() bool {
	areaM2 := 0.0
	for i := range s.Zones {
		if s.Zones[i].DemandMbps > 0 {
			return false
		}
		if s.Zones[i].Band == s.Zones[0].Band {
			areaM2 += s.Zones[i].Polygon.AreaM2()
		}
	}
	return !s.hasUse() && areaM2 >= largerThanHomeM2 && !slices.ContainsFunc(s.Floors, func(f Floor) bool { return f.TrafficFile != "" })
}
