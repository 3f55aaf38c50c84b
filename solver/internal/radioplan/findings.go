package radioplan

import (
	"slices"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
)

// ChannelChange describes a new channel or width for an installed radio whose present one is known.
func (s *Setting) ChannelChange(site *model.Site) (_ finding.ChannelChange, changes bool) {
	t := s.Tuner
	if t.Now == nil || t.Now.Block == s.Block {
		return finding.ChannelChange{}, false
	}
	f := finding.ChannelChange{
		AP: s.AP.Installed.Name, Band: s.Band, From: numberOf(t.Now.PrimaryMHz), To: numberOf(s.PrimaryMHz),
		FromWidthMHz: t.Now.WidthMHz, ToWidthMHz: s.WidthMHz, WidthAssumed: !t.WidthKnown, Radar: s.Radar,
		Unlisted: t.Rules.Unlisted(t.Now.Block), CountsForeign: t.Report != nil && len(t.Report.Foreign) > 0,
		ContendersBefore: s.ContendersBefore, ContendersAfter: s.Contenders,
	}
	if t.Rules.Forbids(t.Now.Block) || !t.KeepsCoverage(t.On(t.Now.Block)) {
		f.UnlawfulIn = site.Country
	}
	return f, true
}

// PowerChange describes a new power for an installed radio.
func (s *Setting) PowerChange() (_ finding.PowerChange, changes bool) {
	if s.AP.Installed == nil || s.TxPowerDBm == s.Tuner.SetDBm {
		return finding.PowerChange{}, false
	}
	return finding.PowerChange{
		AP: s.AP.Installed.Name, Band: s.Band, FromDBm: s.Tuner.SetDBm, ToDBm: s.TxPowerDBm,
		CoverageGain: s.CoverageGain, FewerContenders: s.Relief, Channel: numberOf(s.PrimaryMHz), LosesCoverage: !s.Tuner.KeepsCoverage(s.Tuning),
	}, true
}

// Findings are what else the reader of a plan should know.
func (plan *Plan) Findings(site *model.Site) (findings []finding.Finding) {
	var radar finding.RadarChannels
	var unscanned finding.Unscanned
	var presumed finding.PresumedChannels
	stuck := finding.StuckOnUnlawfulChannel{Country: site.Country}
	for _, s := range plan.Settings {
		t := s.Tuner
		if s.Radar && s.SetsChannel() && (t.Now == nil || !t.Now.Radar) {
			radar.Channels, radar.LongWait = append(radar.Channels, numberOf(s.PrimaryMHz)), radar.LongWait || s.WeatherRadar()
		}
		if len(s.UnscannedMHz) > 0 && !slices.Contains(unscanned.APs, s.AP.Installed.Name) {
			if unscanned.APs = append(unscanned.APs, s.AP.Installed.Name); unscanned.Channels == nil {
				unscanned.Channels = lists.Map(s.UnscannedMHz, numberOf)
			}
		}
		if t.Now != nil && t.Rules.Forbids(s.Block) && !t.Rules.Unlisted(s.Block) {
			stuck.APs = append(stuck.APs, s.AP.Installed.Name)
		}
		if s.SetsChannel() && t.Rules.Presumes(s.Block) {
			presumed.Channels = append(presumed.Channels, numberOf(s.PrimaryMHz))
		}
	}
	radar.Channels = slices.Compact(slices.Sorted(slices.Values(radar.Channels)))
	presumed.Channels = slices.Compact(slices.Sorted(slices.Values(presumed.Channels)))
	add := func(f finding.Finding, count int) {
		if count > 0 {
			findings = append(findings, f)
		}
	}
	add(stuck, len(stuck.APs))
	add(presumed, len(presumed.Channels))
	add(unscanned, len(unscanned.APs))
	add(radar, len(radar.Channels))
	return findings
}

// SetsChannel reports whether the user must set the radio's channel. One on an unknown channel
// is left alone where it has the band to itself, or where a change could cut a link.
func (s *Setting) SetsChannel() bool {
	if s.Tuner.Now != nil {
		return s.Tuner.Now.Block != s.Block
	}
	return s.AP.Installed == nil || s.Shared && !s.Tuner.Pinned
}

func numberOf(mhz int) int { return model.ChannelOf(float64(mhz)) }
