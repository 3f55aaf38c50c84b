package poll

import (
	"time"

	"github.com/apscout/apscout/collector"
)

// shortestSpan keeps the polls around a scan, which are close together, from giving a noisy share.
const shortestSpan = 5 * time.Second

// airtime turns a driver's running totals into the share of time that the channel was busy.
type airtime struct {
	since        time.Time
	totals       *collector.Airtime
	frequencyMHz int
	share        *float64
}

// update gives nil unless the totals have moved as real time allows: drivers
// let them underflow, and some reset them at each read.
func (a *airtime) update(iface collector.Interface, now time.Time) *float64 {
	if iface.Airtime == nil || iface.FrequencyMHz == nil {
		*a = airtime{}
		return nil
	}
	before, elapsed := *a, now.Sub(a.since)
	sameChannel := before.totals != nil && before.frequencyMHz == *iface.FrequencyMHz
	if sameChannel && elapsed < shortestSpan {
		return a.share
	}
	*a = airtime{since: now, totals: iface.Airtime, frequencyMHz: *iface.FrequencyMHz}
	if sameChannel {
		active, busy := iface.Airtime.Active-before.totals.Active, iface.Airtime.Busy-before.totals.Busy
		if active >= elapsed/2 && active <= 2*elapsed && busy >= 0 && busy <= active {
			a.share = new(float64(busy) / float64(active))
		}
	}
	return a.share
}
