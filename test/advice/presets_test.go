package advice_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// caseWithKeys reads a case's site, with some more keys at the top level.
func caseWithKeys(t *testing.T, name, keys string) (*model.Site, error) {
	t.Helper()
	path := filepath.Join(name, "site.yaml")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return pipeline.ParseSite(path, append([]byte(keys+"\n"), text...))
}

// planWithKeys plans a case as the command does.
func planWithKeys(t *testing.T, name, keys string) *report.Report {
	t.Helper()
	site, err := caseWithKeys(t, name, keys)
	if err != nil {
		t.Fatal(err)
	}
	return planSite(t, site, solver.Options{Chance: solver.DefaultChance})
}

func planSite(t *testing.T, site *model.Site, options solver.Options) *report.Report {
	t.Helper()
	r, err := pipeline.Run(t.Context(), pipeline.Request{Site: site, Options: options})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// radioOfNewAP gives a planned AP's transmitter, and its type.
func radioOfNewAP(r *report.Report, ap solver.NewAP) (model.Transmitter, model.Hardware) {
	h := r.Site.Hardware[slices.IndexFunc(r.Site.Hardware, func(h model.Hardware) bool { return h.Name == ap.Hardware })]
	floor, _ := r.Site.FloorIndex(ap.Floor)
	return h.Transmitter(model.Position{Point: ap.At, Floor: floor, HeightM: ap.HeightM}, r.Site.Band, 0), h
}

// newAPsOf lists the new APs of the recommended plan, which must have some.
func newAPsOf(t *testing.T, r *report.Report) []solver.NewAP {
	t.Helper()
	if len(r.Plan().APs) == 0 {
		t.Fatal("the plan adds no AP")
	}
	return r.Plan().APs
}

func TestAHouseMeshesWithOmnidirectionalNodesAndStrongHops(t *testing.T) {
	r := planWithKeys(t, "house-mesh", "use: home")
	router, _ := r.Site.APs[0].Transmitter(r.Site.Band)
	for _, ap := range newAPsOf(t, r) {
		node, _ := radioOfNewAP(r, ap)
		lossDB := r.Predictor.From(router).LossDB(node.Position, model.NoLimit)
		hopDBm := min(router.TxPowerDBm, node.TxPowerDBm) + router.Antenna.GainDBi + node.Antenna.GainDBi - lossDB
		if ap.Backhaul == nil || node.Antenna.Directional() || hopDBm < -60.5 {
			t.Errorf("%s is a %s with a hop of %.1f dBm", ap.Name, ap.Hardware, hopDBm)
		}
	}
}

func TestAHotelsAPsAreStaggeredInItsRooms(t *testing.T) {
	r := planWithKeys(t, "hotel", "use: hotel")
	aps, north := newAPsOf(t, r), 0
	for _, ap := range aps {
		// The corridor runs from y = 7 to 9, and a room is 4 m wide.
		if math.Abs(ap.At.Y-8) < 1.49 || math.Abs(math.Remainder(ap.At.X, 4)) < 0.49 {
			t.Errorf("%s at %v is in the corridor, or close to a wall", ap.Name, ap.At)
		}
		if ap.At.Y > 8 {
			north++
		}
	}
	if south := len(aps) - north; !r.Plan().MeetsRequirements || 3*min(north, south) < len(aps) {
		t.Errorf("%d APs are north of the corridor and %d south; requirements met: %v", north, south, r.Plan().MeetsRequirements)
	}
}

func TestAWarehousesAPsHangAboveItsRacks(t *testing.T) {
	r := planWithKeys(t, "warehouse", "use: warehouse\ncell_m: 8")
	for _, ap := range newAPsOf(t, r) {
		if ap.HeightM <= 10 || ap.HeightM >= 12 {
			t.Errorf("%s is %g m up, with racks of 10 m under a roof at 12", ap.Name, ap.HeightM)
		}
	}
	if !r.Plan().MeetsRequirements {
		t.Error("the requirements are not met")
	}
}

func TestACampsiteGetsOutdoorTypesAndChannels(t *testing.T) {
	r := planWithKeys(t, "campsite", "use: outdoor\ncountry: DE")
	if channels := r.Plan().Channels; len(channels) == 0 || slices.ContainsFunc(channels, func(c solver.Channel) bool { return c.Channel < 100 }) {
		t.Errorf("Germany keeps the channels under 100 indoors, and it gets %+v", channels)
	}
	for _, ap := range newAPsOf(t, r) {
		if _, h := radioOfNewAP(r, ap); !h.Outdoor {
			t.Errorf("%s is a %s", ap.Name, ap.Hardware)
		}
	}
}

func TestACampsiteKeepsToItsCountrysPower(t *testing.T) {
	for keys, limitDBm := range map[string][2]float64{
		"use: outdoor\ncountry: DE": {0, 20}, "country: DE": {0, 20}, "": {0, 20}, "use: outdoor\ncountry: US": {21, 30},
	} {
		r := planWithKeys(t, "campsite-eirp", keys)
		radio, _ := radioOfNewAP(r, newAPsOf(t, r)[0])
		if eirpDBm := radio.TxPowerDBm + radio.Antenna.GainDBi; eirpDBm < limitDBm[0] || eirpDBm > limitDBm[1] {
			t.Errorf("with %q it sends %g dBm, want %v", keys, eirpDBm, limitDBm)
		}
	}
}

func TestALoudRouterCountsOnlyWhereAPhoneCanAnswer(t *testing.T) {
	for _, keys := range []string{"use: home", "client: {both_ways: true}"} {
		// The last room, behind three walls, is a fifth of the floor.
		if today := planWithKeys(t, "uplink", keys).Front[0]; math.Abs(today.Coverage-0.8) > 0.01 || today.MeetsRequirements {
			t.Errorf("with %q, today's coverage is %g", keys, today.Coverage)
		}
	}
	old := planWithKeys(t, "uplink", "")
	if notes := strings.Join(old.Notes, "\n"); old.Front[0].Coverage != 1 || !strings.Contains(notes, "way back, today's 100% coverage would be 80%") {
		t.Errorf("a file that does not ask gets %g, with the notes:\n%s", old.Front[0].Coverage, notes)
	}
}

func TestAnOpenOfficeGetsSeveralAPs(t *testing.T) {
	r := planWithKeys(t, "open-floor", "use: office\ncell_m: 2")
	if aps := newAPsOf(t, r); len(aps) < 2 || slices.ContainsFunc(aps, func(ap solver.NewAP) bool { return ap.Hardware == "basic" }) {
		t.Errorf("got %+v", aps)
	}
}

func TestAnOpenFloorWithNoUseGetsSeveralAPsForItsChance(t *testing.T) {
	r := planWithKeys(t, "open-floor", "cell_m: 2")
	if plan := r.Plan(); len(plan.APs) < 3 || *plan.Chance < solver.DefaultChance || len(r.Front[*r.Cheapest].APs) != 1 {
		t.Errorf("got %d APs with a chance of %g, and %d on paper", len(plan.APs), *plan.Chance, len(r.Front[*r.Cheapest].APs))
	}
}

func TestARouterInACornerIsMovedToTheMiddleBeforeAnythingIsBought(t *testing.T) {
	r := planWithKeys(t, "move-router", "")
	if len(r.Advice) != 1 || r.Advice[0].Action != "move" {
		t.Fatalf("got %+v", r.Advice)
	}
	// The middle room runs from x = 7 to 12.
	if to := r.Advice[0].To.At; to.X < 7 || to.X > 12 {
		t.Errorf("it goes to %v", to)
	}
	var text strings.Builder
	if err := r.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if first, _, _ := strings.Cut(text.String(), "\n"); !strings.Contains(first, "Move “router”") || !strings.Contains(first, "buy nothing") {
		t.Errorf("it leads with %q", first)
	}
}

func TestAnUnknownUseOrCountryNamesTheNearest(t *testing.T) {
	for keys, want := range map[string]string{
		"use: ofice": `"office"`, "country: Germany": `"DE"`, "country: UK": `"GB"`, "country: FRA": `"FR"`,
	} {
		_, err := caseWithKeys(t, "open-floor", keys)
		if fault, ok := errors.AsType[*model.InputError](err); !ok || fault.Line != 1 || !strings.Contains(fault.Cause, "did you mean "+want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestNoAPIsMovedWhileEveryPurchaseCanWait(t *testing.T) {
	if r := planWithAgents(t, "driver-power", "", nil); !strings.HasPrefix(r.Headline(), "Measure first") || len(r.Advice) > 0 {
		t.Errorf("got %q and %+v", r.Headline(), r.Advice)
	}
}
