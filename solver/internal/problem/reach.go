package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/airtime"
	"github.com/apscout/apscout/solver/internal/bitset"
)

// A Reach is the demand that one AP could carry.
type Reach struct {
	// Served nodes get the signal that their zone asks. Heard nodes are optional
	// ones that get at least the lowest bit rate.
	Served, Heard bitset.Dense
	// CapacityKbps is its hardware's cap. UsualKbps estimates what it carries with a channel to itself.
	CapacityKbps, UsualKbps int64
	// Radios is by the demand's bands.
	Radios []RadioReach
	// GuestSeatCost is the mean [Users.SeatCost] of the traffic in reach.
	GuestSeatCost int64
	// Order sorts APs, so that no result hangs on the order in which they were added.
	Order uint64

	levels    []airtime.Level
	firstNode int // of the levels; it is not heard before or after them
}

// A RadioReach is one radio's part of a reach. Its tuner is nil where the AP cannot use the band.
type RadioReach struct {
	Tuner *Tuner
	Costs *airtime.Costs
	// GuestCost is the airtime that the traffic in reach takes on this radio, on average.
	GuestCost airtime.ByWidth
	// Home is the node that hears it best, and is taken to hear what the radio does.
	Home int
}

// Level is the AP's signal at a node, in that node's band.
func (r *Reach) Level(node int) airtime.Level {
	if i := uint(node - r.firstNode); i < uint(len(r.levels)) {
		return r.levels[i]
	}
	return 0
}

// Reach may be asked for only where the problem has demand.
func (ap *AP) Reach() *Reach {
	return ap.reach.get(func() *Reach {
		p := ap.problem
		return p.reaches(p.FieldsOf(p.Device(ap.Placement)), []Placement{ap.Placement})[0]
	})
}

// DeferLevel is the predicted level from which radios wait for each other.
func (p *Problem) DeferLevel() airtime.Level {
	return airtime.LevelOf(spectrum.DeferDBm - p.Site.Propagation.FadeMarginDB)
}

// reaches traces some placements on one spot to the demand nodes.
func (p *Problem) reaches(fields Fields, placements []Placement) []*Reach {
	devices, reaches := p.Devices(placements...), make([]*Reach, len(placements))
	for k, at := range placements {
		reaches[k] = &Reach{
			CapacityKbps: CapacityKbps(devices[k].Hardware), Served: p.Demand.NewSet(), Heard: p.Demand.NewSet(),
			Radios: p.radioReaches(at), Order: orderOf(at), levels: make([]airtime.Level, len(p.Demand.Nodes)),
		}
	}
	p.listen(p.Demand.Nodes, fields, devices, func(zone *Zone, k int) (listener, float64) {
		r, servedDBm := reaches[k], p.Thresholds(zone, devices[k]).FirstDBm
		if r.Radios[slices.Index(p.Demand.Bands, zone.Band)].Tuner == nil {
			return func(int, float64, float64) {}, math.Inf(1)
		}
		heardDBm := p.Site.NeedDBm(&model.Zone{Band: zone.Band, MinRateMbps: new(0.0)}, *devices[k].Hardware)
		weakestDBm := min(servedDBm, heardDBm, p.DeferLevel().DBm())
		return func(node int, signalDBm, _ float64) {
			if signalDBm >= servedDBm {
				r.Served.Add(int32(node))
			}
			if signalDBm >= heardDBm && p.Demand.optional[node] {
				r.Heard.Add(int32(node))
			}
			if signalDBm >= weakestDBm {
				r.levels[node] = airtime.LevelOf(signalDBm)
			}
		}, weakestDBm
	})
	for _, r := range reaches {
		r.trim()
		r.summarise(p.Demand)
	}
	return reaches
}

func (p *Problem) radioReaches(at Placement) []RadioReach {
	radios := make([]RadioReach, len(p.Demand.Bands))
	for i, band := range p.Demand.Bands {
		if t := p.Tuners.Of(at, band); t != nil && len(t.Options) > 0 {
			radios[i] = RadioReach{Tuner: t, Costs: p.costsOf(p.HardwareOf(at), band)}
		}
	}
	return radios
}

