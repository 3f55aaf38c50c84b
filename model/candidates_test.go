package model_test

import (
	"fmt"
	"testing"
)

func TestTheSiteSaysWhatInstallingCostsAndWhereCablesReach(t *testing.T) {
	const (
		zone  = "zones: [{name: all, polygon: [[0, 0], [9, 0], [9, 9]]}]\n"
		spots = "candidates: [{name: a, at: [1, 1]}, {name: b, at: [2, 1], cost: 7}]\n"
	)
	for text, want := range map[string]string{
		"":                            "all 100 cable; ",
		"install_cost: 0":             "all 0 cable; ",
		spots:                         "a 0 cable; b 7 cable; ",
		spots + "install_cost: 40":    "a 40 cable; b 7 cable; ",
		"mesh_anywhere: true":         "all (no cable) 100 mesh; ",
		spots + "mesh_anywhere: true": "a 0 cable; b 7 cable; all (no cable) 100 mesh; ",
	} {
		site, _ := mustParse(t, zone+text).Completed()
		site, _ = site.Completed() // It adds nothing twice.
		got := ""
		for _, c := range site.Candidates {
			got += fmt.Sprintf("%s %g %s; ", c.Name, c.Cost, map[bool]string{false: "cable", true: "mesh"}[c.Wireless])
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
