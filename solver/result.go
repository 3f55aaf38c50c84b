package solver

import "github.com/apscout/apscout/model"

// A Result is the Pareto front of cost against coverage, or against the chosen objective.
type Result struct {
	Method    string `json:"method"`
	Objective string `json:"objective"`
	// Recommended indexes the cheapest plan with the chance asked, or else the best compromise.
	Recommended int `json:"recommended"`
	// Cheapest indexes the cheapest plan that meets every requirement on paper. It is nil where none does.
	Cheapest *int `json:"cheapest"`
	// ChanceAsked is [Options.Chance].
	ChanceAsked float64 `json:"chance_asked"`
	// ChanceCells is about how many cells each sampled world was tried on.
	ChanceCells int `json:"chance_cells,omitempty"`
	// FirstStageChance is that of the recommended plan without its second stage, where it has one.
	FirstStageChance *float64 `json:"first_stage_chance,omitempty"`
	// WalkSaves is set where the margin for what has not been measured makes the recommended plan dear.
	WalkSaves *Saving `json:"walk_saves,omitempty"`
	// LowerBound is a proved lower bound on the cost of meeting every requirement on paper.
	// Where no plan can meet them, it is a lower bound on the cost of coming as close
	// as the candidates allow.
	LowerBound float64 `json:"lower_bound"`
	// ProvedOptimal is set where the recommended plan meets every requirement on paper,
	// and no cheaper one can.
	ProvedOptimal bool `json:"proved_optimal"`
	// SampledSpots counts the spots tried in mounting areas. Where it is not
	// zero, each plan's Gap and Proved speak of those spots only: a place
	// between them, or another direction, might do better.
	SampledSpots int `json:"sampled_spots,omitempty"`
	// Front rises in cost and starts with buying nothing.
	Front []Plan `json:"front"`
	// Greenfield is set where the installed APs were left out.
	Greenfield bool `json:"greenfield,omitempty"`
	// Confidence is [Options.Confidence]. Coverage then counts only the cells
	// that clear their zone's minimum by a margin.
	Confidence *float64 `json:"confidence,omitempty"`
	// Interrupted is set where a time limit or the user ended the search before its usual effort.
	Interrupted bool `json:"interrupted,omitempty"`
	// Unreachable lists the largest patches that no candidate can serve.
	Unreachable []Patch `json:"unreachable,omitempty"`
	// Advice names the installed APs to move instead of buying, or to remove.
	Advice []Advice `json:"advice,omitempty"`
	// Advised is the network once that advice is followed. It is nil where there is none,
	// and where moves are only a cheaper and less sure alternative to the recommended plan.
	Advised *AdvisedPlan `json:"advised,omitempty"`
	// FreeFixes are changes of channel or power to installed APs that cost nothing.
	FreeFixes []FreeFix `json:"free_fixes,omitempty"`
	// Notes are what else the reader should know, each a sentence.
	Notes []string `json:"notes,omitempty"`
}

// A Plan is a set of APs to add, and what it achieves.
type Plan struct {
	Cost float64 `json:"cost"`
	// Coverage is the weighted share of zone cells that get what their zone asks.
	Coverage float64 `json:"coverage"`
	// Expected is the coverage to expect once the model's errors are allowed for.
	Expected *Range `json:"expected_coverage,omitempty"`
	// MeetsRequirements speaks of the predictions, on paper.
	MeetsRequirements bool `json:"meets_requirements"`
	// Chance is that of meeting every requirement in the real building. Under a time
	// limit it may be nil, as Expected may, but never for the recommended plan.
	Chance *float64 `json:"chance,omitempty"`
	// Score is the value of an objective other than coverage: the weighted mean
	// bit rate in Mbit/s, or shortfall or path loss in dB.
	Score *float64 `json:"score,omitempty"`
	// Gap is the largest share of Cost, from 0 to 1, that a plan as good might
	// save: one with as much coverage, which meets the requirements if this does.
	// For the recommended plan it is enough to come as close to the requirements.
	Gap float64 `json:"gap"`
	// Proved is set where Gap is 0.
	Proved bool         `json:"proved"`
	APs    []NewAP      `json:"aps"`
	Zones  []ZoneResult `json:"zones"`
	// Channels has one for each radio, installed or new. On a very long front,
	// or under a time limit, plans far from the recommended one have none.
	Channels []Channel `json:"channels,omitempty"`
	// Loads has the installed APs and then the new ones. It is empty where the
	// site states no demand.
	Loads []Load `json:"loads,omitempty"`
	// UnservedMbps is the demand that no AP in reach has room for.
	UnservedMbps float64 `json:"unserved_mbps,omitempty"`
	// WhyUnserved has those of the result's notes that explain that, for the recommended plan.
	WhyUnserved []string `json:"why_unserved,omitempty"`
}

