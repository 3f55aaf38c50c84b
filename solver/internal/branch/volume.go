package branch

import (
	"context"
	"math/bits"
	"slices"

	"github.com/apscout/apscout/solver/internal/bitset"
	"github.com/apscout/apscout/solver/internal/cover"
	"github.com/apscout/apscout/solver/internal/setcover"
)

const (
	// Whole is the usage of a column that is wholly in the fractional solution.
	Whole     = 1 << wholeBits
	wholeBits = 12

	// smallCore is the number of columns up to which all of them are stepped on.
	smallCore = 300
	// coreDepth is how many of each row's best columns enter the core.
	coreDepth = 10
)

// A core is the few columns that matter at the current prices, listed by row.
// Most steps look only at these.
type core struct {
	indexes []int32 // in the relaxer's columns
	columns []int32
	costs   []int64
	net     []int64
	usage   []int32
	starts  []int32 // by open row, into byRow
	byRow   []int32
	firsts  []int32 // by column, into byColumn
	byCol   []int32
	order   []uint64
	depth   []bitset.Dense
}

// An effort says how long to look for better prices.
type effort struct {
	passes, steps int
	// memoryShift sets how many steps the direction is averaged over.
	memoryShift int
}

// raise improves the bound by the volume algorithm of Barahona and Anbil, which
// steps along a running mean of subgradients. It aims at target, and stops once
// the bound is above enough.
func (r *relaxer) raise(ctx context.Context, e effort, target, enough int64) {
	net := r.priceAll()
	stride := int64(Whole / 2)
	for pass := 0; pass < e.passes && r.bound <= enough && ctx.Err() == nil; pass++ {
		r.chooseCore(net)
		stride = r.climb(e, pass == 0, stride, target, enough)
		clear(r.usage)
		for k, i := range r.core.indexes {
			r.usage[i] = r.core.usage[k]
		}
		net = r.priceAll()
	}
}

// chooseCore takes the columns in use and each row's most profitable ones.
func (r *relaxer) chooseCore(net []int64) {
	c := &r.core
	c.indexes = c.indexes[:0]
	if len(r.columns) <= smallCore {
		for i := range r.columns {
			c.indexes = append(c.indexes, int32(i))
		}
		r.listCore()
		return
	}

	// Each key is a net cost cut to 32 bits, and then an index.
	c.order = c.order[:0]
	for i, cost := range net {
		key := max(0, min(cost>>(priceBits-29)+1<<31, 1<<32-1))
		c.order = append(c.order, uint64(key)<<32|uint64(i))
	}
	slices.Sort(c.order)
	if c.depth == nil {
		for range coreDepth {
			c.depth = append(c.depth, make(bitset.Dense, len(r.open)))
		}
	}
	for _, reached := range c.depth {
		clear(reached)
	}
	for _, key := range c.order {
		i := int32(uint32(key))
		rows := r.m.Columns[r.columns[i]].Rows
		if r.usage[i] < Whole/64 && !slices.ContainsFunc(rows, func(e bitset.Entry) bool {
			return e.Bits&r.open[e.Word]&^c.depth[coreDepth-1][e.Word] != 0
		}) {
			continue
		}
		c.indexes = append(c.indexes, i)
		for _, e := range rows {
			for level, carry := 0, e.Bits; level < coreDepth && carry != 0; level++ {
				reached := &c.depth[level][e.Word]
				*reached, carry = *reached|carry, *reached&carry
			}
		}
	}
	r.work += 60 * int64(len(net))
	r.listCore()
}

func (r *relaxer) listCore() {
	c := &r.core
	c.columns, c.costs, c.usage, c.byCol, c.firsts = c.columns[:0], c.costs[:0], c.usage[:0], c.byCol[:0], append(c.firsts[:0], 0)
	c.starts = resize(c.starts, len(r.rows)+2)
	for _, i := range c.indexes {
		j := r.columns[i]
		c.columns, c.costs, c.usage = append(c.columns, j), append(c.costs, r.m.Columns[j].Cost<<r.shift), append(c.usage, r.usage[i])
		for _, e := range r.m.Columns[j].Rows {
			for rest := e.Bits & r.open[e.Word]; rest != 0; rest &= rest - 1 {
				place := r.place[int(e.Word)<<6|bits.TrailingZeros64(rest)]
				c.byCol = append(c.byCol, place)
				c.starts[place+2]++
			}
		}
		c.firsts = append(c.firsts, int32(len(c.byCol)))
	}
	for i := 2; i < len(c.starts); i++ {
		c.starts[i] += c.starts[i-1]
	}
	c.byRow = resize(c.byRow, len(c.byCol))
	for k := range c.columns {
		for _, place := range c.byCol[c.firsts[k]:c.firsts[k+1]] {
			c.byRow[c.starts[place+1]] = int32(k)
			c.starts[place+1]++
		}
	}
	r.work += 4 * int64(len(c.byCol))
}

