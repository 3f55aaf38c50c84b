package calibrate

import (
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

// A new AP borrows from the surveys of installed ones. Where a corridor carries
// one AP's signal further than the drawing says, it will carry that of a new AP
// beside it too. The further off the receiver, the wider "beside" is.

// A loan is what one installed AP's survey left over round one point of a [placeMap].
type loan [4]float64

const (
	loanPoint = iota // index into the map
	loanNode
	loanDB     // the mean residual, shrunk by loanWeight
	loanWeight // from 0 to 1, by how many readings there were
)

// borrowedDB is the residual to expect at a point, from the loans there, of a
// transmitter at a distance. apartM gives how far each lender is from it.
func borrowedDB(loans []loan, distanceM float64, apartM []float64) float64 {
	// A lender has a sixteenth of the weight when it is reachM plus spread times the distance away.
	const reachM, spread, unborrowed = 6, 0.8, 0.3
	sum, weights, scale := 0.0, unborrowed, 1/(reachM+spread*distanceM)
	for _, l := range loans {
		w := square(square(1 / (1 + apartM[int(l[loanNode])]*scale)))
		sum, weights = sum+w*l[loanDB], weights+w*l[loanWeight]
	}
	return sum / weights
}

// lend bins the survey's residuals on the finest lattice.
func (f *fit) lend() map[key][]loan {
	const halfWeight = 0.5 // readings
	if !f.surveyed() {
		return nil
	}
	bins, variance := map[key][]loan{}, f.kernel.Variance()
	for i, l := range f.used {
		if l.to != surveyed || !l.heard || l.distrust > 1 || !f.mapped(i) {
			continue
		}
		f.lattice.level(0, l.at, func(k key, weight float64) {
			if loans := bins[k]; len(loans) == 0 || loans[len(loans)-1][loanNode] != float64(l.anchor) {
				bins[k] = append(loans, loan{loanNode: float64(l.anchor)})
			}
			last := &bins[k][len(bins[k])-1]
			weight *= variance / (variance + f.whitener.Readings[i].Extra)
			last[loanDB], last[loanWeight] = last[loanDB]+weight*f.residuals[i], last[loanWeight]+weight
		})
	}
	for _, loans := range bins {
		for i, l := range loans {
			total := l[loanWeight] + halfWeight
			loans[i][loanDB], loans[i][loanWeight] = rounded(l[loanDB]/total), rounded(l[loanWeight]/total)
		}
	}
	return bins
}

// borrower gives what a node with no readings of its own could borrow at a position.
func (f *fit) borrower(loans func() map[key][]loan, node int) func(model.Position) float64 {
	from, apart := f.nodes[node].position, make([]float64, len(f.nodes))
	for i := range f.nodes {
		apart[i] = apartM(from, f.nodes[i].position)
	}
	return func(to model.Position) (gainDB float64) {
		f.lattice.level(0, to, func(k key, weight float64) {
			gainDB += weight * borrowedDB(loans()[k], from.Point.DistanceM(to.Point), apart)
		})
		return gainDB
	}
}

// borrowedShare finds how much borrowing helped the held-out APs, and adds that
// to their predictions. With few APs to go by, it stays near what is usual.
func borrowedShare(newcomers []trial, aps int) float64 {
	const usual, halfTrusted = 0.8, 4
	var products, squares float64
	for _, t := range newcomers {
		products, squares = products+t.borrowableDB*t.errorDB(), squares+square(t.borrowableDB)
	}
	if squares == 0 {
		return usual
	}
	share := min(max(usual+(products/squares-usual)*float64(aps)/float64(aps+halfTrusted), 0), 1.25)
	for i := range newcomers {
		newcomers[i].predictedDBm += share * newcomers[i].borrowableDB
	}
	return share
}

// borrow adds to gainDB, which is laid out as the map is, a share of what a transmitter can borrow.
func (m *placeMap) borrow(gainDB []float64, share float64, from model.Point, apartM []float64) {
	for loans := range runs(m.Loans, func(a, b loan) bool { return a[loanPoint] == b[loanPoint] }) {
		i := int(loans[0][loanPoint])
		at := model.Point{X: m.Origin.X + float64(i%m.Columns)*m.StepM, Y: m.Origin.Y + float64(i/m.Columns)*m.StepM}
		gainDB[i] += share * borrowedDB(loans, from.DistanceM(at), apartM)
	}
}

// apartM is how far two transmitters are from being the same one. A slab between them counts as a long way.
func apartM(a, b model.Position) float64 {
	const storeyM = 15
	return a.Point.DistanceM(b.Point) + storeyM*math.Abs(float64(a.Floor-b.Floor))
}

// places is the gain on one floor for this field's transmitter, laid out as the floor's map.
func (f *field) places(floor int) []float64 {
	m := f.p.floors[floor].Places
	if f.surveyed || f.p.Borrowed == 0 {
		return m.GainDB
	}
	if f.borrowed == nil {
		f.borrowed = make([][]float64, len(f.p.floors))
	}
	if f.borrowed[floor] == nil {
		apart := make([]float64, len(f.p.Nodes))
		for i, n := range f.p.Nodes {
			apart[i] = apartM(f.view.from, model.Position{Point: n.At, Floor: f.p.floorOf[n.Floor]})
		}
		f.borrowed[floor] = slices.Clone(m.GainDB)
		m.borrow(f.borrowed[floor], f.p.Borrowed, f.view.from.Point, apart)
	}
	return f.borrowed[floor]
}
