// Package checkup says what is wrong with a network and what to do about it, from
// what its agents know and with no site file. It reads no clock, file or network.
//
// Package usage decides when a client is in use, when a symptom stands, and when it is mended. Channel
// advice needs only scans. It keeps to the country's indoor channels, never moves a radio that carries
// a link, and prefers no unscanned channel for being empty. In a plan's report, the plan's own changes
// of channel take its place.
//
// Clinging is only inferred: a dead spot that people always reach by walking past the AP looks the
// same. Its remedy is free, so that one is tried first. An agent of release 0.1.0 gives levels but no use.
// There it takes two clients, and a fifth of all, that were weak for most of a day.
package checkup

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// Path is where an agent serves its [Result].
const Path = "/api/v1/checkup"

const (
	// A radio is called healthy once it has been watched this long, and the network used this much.
	leastWatchedSeconds = 45 * 60
	leastInUseSeconds   = 15 * 60

	// maxNamed is how many APs one sentence names.
	maxNamed = 5
)

// A Kind says what was found.
type Kind string

// The kinds of finding.
const (
	WeakMesh      Kind = "weak_mesh"
	WeakClients   Kind = "weak_clients"
	StickyClient  Kind = "sticky_client"
	SharedChannel Kind = "shared_channel"
	BusyChannel   Kind = "busy_channel"
	Retries       Kind = "retries"
	TooEarly      Kind = "too_early"
)

// kinds has the most pressing first.
var kinds = []Kind{WeakMesh, WeakClients, StickyClient, SharedChannel, BusyChannel, Retries, TooEarly}

// A Remedy says what mending takes.
type Remedy string

// The remedies.
const (
	Settings Remedy = "settings"
	Move     Remedy = "move"
	Buy      Remedy = "buy"
	None     Remedy = "none"
)

// Label names the remedy for people. [None] has no label.
func (r Remedy) Label() string {
	return map[Remedy]string{Settings: "A setting", Move: "Move an AP", Buy: "Buy an AP"}[r]
}

// A Result is the JSON of `apscout checkup`.
type Result struct {
	// Summary is the answer in one sentence.
	Summary   string    `json:"summary"`
	Simulated bool      `json:"simulated,omitempty"`
	Findings  []Finding `json:"findings"`
	Radios    []Radio   `json:"radios"`
	// Notes name what could not be judged.
	Notes []string `json:"notes,omitempty"`
}

// A Finding is one thing to mend, or the word that it is too early to tell.
type Finding struct {
	Kind   Kind       `json:"kind"`
	AP     string     `json:"ap"`
	Band   model.Band `json:"band,omitempty"`
	Remedy Remedy     `json:"remedy"`
	// Text is the evidence and then the advice.
	Text     string `json:"text"`
	Title    string `json:"title"`
	Evidence string `json:"evidence"`
	Advice   string `json:"advice"`
	// SignalDBm is how the AP typically hears the clients that are weak or that cling.
	SignalDBm float64 `json:"signal_dbm,omitempty"`
	// Channel and WidthMHz are the setting to make, where that is the remedy.
	Channel  int `json:"channel,omitempty"`
	WidthMHz int `json:"width_mhz,omitempty"`
}

// A Radio is one that was judged, with its week.
type Radio struct {
	AP       string     `json:"ap"`
	Band     model.Band `json:"band"`
	Channel  int        `json:"channel"`
	WidthMHz int        `json:"width_mhz"`
	// Week and Lately, which is about its last day, are nil where the agent is too old to keep a history.
	Week   *usage.Day `json:"week,omitempty"`
	Lately *usage.Day `json:"lately,omitempty"`
}

// Alarms gives the findings that call for a remedy.
func (r *Result) Alarms() []Finding {
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Remedy == None })
}

// Judge checks the machines that the sets describe. Where there is a site, its
// names are used. The notes say which sources are missing.
func Judge(sets []links.Set, site *model.Site, notes []string) *Result {
	n := newNetwork(sets, site)
	r := &Result{Findings: []Finding{}, Radios: []Radio{}, Notes: slices.Concat(notes, n.notes())}
	r.Simulated = slices.ContainsFunc(sets, func(set links.Set) bool { return set.Simulated })
	found := slices.Concat(n.weakMeshLinks(), n.weakClients(), n.channelFindings())
	found = append(found, n.tooEarly(found)...)
	for _, kind := range kinds {
		for _, f := range found {
			if f.Kind == kind {
				r.Findings = append(r.Findings, f.withText())
			}
		}
	}
	for _, radio := range n.radios {
		row := Radio{AP: radio.name, Band: radio.band, Channel: radio.channel.number(), WidthMHz: radio.channel.widthMHz}
		if radio.week != nil {
			row.Week, row.Lately = new(radio.week.Total()), new(radio.week.Lately())
		}
		r.Radios = append(r.Radios, row)
	}
	r.Summary = n.summary(r, len(notes) > 0)
	return r
}

