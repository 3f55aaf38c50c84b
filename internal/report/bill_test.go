package report

import (
	"io"
	"testing"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func billOf(t *testing.T, r *Report) string {
	return written(t, func(w io.Writer) error { return r.writeBill(w, r.Plan()) })
}

func TestBillOfMaterials(t *testing.T) {
	r := depot(t)
	r.Recommended = 3
	const want = "\ufeff" + `item,description,quantity,unit_cost,cost,currency,for,examples
ceiling,"WiFi 6 AP: 17 dBm at 5 GHz, 3 dBi all-round antenna",2,130,260,€,new-1 new-3,"Cudy AP3000 v1 (ceiling, roughly US$70) or Zyxel NWA50AX Pro (ceiling)"
sector,"WiFi 6 AP: 8 dBm at 5 GHz, 12 dBi 90° directional antenna",1,210,210,€,new-2,"Ubiquiti LiteAP ac (outdoor, 120°, WiFi 5)"
Installation,,2,150,300,€,new-1 new-3,
Installation,,1,80,80,€,new-2,
PoE port,"` + poeAdvice + `",3,,,,new-1 new-2 new-3,
`
	if got := billOf(t, r); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestAnAPWithNoCableIsBilledWithItsLink(t *testing.T) {
	r := depot(t)
	r.Front[2].APs[0].Backhaul = &solver.Backhaul{Kind: "point-to-point", Name: "bridge", To: "reception", RateMbps: 172.4, Cost: 90}
	wantAll(t, billOf(t, r), `bridge,"Point-to-point bridge, a pair",1,90,90,€,new-1`)
	const link = "No cable: a bridge pair links it to “reception” at about 172"
	r.Front[2].Cost += 90
	wantAll(t, spoken(t, r.WriteText), link, "€660", "1 × bridge")
	wantAll(t, spoken(t, r.WriteHTML), link, "€660", "430 hardware", `<path class="hop"`)
}

func TestOnlyCabledAPsThatAreNotForADeskTakePoE(t *testing.T) {
	aps := []solver.NewAP{
		{Name: "a", Hardware: "ceiling"}, {Name: "b", Hardware: "cudy-wr3000s"},
		{Name: "c", Hardware: "ceiling", Backhaul: &solver.Backhaul{Kind: meshBackhaul}}, {Name: "d", Hardware: "my own"},
	}
	r := depot(t)
	r.Plan().APs = aps
	wantAll(t, spoken(t, r.WriteDetails), "2 PoE ports", "2 × ceiling (such as Cudy AP3000 v1)")
}

func TestNoExampleLacksABandThatIsPlannedFor(t *testing.T) {
	r := depot(t)
	r.Site.Zones[0].Band = model.Band2GHz
	if r.describeExamples("sector") != "" || r.describeExamples("ceiling") == "" {
		t.Errorf("with 2.4 GHz, got %q and %q", r.describeExamples("sector"), r.describeExamples("ceiling"))
	}
	if r.Site.Zones[0].Band = model.Band6GHz; r.describeExamples("ceiling") != "" {
		t.Errorf("with 6 GHz, got %q", r.describeExamples("ceiling"))
	}
}

func TestNamesAreNotFormulas(t *testing.T) {
	for name, cell := range map[string]string{
		"=1+1": "'=1+1", "+A1": "'+A1", "-A1": "'-A1", "@SUM(A1)": "'@SUM(A1)", "\t=1": "' =1", "\r\n=1": "'  =1", "a;=1": "a;'=1", "long-range": "long-range",
	} {
		r := depot(t)
		r.Front[2].APs[0].Hardware, r.Currency = name, name
		text := billOf(t, r)
		wantAll(t, text, "\n"+cell+",", ","+cell+",new-1")
	}
}
