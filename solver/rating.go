package solver

import "github.com/apscout/apscout/solver/internal/bitset"

// rowsOf has at least the rows that a new AP hits and the installed APs do not
// already serve. It is remembered, and safe for concurrent use.
func (j *job) rowsOf(p placement) bitset.Sparse {
	if rows, ok := j.footprints.Load(p); ok {
		return rows.(bitset.Sparse)
	}
	return j.allRowsOf(p)
}

// allRowsOf is every row that a new AP hits.
func (j *job) allRowsOf(p placement) bitset.Sparse {
	if rows, ok := j.wholeFootprints.Load(p); ok {
		return rows.(bitset.Sparse)
	}
	rows := j.wholeFootprint(j.device(p)).rows
	j.wholeFootprints.Store(p, rows)
	return rows
}

// A rating is what some APs achieve together with the installed ones.
type rating struct {
	served []int // cells, by zone
	value  int64 // their weight
	// deficit is the number of cells that the zones lack, and shortfall the
	// number of those that some choice reaches.
	deficit, shortfall int
}

// rate judges any APs, among the job's choices or not.
func (j *job) rate(aps []placement) rating {
	sets := make([]bitset.Sparse, len(aps))
	for i, p := range aps {
		sets[i] = j.rowsOf(p)
	}
	return j.rateTally(j.problem.Tally(sets...))
}

func (j *job) rateTally(hits bitset.Tally) rating {
	r := rating{served: j.problem.Count(j.problem.Served(hits))}
	for i, served := range r.served {
		stated := &j.grid.zones[i].group
		r.value += int64(served) * stated.Weight
		r.deficit += max(0, stated.Need-served)
		r.shortfall += max(0, j.problem.Groups[i].Need-served)
	}
	return r
}
