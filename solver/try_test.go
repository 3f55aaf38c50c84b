package solver_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func try(t *testing.T, r *solver.Result, site *model.Site, added []solver.NewAP, moved map[string]*solver.Destination) (solver.Plan, string) {
	t.Helper()
	plan, faults, err := r.Try(site, site.Predictor(), added, moved)
	if err != nil {
		t.Fatal(err)
	}
	return plan, strings.Join(faults, " ")
}

func TestEveryPlanThatIsTriedGetsItsOwnFigures(t *testing.T) {
	site := parseSite(t, longFloor+anywhere+"aps: [{name: a, at: [1, 1], hardware: ap, fixed: true}]")
	var r solver.Result // as an agent stores it
	if data, _ := json.Marshal(solve(t, site, solver.Options{Chance: 0.8})); json.Unmarshal(data, &r) != nil || len(r.Front) < 3 {
		t.Fatalf("got %s", data)
	}
	for _, want := range r.Front {
		got, faults := try(t, &r, site, want.APs, nil)
		if *got.Chance != *want.Chance || *got.Expected != *want.Expected || got.Coverage != want.Coverage || got.Cost != want.Cost ||
			!reflect.DeepEqual(got.APs, want.APs) || faults != "" {
			t.Errorf("got %+v (%v) and %q, want %+v (%v)", got, *got.Chance, faults, want, *want.Chance)
		}
	}

	heaped := slices.Clone(recommended(&r).APs)
	for i := range heaped {
		heaped[i].At = model.Point{X: 2, Y: 2}
	}
	if got, _ := try(t, &r, site, heaped, nil); *got.Chance > 0.1 || got.MeetsRequirements || got.Cost != recommended(&r).Cost {
		t.Errorf("with every AP in one corner: %+v, %v", got, *got.Chance)
	}
}

func TestAMoveThatIsTriedGetsTheAdvicesChance(t *testing.T) {
	site := parseSite(t, longFloor+anywhere+"aps: [{name: a, at: [1, 1], hardware: ap}, {name: b, at: [2, 1], hardware: ap}]")
	r := solve(t, site, solver.Options{Chance: 0.8})
	added, moved := slices.Clone(recommended(r).APs), map[string]*solver.Destination{}
	for _, advice := range r.Advice {
		moved[advice.AP] = advice.To
		added = slices.DeleteFunc(added, func(ap solver.NewAP) bool { return slices.Contains(advice.To.NotNeeded, ap.Name) })
	}
	if got, faults := try(t, r, site, added, moved); *got.Chance != r.Advice[0].Chance || faults != "" {
		t.Errorf("got %v and %q, want %v", *got.Chance, faults, r.Advice[0].Chance)
	} else if got.Cost != r.Advised.Cost || got.Coverage != r.Advised.Coverage {
		t.Errorf("got %+v, want %+v", got, r.Advised)
	}
}

func TestATrialSaysWhichRulesItBreaks(t *testing.T) {
	site := parseSite(t, twoRooms+bothRooms+`budget: 160
aps: [{name: a, at: [5, 5], fixed: true}]
forbidden: [{polygon: [[36, 0], [40, 0], [40, 4], [36, 4]]}]
leak_limits: [{name: street, polygon: [[30, 30], [32, 30], [32, 32], [30, 32]], max_signal_dbm: -50}]
candidates: [{name: east, at: [30, 5], cost: 50}, {name: dear, at: [34, 5], cost: 90}, {name: shed, at: [25, 5], wired: false}]`)
	r := solve(t, site, solver.Options{})
	for _, test := range []struct {
		x, y, cost, coverage float64
		fault                string
	}{
		{30.5, 5, 150, 1, ""},
		{34, 5, 190, 1, "That is over the budget of 160."},
		{25, 5, 100, 0.5, "new-1 has no cable there"},
		{38, 2, 150, 1, "new-1 is outside the places where a new AP may go. new-1 is in a no-go area."},
		{31, 28, 150, 1, "dB too strong in street"},
	} {
		ap := recommended(r).APs[0]
		ap.At = model.Point{X: test.x, Y: test.y}
		got, faults := try(t, r, site, []solver.NewAP{ap}, nil)
		if got.Cost != test.cost || got.Coverage != test.coverage || !strings.Contains(faults, test.fault) || (faults == "") != (test.fault == "") {
			t.Errorf("%+v: got %v, %v and %q", test, got.Cost, got.Coverage, faults)
		}
	}
	if _, faults := try(t, r, site, nil, map[string]*solver.Destination{"a": {Floor: site.Floors[0].Name, At: model.Point{X: 9, Y: 9}}}); !strings.Contains(faults, "a needs a cable") {
		t.Errorf("moved to no candidate: %q", faults)
	}
	_, _, err := r.Try(site, site.Predictor(), []solver.NewAP{{Floor: site.Floors[0].Name, Hardware: "gone"}}, nil)
	if _, ok := errors.AsType[*model.InputError](err); !ok {
		t.Errorf("a type that the site lacks: %v", err)
	}
}

func TestTheSitesBudgetHoldsUnlessAnotherIsGiven(t *testing.T) {
	site := parseSite(t, twoRooms+bothRooms+bothSpots+"budget: 130")
	if own, given := recommended(solve(t, site, solver.Options{})), recommended(solve(t, site, solver.Options{Budget: new(300.0)})); own.Cost != 120 || given.Cost != 270 {
		t.Errorf("got %v and %v", own.Cost, given.Cost)
	}
}
