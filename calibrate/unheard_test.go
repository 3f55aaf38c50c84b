package calibrate_test

import (
	"strings"
	"testing"
)

const threeInARow = "aps: [{name: a, at: [2, 5], hardware: basic}, {name: b, at: [45, 5], hardware: basic}, {name: c, at: [88, 5], hardware: basic}]\n"

// With no walls drawn, the table expects every AP to be loud everywhere.
func TestASurveyThatHearsLittleOutweighsTheTable(t *testing.T) {
	site := parse(t, threeInARow)
	truth := parse(t, threeInARow+`floors: [{walls: [{material: metal, points: [[22, -99], [22, 99]]}, {material: metal, points: [[68, -99], [68, 99]]}]}]
materials: {metal: {loss_db: 45}}`)
	links := levels(truth, walk(site, 90, 12, 6))
	for i := range links {
		if *links[i].RSSIdBm < -85 {
			links[i].RSSIdBm = nil
		}
	}
	if got := predict(fit(t, site, links), site, at("a", 0, 60, 6)).SignalDBm; got > -80 {
		t.Errorf("it expects %.0f dBm where nothing was heard", got)
	}
}

func TestScansThatOftenMissAnAPDoNotMakeItWeak(t *testing.T) {
	site := parse(t, threeInARow)
	links := levels(site, walk(site, 90, 12, 6))
	for i := 0; i < len(links); i += 4 {
		links[i].RSSIdBm = nil
	}
	spot := at("a", 0, 30, 6)
	near(t, "the level", predict(fit(t, site, links), site, spot).SignalDBm, predict(nil, site, spot).SignalDBm, 2)
}

func TestALevelAboveFreeSpaceIsAPlaceholder(t *testing.T) {
	site := parse(t, threeInARow)
	far, beside := at("a", 0, 30, 6), at("a", 0, 2.2, 5)
	far.RSSIdBm, beside.RSSIdBm = new(-10.0), new(-19.0)
	summary := fit(t, site, append(levels(site, walk(site, 90, 12, 6)), far, beside)).Summary
	if summary.LeftOutCount != 1 || !strings.HasPrefix(summary.LeftOut[0].Reason, "-10 dBm is more than could arrive") {
		t.Errorf("left out: %v", summary.LeftOut)
	}
}
