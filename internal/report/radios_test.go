package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/solver"
)

func TestARetunedRadioHasOneRowAndItsLinesToPaste(t *testing.T) {
	const name = "hall\nreboot <b>"
	r := depot(t)
	r.Plan().Channels = []solver.Channel{{
		AP: name, Band: 5, Channel: 52, WidthMHz: 40, TxPowerDBm: 17, EIRPdBm: 20, Radar: true, Now: new(36), NowWidthMHz: new(80),
		UCI: "uci set a\nuci commit", UndoUCI: "uci set b\nuci commit",
	}}
	r.FreeFixes = []solver.FreeFix{{AP: name, Band: 5, Setting: "channel", Reason: "quieter"}, {AP: name, Band: 5, Setting: "width_mhz", Reason: "quieter"}}
	page := written(t, r.WriteHTML)
	if strings.Contains(page, "reboot <b>") {
		t.Error("a name is markup")
	}
	checkLinks(t, page)
	for _, text := range []string{spoken(t, r.WriteDetails), spoken(t, r.WriteHTML)} {
		wantAll(t, text, "36 at 80 MHz", "52 at 40 MHz (radar)", "# hall reboot <b>, 5 GHz: channel 52 at 40 MHz, 17 dBm", "uci set a uci commit", "uci set b uci commit")
		if rows := strings.Count(text, "Quieter"); rows != 1 {
			t.Errorf("%d rows", rows)
		}
	}
}

func TestChangesThatGainMostComeFirst(t *testing.T) {
	r := depot(t)
	r.Plan().Channels = nil
	r.FreeFixes = []solver.FreeFix{
		{AP: "other band", Band: 2.4, FewerContenders: 3}, {AP: "room", Band: 5}, {AP: "airtime", Band: 5, FewerContenders: 1}, {AP: "coverage", Band: 5, CoverageGain: 0.1},
	}
	for _, fix := range r.FreeFixes {
		r.Plan().Channels = append(r.Plan().Channels, solver.Channel{AP: fix.AP, Band: fix.Band, Channel: 1, Now: new(6)})
	}
	var got []string
	for _, change := range r.settingChanges() {
		got = append(got, change.AP)
	}
	if want := []string{"coverage", "airtime", "room", "other band"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestARadioOnAnUnknownChannelIsListedOnlyWhereItMustBeSet(t *testing.T) {
	r := depot(t)
	r.FreeFixes = nil
	r.Plan().Channels = []solver.Channel{{AP: "reception", Band: 5, Channel: 44, WidthMHz: 40, Retune: true}, {AP: "meeting room", Band: 5, Channel: 36}}
	if changes := r.settingChanges(); len(changes) != 1 || changes[0].AP != "reception" || changes[0].Now != "not known" {
		t.Errorf("got %+v", changes)
	}
}
