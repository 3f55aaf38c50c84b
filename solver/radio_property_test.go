package solver_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/apscout/apscout/internal/proptest"
	"github.com/apscout/apscout/internal/regdb"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// randomRadioSite has a few installed APs and a few spots for more, in one or two bands. Where it
// is lawful, the installed radios start within the limits of every country that it may be in.
func randomRadioSite(d dice, lawful bool) *model.Site {
	site := object{"cell_m": 3, "country": pick(d, "DE", "US", "JP", "CN", "GB", "IN"), "propagation": object{"exponent": pick(d, 2, 2.5, 3)}}
	var walls, aps, candidates []object
	for range d.upTo(4) {
		walls = append(walls, object{"material": pick(d, "drywall", "brick"), "points": [][]float64{d.point(), d.point()}})
	}
	zones := randomZones(d, []string{"a"})
	for _, zone := range zones {
		if d.oneIn(2) {
			zone["users"] = 10 + d.upTo(70)
		}
	}
	for i := range d.upTo(5) {
		low := object{"frequency_mhz": pick(d, 2412, 2437), "tx_power_dbm": pick(d, 8, 14, 17)}
		high := object{"frequency_mhz": pick(d, 5180, 5200), "tx_power_dbm": pick(d, 8, 14, 17), "width_mhz": pick(d, 20, 40, 80)}
		if !lawful {
			low["frequency_mhz"], low["tx_power_dbm"] = pick(d, 2412, 2472), pick(d, 14, 27)
			high["frequency_mhz"], high["tx_power_dbm"] = pick(d, 5180, 5260, 5500, 5745), pick(d, 8, 20, 27)
		}
		aps = append(aps, object{"name": fmt.Sprint("ap", i), "at": d.point(), "hardware": pick(d, "ceiling", "loud"), "radios": []object{low, high}})
	}
	for range 1 + d.upTo(3) {
		candidates = append(candidates, object{"at": d.point(), "wired": !d.oneIn(4)})
	}
	loud := object{"name": "loud", "cost": 100, "tx_power_dbm": 26, "gain_dbi": 3}
	if !lawful {
		loud["gain_dbi"], site["outdoor"] = pick(d, 3, 9), d.oneIn(4)
	}
	site["floors"], site["zones"], site["aps"], site["candidates"] = []object{{"name": "a", "walls": walls}}, zones, aps, candidates
	site["hardware"] = []object{{"name": "ceiling"}, loud}
	text, _ := json.Marshal(site)
	d.t.Logf("%s", text)
	return parseSite(d.t, string(text))
}

func TestNoPlanBreaksItsCountrysLimitsOrOverfillsAChannel(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		site := randomRadioSite(dice{t}, false)
		law, _ := regdb.For(site.Country)
		for i, plan := range solve(t, site, solver.Options{}).Front {
			for _, c := range plan.Channels {
				block := spectrum.BlockOf(int(c.FrequencyMHz), c.WidthMHz)
				limit, allowed := law.Allows(float64(block.LowMHz), float64(block.HighMHz()), site.Outdoor)
				if !allowed || c.EIRPdBm > limit.EIRPdBm || c.Radar != limit.Radar {
					t.Fatalf("plan %d has %+v; allowed: %v, with %+v", i, c, allowed, limit)
				}
			}
			for _, load := range plan.Loads {
				if plan.MeetsRequirements && load.Airtime > 1 {
					t.Fatalf("plan %d meets its requirements with %+v", i, load)
				}
			}
		}
	})
}

// withFixes is a site whose installed radios have been set as a result says.
func withFixes(site *model.Site, fixes []solver.FreeFix) *model.Site {
	after := *site
	after.APs = slices.Clone(site.APs)
	for _, fix := range fixes {
		ap := &after.APs[slices.IndexFunc(after.APs, func(ap model.AP) bool { return ap.Name == fix.AP })]
		ap.Radios = slices.Clone(ap.Radios)
		radio := &ap.Radios[slices.IndexFunc(ap.Radios, func(r model.Radio) bool { return r.Band == fix.Band })]
		switch fix.Setting {
		case "channel":
			mhz, _ := fix.Band.ChannelMHz(int(fix.To))
			radio.FrequencyMHz = &mhz
		case "width_mhz":
			radio.WidthMHz = new(int(fix.To))
		case "tx_power_dbm":
			radio.TxPowerDBm = &fix.To
		}
	}
	return &after
}

func TestFollowingTheFreeFixesNeverLowersCoverage(t *testing.T) {
	fixes := 0
	proptest.Check(t, func(t *rapid.T) {
		site := randomRadioSite(dice{t}, true)
		before := solve(t, site, solver.Options{})
		fixes += len(before.FreeFixes)
		fixed := withFixes(site, before.FreeFixes)
		// A nearby channel's higher frequency may cost a quarter of a dB. No AP with an edge to its coverage could move otherwise.
		if slices.ContainsFunc(before.FreeFixes, func(f solver.FreeFix) bool { return f.Setting == "channel" && f.To > f.From }) {
			fixed.Propagation.FadeMarginDB -= 0.25
		}
		after := solve(t, fixed, solver.Options{Count: new(0)})
		for i, zone := range before.Front[0].Zones {
			if got := after.Front[0].Zones[i].Coverage; got < zone.Coverage {
				t.Fatalf("zone %d falls from %v to %v after %+v", i, zone.Coverage, got, before.FreeFixes)
			}
		}
	})
	if fixes == 0 {
		t.Error("no site had a fix to follow")
	}
}
