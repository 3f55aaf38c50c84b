package airtime

import (
	"cmp"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/spectrum"
)

// A Radio is one of a band's, with its traffic.
type Radio struct {
	// OwnKbps and the costs are as in a [Load]. MostKbps is what other limits let it carry.
	OwnKbps, MostKbps  int64
	OwnCost, GuestCost ByWidth
	// Hears lists the other radios that it waits for where they share its channel. Hearing is mutual.
	Hears []int32
	// Followers are the radios that mesh with it, and so take its channel.
	Followers []int32
	// Options rise in width, and then come by preference. A follower has none.
	Options []spectrum.Block
	Block   spectrum.Block
}

func (r *Radio) load() Load {
	return Load{r.OwnKbps, r.OwnCost.At(r.Block.WidthMHz), r.GuestCost.At(r.Block.WidthMHz)}
}

// A Band is the radios that may have to share channels.
type Band struct {
	Radios []Radio
	Idle   int64 // each radio's airtime without traffic
	// Work counts the steps taken, each about a nanosecond on a laptop.
	Work int64

	// Scratch space.
	wanted, room []int64
	channels     []channelUse
	order        []int32
	best         []spectrum.Block
}

// A channelUse is a channel as one radio hears it.
type channelUse struct {
	wanted, usable int64
	takers         int64 // the radios on it that could carry more than their own clients' traffic
}

// Busy is the airtime that a radio's channel is in use, by it and by those that it hears,
// where each carries some traffic. sharers counts those others.
func (b *Band) Busy(i int, kbps func(radio int) int64) (busy int64, sharers int) {
	own := &b.Radios[i]
	busy = b.Idle + own.load().Taken(kbps(i))
	for _, j := range own.Hears {
		if other := &b.Radios[j]; other.Block.Overlaps(own.Block) {
			busy, sharers = busy+b.Idle+other.load().Taken(kbps(int(j))), sharers+1
		}
	}
	return busy, sharers
}

// Tune gives each radio a block, and returns the traffic that each then has room for.
// It tries each width as the most for all, and keeps the one that carries most.
// The answer holds until the next call.
func (b *Band) Tune() (roomKbps []int64) {
	widestMHz := spectrum.NarrowestMHz
	b.order = b.order[:0]
	for i := range b.Radios {
		if options := b.Radios[i].Options; len(options) > 0 {
			b.order, widestMHz = append(b.order, int32(i)), max(widestMHz, options[len(options)-1].WidthMHz)
		}
	}
	// Those with least choice go first, and then the busiest.
	slices.SortStableFunc(b.order, func(i, j int32) int {
		x, y := &b.Radios[i], &b.Radios[j]
		return cmp.Or(len(x.Options)-len(y.Options), cmp.Compare(y.OwnKbps, x.OwnKbps))
	})
	var demand, bestCarried, bestRoom int64 = 0, -1, -1
	for i := range b.Radios {
		demand += b.Radios[i].OwnKbps
	}
	for widthMHz := spectrum.NarrowestMHz; widthMHz <= widestMHz; widthMHz *= 2 {
		b.colour(widthMHz)
		var carried, room int64
		atMost := true
		for i, kbps := range b.shareOut() {
			carried, room = carried+min(kbps, b.Radios[i].OwnKbps), room+kbps
			atMost = atMost && kbps == b.Radios[i].MostKbps
		}
		if carried == demand || atMost {
			return b.room
		}
		// Room elsewhere helps only as far as clients can be sent there.
		if carried += min(room, demand); carried > bestCarried || carried == bestCarried && room > bestRoom {
			bestCarried, bestRoom, b.best = carried, room, b.best[:0]
			for i := range b.Radios {
				b.best = append(b.best, b.Radios[i].Block)
			}
		}
	}
	for i, block := range b.best {
		b.Radios[i].Block = block
	}
	return b.shareOut()
}