// climb takes steps on the core. The stride, in units of Whole, grows while
// they succeed and shrinks while they fail.
func (r *relaxer) climb(e effort, fresh bool, stride, target, enough int64) int64 {
	for i := range r.rows {
		r.rows[i].price = r.rows[i].anchor
	}
	memory := e.memoryShift
	if fresh {
		memory = 0
	}
	best := r.evaluate()
	norm := r.average(memory, false)
	for step := 0; step < e.steps && best <= enough && norm > 0; step++ {
		if fresh {
			memory = min(e.memoryShift, bits.Len(uint(step+1)))
		}
		// Polyak's step: the distance to the target over the direction's square.
		distance := min(max(target-best, best>>8, 1), 1<<(priceBits+6))
		r.step(min(distance*stride/max(norm, Whole/4), 1<<priceBits))
		bound := r.evaluate()
		if norm = r.average(memory, bound > best); bound > best {
			best, stride = bound, min(stride+stride/4+1, 4*Whole)
		} else {
			stride = max(stride-stride/12, 12)
		}
	}
	return stride
}

// step moves the prices from their anchors along the drift. A pool's highest
// prices are then cut off level, by as much in all as its slack would take.
func (r *relaxer) step(length int64) {
	for i := range r.rows {
		row := &r.rows[i]
		row.price = max(0, row.anchor+length*int64(row.drift)>>wholeBits)
		if row.price > 1<<(priceBits-24) {
			row.price = min(row.price, 1<<(priceBits+2)>>bits.Len64(uint64(row.weight)))
		}
	}
	// The rows of a pool need not be neighbours, but lie in runs.
	if len(r.slack) > 0 {
		r.level(length)
	}
	r.work += 2 * int64(len(r.rows))
}

// level finds each pool's cap by Newton's method, starting from its last one.
func (r *relaxer) level(length int64) {
	pools := len(r.slack)
	r.trial = resize(r.trial, 2*pools)
	excess, above := r.trial[:pools], r.trial[pools:]
	for round := range 3 {
		clear(r.trial)
		for i := range r.rows {
			if row := &r.rows[i]; row.pool != setcover.Hard && row.price >= r.caps[row.pool] {
				excess[row.pool] += (row.price - r.caps[row.pool]) * row.weight
				above[row.pool] += row.weight
			}
		}
		for pool := range pools {
			switch {
			case above[pool] > 0:
				r.caps[pool] = max(0, r.caps[pool]+(excess[pool]-saturatingProduct(length, r.slack[pool]))/above[pool])
			case round == 0:
				r.caps[pool] = 0
			}
		}
	}
	for i := range r.rows {
		if row := &r.rows[i]; row.pool != setcover.Hard {
			row.price = min(row.price, r.caps[row.pool])
		}
	}
	r.work += 6 * int64(len(r.rows))
}

// evaluate is the bound that the prices would give if the core were all there is.
func (r *relaxer) evaluate() int64 {
	c := &r.core
	net := append(c.net[:0], c.costs...)
	c.net = net
	visited := 0
	for i := range r.rows {
		if row := &r.rows[i]; row.price > 0 {
			paid, columns := row.price*row.weight, c.byRow[c.starts[i]:c.starts[i+1]]
			for _, k := range columns {
				net[k] -= paid
			}
			visited += len(columns) + 8
		}
	}
	earned, _ := r.earn(c.columns, net)
	r.work += int64(visited/2 + 2*len(r.rows) + len(net))
	return max(r.income()-earned, -cover.Unlimited)
}

// average folds the last evaluation into the drift and the usage, and anchors
// its prices if they were better. It returns the drift's square, in units of Whole.
func (r *relaxer) average(memoryShift int, better bool) int64 {
	c := &r.core
	for k, usage := range c.usage {
		c.usage[k] = usage - (usage+1<<memoryShift-1)>>memoryShift
	}
	for _, p := range r.profits {
		c.usage[p.index] += Whole >> memoryShift
		places := c.byCol[c.firsts[p.index]:c.firsts[p.index+1]]
		for _, place := range places {
			r.rows[place].hits++
		}
		r.work += int64(len(places))
	}
	var norm int64
	for i := range r.rows {
		row := &r.rows[i]
		row.drift += ((row.need-min(row.hits, 16))<<wholeBits - row.drift) >> memoryShift
		row.hits = 0
		if better {
			row.anchor = row.price
		}
		if drift := int64(row.drift); drift > 0 || row.anchor > 0 {
			norm += drift * drift >> wholeBits * row.weight
		}
	}
	r.work += 3 * int64(len(r.rows))
	return norm
}
