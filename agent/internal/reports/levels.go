package reports

import (
	"fmt"

	"github.com/apscout/apscout/calibrate"
)

const levelsVersion = 1

// levels are the links behind a report, kept so that the next can tell which changed.
type levels struct {
	Version int                `json:"version"`
	DBm     map[string]float64 `json:"rssi_dbm"`
}

// levelName leaves the channel out, since a link is the same link on another.
func levelName(m calibrate.Measurement) string {
	return fmt.Sprintf("%q to %q at %v GHz", m.AP, m.HeardBy, m.Band)
}

func levelsOf(measurements []calibrate.Measurement) levels {
	l, seen := levels{levelsVersion, map[string]float64{}}, map[string]bool{}
	for _, m := range measurements {
		// With two radios in one band, a name would stand for either link.
		if name := levelName(m); seen[name] || m.RSSIdBm == nil {
			delete(l.DBm, name)
		} else {
			l.DBm[name] = *m.RSSIdBm
		}
		seen[levelName(m)] = true
	}
	return l
}

// fill gives each measurement its earlier level.
func (l levels) fill(measurements []calibrate.Measurement) {
	for i, m := range measurements {
		if dBm, ok := l.DBm[levelName(m)]; ok && l.Version == levelsVersion {
			measurements[i].EarlierDBm = &dBm
		}
	}
}
