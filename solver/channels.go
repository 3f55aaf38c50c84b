package solver

import (
	"math"
	"slices"
	"time"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/clock"
	"github.com/apscout/apscout/solver/internal/constraint"
	"github.com/apscout/apscout/solver/internal/finding"
	"github.com/apscout/apscout/solver/internal/lists"
	"github.com/apscout/apscout/solver/internal/method"
	"github.com/apscout/apscout/solver/internal/problem"
	"github.com/apscout/apscout/solver/internal/radioplan"
	"github.com/apscout/apscout/solver/internal/recommend"
)

// A Channel is how one radio is set under a plan.
type Channel struct {
	AP           string     `json:"ap"` // an installed AP's name, or a [NewAP.Name]
	New          bool       `json:"new,omitempty"`
	Band         model.Band `json:"band"`
	Channel      int        `json:"channel"`
	FrequencyMHz float64    `json:"frequency_mhz"`
	WidthMHz     int        `json:"width_mhz"`
	TxPowerDBm   float64    `json:"tx_power_dbm"`
	EIRPdBm      float64    `json:"eirp_dbm"` // that power plus the antenna's gain, which is what the law limits
	Radar        bool       `json:"radar,omitempty"`
	// Now is the channel that an installed radio is on, where that is known.
	Now *int `json:"now,omitempty"`
	// NowWidthMHz is set with Now. Where nothing states it, it is OpenWrt's default.
	NowWidthMHz *int `json:"now_width_mhz,omitempty"`
	// Retune is set where an installed radio must be set to this channel and width.
	Retune bool `json:"retune,omitempty"`
	// Contenders is how many other radios its clients take turns with, on average.
	Contenders float64 `json:"contenders"`
	// UCI is the shell lines that set the radio on OpenWrt, and UndoUCI those that put an installed
	// one back. Only the recommended plan has them, and only where there is something to set.
	UCI     string `json:"uci,omitempty"`
	UndoUCI string `json:"uci_undo,omitempty"`
}

// AirtimePercent is the share of the channel that the radio gets when its contenders are all busy, to the nearest 5.
func (c Channel) AirtimePercent() float64 { return finding.AirtimePercent(c.Contenders) }

// A FreeFix is a change to an installed radio's settings that costs nothing.
// The fixes of a result are meant to be made together.
type FreeFix struct {
	AP      string     `json:"ap"`
	Band    model.Band `json:"band"`
	Setting string     `json:"setting"` // "channel", "width_mhz" or "tx_power_dbm"
	From    float64    `json:"from"`
	To      float64    `json:"to"`
	// CoverageGain is the share of the site that a higher power would add.
	CoverageGain float64 `json:"coverage_gain,omitempty"`
	// FewerContenders is for the radio itself after a change of channel, and
	// summed over all radios after a lower power.
	FewerContenders float64 `json:"fewer_contenders,omitempty"`
	// Text says all this in a sentence. A radio's new channel and width share one.
	Text string `json:"text"`
	// Reason is the gain alone, short enough for a table.
	Reason string `json:"reason,omitempty"`
	// UCI and UndoUCI are as in [Channel], and cover all the fixes of the radio.
	UCI     string `json:"uci,omitempty"`
	UndoUCI string `json:"uci_undo,omitempty"`
}

// nearRecommended lists the recommended plan, and as many of those nearest to it
// on the front as there is effort and time to choose channels for.
func (r *Result) nearRecommended(installed int, pace *clock.Clock) (near []int) {
	const maxRadios = 4000
	radiosLeft := min(maxRadios, pace.Fits(time.Millisecond))
	for step := range 2 * len(r.Front) {
		i := r.Recommended + step/2
		if step%2 == 1 {
			i = r.Recommended - (step+1)/2
		}
		if i < 0 || i >= len(r.Front) {
			continue
		}
		radiosLeft -= installed + len(r.Front[i].APs)
		if radiosLeft < 0 && step > 0 {
			break
		}
		near = append(near, i)
	}
	return near
}

