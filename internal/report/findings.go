package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report/words"
)

// noticeableDB is the least difference from a table value that is worth showing.
const noticeableDB = 2

// excessLoss is how much more something absorbs than its table value, in dB or dB
// a metre. It is 0 within the fit's standard error, or where nothing was measured.
func excessLoss(a calibrate.Absorption) float64 {
	least := a.LossDB.Sigma
	if !a.PerMetre {
		least = max(least, noticeableDB)
	}
	if difference := a.LossDB.Fitted - a.LossDB.Table; a.Links > 0 && math.Abs(difference) > least {
		return difference
	}
	return 0
}

func oddestFirst(a, b calibrate.Absorption) int {
	return cmp.Compare(math.Abs(excessLoss(b)), math.Abs(excessLoss(a)))
}

// InvisibleObstacles are those that calibration found, if there was one.
func (r *Report) InvisibleObstacles() []calibrate.InvisibleObstacle {
	if r.Calibration == nil {
		return nil
	}
	return r.Calibration.InvisibleObstacles
}

// findings says in a sentence or two what calibration found that the site file did not say.
func (r *Report) findings(l *locator) []string {
	c := r.Calibration
	if c == nil {
		return nil
	}
	var sentences, materials []string
	fits := filter(c.Materials, func(m calibrate.MaterialFit) bool { return m.Band == r.Band && excessLoss(m.Absorption) != 0 })
	slices.SortStableFunc(fits, func(a, b calibrate.MaterialFit) int { return oddestFirst(a.Absorption, b.Absorption) })
	for _, fit := range first(fits, 3) {
		unit, decimals := "dB", 0
		if fit.PerMetre {
			unit, decimals = "dB a metre", 1
		}
		materials = append(materials, fmt.Sprintf("%s absorbs %s %s, not %s",
			fit.Material, words.Number(fit.LossDB.Fitted, decimals), unit, words.Number(fit.LossDB.Table, 1)))
	}
	if len(materials) > 0 {
		sentences = append(sentences, "Here, "+strings.Join(materials, "; ")+".")
	}

	if len(c.InvisibleObstacles) == 0 {
		return sentences
	}
	worst := slices.MaxFunc(c.InvisibleObstacles, func(a, b calibrate.InvisibleObstacle) int { return cmp.Compare(a.LossDB, b.LossDB) })
	text := fmt.Sprintf("Something undrawn, about %s across, absorbs %s dB near %s (%s).", words.Length(max(1, math.Round(2*worst.RadiusM)), r.Unit()),
		words.Number(worst.LossDB, 0), coordinates(worst.At, r.Unit()), strings.Join(l.locate(worst.Floor, "", worst.At).area, ", "))
	if n := len(c.InvisibleObstacles); n > 1 {
		text += fmt.Sprintf(" It is the strongest of %d invisible obstacles.", n)
	}
	return append(sentences, text)
}
