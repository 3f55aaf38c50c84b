package finding

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/lists"
)

// ChannelChange is a better channel or width for an installed radio.
type ChannelChange struct {
	AP                       string
	Band                     model.Band
	From, To                 int
	FromWidthMHz, ToWidthMHz int
	WidthAssumed             bool   // nothing says how wide it is now
	Radar                    bool   // the new channel is shared with radar
	Unlisted                 bool   // the site file does not list the old one
	UnlawfulIn               string // the country that forbids the old one, or its power there
	CountsForeign            bool   // the contenders include other people's networks
	ContendersBefore         float64
	ContendersAfter          float64
}

func (f ChannelChange) String() string {
	var changes []string
	if f.From != f.To {
		changes = append(changes, fmt.Sprintf("from channel %d to channel %d", f.From, f.To))
	}
	switch {
	case f.WidthAssumed && f.FromWidthMHz != f.ToWidthMHz:
		changes = append(changes, fmt.Sprintf("from OpenWrt's usual %d MHz width to %d MHz", f.FromWidthMHz, f.ToWidthMHz))
	case f.FromWidthMHz != f.ToWidthMHz:
		changes = append(changes, fmt.Sprintf("from %d to %d MHz wide", f.FromWidthMHz, f.ToWidthMHz))
	default:
		changes[0] += fmt.Sprintf(", %d MHz wide", f.ToWidthMHz)
	}
	band := f.Band.String() + " GHz"
	if f.Radar {
		band += ", a radar channel"
	}
	reason := f.Reason()
	if f.gainsAirtime() {
		reason = fmt.Sprintf("about %.0f%% of the airtime instead of %.0f%% when all are busy", AirtimePercent(f.ContendersAfter), AirtimePercent(f.ContendersBefore))
		if !f.CountsForeign {
			reason += ", not counting other people's networks"
		}
	}
	return fmt.Sprintf("Switch %s %s (%s): %s.", f.AP, strings.Join(changes, " and "), band, reason)
}

// AirtimePercent is what a radio gets beside some busy contenders, to the nearest 5.
func AirtimePercent(contenders float64) float64 { return max(1, 5*math.Round(20/(1+contenders))) }

func (f ChannelChange) gainsAirtime() bool {
	return !f.Unlisted && f.UnlawfulIn == "" && AirtimePercent(f.ContendersAfter) > AirtimePercent(f.ContendersBefore)
}

// Reason is short enough for a table.
func (f ChannelChange) Reason() string {
	switch {
	case f.Unlisted:
		return "the site file does not list its channel"
	case f.UnlawfulIn != "":
		return f.UnlawfulIn + " does not allow it as it is set"
	case f.gainsAirtime():
		return fmt.Sprintf("%.0f%% of the airtime, not %.0f%%", AirtimePercent(f.ContendersAfter), AirtimePercent(f.ContendersBefore))
	case f.ToWidthMHz > f.FromWidthMHz:
		return "there is room for a faster, wider channel"
	}
	return "it makes room for the APs round it"
}

// PowerChange is a better power for an installed radio.
type PowerChange struct {
	AP              string
	Band            model.Band
	FromDBm, ToDBm  float64
	CoverageGain    float64 // a share of the site
	FewerContenders float64 // summed over the radios
	// With neither of those, the limit of Channel asks for it.
	Channel       int
	LosesCoverage bool
}

func (f PowerChange) String() string {
	verb, gain := "Lower", fmt.Sprintf("with its antenna's gain, channel %d allows no more", f.Channel)
	switch {
	case f.ToDBm > f.FromDBm:
		verb, gain = "Raise", fmt.Sprintf("about %.0f%% more of the site should get what it needs", max(1, 100*f.CoverageGain))
	case f.FewerContenders > 0:
		gain = fmt.Sprintf("its area should stay covered, and the APs on its channel would have %.1f fewer radios to wait for in all", f.FewerContenders)
	case f.LosesCoverage:
		gain += ". It may then cover less than predicted here, so plan again"
	}
	return fmt.Sprintf("%s the power of %s from %.3g to %.3g dBm (%s GHz): %s.", verb, f.AP, f.FromDBm, f.ToDBm, f.Band, gain)
}

// Reason is short enough for a table.
func (f PowerChange) Reason() string {
	switch {
	case f.ToDBm > f.FromDBm:
		return fmt.Sprintf("covers about %.0f%% more of the site", max(1, 100*f.CoverageGain))
	case f.FewerContenders > 0:
		return "it disturbs the other APs less"
	case f.LosesCoverage:
		return "the legal limit; it may then cover less, so plan again"
	}
	return "the channel's power limit"
}

// RadarChannels are those of a plan that are shared with radar.
type RadarChannels struct {
	Channels []int
	LongWait bool // some are those of weather radar
}

func (f RadarChannels) String() string {
	wait := "a minute"
	if f.LongWait {
		wait += " (in Europe ten, for channels 116 to 128)"
	}
	return fmt.Sprintf("The plan uses %s, shared with radar, since the others would be more crowded or allow less power. "+
		"An AP listens there for %s after each start, and drops its clients if it ever hears a radar. "+
		`Some TVs and smart devices cannot see these channels; "channels" in the site file can rule them out.`, channels(f.Channels), wait)
}

// Unscanned says that a radio has other people's networks on its channel, and does not know whether others are better.
type Unscanned struct {
	APs      []string
	Channels []int // those of the first
}

func (f Unscanned) String() string {
	return fmt.Sprintf("Other people's networks crowd the channel of %s, but %s has not scanned %s in the last day. "+
		"A channel that was not scanned may be as crowded, so no move there is advised. Plan again once it has.", list(f.APs), f.APs[0], channels(f.Channels))
}

// StuckOnUnlawfulChannel names radios that break the law, and cannot be given another channel.
type StuckOnUnlawfulChannel struct {
	APs     []string
	Country string
}

func (f StuckOnUnlawfulChannel) String() string {
	return fmt.Sprintf("%s does not allow the channel of %s. No change is given, since it would cut a link between APs, or the band has no lawful channel there. "+
		"Change both ends of the link together, or switch the radio off.", f.Country, list(f.APs))
}

// PresumedChannels are those of a plan that not every country allows, where none is known.
type PresumedChannels struct{ Channels []int }

func (f PresumedChannels) String() string {
	return fmt.Sprintf("The plan needs %s, which most countries allow and some ban. Set the site's country before you buy.", channels(f.Channels))
}

func channels(numbers []int) string {
	if len(numbers) == 1 {
		return "channel " + strconv.Itoa(numbers[0])
	}
	return "channels " + strings.Join(lists.Map(numbers, strconv.Itoa), ", ")
}
