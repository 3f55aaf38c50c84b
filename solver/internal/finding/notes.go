package finding

import (
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

// ForbiddenCandidates lie wholly in forbidden areas.
type ForbiddenCandidates []string

func (f ForbiddenCandidates) String() string {
	return fmt.Sprintf("No AP is planned at %s: a forbidden area covers it.", list(f))
}

// APsInOtherBands are installed, but have no radio in a band planned for.
type APsInOtherBands []string

func (f APsInOtherBands) String() string {
	return fmt.Sprintf("Left out for want of a radio in a band that the zones ask for: %s.", list(f))
}

// SpotsSkipped says that time ran out before every spot was traced.
type SpotsSkipped struct{ Traced, Spots int }

func (f SpotsSkipped) String() string {
	return fmt.Sprintf("There was time to try only %d of the %d spots where an AP may go.", f.Traced, f.Spots)
}

// CutOffCandidates have no cable, and no hop from them is fast enough.
type CutOffCandidates struct {
	Names    []string
	BestMbps []float64 // by name
	NeedMbps float64
	NeedDBm  *float64
}

func (f CutOffCandidates) String() string {
	names, keys := slices.Clone(f.Names), "min_rate_mbps"
	if f.NeedDBm != nil {
		keys = "min_signal_dbm or " + keys
	}
	for i, mbps := range f.BestMbps {
		if mbps > 0 || f.NeedDBm == nil { // A hop that is only too weak is still a link.
			names[i] += " (" + bestHop(mbps) + ")"
		}
	}
	return fmt.Sprintf("No AP is planned at %s: there is no cable, and no single hop to a wired AP gives %s. "+
		"Add a wired candidate nearer, a point_to_point pair, or a lower %s under backhaul.", list(names), hopNeed(f.NeedMbps, f.NeedDBm), keys)
}

// TrafficSearchStopped says that traffic is left over for want of time.
type TrafficSearchStopped struct{}

func (TrafficSearchStopped) String() string {
	return "The search was stopped before it found a plan that carries all the traffic."
}

// UnreachedTraffic lies beyond every candidate. The place is that of its largest part.
type UnreachedTraffic struct {
	Mbps  float64
	At    model.Point
	Floor string
}

func (f UnreachedTraffic) String() string {
	return fmt.Sprintf("%s Mbit/s of traffic lies where no candidate gives a good enough signal, as at %s on floor %s. Add a candidate near there.",
		decimal(f.Mbps), coordinates(f.At), f.Floor)
}

// Overload is traffic that the APs in reach have no room for.
type Overload struct {
	// UnservedMbps is all that the plan leaves over, and UnreachedMbps the part that no AP could reach.
	UnservedMbps, UnreachedMbps float64
	Zones                       []string
	// These are what may keep further APs away.
	BudgetOrCount, LeakLimits bool
	// Mesh is set where the hops of APs with no cable are full.
	Mesh bool
	// NarrowHopMHz is the width that the narrowest hop counts on, where its band has room for 80 MHz and that is less.
	NarrowHopMHz int
	// Band is set where all its Channels are full, counted at 20 MHz each.
	Band     model.Band
	Channels int
	// These are what may keep further channels away.
	Listed, NoCountry bool
}

func (f Overload) String() string {
	remedy := "Add candidates there, or hardware that carries more."
	switch {
	case f.Mesh:
		remedy = "A mesh passes its traffic on by radio, on its clients' own channel, which is then full. Run a cable to one of its APs."
		if f.NarrowHopMHz > 0 {
			remedy += fmt.Sprintf(` A hop is also counted at only %d MHz, unless the hardware at both ends states "width_mhz: 80".`, f.NarrowHopMHz)
		}
	case f.Band != 0:
		remedy = fmt.Sprintf("More APs would not help: APs on one channel take turns, and at %s GHz there is room for only %s. %s",
			f.Band, count(f.Channels, "channel"), f.moreChannels())
	case f.BudgetOrCount:
		remedy = "Allow more APs or a larger budget, or hardware that carries more."
	case f.LeakLimits:
		remedy = "The leak limits keep new APs away."
	}
	return fmt.Sprintf("The APs in reach of %s have no room for %s Mbit/s of the traffic. %s", list(f.Zones), decimal(math.Ceil(f.UnservedMbps-f.UnreachedMbps-1e-9)), remedy)
}

func (f Overload) moreChannels() string {
	switch {
	case f.Band == model.Band2GHz:
		return `Plan for 5 GHz, which has many more ("band: 5"), or for less traffic.`
	case f.Listed:
		return `List more under "channels", or plan for less traffic.`
	case f.NoCountry && f.Band == model.Band5GHz:
		return "Set the site's country: most allow over twice as many."
	}
	return "Put part of the traffic in another band, or plan for less."
}

// NothingToRefine says that a method which only moves APs found none free to move.
type NothingToRefine struct{ Method string }

func (f NothingToRefine) String() string {
	return "No AP is free to move or turn, so this is the greedy plan. Give a candidate a polygon or a height_range_m to use " + f.Method + "."
}

// LeakyPlacements counts the placements that the leak limits ruled out.
type LeakyPlacements struct{ RuledOut, Tried int }

func (f LeakyPlacements) String() string {
	const remedy = "Raise max_signal_dbm, draw the outer walls, or give the hardware a min_tx_power_dbm so that it can be turned down."
	if f.RuledOut == f.Tried {
		return "No new AP is possible: at every spot, each type would break a leak limit. " + remedy
	}
	return fmt.Sprintf("Leak limits rule out %d of the %d ways to place an AP that were tried. %s", f.RuledOut, f.Tried, remedy)
}

// LeakyAPs are installed, and break the limits that are set for new ones.
type LeakyAPs []string

func (f LeakyAPs) String() string {
	return fmt.Sprintf("Leak limits bind new APs only. Already too strong there: %s.", list(f))
}

// OneWayOnly says that some of a plan's coverage is from APs too loud for a phone to answer.
type OneWayOnly struct {
	Today              bool // it is the installed network's coverage
	Coverage, BothWays float64
}

func (f OneWayOnly) String() string {
	whose := "its"
	if f.Today {
		whose = "today's"
	}
	return fmt.Sprintf("The plan counts only the signal from the AP, and a phone sends far more weakly. With the way back, "+
		`%s %.0f%% coverage would be %.0f%%. To plan for that, set the site's use, or "both_ways: true" under client in its file.`,
		whose, math.Floor(100*f.Coverage), math.Floor(100*f.BothWays))
}
