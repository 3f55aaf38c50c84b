package walltrace

import (
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

// furnitureM is the depth of a counter or a wardrobe that stands along a wall.
const furnitureM = 0.85

// A network is pieces, with those that each end of each leads to.
type network struct {
	pieces []linework.Wall
	// touches has the pieces that an end runs into, and leads adds those across an opening.
	touches, leads [][2][]int
	alongside      [][]int // longer pieces that run close beside each
	// doubtful marks the pairs that may as well be two dimension lines.
	doubtful, taken []bool
}

// choose picks the bands that are walls. Bold ones and long pairs are; the rest must join
// those as a wall would, which text, furniture and dimension lines seldom do.
func choose(j *linework.Joiner, pieces []linework.Wall, pixelM float64) []linework.Wall {
	pieces = slices.DeleteFunc(pieces, func(w linework.Wall) bool { return w.Length() < 0.3 || w.Kind == single && w.Length() < doorM })
	n := link(j, pieces, pixelM)
	style := styleOf(pieces)
	n.markDoubtful()
	n.seed(style)
	n.grow(style)
	n.dropLabels()
	return n.walls()
}

// styleOf is the kind of piece that most walls are drawn as. Thin lines are many even where walls are bold.
func styleOf(pieces []linework.Wall) int {
	var lengthM [solid + 1]float64
	for _, w := range pieces {
		if w.Length() >= openingM {
			lengthM[w.Kind] += w.Length()
		}
	}
	switch {
	case lengthM[solid]+lengthM[double] < 0.25*lengthM[single]:
		return single
	case lengthM[double] > lengthM[solid]:
		return double
	}
	return solid
}

func link(j *linework.Joiner, pieces []linework.Wall, pixelM float64) *network {
	count := len(pieces)
	n := &network{pieces, make([][2][]int, count), make([][2][]int, count), make([][]int, count), make([]bool, count), make([]bool, count)}
	index := j.NewIndex(pieces, openingM)
	slackM := 0.1 + 2*pixelM
	for i, w := range pieces {
		for _, k := range index.Near(w.Segment) {
			other := pieces[k]
			if k == i {
				continue
			}
			if offsetM, ok := beside(w, other); ok && math.Abs(offsetM) < furnitureM+other.Thickness/2 {
				n.alongside[i] = append(n.alongside[i], k)
				continue
			}
			for e, end := range ends(w) {
				ahead := end.Direction()
				reachM := (other.Thickness+w.Thickness)/2 + slackM
				inLine := w.SineTo(other) < 0.1 && math.Abs(ahead.Cross(other.At(0.5).Sub(end.B))) < reachM
				switch gapM := other.Distance(end.B); {
				case gapM < reachM:
					n.touches[i][e] = append(n.touches[i][e], k)
					n.leads[i][e] = append(n.leads[i][e], k)
				case inLine && gapM < openingM && ahead.Dot(other.At(0.5).Sub(end.B)) > 0,
					gapM < doorM+reachM && other.Distance(end.B.Add(ahead.Times(gapM))) < slackM:
					n.leads[i][e] = append(n.leads[i][e], k)
				}
			}
		}
	}
	return n
}

// markDoubtful marks the pairs that are far wider than most, unless a surer wall ends against them.
func (n *network) markDoubtful() {
	var widths []float64
	for _, w := range n.pieces {
		if w.Kind != single && w.Length() >= doorM {
			widths = append(widths, w.Thickness)
		}
	}
	slices.Sort(widths)
	wide := func(w linework.Wall) bool {
		return w.Kind == double && w.Thickness > max(0.25, 1.8*widths[len(widths)/3])
	}
	if len(widths) == 0 {
		return
	}
	for i, w := range n.pieces {
		n.doubtful[i] = wide(w)
	}
	for i, w := range n.pieces {
		for _, k := range slices.Concat(n.leads[i][:]...) {
			if w.Kind != single && !wide(w) && w.SineTo(n.pieces[k]) > 0.5 {
				n.doubtful[k] = false
			}
		}
	}
}

// seed takes the pieces that look like walls by themselves, where together they
// span more than a piece of furniture or a large letter does.
func (n *network) seed(style int) {
	const minSpanM = 3.5
	likely := func(i int) bool {
		w := n.pieces[i]
		switch w.Kind {
		case solid:
			return true
		case single:
			return style == single && w.Length() >= doorM
		}
		return w.Length() >= 2.2 && !n.doubtful[i]
	}
	group := newGroups(len(n.pieces)) // of the pieces that lead to each other
	for i, w := range n.pieces {
		for _, k := range slices.Concat(n.leads[i][:]...) {
			// Short pieces that only lead to each other are letters.
			if likely(i) && likely(k) && max(w.Length(), n.pieces[k].Length()) >= 1.3 {
				group.join(i, k)
			}
		}
	}
	root := group.root
	ends, longestM := map[int][]plane.Point{}, map[int]float64{}
	for i, w := range n.pieces {
		if likely(i) {
			ends[root(i)] = append(ends[root(i)], w.A, w.B)
			longestM[root(i)] = max(longestM[root(i)], w.Length())
		}
	}
	spanM, widestM := map[int]float64{}, 0.0
	for r, points := range ends {
		spanM[r] = plane.Bounds(points).Size().Length()
		widestM = max(widestM, spanM[r])
	}
	for i, w := range n.pieces {
		neededM := min(minSpanM, widestM/2)
		if w.Kind != solid {
			neededM = max(neededM, min(widestM/3, 10))
		}
		// A dimension line runs past the lines that it measures between.
		loose := w.Kind == single && (len(n.leads[i][0]) == 0 || len(n.leads[i][1]) == 0 || len(n.touches[i][0])+len(n.touches[i][1]) == 0)
		n.taken[i] = likely(i) && spanM[root(i)] >= neededM && longestM[root(i)] >= min(3, widestM/4) && !loose
	}
}

// grow takes the pieces that join the walls so far as a wall would.
func (n *network) grow(style int) {
	const rounds = 12
	hull := plane.Hull(linework.Ends(n.walls()))
	inBuilding := func(p plane.Point) bool { return hull.Near(p, 0.3) }
	isTaken := func(k int) bool { return n.taken[k] }
	isLong := func(k int) bool { return n.taken[k] || n.pieces[k].Length() >= 3 }
	count := func(ends [2][]int, is func(int) bool) int {
		return len(slices.DeleteFunc(ends[:], func(end []int) bool { return !slices.ContainsFunc(end, is) }))
	}
	for range rounds {
		abutting := make([]int, len(n.pieces)) // the walls that end against each piece
		for i, ends := range n.touches {
			for _, k := range slices.Concat(ends[:]...) {
				if n.taken[i] {
					abutting[k]++
				}
			}
		}
		for i, w := range n.pieces {
			if n.taken[i] || slices.ContainsFunc(n.alongside[i], isTaken) {
				continue
			}
			touching, leading := count(n.touches[i], isTaken), count(n.leads[i], isTaken)
			switch {
			case n.doubtful[i]:
				goesOn := func(k int) bool { return n.taken[k] && math.Abs(n.pieces[k].Thickness/w.Thickness-1) < 0.15 }
				n.taken[i] = count(n.leads[i], goesOn) > 0 || leading == 2 && touching > 0
			case w.Kind != single && (leading == 0 || touching == 0 && w.Length() < openingM && !inBuilding(w.At(0.5))):
				// A bold piece that joins nothing is furniture or a letter.
			case w.Kind >= style && w.Kind != single:
				n.taken[i] = touching > 0 || leading == 2 || w.Length() >= 1.5
			case w.Kind != single:
				n.taken[i] = leading == 2 && touching > 0 || touching > 0 && w.Length() >= openingM
			case style == double && touching < 2 && w.Thickness < usualThinnestM || !inBuilding(w.At(0.3)) || !inBuilding(w.At(0.7)):
				// So is a thin line among double ones. Outside the building it is a dimension line.
			default:
				n.taken[i] = touching == 2 || w.Length() >= 2.5 && count(n.leads[i], isLong) == 2 || w.Length() >= 4 && leading+abutting[i] > 0
			}
		}
	}
}

// dropLabels drops the short pieces that neither touch a wall nor go on from one. They are the tops and bottoms of words.
func (n *network) dropLabels() {
	const longestLabelM = 2.5
	held := make([]bool, len(n.pieces))
	for grew := true; grew; {
		grew = false
		for i, w := range n.pieces {
			isHeld := func(k int) bool { return held[k] }
			goesOn := func(k int) bool { return held[k] && w.SineTo(n.pieces[k]) < 0.1 }
			if n.taken[i] && !held[i] && (w.Length() > longestLabelM ||
				slices.ContainsFunc(slices.Concat(n.touches[i][:]...), isHeld) || slices.ContainsFunc(slices.Concat(n.leads[i][:]...), goesOn)) {
				held[i], grew = true, true
			}
		}
	}
	n.taken = held
}

func (n *network) walls() []linework.Wall {
	var walls []linework.Wall
	for i, w := range n.pieces {
		if n.taken[i] {
			walls = append(walls, w)
		}
	}
	return walls
}
