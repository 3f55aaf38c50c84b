package calibrate_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/test/accuracy/simulate"
)

func only(t *testing.T, m *calibrate.Model, kind calibrate.AdviceKind, ap string) calibrate.Advice {
	t.Helper()
	advice := adviceOf(m, kind)
	if len(advice) != 1 || advice[0].AP != ap || !strings.Contains(advice[0].Text, ap) {
		t.Fatalf("want one %s about %s; got %+v", kind, ap, m.Summary.Advice)
	}
	return advice[0]
}

func TestMisplacedAP(t *testing.T) {
	offices, mayMiss := 6, 2
	if testing.Short() { // all six take minutes under the race detector
		offices, mayMiss = 1, 0
	}
	located := 0
	for seed := range uint64(offices) {
		w := simulate.Office(seed, 14, simulate.Usual())
		links, newAt := slices.Concat(w.Links(), w.Survey(w.Anywhere(20*int(seed%2)))), w.Anywhere(6)
		rightDB := floorErrorDB(w, fit(t, w.Site, links), newAt)
		// The first AP is drawn half way to the second, which is far from it.
		a, b := w.APs[0].Point, w.APs[1].Point
		w.Site.APs[0].Position.Point = model.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
		m := fit(t, w.Site, links)
		if len(adviceOf(m, calibrate.AdviceMisplaced)) == 0 {
			continue
		}
		if at := only(t, m, calibrate.AdviceMisplaced, "ap1").At; at != nil && at.DistanceM(a) < 6 {
			located++
		}
		near(t, "the error for new APs", floorErrorDB(w, m, newAt), rightDB, 1.5)
	}
	if located < offices-mayMiss {
		t.Errorf("its true place was found in %d of %d offices", located, offices)
	}
}

func TestSwappedLabels(t *testing.T) {
	w := simulate.Office(7, 10, simulate.Usual())
	w.APs[0], w.APs[1] = w.APs[1], w.APs[0]
	var named []string
	for _, a := range adviceOf(fit(t, w.Site, w.Survey(w.Anywhere(40))), calibrate.AdviceMisplaced) {
		named = append(named, a.AP)
	}
	if slices.Sort(named); !slices.Equal(named, []string{"ap1", "ap2"}) {
		t.Errorf("misplaced: %v", named)
	}
}

func TestAPThatIsHeardWorseThanItHears(t *testing.T) {
	w := simulate.Office(8, 6, simulate.Usual())
	w.SendDB[2] = w.HearDB[2] - 12
	near(t, "the difference", *only(t, fit(t, w.Site, w.Links()), calibrate.AdviceLopsided, "ap3").DB, -12, 3)
}

func TestAPThatIsStrongerToOneSide(t *testing.T) {
	const open = `aps: [{name: a, at: [20, 20]}, {name: b, at: [5, 5]}, {name: c, at: [35, 5]}, {name: d, at: [5, 35]}, {name: e, at: [35, 35]}]`
	site := parse(t, open)
	rows := levels(site, walk(site, 40, 40, 5))
	for i, row := range rows {
		if p := row.At.Point; row.AP == "a" {
			rows[i].RSSIdBm = new(*row.RSSIdBm + 8*(p.X-20)/p.DistanceM(model.Point{X: 20, Y: 20}))
		}
	}
	m := fit(t, site, rows)
	if text := only(t, m, calibrate.AdviceLopsided, "a").Text; !strings.Contains(text, "towards the right") {
		t.Error(text)
	}
	near(t, "its map, right over left", predict(m, site, at("a", 0, 30, 20)).SignalDBm-predict(m, site, at("a", 0, 10, 20)).SignalDBm, 16, 2)
}

func TestChangedLinks(t *testing.T) {
	site := parse(t, `aps: [{name: a, at: [0, 0]}, {name: b, at: [9, 0]}, {name: c, at: [0, 9]}]`)
	links := levels(site, mutual(site))
	for i, l := range links {
		links[i].EarlierDBm = new(*l.RSSIdBm + map[string]float64{"ab": 11, "ba": 10, "ac": 3, "bc": 9}[l.AP+l.HeardBy])
		links[i].SpreadDB = new(map[string]float64{"bc": 6}[l.AP+l.HeardBy])
	}
	if a := only(t, fit(t, site, links), calibrate.AdviceChanged, "a"); a.HeardBy != "b" || *a.DB != -11 {
		t.Errorf("%+v", a)
	}
}

func TestPromisedAgainstMeasured(t *testing.T) {
	w := simulate.Office(9, 10, simulate.Usual())
	w.SendDB[9], w.HearDB[9] = -15, -15
	links, before := w.Links(), *w.Site
	before.APs = before.APs[:9]
	m, err := calibrate.Fit(t.Context(), w.Site, links, calibrate.Options{Previous: fit(t, &before, links)})
	if err != nil {
		t.Fatal(err)
	}
	a := only(t, m, calibrate.AdvicePromise, "ap10")
	near(t, "measured over promised", *a.DB, -15, 5)
	if !strings.Contains(a.Text, "weaker than promised") {
		t.Error(a.Text)
	}
	if next, _ := calibrate.Fit(t.Context(), w.Site, links, calibrate.Options{Previous: m}); len(adviceOf(next, calibrate.AdvicePromise)) > 0 {
		t.Error("it is no longer new")
	}
}

func TestSuggestedSpotsBeatRandomOnes(t *testing.T) {
	var suggested, random simulate.Score
	for seed := range sites(16) {
		w := simulate.Office(seed, 4, simulate.Usual())
		links, newAt := w.Links(), w.Anywhere(8)
		var spots []model.Point
		for _, a := range adviceOf(fit(t, w.Site, links), calibrate.AdviceMeasure) {
			spots = append(spots, *a.At)
		}
		for score, points := range map[*simulate.Score][]calibrate.Measurement{&suggested: w.Survey(spots), &random: w.Survey(w.Anywhere(len(spots)))} {
			predictor, _ := fit(t, w.Site, slices.Concat(links, points)).Predictor(w.Site)
			_, added := w.FloorScore(predictor, newAt)
			score.Merge(added)
		}
	}
	if suggested.RMSEdB() >= random.RMSEdB() {
		t.Errorf("%.2f dB after the suggested spots, %.2f dB after random ones", suggested.RMSEdB(), random.RMSEdB())
	}
}
