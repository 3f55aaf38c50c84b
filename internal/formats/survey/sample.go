package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/model"
)

// A sample is a few hundred of a survey's readings, with which to try ways of reading its coordinates.
type sample struct {
	site     *model.Site
	places   []model.Position // as the file gives them, each once
	readings []reading
	groups   []group
	// classes counts the sets of groups that share a band, a device and the floors between, and so a common offset.
	classes int
	roomM   float64
}

type reading struct {
	place, group int
	levelDB      float64 // less the sender's power
}

// A group is the readings of one radio by one device on one floor.
type group struct {
	tx    model.Transmitter
	class int
}

type classKey struct {
	band          model.Band
	device        string
	floorsBetween int
}

type groupKey struct {
	classKey
	ap *model.AP
}

// A room is a square of the map, as one AP is heard in it.
type room struct {
	ap   string
	x, y float64
}

// number gives each new key the next number.
func number[K comparable](numbers map[K]int, key K) (n int, isNew bool) {
	n, known := numbers[key]
	if !known {
		n, numbers[key] = len(numbers), len(numbers)
	}
	return n, !known
}

func (d *draft) sample() *sample {
	const most, besideTheAPDBm = 600, -15
	const smallestRoomM, largestRoomM, openGroundM = 2, 6, 15
	s := &sample{site: d.site, roomM: openGroundM}
	if b := buildingOf(d.site); b.drawn {
		s.roomM = min(max(diagonalM(b.Rect)/8, smallestRoomM), largestRoomM)
	}
	places, groups, classes, links := map[model.Position]int{}, map[groupKey]int{}, map[classKey]int{}, map[[2]int]int{}
	rows := len(d.Measurements)
	for k := 0; k < min(rows, 20*most) && len(s.readings) < most; k++ {
		m := &d.Measurements[k]
		if rows > most { // Steps of the golden ratio spread evenly over the file, whatever period its rows have.
			m = &d.Measurements[int(math.Mod(float64(k)*math.Phi, 1)*float64(rows))]
		}
		from := d.senders.find(m.AP)
		useful := from != nil && from.ap != nil && m.RSSIdBm != nil && m.Fault == "" && (*m.RSSIdBm < besideTheAPDBm || *m.RSSIdBm > 0)
		if m.At == nil || offAnyMap(m.At) || !useful && len(s.places) >= most {
			continue
		}
		at := d.site.ClientAt(m.At.Floor, m.At.Point)
		place, isNew := number(places, at)
		if isNew {
			s.places = append(s.places, at)
		}
		if !useful {
			continue
		}
		key := groupKey{classKey{from.bandOf(m, d.site), m.Device, at.Floor - from.ap.Position.Floor}, from.ap}
		g, isNew := number(groups, key)
		if isNew {
			tx, _ := key.ap.Transmitter(key.band)
			class, _ := number(classes, key.classKey)
			s.groups = append(s.groups, group{tx, class})
		}
		if _, isNew := number(links, [2]int{place, g}); isNew {
			s.readings = append(s.readings, reading{place, g, *m.RSSIdBm - *cmp.Or(m.TxPowerDBm, &s.groups[g].tx.TxPowerDBm)})
		}
	}
	s.classes = len(classes)
	return s
}

func (s *sample) severalAPs() bool {
	return slices.ContainsFunc(s.groups, func(g group) bool { return g.tx.AP != s.groups[0].tx.AP })
}

// A trial is a frame, and how well the levels then follow a law of distance alone.
// That needs no walls, so it is quick, and holds where they are drawn badly.
type trial struct {
	frame
	scatterDB float64
	// correlation is that of level with distance, which should be well below zero.
	correlation float64
	// evidence counts the readings that are independent: those of one AP in one room are not.
	evidence int
}

// moments are weighted sums over distance (x) and level (y), both in decibels.
type moments struct{ n, x, y, xx, xy, yy float64 }

func (m *moments) add(x, y, weight float64) {
	*m = moments{m.n + weight, m.x + weight*x, m.y + weight*y, m.xx + weight*x*x, m.xy + weight*x*y, m.yy + weight*y*y}
}

// addSpread adds another's sums of squares about its own mean.
func (m *moments) addSpread(o moments) {
	m.xx, m.xy, m.yy = m.xx+o.xx-o.x*o.x/o.n, m.xy+o.xy-o.x*o.y/o.n, m.yy+o.yy-o.y*o.y/o.n
}

func (s *sample) try(f frame) trial {
	const steepest, roundingDB = 7, 1
	at := make([]model.Position, len(s.places))
	for i, p := range s.places {
		at[i] = p
		at[i].Point = f.place(p.Floor, p.Point)
	}
	groups, rooms := make([]moments, len(s.groups)), map[room]bool{}
	for _, r := range s.readings {
		to, tx := at[r.place], &s.groups[r.group].tx
		dx, dy, dz := to.Point.X-tx.Position.Point.X, to.Point.Y-tx.Position.Point.Y, s.site.AltitudeM(to)-s.site.AltitudeM(tx.Position)
		groups[r.group].add(5/math.Ln10*fixed.Log(1+dx*dx+dy*dy+dz*dz), r.levelDB-s.site.GainDBi(tx, to), 1)
		rooms[room{tx.AP, math.Floor(to.Point.X / s.roomM), math.Floor(to.Point.Y / s.roomM)}] = true
	}
	// Each radio has an offset from its class, taken to be as uncertain as one reading is.
	var total moments
	classes := make([]moments, s.classes)
	for i, g := range groups {
		total.addSpread(g)
		classes[s.groups[i].class].add(g.x/g.n, g.y/g.n, g.n/(g.n+1))
	}
	for _, class := range classes {
		total.addSpread(class)
	}
	exponent := min(max(-total.xy/max(total.xx, 1e-6), 0), steepest)
	squares := max(total.yy+2*exponent*total.xy+exponent*exponent*total.xx, 0)
	return trial{
		frame: f, scatterDB: math.Sqrt(roundingDB + squares/float64(max(len(s.readings)-s.classes, 1))),
		correlation: total.xy / math.Sqrt(max(total.xx*total.yy, 1e-6)), evidence: max(len(rooms)-s.classes-1, 0),
	}
}

// logOdds is the logarithm of how much likelier the levels are in this trial than in another.
func (t trial) logOdds(other trial) float64 {
	evidence := t.evidence
	if other.scatterDB < t.scatterDB {
		evidence = other.evidence
	}
	return float64(evidence) * math.Log(other.scatterDB/t.scatterDB)
}

// farBetter reports whether a trial beats another by more than chance and the crudeness of the law explain.
// Short walks through real buildings reach log odds of 6 in a wrong frame.
func (t trial) farBetter(other trial) bool {
	const leastRatio, leastLogOdds = 1.07, 8
	return other.scatterDB >= leastRatio*t.scatterDB && t.logOdds(other) >= leastLogOdds
}

// spread holds the places as a frame reads them.
func (s *sample) spread(f frame) model.Rect {
	points := make(model.Polygon, len(s.places))
	for i, p := range s.places {
		points[i] = f.place(p.Floor, p.Point)
	}
	return points.Bounds()
}

// shareWithin is the share of the places that a frame puts in an area.
func (s *sample) shareWithin(f frame, area model.Rect) float64 {
	inside := 0
	for _, at := range s.places {
		if p := f.place(at.Floor, at.Point); p.X >= area.Min.X && p.X <= area.Max.X && p.Y >= area.Min.Y && p.Y <= area.Max.Y {
			inside++
		}
	}
	return float64(inside) / float64(len(s.places))
}
