package evidence

import (
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// stuckPowerDBm is what the MT7921's driver reports, whatever the radio sends.
const stuckPowerDBm = 3

// withoutDoubtedPowers drops each reported transmit power that the site file contradicts,
// or that is too low to believe, and says so. Drivers get this figure wrong.
func withoutDoubtedPowers(site *model.Site, sets []links.Set, owners map[string]*links.Owner) (_ []links.Set, notes []string) {
	const clashDB = 1.5 // less is rounding
	var clashes, doubts []string
	sets = slices.Clone(sets)
	for i := range sets {
		sets[i].Radios = slices.Clone(sets[i].Radios)
		for k := range sets[i].Radios {
			radio := &sets[i].Radios[k]
			ap := owners[radio.Address]
			if ap == nil || !ap.IsAP || radio.TxPowerDBm == nil || radio.FrequencyMHz == nil {
				continue
			}
			band, _ := model.BandOf(float64(*radio.FrequencyMHz))
			switch statedDBm := statedPowerDBm(site, ap.Name, band); {
			case statedDBm != nil && math.Abs(*statedDBm-*radio.TxPowerDBm) >= clashDB:
				clashes = append(clashes, fmt.Sprintf("%s (%s GHz: %.3g dBm in the site file, %.3g from the driver)", ap.Name, band, *statedDBm, *radio.TxPowerDBm))
				radio.TxPowerDBm = nil
			case statedDBm != nil:
				radio.TxPowerDBm = statedDBm
			case *radio.TxPowerDBm == stuckPowerDBm || *radio.TxPowerDBm <= 0:
				doubts = append(doubts, fmt.Sprintf("%s (%s GHz: %.3g dBm)", ap.Name, band, *radio.TxPowerDBm))
				radio.TxPowerDBm = nil
			}
		}
	}
	// A radio has an interface for each of its networks.
	named := func(radios []string) string {
		return words.List(slices.Compact(slices.Sorted(slices.Values(radios))), maxNamed)
	}
	if len(clashes) > 0 {
		notes = append(notes, fmt.Sprintf("The site file and the radio disagree on the transmit power of %s. "+
			`The site file is believed, since some drivers report it wrongly. If the radio is right, correct or clear the AP's power (tx_power_dbm).`, named(clashes)))
	}
	if len(doubts) > 0 {
		notes = append(notes, fmt.Sprintf("The transmit power reported by %s is one that some drivers give whatever they send, so the hardware's is assumed. "+
			`If it is right, set it as the AP's power (tx_power_dbm).`, named(doubts)))
	}
	return sets, notes
}

func statedPowerDBm(site *model.Site, name string, band model.Band) *float64 {
	for _, ap := range site.APs {
		if i := slices.IndexFunc(ap.Radios, func(r model.Radio) bool { return r.Band == band }); ap.Name == name && i >= 0 {
			return ap.Radios[i].TxPowerDBm
		}
	}
	return nil
}
