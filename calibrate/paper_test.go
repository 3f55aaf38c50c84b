package calibrate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/test/accuracy/simulate"
)

// The results of Kazakovtsev, "Wireless coverage optimization based on data
// provided by built-in measurement tools".

func TestThreeBarriers(t *testing.T) {
	const yard = `
band: 2.4
materials: {barrier: {loss_db: 7}, real: {loss_db: 17}}
floors:
  - walls:
      - {name: between, material: %s, points: [[20, 0], [20, 20]]}
      - {name: right, material: barrier, points: [[45, 0], [45, 20]]}
      - {name: top, material: barrier, points: [[0, 30], [50, 30]]}
aps: [{name: a, at: [10, 10], hardware: ceiling}, {name: b, at: [30, 10], hardware: ceiling}]`
	site, truth := parse(t, fmt.Sprintf(yard, "barrier")), parse(t, fmt.Sprintf(yard, "real"))
	m := fit(t, site, levels(truth, mutual(site)))

	walls := m.Summary.Walls
	near(t, "the barrier between the APs", walls[0].LossDB.Fitted, 17, 3.5)
	for _, unseen := range walls[1:] {
		if unseen.LossDB.Fitted != 7 || unseen.Links != 0 {
			t.Errorf("no link crosses %+v, so it should keep its table value", unseen)
		}
	}
	if advice := adviceOf(m, calibrate.AdviceUnseen); len(advice) != 1 || !strings.Contains(advice[0].Text, `"top"`) {
		t.Errorf("the unseen barriers are not named: %v", advice)
	}
	if m.Summary.RMSEHeldOutDB != nil {
		t.Error("one link cannot be held out")
	}
	behind := at("a", 0, 35, 15)
	near(t, "the signal behind it", predict(m, site, behind).SignalDBm, predict(nil, truth, behind).SignalDBm, 2.5)
	if open, unseen := predict(m, site, at("a", 0, 10, 29)), predict(m, site, at("a", 0, 10, 31)); unseen.SigmaDB < open.SigmaDB+1 {
		t.Errorf("sigma is %.1f behind the unseen barrier and %.1f before it", unseen.SigmaDB, open.SigmaDB)
	}
}

func TestLargestErrorFallsFrom11To6(t *testing.T) {
	var before, after []float64
	for seed := range sites(21) {
		largestDB, err := simulate.TwoRounds(t.Context(), seed)
		if err != nil {
			t.Fatal(err)
		}
		before, after = append(before, largestDB[0]), append(after, largestDB[2])
	}
	slices.Sort(before)
	slices.Sort(after)
	near(t, "the median largest error with table values", before[len(before)/2], 11, 2)
	if medianDB := after[len(after)/2]; medianDB > 6 {
		t.Errorf("after the second round it is %.1f dB, want 6 or less", medianDB)
	}
}

// A clear path that is 10 dB or more too weak has a disc between its ends.
func TestOneWeakClearLink(t *testing.T) {
	site := parse(t, `aps: [{name: a, at: [0, 0]}, {name: b, at: [20, 0]}, {name: c, at: [0, 15]}, {name: d, at: [20, 15]}, {name: e, at: [10, 25]}, {name: f, at: [30, 20]}]`)
	for weakDB, want := range map[float64]int{5: 0, 18: 1} {
		m := fit(t, site, shifted(levels(site, mutual(site)), -weakDB, func(l calibrate.Measurement) bool { return l.AP+l.HeardBy == "ab" || l.AP+l.HeardBy == "ba" }))
		if found := m.Summary.InvisibleObstacles; len(found) != want {
			t.Errorf("%g dB too weak: found %+v", weakDB, found)
		} else if want == 1 {
			near(t, "its distance from the path", found[0].At.Y, 0, found[0].RadiusM)
			near(t, "its place along the path", found[0].At.X, 10, 7)
			near(t, "its loss", found[0].LossDB, weakDB, 3)
		}
	}
}

// sites is how many simulated sites to try. The race detector, which is ten times as slow, gets a third of them.
func sites(all uint64) uint64 {
	if testing.Short() {
		return all / 3
	}
	return all
}
