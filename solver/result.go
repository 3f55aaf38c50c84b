package solver

import "github.com/apscout/apscout/model"

// A Result is the Pareto front of cost against coverage.
type Result struct {
	// Recommended indexes the cheapest plan that meets every requirement, or
	// else the best compromise.
	Recommended int `json:"recommended"`
	// LowerBound is a proved floor on the cost of meeting every requirement.
	LowerBound    float64 `json:"lower_bound"`
	ProvedOptimal bool    `json:"proved_optimal"`
	// Front rises in cost and starts with buying nothing.
	Front []Plan `json:"front"`
	// Greenfield is set where the installed APs were left out.
	Greenfield bool `json:"greenfield,omitempty"`
}

// A Plan is a set of APs to add, and what it achieves.
type Plan struct {
	Cost float64 `json:"cost"`
	// Coverage is the weighted share of zone cells that get what their zone asks.
	Coverage          float64      `json:"coverage"`
	MeetsRequirements bool         `json:"meets_requirements"`
	APs               []NewAP      `json:"aps"`
	Zones             []ZoneResult `json:"zones"`
}

// A NewAP is one AP to buy, and where it goes.
type NewAP struct {
	Candidate    string      `json:"candidate"`
	Hardware     string      `json:"hardware"`
	Floor        string      `json:"floor"`
	At           model.Point `json:"at"`
	HeightM      float64     `json:"height_m"`
	AzimuthDeg   *float64    `json:"azimuth_deg,omitempty"` // of a directional antenna
	HardwareCost float64     `json:"hardware_cost"`
	InstallCost  float64     `json:"install_cost"`
}

// A ZoneResult is how one zone fares under a plan.
type ZoneResult struct {
	Name     string  `json:"name"`
	Coverage float64 `json:"coverage"`
	Required float64 `json:"required"`
	Met      bool    `json:"met"`
	// Why explains a shortfall that no plan can remove.
	Why string `json:"why,omitempty"`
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
			return tx, true
		}
	}
	return model.Transmitter{}, false
}
