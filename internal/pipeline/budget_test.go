package pipeline

import (
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func TestAReportNamesTheSitesBudgetWhereItCostsTheChance(t *testing.T) {
	site, err := model.ParseSite("site.yaml", []byte("budget: 170\nzones: [{polygon: [[0, 0], [70, 0], [70, 10], [0, 10]]}]\ncell_m: 2"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := Run(t.Context(), Request{Site: site, Options: solver.Options{Chance: 0.95}})
	if err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := r.WriteHTML(&page); err != nil || !strings.Contains(page.String(), "more than the budget of 170") {
		t.Errorf("got %q, %v", r.Summary, err)
	}
}
