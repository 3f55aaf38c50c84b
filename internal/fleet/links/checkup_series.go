package links

import (
	"fmt"
	"maps"
	"slices"

	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/model"
)

// addCheckupAddresses adds those whose links the check-up needs, site or no site:
// the agents' own radios, their peers, and weak clients. A large fleet's other clients
// are too many to read, unless an agent is too old to have counted their use.
func (r *seriesReader) addCheckupAddresses(wanted map[string]*Owner) (peers map[linkKey]bool) {
	add := func(address string) {
		if address, err := model.ParseMAC(address); err == nil && wanted[address] == nil {
			wanted[address] = &Owner{}
		}
	}
	for _, set := range r.sets {
		for _, radio := range set.Radios {
			add(radio.Address)
		}
	}
	// Calibration does not need these, so a reply that is too large only makes a note.
	peerInfos, _ := r.ask(r.over(last, "apscout_station_info", `role="peer"`))
	weak, _ := r.ask(fmt.Sprintf("%s < %d", r.over(median, stationSignal, ""), usage.WeakDBm))
	older := map[string]bool{}
	for _, s := range weak {
		machine := s.interfaceKey().machine
		older[machine] = r.sets[machine] != nil && !slices.ContainsFunc(r.sets[machine].Radios, func(radio Radio) bool { return radio.Usage != nil })
	}
	peers = map[linkKey]bool{}
	for _, s := range peerInfos {
		peers[linkKey{s.interfaceKey(), s.label("mac")}] = true
	}
	for _, s := range slices.Concat(peerInfos, weak) {
		add(s.label("mac"))
	}
	small := len(r.sets) <= smallFleet
	if !small && !slices.Contains(slices.Collect(maps.Values(older)), true) {
		return peers
	}
	all, _ := r.ask(r.over(last, stationSignal, ""))
	for _, s := range all {
		if small || older[s.interfaceKey().machine] {
			add(s.label("mac"))
		}
	}
	return peers
}
