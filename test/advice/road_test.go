package advice_test

import (
	"testing"

	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/solver"
)

// Aldajani's road: cells of 2 km leave only 1% to spare along its 10 km.
func TestConvolutionFindsFiveStationsForTheRoad(t *testing.T) {
	site, err := caseWithKeys(t, "road", "")
	if err != nil {
		t.Fatal(err)
	}
	r, err := pipeline.Run(t.Context(), pipeline.Request{Site: site, Options: solver.Options{Method: "convolution"}})
	if err != nil {
		t.Fatal(err)
	}
	if plan := r.Plan(); len(plan.APs) != 5 || !plan.MeetsRequirements {
		t.Errorf("got %d stations, which cover %v", len(plan.APs), plan.Coverage)
	}
}
