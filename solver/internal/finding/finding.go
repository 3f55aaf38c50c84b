// Package finding has a type for each thing that the solver can tell the user.
// Algorithms fill in the facts, and every sentence is made here.
package finding

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/apscout/apscout/model"
)

// A Finding is a fact that can put itself into words.
type Finding = fmt.Stringer

// A Price is an amount of the site's currency, which may have no name.
type Price struct {
	Amount   float64
	Currency string
}

func (p Price) String() string { return strings.TrimSpace(decimal(p.Amount) + " " + p.Currency) }

// A Placement is a type of hardware at a candidate. Its words start a sentence.
type Placement struct{ Hardware, Candidate string }

func (p Placement) String() string { return fmt.Sprintf("The %s type at %s", p.Hardware, p.Candidate) }

// decimal has at most two decimals, and never an exponent.
func decimal(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100+0, 'f', -1, 64) }

// count puts a number before a noun with a regular plural.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// list joins the first few names.
func list(names []string) string {
	const most = 5
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func coordinates(p model.Point) string {
	return fmt.Sprintf("(%s, %s)", decimal(math.Round(p.X*10)/10), decimal(math.Round(p.Y*10)/10))
}

// hopNeed says what a hop must give.
func hopNeed(mbps float64, signalDBm *float64) string {
	if signalDBm != nil {
		return fmt.Sprintf("%s Mbit/s at %.3g dBm or better", decimal(mbps), *signalDBm)
	}
	return decimal(mbps) + " Mbit/s"
}

func bestHop(mbps float64) string {
	if mbps == 0 {
		return "no link"
	}
	return fmt.Sprintf("%.0f Mbit/s at best", math.Floor(mbps))
}
