package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/apscout/apscout/calibrate/internal/num"
	"github.com/apscout/apscout/calibrate/internal/regression"
	"github.com/apscout/apscout/calibrate/internal/scene"
	"github.com/apscout/apscout/model"
)

// No WiFi receiver reports a level outside these; drivers use 0 and -128 for "unknown".
const minLevelDBm, maxLevelDBm = -115, -1

func possible(levelDBm float64) bool { return levelDBm >= minLevelDBm && levelDBm <= maxLevelDBm }

// gather makes a link of each usable measurement, and notes what it used and left out.
func (s *Summary) gather(sc *scene.Scene, measurements []Measurement) (links []*regression.Link) {
	const maxListed = 200
	reach := mapReach(sc.Site)
	for i := range measurements {
		m := &measurements[i]
		row, err := resolve(sc, m)
		if p := row.At.Point; err == nil && (p.X < reach.Min.X || p.X > reach.Max.X || p.Y < reach.Min.Y || p.Y > reach.Max.Y) {
			err = offMap(p)
		}
		switch {
		case err != nil:
			s.LeftOutCount++
			if len(s.LeftOut) < maxListed {
				s.LeftOut = append(s.LeftOut, LeftOut{m.Source, m.Line, err.Error()})
			}
			continue
		case m.RSSIdBm == nil:
			s.NotHeard++
		default:
			s.Links++
		}
		links = append(links, regression.NewLink(sc, row))
	}
	return links
}

func offMap(p model.Point) error { return fmt.Errorf("(%g, %g) is far off the map", p.X, p.Y) }

// mapReach is where a survey point can believably be. A site with no walls or
// zones may be drawn as a single AP, so it reaches further.
func mapReach(site *model.Site) model.Rect {
	const indoorsM, outdoorsM, longRangeM = 100, 1000, 20_000
	var corners model.Polygon
	marginM := float64(outdoorsM)
	for i, floor := range site.Floors {
		if bounds, ok := site.Bounds(i); ok {
			corners = append(corners, bounds.Min, bounds.Max)
		}
		if len(floor.Walls) > 0 || len(site.Zones) > 0 {
			marginM = indoorsM
		}
	}
	if site.Propagation.FrequencyMHz != nil || site.Propagation.Model == model.ModelTwoRay {
		marginM = longRangeM
	}
	bounds := corners.Bounds()
	return bounds.Grow(bounds.Min.DistanceM(bounds.Max) + marginM)
}

// resolveAll yields the measurements that resolve.
func resolveAll(s *scene.Scene, measurements []Measurement) iter.Seq[scene.Row] {
	return func(yield func(scene.Row) bool) {
		for i := range measurements {
			if row, err := resolve(s, &measurements[i]); err == nil && !yield(row) {
				return
			}
		}
	}
}

func resolve(s *scene.Scene, m *Measurement) (scene.Row, error) {
	r, err := routeOf(s, m)
	if err == nil && m.RSSIdBm != nil && !possible(*m.RSSIdBm) {
		err = fmt.Errorf("%g dBm is not a possible level: they run from %d to %d", *m.RSSIdBm, minLevelDBm, maxLevelDBm)
	}
	if err == nil && m.RSSIdBm != nil && aboveFreeSpace(s, &r, *m.RSSIdBm) {
		err = fmt.Errorf("%g dBm is more than could arrive there through empty air, so it is taken for a placeholder", *m.RSSIdBm)
	}
	row := scene.Row{Route: r, LevelDBm: m.RSSIdBm, SpreadDB: m.SpreadDB}
	if m.EarlierDBm != nil && possible(*m.EarlierDBm) {
		row.EarlierDBm = m.EarlierDBm
	}
	return row, err
}

// aboveFreeSpace reports whether a level is one that is only met beside an AP, and was not.
// Weaker ones are kept however far above free space they are: they show a misplaced AP or a wrong scale.
func aboveFreeSpace(s *scene.Scene, r *scene.Route, levelDBm float64) bool {
	const besideAnAPDBm, marginDB, nearestM = -20, 20, 0.1
	if levelDBm < besideAnAPDBm {
		return false
	}
	distanceM := max(s.Site.DistanceM(s.Nodes[r.From].Position, r.At), nearestM)
	return levelDBm > r.PowerDBm+max(r.GainsDB, 0)-model.FreeSpaceLossDB(r.FrequencyMHz)-20*math.Log10(distanceM)+marginDB
}

