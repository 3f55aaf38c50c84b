package diagnosis

import (
	"slices"
	"testing"

	"github.com/apscout/apscout/model"
)

func TestSpotsToMeasureAreIndoorsUnlessAZoneIsMeantToBeOut(t *testing.T) {
	const shapedAsL = "floors: [{walls: [{points: [[0, 0], [30, 0], [30, 16], [16, 16], [16, 30], [0, 30], [0, 0]]}]}]\n"
	for zones, wantOutside := range map[string]bool{
		"": false,
		"zones: [{polygon: [[0, 0], [30, 0], [30, 30], [0, 30]]}]":     false,
		"zones: [{polygon: [[14, 14], [30, 14], [30, 30], [14, 30]]}]": true, // a terrace
	} {
		site, err := model.ParseSite("site.yaml", []byte(shapedAsL+zones))
		if err != nil {
			t.Fatal(err)
		}
		spots := zoneSpots(site, true)
		if outside := slices.ContainsFunc(spots, func(s Spot) bool { return s.At.Point.X > 16 && s.At.Point.Y > 16 }); outside != wantOutside || len(spots) == 0 {
			t.Errorf("with %q: %d spots, and some outside: %v", zones, len(spots), outside)
		}
	}
}
