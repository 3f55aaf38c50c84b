package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/solver"
)

const freeFixHeading = "First, at no cost"

func (r *Report) fixTexts() []string {
	texts := make([]string, len(r.FreeFixes))
	for i, fix := range r.FreeFixes {
		texts[i] = fix.Text
	}
	return texts
}

// fixCaveat warns where the free fixes may make part of the plan needless.
func (r *Report) fixCaveat() string {
	if len(r.plan().APs) > 0 && slices.ContainsFunc(r.FreeFixes, func(fix solver.FreeFix) bool { return fix.CoverageGain > 0 }) {
		return "Then plan again: with more power you may need to buy less."
	}
	return ""
}

// channelsOf lists the channels of a new AP's radios, as "6, 36".
func channelsOf(plan *solver.Plan, ap *solver.NewAP) string {
	var channels []string
	for _, c := range plan.Channels {
		if c.New && c.AP == ap.Name {
			channels = append(channels, strconv.Itoa(c.Channel))
		}
	}
	return strings.Join(channels, ", ")
}
