package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/regdb"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

const (
	airtimeCaption = "APs on one channel take turns. Airtime is what an AP's clients get when all are busy, counting other people's networks only " +
		"where an agent has heard them. A width that is not known is taken to be OpenWrt's usual one."
	uciCaption = "Paste the lines into a shell on each AP, connected by cable: its WiFi stops for a moment."
)

// fixes are those of the answer.
func (r *Report) fixes() []solver.FreeFix {
	if r.Advised != nil {
		return r.Advised.FreeFixes
	}
	return r.FreeFixes
}

// A settingChange is a row of the table of installed radios to set.
type settingChange struct {
	AP, Band, Now, To, Why string

	channel, power                bool // which of them change
	otherBand                     int  // 1 where it is not the site's own
	coverageGain, fewerContenders float64
}

// settingChanges has a row for each radio. Those that gain most come first, since a long list is cut short.
func (r *Report) settingChanges() (changes []settingChange) {
	for _, c := range r.Answer().Channels {
		if c.New {
			continue
		}
		fixes := filter(r.fixes(), func(fix solver.FreeFix) bool { return fix.AP == c.AP && fix.Band == c.Band })
		if change := changeOf(c, fixes); change.To != "" {
			if c.Band != r.Band {
				change.otherBand = 1
			}
			changes = append(changes, change)
		}
	}
	// The band goes without saying where no radio is in another.
	if !slices.ContainsFunc(r.Answer().Channels, func(c solver.Channel) bool { return c.Band != r.Band }) {
		for i := range changes {
			changes[i].Band = ""
		}
	}
	slices.SortStableFunc(changes, func(a, b settingChange) int {
		return cmp.Or(cmp.Compare(b.coverageGain, a.coverageGain), a.otherBand-b.otherBand, cmp.Compare(b.fewerContenders, a.fewerContenders))
	})
	return changes
}

// changeOf has an empty To for a radio that stays as it is.
func changeOf(c solver.Channel, fixes []solver.FreeFix) settingChange {
	change := settingChange{AP: c.AP, Band: c.Band.String() + "\u00a0GHz"}
	var now, to, why []string
	switch {
	case retuned(c):
		now, to = []string{channelAt(*c.Now, *cmp.Or(c.NowWidthMHz, &c.WidthMHz))}, []string{channelOf(c)}
	case c.Retune:
		now, to, why = []string{"not known"}, []string{channelOf(c)}, []string{"the plan counts on this channel"}
	}
	change.channel = len(to) > 0
	for _, fix := range fixes {
		if fix.Setting == "tx_power_dbm" {
			change.power = true
			now, to = append(now, words.DBm(fix.From)), append(to, words.DBm(fix.To))
		}
		why = append(why, fix.Reason)
		change.coverageGain += fix.CoverageGain
		change.fewerContenders = max(change.fewerContenders, fix.FewerContenders)
	}
	change.Now, change.To, change.Why = strings.Join(now, ", "), strings.Join(to, ", "), words.Capital(strings.Join(slices.Compact(why), "; "))
	return change
}

// RetunesIn reports whether the answer changes the channel or width of an installed radio in a band.
func (r *Report) RetunesIn(band model.Band) bool {
	return slices.ContainsFunc(r.Answer().Channels, func(c solver.Channel) bool { return c.Band == band && retuned(c) })
}

// FixCount counts the installed radios that have something to set.
func (r *Report) FixCount() int { return len(r.settingChanges()) }

// RadioCaption explains the channels of a plan.
func (r *Report) RadioCaption() string {
	if r.Site != nil {
		if _, known := regdb.For(r.Site.Country); known {
			return airtimeCaption
		}
	}
	return airtimeCaption + " Check that your local rules allow these channels, above all outdoors."
}

// loadHeading says so where the loads count on changes to installed radios.
func loadHeading(plan *solver.Plan) string {
	if slices.ContainsFunc(plan.Channels, retuned) {
		return "Load at the busiest time, once the channels are changed"
	}
	return "Load at the busiest time"
}

func retuned(c solver.Channel) bool {
	return c.Now != nil && (*c.Now != c.Channel || c.NowWidthMHz != nil && *c.NowWidthMHz != c.WidthMHz)
}

func channelAt(number, widthMHz int) string {
	return fmt.Sprintf("%d\u00a0at\u00a0%d\u00a0MHz", number, widthMHz)
}

func channelOf(c solver.Channel) string {
	if c.Radar {
		return channelAt(c.Channel, c.WidthMHz) + "\u00a0(radar)"
	}
	return channelAt(c.Channel, c.WidthMHz)
}

// A RadioScript has the shell lines for one radio. Its heading is a comment, so a name that is pasted with them runs nothing.
type RadioScript struct {
	Heading     string
	Apply, Undo []string
}

// RadioScripts lists the answer's installed radios that have something to set, and then its new ones.
func (r *Report) RadioScripts() (scripts []RadioScript) {
	lines := func(script string) []string {
		return strings.FieldsFunc(script, func(r rune) bool { return r == '\n' })
	}
	for _, c := range inMapOrder(r.Answer()) {
		if c.UCI != "" {
			scripts = append(scripts, RadioScript{
				Heading: words.Clean(fmt.Sprintf("# %s, %s GHz: channel %d at %d MHz, %s dBm", c.AP, c.Band, c.Channel, c.WidthMHz, words.Number(c.TxPowerDBm, 1))),
				Apply:   lines(c.UCI), Undo: lines(c.UndoUCI),
			})
		}
	}
	return scripts
}

// inMapOrder lists a plan's installed radios, and then its new ones by their numbers.
func inMapOrder(plan *solver.Plan) []solver.Channel {
	return slices.SortedStableFunc(slices.Values(plan.Channels), func(a, b solver.Channel) int {
		return mapNumber(plan, a.AP, a.New) - mapNumber(plan, b.AP, b.New)
	})
}
