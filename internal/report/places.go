package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A placement tells an installer where an AP goes, in the terminal and on the page.
type placement struct {
	Name string
	// Mark is what its pin on the map says, and Class that pin's in the stylesheet.
	Mark, Class string
	// Where finds the spot, without a full stop. How has sentences on what goes there, and how it is set.
	Where, How string
	At         model.Point
}

// placements describes some of a plan's new APs.
func (r *Report) placements(l *locator, plan *solver.Plan, aps []solver.NewAP) (places []placement) {
	mixed := slices.ContainsFunc(aps, func(ap solver.NewAP) bool { return ap.Hardware != aps[0].Hardware })
	for _, ap := range aps {
		var how, radios []string
		if mixed || plan != r.Answer() { // The answer's steps name the types.
			how = append(how, "type "+quoted(ap.Hardware))
		}
		how = append(how, aiming(ap.AzimuthDeg, ap.TiltDeg)...)
		for _, c := range plan.Channels {
			if c.New && c.AP == ap.Name {
				radios = append(radios, "channel\u00a0"+channelOf(c)+", "+words.DBm(c.TxPowerDBm))
			}
		}
		if len(radios) == 0 && ap.TxPowerDBm != nil {
			radios = []string{"power turned down to " + words.DBm(*ap.TxPowerDBm)}
		}
		places = append(places, placement{
			Name: ap.Name, Mark: strconv.Itoa(mapNumber(plan, ap.Name, true)), Class: pinClass(&ap), At: ap.At,
			Where: r.mountingSpot(l, ap.Floor, ap.Candidate, ap.At, ap.HeightM),
			How:   strings.TrimSpace(sentence(slices.Concat(how, radios)) + " " + uplink(ap.Backhaul)),
		})
	}
	return places
}

// destinations describes the new places of moved APs.
func (r *Report) destinations(l *locator, moves []solver.Advice) (places []placement) {
	for i, move := range moves {
		to := move.To
		places = append(places, placement{
			Name: move.AP, Mark: moveMark(i), Class: "moved", At: to.At,
			Where: r.mountingSpot(l, to.Floor, to.Candidate, to.At, to.HeightM), How: sentence(aiming(to.AzimuthDeg, nil)),
		})
	}
	return places
}

// Moved reports whether the AP is an installed one, which goes by its own name.
func (p placement) Moved() bool { return p.Class == "moved" }

func moveMark(index int) string { return "M" + strconv.Itoa(index+1) }

func pinClass(ap *solver.NewAP) string {
	if ap.Stage == solver.StageLater {
		return "new later"
	}
	return "new"
}

// mapNumber is 0 for an installed AP.
func mapNumber(plan *solver.Plan, name string, isNew bool) int {
	return 1 + slices.IndexFunc(plan.APs, func(ap solver.NewAP) bool { return isNew && ap.Name == name })
}

func (r *Report) mountingSpot(l *locator, floor, candidate string, at model.Point, heightM float64) string {
	spot := l.locate(floor, candidate, at)
	spot.distances = append(spot.distances, words.Length(heightM, r.Unit())+" up")
	return spot.String()
}

func aiming(azimuthDeg, tiltDeg *float64) (parts []string) {
	if azimuthDeg != nil {
		parts = append(parts, fmt.Sprintf("aimed towards the %s (%s° clockwise from the top)",
			direction(*azimuthDeg), words.Number(math.Mod(*azimuthDeg+360, 360), 0)))
	}
	if tiltDeg != nil && *tiltDeg != 0 {
		way := "down"
		if *tiltDeg < 0 {
			way = "up"
		}
		parts = append(parts, fmt.Sprintf("tilted %s° %s", words.Number(math.Abs(*tiltDeg), 0), way))
	}
	return parts
}

// sentence is empty where there are no parts.
func sentence(parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return words.Capital(strings.Join(parts, "; ")) + "."
}

const meshBackhaul = "mesh"

// uplink says how an AP with no cable reaches the network. It is empty for one with a cable.
func uplink(link *solver.Backhaul) string {
	if link == nil {
		return ""
	}
	how := "a bridge pair links it"
	if link.Kind == meshBackhaul {
		how = "it meshes"
	}
	return fmt.Sprintf("No cable: %s to %s at about %s\u00a0Mbit/s.", how, quoted(link.To), words.Number(link.RateMbps, 0))
}
