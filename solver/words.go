package solver

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/apscout/apscout/model"
)

// count puts a number before a noun with a regular plural.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// listNames joins the first few names.
func listNames(names []string) string {
	const most = 5
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// price writes units of money as the user knows them.
func (j *job) price(units int64) string {
	return strings.TrimSpace(strconv.FormatFloat(j.money.amount(units), 'f', -1, 64) + " " + j.site.Currency)
}

func pointWords(p model.Point) string {
	return fmt.Sprintf("%g, %g", math.Round(p.X*10)/10, math.Round(p.Y*10)/10)
}

// placementWords names a new AP at the start of a sentence.
func (j *job) placementWords(p placement) string {
	return fmt.Sprintf("The %s type at %s", j.site.Hardware[p.hardware].Name, j.site.Candidates[p.candidate].Name)
}
