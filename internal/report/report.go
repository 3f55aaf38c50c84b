// Package report presents a recommendation: as a short table, as JSON, and as
// one self-contained web page.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/clients"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A Report is the JSON of `apscout plan` and of the agent's reports.
type Report struct {
	SiteName string     `json:"site"`
	Band     model.Band `json:"band"`
	Currency string     `json:"currency,omitempty"`
	// GeneratedAt is left out by the command line, so that its output repeats exactly.
	GeneratedAt *time.Time `json:"generated_at,omitempty"`
	Simulated   bool       `json:"simulated,omitempty"`
	Calibrated  bool       `json:"calibrated"`
	// Summary is the answer in a sentence or two, as [Report.Summarize] gives it.
	Summary string `json:"summary,omitempty"`
	solver.Result
	Calibration *calibrate.Summary `json:"calibration,omitempty"`
	// Checkup is set where agents were asked.
	Checkup *checkup.Result `json:"checkup,omitempty"`
	// Contradictions are the APs whose clients are weaker than the map allows, the worst first.
	Contradictions []clients.Contradiction `json:"contradictions,omitempty"`
	Clients        *clients.Experience     `json:"clients,omitempty"`
	// Reported is set where agents told of their radios.
	Reported *Reported `json:"reported,omitempty"`
	// Checks are doubts about the inputs that probably change the advice, each a sentence. A sound input has none.
	Checks []string `json:"checks,omitempty"`
	// Notes are assumptions and gaps that the reader should know of, each a sentence.
	Notes []string `json:"notes,omitempty"`
	// Defaults are the notes that only say what was assumed where the site is silent. A short answer leaves them out.
	Defaults []string `json:"-"`
	// Changes say what differs from the previous report, each a sentence.
	Changes []string `json:"changes,omitempty"`

	// Site and Predictor are what was planned with. Only the web page needs them.
	Site      *model.Site     `json:"-"`
	Predictor model.Predictor `json:"-"`
	// Model is what calibration learnt; nil where the report is uncalibrated.
	Model *calibrate.Model `json:"-"`
	// Pictures holds the bytes of each floor's picture file, by floor index.
	Pictures map[int][]byte `json:"-"`
	// ForBrowser is set where the reader plans in the web page, so that the report names its controls and not flags.
	ForBrowser bool `json:"-"`
	// Deadline, if set, is when the page should be finished. Its maps are made as coarse as that needs.
	Deadline *time.Time `json:"-"`
}

// WriteJSON writes the report for scripts.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

// check refuses a report that recommends nothing, as one decoded from a damaged file may.
func (r *Report) check() error {
	if r.Recommended < 0 || r.Recommended >= len(r.Front) {
		return fmt.Errorf("write report: it recommends plan %d of %d", r.Recommended, len(r.Front))
	}
	if r.Cheapest != nil && (*r.Cheapest < 0 || *r.Cheapest >= len(r.Front)) {
		return fmt.Errorf("write report: its cheapest is plan %d of %d", *r.Cheapest, len(r.Front))
	}
	return nil
}

// first gives at most n items.
func first[T any](items []T, n int) []T { return items[:min(len(items), n)] }

// filter copies the items that are wanted.
func filter[T any](items []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !wanted(item) })
}
