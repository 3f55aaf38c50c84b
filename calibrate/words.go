package calibrate

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/apscout/apscout/model"
)

// quoted keeps a user's name apart from our words, and control characters out of them.
func quoted(name string) string { return strconv.Quote(name) }

// listed names the first few of some things.
func listed(names []string) string {
	const shown = 4
	if len(names) > shown+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

func counted(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// place names a point to the nearest metre, with its floor where there are several.
func place(site *model.Site, floor int, at model.Point) string {
	return fmt.Sprintf("(%d, %d)", int(math.Round(at.X)), int(math.Round(at.Y))) + onFloor(site, floor)
}

func onFloor(site *model.Site, floor int) string {
	if len(site.Floors) == 1 {
		return ""
	}
	return " on floor " + quoted(site.Floors[floor].Name)
}

// compared gives "3 dB stronger" or "3 dB weaker".
func compared(changeDB float64) string {
	if changeDB < 0 {
		return fmt.Sprintf("%.0f dB weaker", -changeDB)
	}
	return fmt.Sprintf("%.0f dB stronger", changeDB)
}

func (p *part) describe(site *model.Site) string {
	switch {
	case p.kind == PartSlab:
		return "the slab under floor " + quoted(site.Floors[p.floor].Name)
	case p.name != "":
		return fmt.Sprintf("%s %s%s", p.kind, quoted(p.name), onFloor(site, p.floor))
	}
	// The middle of its first piece, as many walls start at one corner.
	a, b := p.points[0], p.points[1]
	return fmt.Sprintf("the %s at %s", p.kind, place(site, p.floor, model.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}))
}

func roundedPoint(p model.Point) model.Point { return model.Point{X: rounded(p.X), Y: rounded(p.Y)} }