// colour gives each leader in turn its quietest block. If any must share, each then chooses again.
func (b *Band) colour(widestMHz int) {
	b.wanted = append(b.wanted[:0], make([]int64, len(b.Radios))...)
	for i := range b.Radios {
		b.Radios[i].Block = spectrum.Block{}
	}
	for pass, shared := 0, true; pass < 2 && shared; pass++ {
		shared = false
		for _, leader := range b.order {
			b.set(leader, spectrum.Block{})
			block, heard := b.quietest(leader, widestMHz)
			b.set(leader, block)
			shared = shared || heard > 0
		}
	}
}

func (b *Band) set(i int32, block spectrum.Block) {
	r := &b.Radios[i]
	r.Block = block
	b.wanted[i] = min(Usable, r.load().Taken(min(r.OwnKbps, r.MostKbps)))
	for _, follower := range r.Followers {
		b.set(follower, block)
	}
}

// quietest picks a leader's widest block within a limit that it would have to itself, or else
// the quietest of its narrowest. Two radios do better on half the width each than by taking turns.
func (b *Band) quietest(leader int32, widestMHz int) (best spectrum.Block, heard int64) {
	var busy [spectrum.Slots]int64
	b.listen(leader, &busy)
	options := b.Radios[leader].Options
	best, heard = options[0], math.MaxInt64
	for _, block := range options {
		if block.WidthMHz > max(widestMHz, options[0].WidthMHz) {
			break
		}
		from, to := block.Slots()
		most := slices.Max(busy[from:to])
		if block.WidthMHz == best.WidthMHz && most < heard || block.WidthMHz > best.WidthMHz && most == 0 {
			best, heard = block, most
		}
		b.Work += 6
	}
	b.Work += 60
	return best, heard
}

// listen adds up the airtime that a radio and its followers hear in each slot.
func (b *Band) listen(i int32, busy *[spectrum.Slots]int64) {
	r := &b.Radios[i]
	for _, j := range r.Hears {
		for slot, end := b.Radios[j].Block.Slots(); slot < end; slot++ {
			busy[slot] += b.Idle + b.wanted[j]
		}
	}
	for _, follower := range r.Followers {
		b.listen(follower, busy)
	}
	b.Work += int64(6 * len(r.Hears))
}

// shareOut gives each radio its room. On a channel that is too busy, all give up the
// same part of their airtime; on any other, those that can use more share what is left.
// A radio is held to the least that it gets on its own channel, or a neighbour's.
func (b *Band) shareOut() []int64 {
	b.channels, b.room = b.channels[:0], b.room[:0]
	for i := range b.Radios {
		b.set(int32(i), b.Radios[i].Block)
	}
	for i := range b.Radios {
		use := channelUse{usable: Usable}
		b.onChannel(i, func(j int) {
			use.wanted, use.usable = use.wanted+b.wanted[j], max(0, use.usable-b.Idle)
			if b.Radios[j].OwnKbps < b.Radios[j].MostKbps {
				use.takers++
			}
		})
		b.channels = append(b.channels, use)
	}
	for i := range b.Radios {
		granted := int64(Usable)
		b.onChannel(i, func(j int) {
			if use := &b.channels[j]; use.wanted > use.usable {
				granted = min(granted, b.wanted[i]*use.usable/use.wanted)
			} else {
				granted = min(granted, b.wanted[i]+(use.usable-use.wanted)/max(1, use.takers))
			}
		})
		b.room = append(b.room, min(b.Radios[i].MostKbps, b.Radios[i].load().RoomKbps(granted)))
		b.Work += int64(50 + 6*len(b.Radios[i].Hears))
	}
	return b.room
}

// onChannel visits a radio, and those on its channel that it hears.
func (b *Band) onChannel(i int, visit func(radio int)) {
	visit(i)
	for _, j := range b.Radios[i].Hears {
		if b.Radios[j].Block.Overlaps(b.Radios[i].Block) {
			visit(int(j))
		}
	}
}
