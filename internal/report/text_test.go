package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/apscout/apscout/solver"
)

func TestTextIsTheAnswerAndDetailsAddTheRest(t *testing.T) {
	r := depot(t)
	const want = `Depot, 5 GHz: Add 2 access points.
  Cost      €570  340 hardware, 230 installation
  Chance    80%   that every zone gets what it asks for
  Coverage  93%   likely 88% to 96%; today 58%

1. Change channel and power, at no cost. Then plan again: with more power you may need to buy less.
   AP         Now                   Set to                Why
   reception  36 at 20 MHz, 14 dBm  44 at 20 MHz, 17 dBm  Covers more
2. Buy now. `
	for _, text := range []string{written(t, r.WriteText), written(t, r.WriteDetails)} {
		if !strings.HasPrefix(text, want) {
			t.Errorf("want it to open with:\n%s\ngot:\n%s", want, text)
		}
	}
	brief := spoken(t, r.WriteText)
	wantAll(t, brief, "7.5 m from the left wall, 9 m from the bottom wall, 2.7 m up", "at “pillar”", "aimed towards the top left", "channel 52", "A peer did not answer.")
	wantNone(t, brief, "Simulated", "Uncalibrated", "falls short", "stopped early", "97.4%")
	wantAll(t, spoken(t, r.WriteDetails), "that is proved", "brick absorbs 16 dB, not 10", "fell from 70%", "Measure in the warehouse.",
		"Something undrawn, about 4 m across, absorbs 11 dB near x 4.5 m, y 12 m (zone “offices”")
}

func TestTextFitsAScreenWhateverThePlan(t *testing.T) {
	for aps := 1; aps < 50; aps += 4 {
		r := vast(t, 2, 32, 8, 1, aps)
		r.Checks = []string{strings.Repeat("A long doubt. ", 10)}
		r.Notes = slices.Repeat([]string{strings.Repeat("A long note. ", 12)}, 5)
		for i := range aps {
			r.Plan().APs[i].Stage = solver.StageNow + i%2
			r.Plan().Channels = append(r.Plan().Channels, solver.Channel{AP: strings.Repeat("W", 5*i), Band: 5, Channel: 52, Now: new(36), Radar: true})
			r.Plan().Zones = append(r.Plan().Zones, solver.ZoneResult{Name: fmt.Sprint("zone ", i), Required: 1, Why: "It is too far."})
		}
		text := written(t, r.WriteText)
		// The command prints the check, on two lines, and the name of the page.
		if lines := strings.Split(strings.TrimSpace(text), "\n"); len(lines)+3 > ScreenLines ||
			slices.ContainsFunc(lines, func(line string) bool { return textWidth(line) > terminalColumns }) {
			t.Errorf("%d lines:\n%s", len(lines), text)
		}
		wantAll(t, text, "Change channel", "Buy now", "It is too far.")
		wantNone(t, text, "A long doubt")
		wantAll(t, written(t, r.WriteDetails), fmt.Sprint("new-", aps, " "))
	}
}

func TestMovesThatLeadAreTheOneAnswer(t *testing.T) {
	r := withMove(depot(t))
	page := spoken(t, r.WriteHTML)
	answer, _, _ := strings.Cut(page[strings.Index(page, `id="answer"`):], `id="appendix"`)
	for _, text := range []string{spoken(t, r.WriteText), answer} {
		wantAll(t, text, "Move “reception”, then add 1 access point", "€360", "83%", "149 at 20 MHz", "3 m up")
		wantNone(t, text, "€570", "80%", "44 at 20 MHz", "new-2", "sector")
	}
	if moved, added := strings.Count(answer, `"pin moved"`), strings.Count(answer, `"pin new"`); moved != 1 || added != 1 {
		t.Errorf("the map has %d moved APs and %d new ones", moved, added)
	}
	wantAll(t, page, "best with no move", "Moving an AP")
	checkLinks(t, written(t, r.WriteHTML))
}