// A Range is an uncertain share: its mean, and an interval that should hold it
// nine times in ten.
type Range struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// A Saving is what a walk survey would take off the recommended plan.
type Saving struct {
	// APs and Cost are typical. The survey may show the building to be better or worse than that.
	APs  int     `json:"aps"`
	Cost float64 `json:"cost"`
	// AtMost is what the plan costs over the best one on paper.
	AtMost float64 `json:"at_most"`
}

// The values of [NewAP.Stage].
const (
	StageNow   = 1 // install it now
	StageLater = 2 // only if measurements still call for it
)

// A NewAP is one AP to buy, and where it goes.
type NewAP struct {
	// Name is "new-1", "new-2" and so on within its plan.
	Name         string      `json:"name"`
	Candidate    string      `json:"candidate"`
	Hardware     string      `json:"hardware"`
	Floor        string      `json:"floor"`
	At           model.Point `json:"at"`
	HeightM      float64     `json:"height_m"`
	AzimuthDeg   *float64    `json:"azimuth_deg,omitempty"`  // of a directional antenna
	TiltDeg      *float64    `json:"tilt_deg,omitempty"`     // where its candidate gives one
	TxPowerDBm   *float64    `json:"tx_power_dbm,omitempty"` // the most for any radio, where that is below the hardware's
	HardwareCost float64     `json:"hardware_cost"`
	InstallCost  float64     `json:"install_cost"`
	// Backhaul is set where the candidate has no cable.
	Backhaul *Backhaul `json:"backhaul,omitempty"`
	// Stage is set in the recommended plan only.
	Stage int `json:"stage,omitempty"`
}

// A Backhaul is the radio hop from an AP with no cable to one that has a cable.
type Backhaul struct {
	Kind string `json:"kind"` // "mesh" or "point-to-point"
	Name string `json:"name"` // "mesh", or the pair's name in the site file
	// To is an installed AP's name or, where ToNew is set, a [NewAP.Name].
	To    string `json:"to"`
	ToNew bool   `json:"to_new,omitempty"`
	// RateMbps is the hop's predicted bit rate. It carries about half as much.
	RateMbps float64 `json:"rate_mbps"`
	// Cost is on top of the AP's hardware and installation.
	Cost float64 `json:"cost"`
}

// A ZoneResult is how one zone fares under a plan.
type ZoneResult struct {
	Name     string  `json:"name"`
	Coverage float64 `json:"coverage"`
	Required float64 `json:"required"`
	Met      bool    `json:"met"`
	// Why is a sentence that explains a shortfall of the recommended plan.
	Why string `json:"why,omitempty"`
}

// A Load is the traffic that one AP carries under a plan.
type Load struct {
	AP           string   `json:"ap"` // an installed AP's name, or a [NewAP.Name]
	New          bool     `json:"new,omitempty"`
	Mbps         float64  `json:"mbps"`
	CapacityMbps *float64 `json:"capacity_mbps,omitempty"` // nil: no stated limit
	// Clients is how many of the site's users it serves. It is 0 where the site gives only their traffic.
	Clients float64 `json:"clients"`
	// Airtime is the share of the time, from 0 to 1, that its busiest channel is in use: by it,
	// by the plan's other radios in earshot, and by mesh hops. A plan fills at most 0.7.
	Airtime float64 `json:"airtime"`
}

// A Patch is a connected part of a zone.
type Patch struct {
	Zone  string      `json:"zone"`
	Floor string      `json:"floor"`
	At    model.Point `json:"at"` // its cell nearest the middle
	// Min and Max are the corners of the rectangle that holds its cells' centres.
	Min   model.Point `json:"min"`
	Max   model.Point `json:"max"`
	Cells int         `json:"cells"`
	// Why is a sentence.
	Why string `json:"why"`
}

// Transmitter is the AP's radio in a band. It reports false if the AP's floor
// or hardware is not in the site.
func (ap *NewAP) Transmitter(site *model.Site, band model.Band) (model.Transmitter, bool) {
	floor, ok := site.FloorIndex(ap.Floor)
	for _, h := range site.Hardware {
		if ok && h.Name == ap.Hardware {
			tx := h.Transmitter(model.Position{Point: ap.At, Floor: floor, HeightM: ap.HeightM}, band, 0)
			if ap.AzimuthDeg != nil {
				tx.AzimuthDeg = *ap.AzimuthDeg
			}
			if ap.TxPowerDBm != nil {
				tx.TxPowerDBm = min(tx.TxPowerDBm, *ap.TxPowerDBm)
			}
			if ap.TiltDeg != nil {
				tx.TiltDeg = *ap.TiltDeg
			}
			return tx, true
		}
	}
	return model.Transmitter{}, false
}
