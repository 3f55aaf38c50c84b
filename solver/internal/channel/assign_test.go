package channel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/apscout/apscout/internal/spectrum"
)

// leastCost tries every option for each radio that has none yet.
func leastCost(cost func([]spectrum.Block) float64, radios []Radio, blocks []spectrum.Block) float64 {
	if len(blocks) == len(radios) {
		return cost(blocks)
	}
	least := math.Inf(1)
	for _, c := range radios[len(blocks)].Options {
		least = min(least, leastCost(cost, radios, append(blocks, c.Block)))
	}
	return least
}

func TestAssignMatchesBruteForce(t *testing.T) {
	s, rng := corridor(t, ""), rand.New(rand.NewPCG(1, 1))
	for trial := range 40 {
		var radios []Radio
		for range 2 + rng.IntN(4) {
			r := radiosAt(10*rng.Float64(), 100*rng.Float64())[0]
			if rng.IntN(2) == 0 {
				r.Now = &r.Options[rng.IntN(3)].Block
			}
			radios = append(radios, r)
		}
		n := s.NewNetwork(radios)
		cost := func(blocks []spectrum.Block) (sum float64) {
			for i, contenders := range n.Contenders(blocks) {
				sum += n.served[i] * (contenders + radios[i].switchCost(spectrum.Channel{Block: blocks[i]}))
			}
			return sum
		}
		if got, want := cost(n.Assign()), leastCost(cost, radios, nil); got > want+1e-4 {
			t.Errorf("trial %d: the channels cost %v, and the best %v", trial, got, want)
		}
	}
}

func TestARadioStaysPutAndKeepsOffRadarUnlessThatHelps(t *testing.T) {
	s, alone := corridor(t, ""), radiosAt(20, 50)
	alone[0].Now = &ch11
	if got := s.NewNetwork(alone).Assign()[0]; got != ch11 {
		t.Errorf("with no reason to leave channel 11: got %v", got)
	}
	pair := radiosAt(20, 45, 55)
	pair[0].Options = []spectrum.Channel{{Block: spectrum.BlockOf(5260, 20), Radar: true}, {Block: spectrum.BlockOf(5180, 20)}}
	pair[0].Installed, pair[1].Options = true, pair[0].Options
	if got := s.NewNetwork(pair[1:]).Assign(); got[0].PrimaryMHz != 5180 {
		t.Errorf("alone: got %v, want the channel without radar", got)
	}
	if got := s.NewNetwork(pair).Assign(); got[0].PrimaryMHz != 5180 || got[1].PrimaryMHz != 5260 {
		t.Errorf("got %v, want the new one on the radar channel", got)
	}
}

func TestAMeshSharesOneChannelThatSuitsAllOfIt(t *testing.T) {
	radios := radiosAt(20, 40, 50, 60)
	radios[0].Now, radios[0].Report = &ch1, &spectrum.Report{Swept: true}
	radios[1].Parent, radios[1].Now = new(0), &ch1
	radios[1].Report = &spectrum.Report{Swept: true, Foreign: []spectrum.Network{stranger(1, ch1, -40), stranger(2, ch1, -40), stranger(3, ch1, -40)}}
	radios[2].Options = optionsOf(ch6)
	if got := corridor(t, "").NewNetwork(radios).Assign(); !slices.Equal(got, []spectrum.Block{ch11, ch11, ch6}) {
		t.Errorf("got %v, want 11, 11 and 6: the child hears strangers on 1", got)
	}
}

func TestANewRadioGoesByItsNearestListener(t *testing.T) {
	radios := radiosAt(-15, 0, 100, 5)
	for i, crowded := range []spectrum.Block{ch1, ch6} {
		radios[i].Now, radios[i].Options = &ch11, optionsOf(ch11)
		radios[i].Report = &spectrum.Report{Swept: true, Foreign: []spectrum.Network{stranger(1, crowded, -40)}}
	}
	if got := corridor(t, "").NewNetwork(radios).Assign()[2]; got != ch6 {
		t.Errorf("got %v, want channel 6: only the far radio hears a stranger there", got)
	}
}

// The time should grow no faster than the number of neighbours.
func BenchmarkAssignAmongNeighbours(b *testing.B) {
	for _, count := range []int{100, 1000, 10000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			s, radios := corridor(b, ""), radiosAt(20, 10, 30, 50, 70, 90)
			for i := range radios {
				radios[i].Now, radios[i].Report = &ch1, &spectrum.Report{Swept: true}
				for k := range count {
					radios[i].Report.Foreign = append(radios[i].Report.Foreign, stranger(k, spectrum.BlockOf(2412+k%11*5, 20), float64(-50-k%40)))
				}
			}
			for b.Loop() {
				clear(s.crowds)
				clear(s.heard)
				s.NewNetwork(radios).Assign()
			}
		})
	}
}
