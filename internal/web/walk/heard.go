package walk

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/fleet/hostapd"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/model"
)

// Heard gives the rows for the levels that a phone reported, strongest first: one for each of the
// site's APs and channels, however many networks it has there. Other people's networks give none.
func Heard(site *model.Site, at model.Position, sets []links.Set, levels []hostapd.Level) (rows []calibrate.Measurement) {
	type radio struct {
		owner        *links.Owner
		frequencyMHz int
	}
	owners, listed, powers, seen := links.Owners(site, sets), links.Addresses(site), links.Powers(sets), map[radio]bool{}
	for _, level := range slices.SortedStableFunc(slices.Values(levels), func(a, b hostapd.Level) int { return cmp.Compare(b.RSSIdBm, a.RSSIdBm) }) {
		r := radio{owners[level.BSSID], level.FrequencyMHz}
		if r.owner == nil || !r.owner.IsAP || seen[r] {
			continue
		}
		seen[r] = true
		row := levelAt(at, r.owner.Name, level.FrequencyMHz, level.RSSIdBm)
		if listed[level.BSSID] {
			row.AP = level.BSSID
		}
		row.TxPowerDBm = powers[level.BSSID]
		rows = append(rows, row)
	}
	return rows
}
