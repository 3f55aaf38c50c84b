package linework

import (
	"errors"
	"iter"
	"math"

	"github.com/apscout/apscout/internal/geometry/plane"
)

// ErrTooDense is returned for lines heaped so thickly that they cannot be walls.
var ErrTooDense = errors.New("the lines are too many or too dense to be walls")

// maxVisits bounds the time that the searches of one index take, to a few seconds.
const maxVisits = 40_000_000

// A Joiner makes walls of lines within a bound on time. Once a step has taken too
// long the later ones find nothing to join, so a caller checks Err once, at the end.
type Joiner struct {
	Err error // nil or [ErrTooDense]
}

// An Index finds the segments near another.
type Index struct {
	joiner  *Joiner
	cell    float64
	buckets map[[2]int32][]int32
	seenIn  []int // the last search that yielded each segment
	search  int
	visits  int
}

// NewIndex indexes walls for searches that reach a given distance.
func (j *Joiner) NewIndex(walls []Wall, reach float64) *Index {
	cell := max(2*reach, TotalLength(walls)/200_000, 0.01)
	x := &Index{joiner: j, cell: cell, buckets: map[[2]int32][]int32{}, seenIn: make([]int, len(walls))}
	for i, w := range walls {
		for key := range x.cellsOf(w.Segment) {
			x.buckets[key] = append(x.buckets[key], int32(i))
		}
	}
	return x
}

func (x *Index) cellsOf(s plane.Segment) iter.Seq[[2]int32] {
	return func(yield func([2]int32) bool) {
		steps := int(2*s.Length()/x.cell) + 1
		var last [2]int32
		for step := range steps + 1 {
			p := s.At(float64(step) / float64(steps))
			key := [2]int32{int32(math.Floor(p.X / x.cell)), int32(math.Floor(p.Y / x.cell))}
			if (step == 0 || key != last) && !yield(key) {
				return
			}
			last = key
		}
	}
}

// Near lists the walls within reach of a segment, and some that are further.
// It lists none once [Joiner.Err] is set.
func (x *Index) Near(s plane.Segment) []int {
	if x.joiner.Err != nil {
		return nil
	}
	x.search++
	var near []int
	for key := range x.cellsOf(s) {
		for around := range int32(9) {
			bucket := x.buckets[[2]int32{key[0] + around%3 - 1, key[1] + around/3 - 1}]
			x.count(len(bucket))
			for _, i := range bucket {
				if x.seenIn[i] != x.search {
					x.seenIn[i] = x.search
					near = append(near, int(i))
				}
			}
		}
	}
	return near
}

func (x *Index) count(visits int) {
	x.visits += visits
	if x.visits > maxVisits {
		x.joiner.Err = ErrTooDense
	}
}
