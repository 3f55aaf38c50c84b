package advice_test

import "testing"

func TestAnLShapedBuildingsAPsAreIndoors(t *testing.T) {
	r := planWithKeys(t, "l-shaped", "")
	for _, ap := range newAPsOf(t, r) {
		if min(ap.At.X, ap.At.Y) <= 0 || min(ap.At.X, ap.At.Y) >= 6 || max(ap.At.X, ap.At.Y) >= 30 {
			t.Errorf("%s is at %v, outside both wings", ap.Name, ap.At)
		}
	}
	if areaM2 := r.Site.Zones[0].Polygon.AreaM2(); areaM2 != 324 || len(r.Checks) > 0 {
		t.Errorf("the zone has %g m², and the doubts are %q", areaM2, r.Checks)
	}
}