// WithChannelsPlanned gives a copy whose advice on channels gives way to a plan's, in the bands where that has some.
func (r *Result) WithChannelsPlanned(planned func(model.Band) bool) *Result {
	if r == nil {
		return nil
	}
	deferred := *r
	deferred.Findings = slices.Clone(r.Findings)
	for i, f := range r.Findings {
		if f.Channel != 0 && planned(f.Band) {
			f.Channel, f.WidthMHz, f.Advice = 0, 0, "Make the plan's changes of channel, and then look again."
			deferred.Findings[i] = f.withText()
		}
	}
	return &deferred
}

func (f Finding) withText() Finding {
	f.Text = f.Evidence + " " + f.Advice
	return f
}

// names lists the APs that have a radio of some sort.
func (n *network) names(wanted func(*radio) bool) (names []string) {
	for _, r := range n.radios {
		if wanted(r) {
			names = append(names, r.name)
		}
	}
	return slices.Compact(names)
}

func (n *network) notes() (notes []string) {
	if old := n.names(func(r *radio) bool { return r.week == nil }); len(old) > 0 {
		notes = append(notes, fmt.Sprintf("No history of use came from %s, so only signal levels and channels were judged there. A newer agent keeps one.",
			words.List(old, maxNamed)))
	}
	return notes
}

// use gives the longest that any radio was watched, and the clients' time in use.
func (n *network) use() (watchedSeconds, inUseSeconds int64) {
	for _, r := range n.radios {
		watchedSeconds = max(watchedSeconds, r.watchedSeconds())
		if r.week != nil {
			inUseSeconds += r.week.Total().TotalInUseSeconds()
		}
	}
	return watchedSeconds, inUseSeconds
}

func (n *network) tooEarly(found []Finding) []Finding {
	f := Finding{Kind: TooEarly, Remedy: None, Title: "Too early to tell", Advice: "Look again after an hour of normal use."}
	young := n.names(func(r *radio) bool { return r.watchedSeconds() < leastWatchedSeconds })
	_, inUseSeconds := n.use()
	switch {
	case len(n.radios) == 0:
		f.Evidence, f.Advice = "No radio is running.", "Run the agent on an access point, or name those that run it as peers."
	case len(young) > 0:
		f.AP, f.Evidence = young[0], fmt.Sprintf("The clients of %s have been watched for under %s.", words.List(young, maxNamed), duration(leastWatchedSeconds))
	case inUseSeconds < leastInUseSeconds && len(found) == 0 && !slices.ContainsFunc(n.radios, func(r *radio) bool { return r.week == nil }):
		f.AP, f.Evidence = n.radios[0].name, "Hardly anyone has used the WiFi yet."
	default:
		return nil
	}
	return []Finding{f}
}

func (n *network) summary(r *Result, incomplete bool) string {
	watchedSeconds, _ := n.use()
	names := n.names(func(*radio) bool { return true })
	where := words.Count(len(names), "AP")
	if len(names) == 1 {
		where = names[0]
	}
	var text string
	switch alarms := len(r.Alarms()); {
	case alarms > 0:
		text = words.Count(alarms, "thing") + " to mend"
	case len(r.Findings) > 0:
		text = "Too early to tell"
	default:
		text = fmt.Sprintf("Nothing to mend: no fault shows in %s at %s", duration(watchedSeconds), where)
	}
	if incomplete {
		text += ", but not every source answered"
	}
	if r.Simulated {
		text += " (simulated)"
	}
	return text + "."
}

// Text gives the result in lines of at most width bytes, where its words allow.
func (r *Result) Text(width int) string {
	lines := []string{r.Summary}
	for i, f := range r.Findings {
		if f.Remedy == None && i == 0 {
			lines = append(lines, words.Wrap(f.Text, width, " ", " "))
			continue
		}
		lines = append(lines, "", fmt.Sprintf("%d. %s", i+1, f.Title), words.Wrap(f.Evidence, width, "  ", "  "), words.Wrap(f.Advice, width, "  ", "  "))
	}
	for _, note := range r.Notes {
		lines = append(lines, words.Wrap(words.Clean(note), width, "Note:", "     "))
	}
	return strings.Join(lines, "\n") + "\n"
}

// duration rounds to one unit.
func duration(seconds int64) string {
	switch minutes := int(min(seconds/60, 1<<30)); {
	case minutes < 90:
		return words.Count(minutes, "minute")
	case minutes < 48*60:
		return words.Count((minutes+30)/60, "hour")
	default:
		return words.Count((minutes+12*60)/(24*60), "day")
	}
}
