package problem

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/lists"
)

// FullPower leaves a placement's radios as their hardware has them.
const FullPower = math.MaxFloat64

// A Placement says where an AP is and what it is. It need not lie on a spot.
type Placement struct {
	At model.Position
	// Installed is set for an AP that is there already.
	Installed *model.AP
	Moved     bool // it is installed, but somewhere else

	// The rest is for a new AP.
	Candidate, Hardware int // indexes into the site's lists
	AzimuthDeg          float64
	MaxPowerDBm         float64             // for each of its radios; usually FullPower
	Link                *model.BackhaulLink // nil with a cable
}

// Wired reports whether the AP has a cable.
func (at *Placement) Wired() bool {
	return at.Link == nil && (at.Installed == nil || !at.Installed.Wireless)
}

// MovedTo gives an installed AP the place, the direction and the cable of a new one.
func (at *Placement) MovedTo(to Placement) Placement {
	moved := *at.Installed
	moved.Position, moved.AzimuthDeg, moved.Wireless = to.At, to.AzimuthDeg, false
	return Placement{At: to.At, Installed: &moved, Moved: true}
}

// HardwareOf is a placement's type of hardware.
func (p *Problem) HardwareOf(at Placement) *model.Hardware {
	if at.Installed != nil {
		return &at.Installed.Hardware
	}
	return &p.Site.Hardware[at.Hardware]
}

// Radio is a placement's transmitter in a band. It reports false if there is none.
func (p *Problem) Radio(at Placement, band model.Band) (model.Transmitter, bool) {
	if at.Installed != nil {
		tx, fitted := at.Installed.Transmitter(band)
		if at.Moved {
			tx.AP = "" // what was learnt under its name belongs to its old place
		}
		return tx, fitted
	}
	hardware := p.HardwareOf(at)
	tx := hardware.Transmitter(at.At, band, at.AzimuthDeg)
	tx.TxPowerDBm = min(tx.TxPowerDBm, at.MaxPowerDBm)
	if tiltDeg := p.Site.Candidates[at.Candidate].TiltDeg; tiltDeg != nil {
		tx.TiltDeg = *tiltDeg
	}
	_, fitted := hardware.InBand(band)
	return tx, fitted
}

// CostOf is what a placement costs with its installation, in units of money.
func (p *Problem) CostOf(at Placement) int64 {
	if at.Installed != nil {
		return 0
	}
	cost := p.Money.Units(p.HardwareOf(at).Cost) + p.Money.Units(p.Site.Candidates[at.Candidate].Cost)
	if at.Link != nil {
		cost += p.Money.Units(at.Link.Cost)
	}
	return cost
}

// An AP is a placement with its cost and with what it serves, which is traced
// when first asked for. It is safe for concurrent use.
type AP struct {
	Placement
	Cost int64
	// Spot indexes the problem's spots. Only an AP that was listed on a spot has one.
	Spot int

	problem *Problem
	// added, where listed is set, is what it serves that the installed APs do not.
	added   Footprint
	listed  bool
	rows    lazy[bitset.Sparse]
	reach   lazy[*Reach]
	utility lazy[[]float32]
}

type lazy[T any] struct {
	once  sync.Once
	value T
}

func (l *lazy[T]) get(compute func() T) T {
	l.once.Do(func() { l.value = compute() })
	return l.value
}

// AP returns the same AP each time for one placement.
func (p *Problem) AP(at Placement) *AP {
	ap, known := p.aps.Load(at)
	if !known {
		ap, _ = p.aps.LoadOrStore(at, p.NewAP(at))
	}
	return ap.(*AP)
}

// NewAP returns an AP of its own, even for a placement that another has.
func (p *Problem) NewAP(at Placement) *AP { return &AP{Placement: at, Cost: p.CostOf(at), problem: p} }

// listedAP returns an AP on a spot, whose footprint is known.
func (p *Problem) listedAP(at Placement, spot int, added Footprint) *AP {
	return &AP{Placement: at, Cost: p.CostOf(at), Spot: spot, problem: p, added: added, listed: true}
}

// AllRows are the rows of [Problem.Cover] that the AP hits.
func (ap *AP) AllRows() bitset.Sparse {
	return ap.rows.get(func() bitset.Sparse {
		d := ap.problem.Device(ap.Placement)
		return ap.problem.Footprints(ap.problem.FieldsOf(d), []Device{d}, nil)[0].Rows
	})
}

// Rows is like [AP.AllRows], but may leave out those that the installed APs already serve.
func (ap *AP) Rows() bitset.Sparse {
	if ap.listed {
		return ap.added.Rows
	}
	return ap.AllRows()
}

// A Design is some APs to add. Its methods leave it unchanged.
type Design []*AP

// DesignOf is the design that has some of the problem's choices.
func (p *Problem) DesignOf(columns []int32) Design {
	return lists.Map(columns, func(column int32) *AP { return p.Choices[column] })
}

// Cost is in units of money.
func (d Design) Cost() (sum int64) {
	for _, ap := range d {
		sum += ap.Cost
	}
	return sum
}

// With adds an AP.
func (d Design) With(ap *AP) Design { return append(slices.Clip(d), ap) }

// Without leaves out some APs.
func (d Design) Without(aps ...*AP) Design {
	return slices.DeleteFunc(slices.Clone(d), func(ap *AP) bool { return slices.Contains(aps, ap) })
}

// Replacing puts an AP in place of d[slot].
func (d Design) Replacing(slot int, ap *AP) Design {
	changed := slices.Clone(d)
	changed[slot] = ap
	return changed
}

// InReadingOrder sorts the APs floor by floor, from left to right.
func (d Design) InReadingOrder() Design {
	return slices.SortedStableFunc(slices.Values(d), func(a, b *AP) int {
		return cmp.Or(cmp.Compare(a.At.Floor, b.At.Floor), cmp.Compare(a.At.Point.X, b.At.Point.X), cmp.Compare(a.At.Point.Y, b.At.Point.Y))
	})
}

// Placements lists where the APs are.
func (d Design) Placements() []Placement {
	return lists.Map(d, func(ap *AP) Placement { return ap.Placement })
}