func TestMovesThatDoNotLeadAreFoldedAway(t *testing.T) {
	r := withMove(depot(t))
	r.Advised, r.Advice[0].Chance = nil, 0.6
	answer, appendix, _ := strings.Cut(spoken(t, r.WriteHTML), `id="appendix"`)
	wantNone(t, answer, "Move “", "Moving", `"pin moved"`)
	wantNone(t, spoken(t, r.WriteText), "Mov", "60%")
	for _, text := range []string{appendix, spoken(t, r.WriteDetails)} {
		wantAll(t, text, "Moving 1 installed AP instead would save €210 in hardware, but the chance would be only 60%.")
	}
}

func TestCoverageIsNeverOutsideItsRange(t *testing.T) {
	r := depot(t)
	r.Plan().Expected = &solver.Range{Mean: 0.985, Low: 0.99, High: 1}
	wantAll(t, spoken(t, r.WriteText), "Coverage 99% likely 99% to 100%")
	r.Plan().Expected = nil
	wantAll(t, spoken(t, r.WriteText), "Coverage 97% on paper 1.")
}

// Each kind of answer reads the same in the terminal and on the page.
func TestKindsOfAnswer(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Report)
		want   []string
	}{
		"nothing to buy": {func(r *Report) {
			r.Front, r.Recommended, r.Front[0].MeetsRequirements, r.Front[0].Channels = r.Front[:1], 0, true, nil
		}, []string{"Nothing to buy", "Leave it as it is"}},
		"only settings": {func(r *Report) { r.Front, r.Recommended, r.Front[0].MeetsRequirements = r.Front[:1], 0, true }, []string{"change the settings of 1 radio"}},
		"a spare AP": {func(r *Report) {
			r.Front, r.Recommended, r.Front[0].MeetsRequirements = r.Front[:1], 0, true
			r.Advice, r.Advised = []solver.Advice{{AP: "reception", Action: solver.ActionRemove}}, &solver.AdvisedPlan{Plan: r.Front[0]}
		}, []string{"Switch off 1 spare AP", "“reception” can go"}},
		"stages": {func(r *Report) { r.Front[2].APs[1].Stage, r.FirstStageChance = solver.StageLater, new(0.4) },
			[]string{"Add 1 access point now, and perhaps 1 later", "280 now, 290 perhaps later", "Until then the chance is 40%."}},
		"lacks the chance": {func(r *Report) { r.ChanceAsked = 0.9 }, []string{"no plan found has 90%", "best compromise"}},
		"nothing helps":    {func(r *Report) { r.Front, r.Recommended = r.Front[:1], 0 }, []string{"No plan found meets every requirement", "“warehouse” falls short"}},
		"compromise": {func(r *Report) {
			r.Front, r.Recommended, r.Front[1].Zones[1].Why = r.Front[:2], 1, "The budget is spent."
		}, []string{"best compromise", "“warehouse” falls short: 89.9% covered on paper, 90% asked for. The budget is spent."}},
		"cheapest":              {func(r *Report) { r.Front, r.Recommended = r.Front[2:3], 0 }, []string{"Add 2 access points", "93%"}},
		"greenfield":            {func(r *Report) { r.Greenfield = true }, []string{"Install 2 access points"}},
		"uncalibrated":          {func(r *Report) { r.Calibrated, r.Calibration = false, nil }, []string{"Uncalibrated", "first estimate", "10 dB or more"}},
		"simulated":             {func(r *Report) { r.Simulated = true }, []string{"Simulated", "not from a real building"}},
		"interrupted":           {func(r *Report) { r.Interrupted, r.ProvedOptimal, r.SampledSpots, r.LowerBound = true, false, 0, 410 }, []string{"stopped early", "none can cost less than €410"}},
		"sampled, proved":       {func(r *Report) { r.ProvedOptimal, r.LowerBound, r.Front[2].Proved = false, 80, true }, []string{"No purchase under €570 among the 1,200 spots tried"}},
		"sampled, gap":          {func(r *Report) { r.ProvedOptimal, r.LowerBound, r.Front[2].Gap = false, 80, 0.1 }, []string{"none among the 1,200 spots tried can cost less than €513"}},
		"overloaded":            {func(r *Report) { r.Front[2].UnservedMbps = 75 }, []string{"75 Mbit/s of traffic finds no AP"}},
		"cheaper, overloaded":   {func(r *Report) { r.Front[1].UnservedMbps = 0.3 }, []string{"Traffic unserved", "1 Mbit/s", "none", "Load at the busiest time"}},
		"cheaper, a zone short": {func(r *Report) { r.Front[1].Coverage = 0.974 }, []string{"a zone falls short"}},
		"one sigma is no bound": {func(*Report) {}, []string{"prediction by 4 dB", "one time in ten by over 7 dB"}},
		"confidence":            {func(r *Report) { r.Confidence = new(0.9) }, []string{"only with a 90% chance"}},
		"rate":                  {func(r *Report) { r.Objective, r.Front[2].Score = "rate", new(212.34) }, []string{"Mean rate", "212.3 Mbit/s"}},
		"in feet":               {func(r *Report) { r.Site.ShowLengthsIn = "ft" }, []string{"25 ft from the left wall", "8 ft 10 in up"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := depot(t)
			c.change(r)
			wantAll(t, spoken(t, r.WriteDetails), c.want...)
			wantAll(t, spoken(t, r.WriteHTML), c.want...)
		})
	}
}

