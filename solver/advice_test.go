package solver_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// followed is the site once all the advice is followed, and what is left of the recommended plan is bought.
func followed(site *model.Site, r *solver.Result) *model.Site {
	after := *site
	after.APs, after.Candidates = nil, nil
	var notNeeded []string
	for _, ap := range site.APs {
		i := slices.IndexFunc(r.Advice, func(a solver.Advice) bool { return a.AP == ap.Name })
		if i >= 0 && r.Advice[i].To != nil {
			to := r.Advice[i].To
			ap.Position.Point, ap.Position.HeightM, notNeeded = to.At, to.HeightM, append(notNeeded, to.NotNeeded...)
		}
		if i < 0 || r.Advice[i].To != nil {
			after.APs = append(after.APs, ap)
		}
	}
	for _, ap := range recommended(r).APs {
		if !slices.Contains(notNeeded, ap.Name) {
			after.APs = append(after.APs, model.AP{Name: ap.Name, Position: model.Position{Point: ap.At, HeightM: ap.HeightM}, Hardware: site.Hardware[0]})
		}
	}
	return &after
}

func TestAMoveTakesThePlaceOfAPurchase(t *testing.T) {
	r := solve(t, parseSite(t, twoRooms+bothRooms+bothSpots+"aps: [{name: a, at: [9, 5]}, {name: b, at: [10, 4], fixed: true}]"), solver.Options{})
	if !slices.Equal(actions(r), []string{"move a"}) || r.Advice[0].InsteadOf != "new-1" || r.Advice[0].Saves != 100 || r.Advice[0].To.Candidate != "east" {
		t.Errorf("got %+v", r.Advice)
	}
}

func TestAFixedAPStays(t *testing.T) {
	const aps = "aps: [{name: a, at: [9, 5], fixed: true}, {name: b, at: [10, 4], fixed: true}"
	for _, rest := range []string{"]", ", {name: c, at: [30, 5]}]"} {
		if r := solveMeasured(t, parseSite(t, twoRooms+bothRooms+bothSpots+aps+rest), 1, solver.Options{}); len(r.Advice) > 0 {
			t.Errorf("got %v", actions(r))
		}
	}
}

func TestMovesSavePurchasesAndKeepTheChance(t *testing.T) {
	site := parseSite(t, longFloor+anywhere+"aps: [{name: a, at: [1, 1], hardware: ap}, {name: b, at: [2, 1], hardware: ap}]")
	r := solve(t, site, solver.Options{Chance: 0.8})
	if len(r.Advice) == 0 || r.Advice[0].Chance < 0.8 || len(r.Advice[0].To.NotNeeded) != 1 {
		t.Fatalf("got %+v", r.Advice)
	}
	// The second result has other cells and worlds.
	after := recommended(solve(t, followed(site, r), solver.Options{}))
	if !after.MeetsRequirements || *after.Chance < r.Advice[0].Chance-0.1 {
		t.Errorf("it said %v; following it gives %v", r.Advice[0].Chance, *after.Chance)
	}
}

func TestSeveralMovesLeadOnlyWhereTheyKeepTheChance(t *testing.T) {
	const rooms = `
hardware: [{name: ap, cost: 100}]
floors: [{walls: [{material: metal, points: [[15, 0], [15, 10]]}, {material: metal, points: [[30, 0], [30, 10]]}]}]
zones: [{polygon: [[0, 0], [45, 0], [45, 10], [0, 10]]}]
candidates: [{at: [19, 5], cost: 10}, {at: [26, 5], cost: 10}, {at: [34, 5], cost: 10}, {at: [41, 5], cost: 10}]
aps: [{name: a, at: [7, 5], fixed: true}, {name: b, at: [1, 1], hardware: ap}, {name: c, at: [2, 9], hardware: ap}]`
	for chance, leads := range map[float64]bool{0: true, solver.MaxChance: false} {
		r := solve(t, parseSite(t, rooms), solver.Options{Chance: chance})
		if len(r.Advice) != 2 || (r.Advised != nil) != leads {
			t.Fatalf("asked for %g, got %+v beside a chance of %g; they lead: %v", chance, r.Advice, *recommended(r).Chance, r.Advised != nil)
		}
		if leads && (r.Advised.Cost != 20 || len(r.Advised.APs) > 0 || len(r.Advised.Channels) != 3) {
			t.Errorf("got %+v", r.Advised)
		}
	}
}

// crowded has an AP every few metres, each on channel 36.
func crowded(t *testing.T, zone string) (*model.Site, []solver.RadioReport) {
	t.Helper()
	var aps []string
	var reports []solver.RadioReport
	for i := range 12 {
		aps = append(aps, fmt.Sprintf("{name: ap%d, at: [%d, 10], hardware: ap}", i, 5+10*i))
		reports = append(reports, solver.RadioReport{AP: fmt.Sprint("ap", i), FrequencyMHz: 5180})
	}
	return parseSite(t, strings.Replace(longFloor, "coverage: 0.9", zone, 1)+anywhere+"aps: ["+strings.Join(aps, ", ")+"]"), reports
}

func TestRemovalNeedsMeasurementsAndLeavesASoundNetwork(t *testing.T) {
	site, reports := crowded(t, "coverage: 0.9")
	if r := solve(t, site, solver.Options{}); len(r.Advice) > 0 {
		t.Errorf("with no measurements: %v", actions(r))
	}
	r := solveMeasured(t, site, 1, solver.Options{Radios: reports})
	if len(r.Advice) < 3 || len(r.FreeFixes) == 0 {
		t.Fatalf("got %v, and %d fixes", actions(r), len(r.FreeFixes))
	}
	for _, a := range r.Advice {
		retuned := slices.ContainsFunc(r.FreeFixes, func(f solver.FreeFix) bool { return f.AP == a.AP })
		if a.Action != solver.ActionRemove || a.Chance < 0.95 || retuned {
			t.Errorf("got %+v; retuned: %v", a, retuned)
		}
	}
	if after := recommended(solveMeasured(t, followed(site, r), 1, solver.Options{})); after.Coverage < 0.99 || *after.Chance < 0.9 {
		t.Errorf("following it gives a coverage of %v and a chance of %v", after.Coverage, *after.Chance)
	}
	if unsure := solveMeasured(t, site, 4, solver.Options{}); len(unsure.Advice) >= len(r.Advice) {
		t.Errorf("with more doubt it removes %d, against %d", len(unsure.Advice), len(r.Advice))
	}
}

// Either AP covers the room, but the other is where a client roams to.
func TestRemovalKeepsASecondAPToRoamTo(t *testing.T) {
	const room = twoRooms + "zones: [{polygon: [[0, 0], [19, 0], [19, 10], [0, 10]]}]\naps: [{name: a, at: [5, 5]}, {name: b, at: [15, 5]}"
	for rest, want := range map[string]int{"]": 0, ", {name: c, at: [10, 5]}]": 1} {
		if r := solveMeasured(t, parseSite(t, room+rest), 1, solver.Options{}); len(r.Advice) != want {
			t.Errorf("got %v, want %d", actions(r), want)
		}
	}
}