// planRadios sets the radios of the plans near the recommended one. That one's changes to installed APs are the free fixes.
func (r *Result) planRadios(s *method.State, found *recommend.Recommendation) {
	p := s.Problem
	near, most := r.nearRecommended(len(p.Installed), s.Clock), 0
	for _, i := range near {
		most = max(most, len(p.Installed)+len(r.Front[i].APs))
	}
	planner := radioplan.New(p, s.Clock.AffordableCells(min(2000, 400+20*most), most))
	var advised radioplan.Plan
	for _, i := range near {
		n := radioplan.Network{Installed: p.Installed, Tuners: p.Tuners, Score: found.Front[i].Score}
		if i == r.Recommended && found.Removals != nil {
			n = rearranged(s, found.Advised) // so that none of those is retuned, and the rest cover for them
		}
		if i == r.Recommended && found.Moves != nil {
			n.Moving = lists.Map(found.Moves.List, func(m recommend.Move) *problem.AP { return m.AP })
		}
		plan := planner.Plan(n)
		if fixes := r.Front[i].setRadios(p, p.Installed, found.InBuyingOrder(i), plan, i == r.Recommended); i == r.Recommended {
			advised, r.FreeFixes = plan, fixes
		}
	}
	if found.Advised != nil {
		if found.Moves != nil {
			n := rearranged(s, found.Advised)
			n.Moving = lists.Map(found.Moves.List, func(m recommend.Move) *problem.AP { return m.Moved })
			advised = planner.Plan(n)
		}
		r.Advised.FreeFixes = r.Advised.setRadios(p, found.Advised.Installed, found.LeftToBuy(), advised, true)
	}
	r.Notes = append(r.Notes, lists.Map(advised.Findings(p.Site), finding.Finding.String)...)
}

func rearranged(s *method.State, after *recommend.Rearrangement) radioplan.Network {
	return radioplan.Network{Installed: after.Installed, Tuners: s.Problem.NewTuners(after.Installed, s.Clock), Score: after.Score}
}

// setRadios gives a plan its channels and loads. One that is to be followed also gets the lines to paste, and has fixes.
func (plan *Plan) setRadios(p *problem.Problem, installed, ordered problem.Design, radios radioplan.Plan, followed bool) (fixes []FreeFix) {
	plan.Loads = loadsOf(p, installed, ordered, radios.Loads)
	for _, setting := range radios.Settings {
		c := channelOf(&setting, nameOf(setting.AP, ordered))
		if followed {
			c.UCI, c.UndoUCI = setting.UCI(p.Site.Country)
			fixes = append(fixes, fixesOf(&setting, c, p.Site)...)
		}
		plan.Channels = append(plan.Channels, c)
	}
	return fixes
}

func channelOf(s *radioplan.Setting, name string) Channel {
	c := Channel{
		AP: name, New: s.AP.Installed == nil, Band: s.Band, Channel: model.ChannelOf(float64(s.PrimaryMHz)), FrequencyMHz: float64(s.PrimaryMHz),
		WidthMHz: s.WidthMHz, TxPowerDBm: s.TxPowerDBm, EIRPdBm: hundredths(s.TxPowerDBm + s.Tuner.GainDBi), Radar: s.Radar, Contenders: hundredths(s.Contenders),
	}
	c.Retune = !c.New && s.SetsChannel()
	if now := s.Tuner.Now; now != nil {
		c.Now, c.NowWidthMHz = new(model.ChannelOf(float64(now.PrimaryMHz))), new(now.WidthMHz)
	}
	return c
}

func fixesOf(s *radioplan.Setting, c Channel, site *model.Site) (fixes []FreeFix) {
	add := func(fix FreeFix, f finding.Finding) {
		if fix.From != fix.To {
			fix.AP, fix.Band, fix.Text, fix.UCI, fix.UndoUCI = c.AP, c.Band, f.String(), c.UCI, c.UndoUCI
			fixes = append(fixes, fix)
		}
	}
	if f, changes := s.ChannelChange(site); changes {
		fewer := hundredths(f.ContendersBefore - f.ContendersAfter)
		add(FreeFix{Setting: "channel", From: float64(f.From), To: float64(f.To), FewerContenders: fewer, Reason: f.Reason()}, f)
		add(FreeFix{Setting: "width_mhz", From: float64(f.FromWidthMHz), To: float64(f.ToWidthMHz), FewerContenders: fewer, Reason: f.Reason()}, f)
	}
	if f, changes := s.PowerChange(); changes {
		gain := math.Round(f.CoverageGain*1000) / 1000
		add(FreeFix{Setting: "tx_power_dbm", From: f.FromDBm, To: f.ToDBm, CoverageGain: gain, FewerContenders: hundredths(f.FewerContenders), Reason: f.Reason()}, f)
	}
	return fixes
}

func hundredths(x float64) float64 { return math.Round(x*100) / 100 }

// loadsOf lists the installed APs and then a design's, or nothing where the site has no traffic.
func loadsOf(p *problem.Problem, installed, ordered problem.Design, loads map[*problem.AP]constraint.Load) (listed []Load) {
	if p.Demand == nil {
		return nil
	}
	for _, ap := range slices.Concat(installed, ordered) {
		load := loads[ap]
		listed = append(listed, Load{
			AP: nameOf(ap, ordered), New: ap.Installed == nil, Mbps: problem.ToMbps(load.Kbps), CapacityMbps: p.HardwareOf(ap.Placement).CapacityMbps,
			Clients: math.Round(load.Clients), Airtime: math.Round(load.Airtime*1000) / 1000,
		})
	}
	return listed
}
