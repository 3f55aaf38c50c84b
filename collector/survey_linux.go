package collector

import (
	"time"

	"github.com/mdlayher/genetlink"
	"golang.org/x/sys/unix"
)

// addSurvey takes noise and airtime from the entry for the interface's
// frequency, since many drivers never flag the channel in use.
func addSurvey(iface *Interface, messages []genetlink.Message) {
	var entry attrs
	for _, message := range messages {
		info := parseAttrs(message.Data).nested(unix.NL80211_ATTR_SURVEY_INFO)
		if info.is(unix.NL80211_SURVEY_INFO_FREQUENCY, uint64(*iface.FrequencyMHz)) && !entry.has(unix.NL80211_SURVEY_INFO_IN_USE) {
			entry = info
		}
	}

	var bad rejects
	iface.NoiseDBm = bad.level(entry.dBm(unix.NL80211_SURVEY_INFO_NOISE), noiseRange)
	if entry.has(unix.NL80211_SURVEY_INFO_TIME) && entry.has(unix.NL80211_SURVEY_INFO_TIME_BUSY) {
		active := entry.duration(unix.NL80211_SURVEY_INFO_TIME, time.Millisecond)
		busy := entry.duration(unix.NL80211_SURVEY_INFO_TIME_BUSY, time.Millisecond)
		if active == nil || busy == nil || *busy > *active {
			bad.add("an impossible busy time")
		} else {
			iface.Airtime = &Airtime{Active: *active, Busy: *busy}
		}
	}
	bad.report(iface, PartSurvey)
}