func find(s *scene.Scene, name string) (scene.Address, error) {
	a, ok := s.Named(name)
	if !ok {
		if mac, err := model.ParseMAC(name); err == nil {
			a, ok = s.Named(mac)
		}
	}
	if !ok {
		return a, fmt.Errorf("the site has no AP or station %.60q", name)
	}
	return a, nil
}

func routeOf(s *scene.Scene, m *Measurement) (r scene.Route, err error) {
	if m.Fault != "" {
		return r, errors.New(m.Fault)
	}
	from, err := find(s, m.AP)
	if err != nil {
		return r, err
	}
	r = scene.Route{From: from.Node, To: scene.Surveyed}
	to := from
	switch {
	case m.HeardBy != "":
		if to, err = find(s, m.HeardBy); err != nil {
			return r, err
		} else if to.Node == from.Node {
			return r, fmt.Errorf("%q is both the sender and the receiver", s.Nodes[to.Node].Name)
		}
		r.To, r.At = to.Node, s.Nodes[to.Node].Position
		r.BetweenAPs = s.Nodes[r.From].AP != nil && s.Nodes[r.To].AP != nil
	case m.At == nil:
		return r, errors.New("it has no position and no receiver")
	case m.At.Floor < 0 || m.At.Floor >= len(s.Site.Floors):
		return r, errors.New("it is on no floor of the site")
	case !(math.Abs(m.At.Point.X)+math.Abs(m.At.Point.Y) < 1e8):
		return r, offMap(m.At.Point)
	case !(m.At.HeightM >= -10 && m.At.HeightM <= 1000):
		return r, fmt.Errorf("a height of %g m is not possible", m.At.HeightM)
	default:
		r.At, r.Device = *m.At, scene.Fold(m.Device)
	}
	band, err := bandOf(s, m, from, to)
	if err != nil {
		return r, err
	}
	r.Band = scene.BandIndex(band)
	return r, setRadio(s, &r, m, from.Radio)
}

// bandOf takes the first of: what the measurement says, the radio that an address
// names, the first band of an AP that lacks the planned one, and the planned one.
func bandOf(s *scene.Scene, m *Measurement, ends ...scene.Address) (model.Band, error) {
	if m.Band != nil && scene.BandIndex(*m.Band) < 0 {
		return 0, fmt.Errorf("%s is not a WiFi band", *m.Band)
	}
	if m.FrequencyMHz != nil {
		switch band, ok := model.BandOf(*m.FrequencyMHz); {
		case ok && m.Band != nil && *m.Band != band:
			return 0, fmt.Errorf("%g MHz is not in band %s", *m.FrequencyMHz, *m.Band)
		case ok:
			return band, nil
		case s.Site.Propagation.FrequencyMHz == nil:
			return 0, fmt.Errorf("%g MHz is in no WiFi band", *m.FrequencyMHz)
		}
	}
	if m.Band != nil {
		return *m.Band, nil
	}
	for _, end := range ends {
		if end.Radio != nil {
			return end.Radio.Band, nil
		}
	}
	for _, end := range ends {
		if ap := s.Nodes[end.Node].AP; ap != nil && len(ap.Radios) > 0 {
			if _, serves := ap.Transmitter(s.Site.Band); !serves {
				return ap.Radios[0].Band, nil
			}
		}
	}
	return s.Site.Band, nil
}

// setRadio fills in a route's frequency, power and gains. radio is set where a BSSID named the sender.
func setRadio(s *scene.Scene, r *scene.Route, m *Measurement, radio *model.Radio) error {
	tx := s.Transmitter(r.From, r.Band)
	if radio != nil && radio.Band == tx.Band {
		tx.FrequencyMHz = num.ValueOr(radio.FrequencyMHz, tx.FrequencyMHz)
		tx.TxPowerDBm = num.ValueOr(radio.TxPowerDBm, tx.TxPowerDBm)
	}
	r.FrequencyMHz = num.ValueOr(cmp.Or(s.Site.Propagation.FrequencyMHz, m.FrequencyMHz), tx.FrequencyMHz)
	r.PowerDBm = num.ValueOr(m.TxPowerDBm, tx.TxPowerDBm)
	r.PowerReported = m.TxPowerDBm != nil
	if r.PowerReported && !(r.PowerDBm >= -40 && r.PowerDBm <= 70) {
		return fmt.Errorf("a transmit power of %g dBm is not possible", r.PowerDBm)
	}
	r.GainsDB = s.GainsDB(r, tx.Position, r.At)
	return nil
}
