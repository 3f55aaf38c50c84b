package finding

import (
	"fmt"
	"math"

	"github.com/apscout/apscout/model"
)

// UnreachableCells is why a zone falls short whatever is bought.
type UnreachableCells struct {
	Cells, ZoneCells int
	// Cause, if set, is why the cell at At, in the largest patch, is out of reach.
	Cause Finding
	At    model.Point
}

func (f UnreachableCells) String() string {
	text := fmt.Sprintf("No candidate can serve %d of its %s.", f.Cells, count(f.ZoneCells, "cell"))
	if f.Cause != nil {
		text += fmt.Sprintf(" The largest patch is round %s. %s", coordinates(f.At), f.Cause)
	}
	return text
}

// NotBought is why a zone falls short though each of its cells is within reach.
type NotBought struct {
	// Cheapest is the least found to serve every zone, or nil where nothing was.
	Cheapest   *Price
	OverBudget bool
	MaxAPs     *int
	// Impossible is set where it is proved that no plan serves every zone.
	Impossible, Interrupted bool
}

func (f NotBought) String() string {
	switch {
	case f.OverBudget:
		return fmt.Sprintf("The budget is too small: the cheapest plan found that serves every zone costs %s.", f.Cheapest)
	case f.Interrupted && !f.Impossible:
		return "The search was stopped before it found a plan that serves every zone."
	case f.MaxAPs != nil && f.Impossible:
		return fmt.Sprintf("No plan with at most %s serves every zone.", count(*f.MaxAPs, "new AP"))
	case f.MaxAPs != nil:
		return fmt.Sprintf("No plan was found that serves every zone with at most %s.", count(*f.MaxAPs, "new AP"))
	case f.Cheapest != nil:
		return "Serving it needs APs that break another requirement, such as the budget or the way back to a cable."
	}
	return "Each of its cells can be reached, but not all at once: a candidate holds one AP, facing one way. Add a candidate."
}

// NoHardware says that nothing for sale could serve a cell from any distance.
type NoHardware struct {
	Band     model.Band
	RateMbps *float64
}

func (f NoHardware) String() string {
	if f.RateMbps != nil {
		return fmt.Sprintf("No hardware for sale reaches %s Mbit/s at %s GHz, however strong its signal.", decimal(*f.RateMbps), f.Band)
	}
	return fmt.Sprintf("No hardware for sale has a %s GHz radio.", f.Band)
}

// NoHop says that the AP that could serve a cell has no way to a cable.
type NoHop struct {
	AP                 Placement
	BestMbps, NeedMbps float64
	NeedDBm            *float64
}

func (f NoHop) String() string {
	text := fmt.Sprintf("%s could serve it, but has no cable, and no hop to a wired AP gives %s", f.AP, hopNeed(f.NeedMbps, f.NeedDBm))
	if f.BestMbps == 0 && f.NeedDBm != nil {
		return text + "."
	}
	return fmt.Sprintf("%s (%s).", text, bestHop(f.BestMbps))
}

// NoSecondAP says that a cell lacks only the second signal that roaming asks for.
type NoSecondAP struct{ NeedDBm float64 }

func (f NoSecondAP) String() string {
	return fmt.Sprintf("One AP can serve it, but no second one reaches %.3g dBm there. Allow another AP nearby.", f.NeedDBm)
}

// WouldLeak says that the AP that could serve a cell breaks a leak limit.
type WouldLeak struct {
	AP       Placement
	Limit    string
	ExcessDB float64
}

func (f WouldLeak) String() string {
	return fmt.Sprintf("%s could serve it, but would be %.0f dB too strong in %s.", f.AP, math.Ceil(f.ExcessDB), f.Limit)
}

// OnlyForbidden says that the candidate that could serve a cell lies in a forbidden area.
type OnlyForbidden struct{ Candidate string }

func (f OnlyForbidden) String() string {
	return fmt.Sprintf("Candidate %s could serve it, but lies in a forbidden area.", f.Candidate)
}

// NoCandidate says that no candidate takes hardware that could serve a cell.
type NoCandidate struct{}

func (NoCandidate) String() string { return "No candidate may hold an AP that could serve it." }

// TooWeak gives the AP that comes closest to serving a cell.
type TooWeak struct {
	AP                                      Placement
	SignalDBm, NeedDBm, MarginDB, DistanceM float64
}

func (f TooWeak) String() string {
	margin := ""
	if f.MarginDB > 0 {
		margin = fmt.Sprintf(", and %.0f dB more for the confidence asked", f.MarginDB)
	}
	return fmt.Sprintf("%s comes closest, with %.1f dBm from %.0f m away; it needs %.1f dBm%s. Allow an AP nearer, or ask for less.",
		f.AP, math.Floor(f.SignalDBm*10)/10, f.DistanceM, f.NeedDBm, margin)
}
