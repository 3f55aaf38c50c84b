package finding

import (
	"fmt"
	"math"
)

// These say what is wrong with a network that the user has arranged.

// OffCandidates is an AP outside every mounting area and spot.
type OffCandidates struct{ AP string }

func (f OffCandidates) String() string {
	return fmt.Sprintf("%s is outside the places where a new AP may go.", f.AP)
}

// OffCables is an installed AP that is moved to where no cable is known to reach.
type OffCables struct{ AP string }

func (f OffCables) String() string {
	return fmt.Sprintf("%s needs a cable there, and none is known to reach it.", f.AP)
}

// InForbidden is an AP in a forbidden region.
type InForbidden struct{ AP string }

func (f InForbidden) String() string { return fmt.Sprintf("%s is in a no-go area.", f.AP) }

// OverLeakLimit is an AP that is too strong in a region.
type OverLeakLimit struct {
	AP, Limit string
	ExcessDB  float64
}

func (f OverLeakLimit) String() string {
	return fmt.Sprintf("%s is %g dB too strong in %s.", f.AP, math.Ceil(f.ExcessDB), f.Limit)
}

// WithoutHop is an AP with no cable, and no good link to one that has.
type WithoutHop struct{ AP string }

func (f WithoutHop) String() string {
	return fmt.Sprintf("%s has no cable there, and no good link to an AP that has one, so it counts for nothing.", f.AP)
}

// OverBudget is a design that costs more than the site allows.
type OverBudget struct{ Budget Price }

func (f OverBudget) String() string { return fmt.Sprintf("That is over the budget of %s.", f.Budget) }

// TrafficLeft is a design that cannot carry all the traffic.
type TrafficLeft struct{ Mbps float64 }

func (f TrafficLeft) String() string {
	return fmt.Sprintf("About %g Mbit/s of the traffic finds no AP with room for it.", math.Ceil(f.Mbps))
}
