package links

import (
	"cmp"
	"maps"
	"strings"

	"github.com/apscout/apscout/model"
)

// An Owner is an AP or a fixed station of the site.
type Owner struct {
	Name     string
	Position model.Position
	IsAP     bool
}

// Addresses returns every address that the site file lists.
func Addresses(site *model.Site) map[string]bool {
	addresses := map[string]bool{}
	for address := range Owners(site, nil) {
		addresses[address] = true
	}
	return addresses
}

// Owners says whose each address is. The site file decides first. An address
// that it leaves out belongs to the AP that has the rest of its machine, or
// else the rest of its radio, so that listing one BSSID of an AP is enough. A
// machine with no listed address is the AP that has its name.
func Owners(site *model.Site, sets []Set) map[string]*Owner {
	listed, named := map[string]*Owner{}, map[string]*Owner{}
	for _, ap := range site.APs {
		o := &Owner{Name: ap.Name, Position: ap.Position, IsAP: true}
		named[strings.ToLower(ap.Name)] = o
		for _, radio := range ap.Radios {
			for _, bssid := range radio.BSSIDs {
				listed[bssid] = o
			}
		}
	}
	for _, station := range site.Stations {
		if station.MAC != "" {
			listed[station.MAC] = &Owner{Name: station.Name, Position: station.Position}
		}
	}

	// Routers often keep their factory name. A name that two machines share identifies neither.
	machines := map[string]string{}
	for _, set := range sets {
		if name := strings.ToLower(set.Agent); len(set.Radios) > 0 {
			if first, seen := machines[name]; seen && first != set.Radios[0].Address {
				delete(named, name)
			}
			machines[name] = set.Radios[0].Address
		}
	}

	owners := map[string]*Owner{}
	for _, set := range sets {
		machine, anyListed := soleOwner(listed, set.Radios, "")
		if !anyListed {
			machine = named[strings.ToLower(set.Agent)]
		}
		for _, radio := range set.Radios {
			o := machine
			if o == nil && anyListed && radio.Phy != "" {
				o, _ = soleOwner(listed, set.Radios, radio.Phy)
			}
			if o != nil && o.IsAP {
				owners[radio.Address] = o
			}
		}
	}
	maps.Copy(owners, listed)
	return owners
}

// soleOwner returns the owner of the listed radios, if they have just one. A
// phy that is not empty narrows it to that radio's interfaces.
func soleOwner(listed map[string]*Owner, radios []Radio, phy string) (sole *Owner, anyListed bool) {
	for _, radio := range radios {
		switch o := listed[radio.Address]; {
		case o == nil || phy != "" && radio.Phy != phy:
		case sole != nil && o != sole:
			return nil, true
		default:
			sole = o
		}
	}
	return sole, sole != nil
}

// Powers gives the power that each radio reports, by its address.
func Powers(sets []Set) map[string]*float64 {
	powerDBm := map[string]*float64{}
	for _, set := range sets {
		for _, radio := range set.Radios {
			powerDBm[radio.Address] = cmp.Or(powerDBm[radio.Address], radio.TxPowerDBm)
		}
	}
	return powerDBm
}