func (p *Problem) costsOf(h *model.Hardware, band model.Band) *airtime.Costs {
	radio, _ := h.InBand(band)
	key := [2]int{radio.Generation, slices.Index(p.Demand.Bands, band)}
	costs, known := p.Demand.costs.Load(key)
	if !known {
		streams := cmp.Or(p.Site.Client.TypicalStreams, p.Site.Client.Streams)
		costs, _ = p.Demand.costs.LoadOrStore(key, airtime.NewCosts(radio.Generation, streams, p.Site.NoiseIn(band)))
	}
	return costs.(*airtime.Costs)
}

func orderOf(at Placement) (order uint64) {
	for _, x := range []float64{at.At.Point.X, at.At.Point.Y, at.At.HeightM, float64(at.At.Floor), at.AzimuthDeg, float64(at.Hardware)} {
		order = (order ^ order>>29 ^ math.Float64bits(x)) * 0x9e3779b97f4a7c15
	}
	return order
}

// trim drops the silent nodes at both ends, which on a large site are most.
func (r *Reach) trim() {
	end := len(r.levels)
	for end > 0 && r.levels[end-1] == 0 {
		end--
	}
	for r.firstNode < end && r.levels[r.firstNode] == 0 {
		r.firstNode++
	}
	r.levels = slices.Clone(r.levels[r.firstNode:end])
}

func (r *Reach) summarise(d *Demand) {
	var kbps, seats int64
	// A radio in a band with no nodes goes by the AP's best in any.
	home := r.firstNode + max(0, slices.Index(r.levels, slices.Max(append(slices.Clip(r.levels), 0))))
	for i := range r.Radios {
		r.Radios[i].Home = home
	}
	for i, level := range r.levels {
		node := r.firstNode + i
		users := &d.Users[node]
		radio := &r.Radios[users.Band]
		if level > 0 && (d.Users[radio.Home].Band != users.Band || level > r.Level(radio.Home)) {
			radio.Home = node
		}
		if r.Served.Has(int32(node)) {
			weight := min(d.Nodes[node].Weight, HeaviestKbps)
			kbps, seats = kbps+weight, seats+weight*users.SeatCost
			radio.GuestCost.Add(&radio.Costs[level], weight)
		}
	}
	r.GuestSeatCost = seats / max(1, kbps)
	r.UsualKbps = min(r.CapacityKbps, airtime.Load{GuestCost: r.GuestSeatCost}.RoomKbps(airtime.Whole))
	for i := range r.Radios {
		radio := &r.Radios[i]
		if radio.Tuner == nil {
			continue
		}
		if radio.GuestCost = radio.GuestCost.Over(kbps); kbps == 0 {
			radio.GuestCost = radio.Costs[0] // It can have only clients at the edge of its range.
		}
		widest := radio.Tuner.Blocks[len(radio.Tuner.Blocks)-1]
		r.UsualKbps = min(r.UsualKbps, airtime.Load{GuestCost: radio.GuestCost.At(widest.WidthMHz)}.RoomKbps(airtime.Usable))
	}
}

// MostKbps is an upper bound on what a new AP of some type carries, wherever it stands.
func (p *Problem) MostKbps(h *model.Hardware) (kbps int64) {
	if p.Demand == nil {
		return CapacityKbps(h)
	}
	for _, band := range p.Demand.Bands {
		if radio, fitted := h.InBand(band); fitted {
			kbps += p.costsOf(h, band).MostKbps(band, spectrum.WidestMHz(radio, band))
		}
	}
	seatCost := slices.MinFunc(p.Demand.Users, func(a, b Users) int { return int(a.SeatCost - b.SeatCost) }).SeatCost
	return min(kbps, CapacityKbps(h), airtime.Load{GuestCost: seatCost}.RoomKbps(airtime.Whole))
}
