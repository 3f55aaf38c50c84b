package report

import (
	"slices"

	"github.com/apscout/apscout/calibrate"
)

// A markedAdvice is a piece of calibration's advice. One that has a place has a letter on the map.
type markedAdvice struct {
	calibrate.Advice
	Mark, Location string
}

// adviceHeadings are by [adviceGroupOf].
var adviceHeadings = []string{"Check the site", "Look into changes", "Measure here", "Check these APs", "Bear in mind"}

func adviceGroupOf(kind calibrate.AdviceKind) int {
	switch kind {
	case calibrate.AdviceImplausible, calibrate.AdviceOffset, calibrate.AdviceMisplaced:
		return 0
	case calibrate.AdviceChanged, calibrate.AdvicePromise:
		return 1
	case calibrate.AdviceMeasure:
		return 2
	case calibrate.AdviceLopsided:
		return 3
	}
	return 4
}

// calibrationAdvice sorts the advice into its groups, and letters it in that order. What is a check already is left out.
func (r *Report) calibrationAdvice(l *locator) (marked []markedAdvice) {
	if r.Calibration == nil {
		return nil
	}
	byGroup := func(a, b calibrate.Advice) int { return adviceGroupOf(a.Kind) - adviceGroupOf(b.Kind) }
	letter := 'A'
	for _, advice := range slices.SortedStableFunc(slices.Values(r.Calibration.Advice), byGroup) {
		if slices.Contains(r.Checks, advice.Text) {
			continue
		}
		m := markedAdvice{Advice: advice}
		if advice.At != nil && letter <= 'Z' {
			m.Mark = string(letter)
			letter++
			if advice.Kind != calibrate.AdviceLopsided { // The admin knows where their own AP is.
				m.Location = l.locate(advice.Floor, "", *advice.At).String() + "."
			}
		}
		marked = append(marked, m)
	}
	return marked
}

type adviceGroup struct {
	Heading string
	Advice  []markedAdvice
}

// AdviceGroups puts calibration's advice under headings.
func (b *pageBuilder) AdviceGroups() (groups []adviceGroup) {
	all := b.calibrationAdvice(b.locator)
	for group, heading := range adviceHeadings {
		if advice := filter(all, func(a markedAdvice) bool { return adviceGroupOf(a.Kind) == group }); len(advice) > 0 {
			groups = append(groups, adviceGroup{heading, first(advice, maxRows)})
		}
	}
	return groups
}
