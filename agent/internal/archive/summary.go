package archive

import "time"

// A Summary is the few figures of a report that status and metrics show.
type Summary struct {
	// ID rises with each report. Dates cannot order them, since a router's clock may jump.
	ID          int       `json:"id"`
	GeneratedAt time.Time `json:"generated_at"`
	Site        string    `json:"site"`
	Currency    string    `json:"currency,omitempty"`
	Calibrated  bool      `json:"calibrated"`
	Simulated   bool      `json:"simulated,omitempty"`
	Fit         Fit       `json:"calibration,omitzero"`
	// Coverage is that of the installed APs. The rest describe the recommended plan.
	Coverage            float64  `json:"coverage"`
	RecommendedCoverage float64  `json:"recommended_coverage"`
	RecommendedCost     float64  `json:"recommended_cost"`
	RecommendedAPs      int      `json:"recommended_aps"`
	MeetsRequirements   bool     `json:"meets_requirements"`
	Chance              *float64 `json:"recommended_chance,omitempty"`
	// Answer is what the report says to do, in a sentence or two. Older reports have none.
	Answer  string   `json:"summary,omitempty"`
	Changes []string `json:"changes,omitempty"`

	// MissingSources counts those that gave no links. It is known only for a report of this run.
	MissingSources int `json:"-"`

	// addedAt is when this run made or found the report. It has a monotonic reading.
	addedAt   time.Time
	inherited bool // from an earlier run
}

// A Fit is the size and error of a calibration.
type Fit struct {
	Links         int      `json:"links"`
	RMSEBeforeDB  *float64 `json:"rmse_before_db"`
	RMSEAfterDB   *float64 `json:"rmse_after_db"`
	RMSEHeldOutDB *float64 `json:"rmse_held_out_db"`
}

// Age is the time since the report was made. A clock that jumps cannot make a
// report of this run older, nor an earlier one younger than the run.
func (s Summary) Age() time.Duration {
	if s.inherited {
		return max(time.Since(s.GeneratedAt), time.Since(s.addedAt))
	}
	return time.Since(s.addedAt)
}