// renamed is the depot with some text added to everything that a user names.
func renamed(t *testing.T, suffix string) *Report {
	r := depot(t)
	quotedSuffix, _ := json.Marshal(suffix)
	text := written(t, r.WriteJSON)
	for _, name := range []string{
		"Depot", "€", "ground", "warehouse", "pillar", "sector", "reception", "meeting room", "fire wall", "new-1", "walk.csv",
		"answer.", "62%.", "lobby", "warehouse.", "reception.",
	} {
		text = strings.ReplaceAll(text, name+`"`, name+string(quotedSuffix[1:]))
	}
	if err := json.Unmarshal([]byte(text), r); err != nil {
		t.Fatal(err)
	}
	site := r.Site
	for _, name := range []*string{&site.Floors[0].Name, &site.Zones[1].Name, &site.Candidates[1].Name, &site.Hardware[3].Name, &site.APs[0].Name} {
		*name += suffix
	}
	return r
}

func TestNamesCannotCommandTheTerminal(t *testing.T) {
	text := written(t, renamed(t, "\x1b]0;x\a\u009b2J\r\u202e\nforged").WriteDetails)
	if strings.Count(text, "forged") < 10 {
		t.Fatalf("the names are not shown:\n%s", text)
	}
	if strings.Contains(text, "\nforged") || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
		t.Errorf("a control character got through:\n%q", text)
	}
}

func TestALongFrontIsThinned(t *testing.T) {
	r := &Report{Result: solver.Result{Recommended: 37}}
	for i := range 100 {
		r.Front = append(r.Front, solver.Plan{Cost: float64(i), Coverage: float64(i) / 100})
	}
	chosen := r.choosePlans(8)
	if len(chosen) != 8 || chosen[0] != 0 || chosen[7] != 99 || !slices.Contains(chosen, 37) {
		t.Fatalf("got %v", chosen)
	}
	for i := range 7 {
		if gap := chosen[i+1] - chosen[i]; gap < 1 || gap > 25 {
			t.Errorf("%v is not evenly spread", chosen)
		}
	}
	wantAll(t, written(t, r.WriteDetails), "12 of 100 plans")
}

func TestAReportReadFromJSONIsStillText(t *testing.T) {
	var r Report
	if err := json.Unmarshal([]byte(written(t, depot(t).WriteJSON)), &r); err != nil {
		t.Fatal(err)
	}
	wantAll(t, spoken(t, r.WriteDetails), "x 27.5 m, y 9 m")
	wantAll(t, r.Summarize(), "Add 2 access points for €570. Chance: 80%, that every zone gets what it asks for. Coverage: 93%, likely 88% to 96%; today 58%.")
	if err := r.WriteHTML(io.Discard); err == nil {
		t.Error("a page was written with no site")
	}
	r.Recommended = 4
	for _, write := range []func(io.Writer) error{r.WriteText, r.WriteDetails, r.WriteHTML} {
		if err := write(io.Discard); err == nil || !strings.Contains(err.Error(), "plan 4 of 4") {
			t.Errorf("got %v", err)
		}
	}
}
