package walk

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// silentAPs is how many of the nearest APs "no signal" speaks of. Of those
// further off it says nothing new.
const silentAPs = 6

// A Point is a run of rows that were taken at one place.
type Point struct {
	First int         `json:"first"`
	Rows  int         `json:"rows"`
	Floor string      `json:"floor"`
	At    model.Point `json:"at"`
	// AP is the strongest one heard, and RSSIdBm is nil where none was.
	AP      string   `json:"ap,omitempty"`
	RSSIdBm *float64 `json:"rssi_dbm"`
	// APs counts those that were heard.
	APs int `json:"aps"`
}

// Points lists the places surveyed, oldest first.
func (l *Log) Points() []Point { return pointsOf(l.site, l.Rows) }

func pointsOf(site *model.Site, rows []calibrate.Measurement) []Point {
	names := map[string]string{}
	for _, ap := range site.APs {
		for _, radio := range ap.Radios {
			for _, bssid := range radio.BSSIDs {
				names[bssid] = ap.Name
			}
		}
	}
	points, heard := []Point{}, map[string]bool{}
	for i, row := range rows {
		if row.At == nil {
			continue
		}
		if i == 0 || rows[i-1].At == nil || *rows[i-1].At != *row.At {
			points = append(points, Point{First: i, Floor: site.Floors[row.At.Floor].Name, At: row.At.Point})
			clear(heard)
		}
		p := &points[len(points)-1]
		p.Rows++
		if row.RSSIdBm == nil {
			continue
		}
		ap := cmp.Or(names[row.AP], row.AP)
		heard[ap] = true
		p.APs = len(heard)
		if p.RSSIdBm == nil || *row.RSSIdBm > *p.RSSIdBm {
			p.AP, p.RSSIdBm = ap, row.RSSIdBm
		}
	}
	return points
}

// Uplink is the row for a level at which an AP heard a phone. A path loses the
// same both ways, so it is written as the AP sending with the phone's power.
func Uplink(site *model.Site, at model.Position, ap string, frequencyMHz int, levelDBm float64) calibrate.Measurement {
	row := levelAt(at, ap, frequencyMHz, levelDBm)
	row.TxPowerDBm = new(site.Client.SendsDBm())
	return row
}

func levelAt(at model.Position, ap string, frequencyMHz int, levelDBm float64) calibrate.Measurement {
	row := calibrate.Measurement{AP: ap, At: &at, FrequencyMHz: new(float64(frequencyMHz)), RSSIdBm: &levelDBm}
	if band, ok := model.BandOf(float64(frequencyMHz)); ok {
		row.Band = &band
	}
	return row
}

// Silence gives the rows for a place with no signal: the nearest APs were not
// heard, each in the planned band if it serves that.
func Silence(site *model.Site, at model.Position) []calibrate.Measurement {
	aps := slices.Clone(site.APs)
	slices.SortStableFunc(aps, func(a, b model.AP) int {
		return cmp.Compare(site.DistanceM(a.Position, at), site.DistanceM(b.Position, at))
	})
	var rows []calibrate.Measurement
	for _, ap := range aps[:min(len(aps), silentAPs)] {
		band := site.Band
		if _, serves := ap.Transmitter(band); !serves && len(ap.Radios) > 0 {
			band = ap.Radios[0].Band
		}
		rows = append(rows, calibrate.Measurement{AP: ap.Name, At: &at, Band: &band})
	}
	return rows
}
