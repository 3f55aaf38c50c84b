package advice_test

import (
	"testing"

	"github.com/apscout/apscout/solver"
)

// Aldajani's road: cells of 2 km leave only 1% to spare along its 10 km.
func TestConvolutionFindsFiveStationsForTheRoad(t *testing.T) {
	site, err := caseWithKeys(t, "road", "")
	if err != nil {
		t.Fatal(err)
	}
	r := planSite(t, site, solver.Options{Method: "convolution"})
	if plan := r.Plan(); len(plan.APs) != 5 || !plan.MeetsRequirements {
		t.Errorf("got %d stations, which cover %v", len(plan.APs), plan.Coverage)
	}
}
