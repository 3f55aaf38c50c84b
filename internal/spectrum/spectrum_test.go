package spectrum

import (
	"math"
	"slices"
	"testing"

	"github.com/apscout/apscout/model"
)

func TestBlocksAreTheBondedChannels(t *testing.T) {
	for _, c := range []struct {
		mhz      int
		widthMHz int
		want     [2]int
	}{
		{2412, 20, [2]int{2402, 2422}},
		{2412, 40, [2]int{2402, 2442}},  // 1 and 5
		{2462, 40, [2]int{2432, 2472}},  // 7 and 11
		{5200, 40, [2]int{5170, 5210}},  // 36 and 40
		{5280, 80, [2]int{5250, 5330}},  // 52 to 64
		{5320, 160, [2]int{5170, 5330}}, // 36 to 64
		{5580, 80, [2]int{5570, 5650}},  // 116 to 128
		{5785, 80, [2]int{5735, 5815}},  // 149 to 161
		{5975, 80, [2]int{5945, 6025}},  // 1 to 13 in 6 GHz
		{6135, 160, [2]int{6105, 6265}}, // 33 to 61 in 6 GHz
	} {
		if got := BlockOf(c.mhz, c.widthMHz); [2]int{got.LowMHz, got.HighMHz()} != c.want {
			t.Errorf("%v MHz, %d wide: got %v, want %v", c.mhz, c.widthMHz, got, c.want)
		}
	}
}

func TestClash(t *testing.T) {
	for _, c := range []struct {
		a, b Block
		want float64
	}{
		{BlockOf(2412, 20), BlockOf(2412, 20), 1},
		{BlockOf(2412, 20), BlockOf(2427, 20), 0.5}, // a quarter of the channel
		{BlockOf(2412, 20), BlockOf(2437, 20), 0},
		{BlockOf(5180, 20), BlockOf(5200, 20), 0},
		{BlockOf(5180, 80), BlockOf(5240, 20), 1},
		{BlockOf(5240, 80), BlockOf(5260, 80), 0},
		{BlockOf(5975, 160), BlockOf(6055, 80), 1},
		{BlockOf(5975, 80), BlockOf(6055, 80), 0},
	} {
		if c.a.Clash(c.b) != c.want || c.b.Clash(c.a) != c.want {
			t.Errorf("%v and %v: got %v, want %v", c.a, c.b, c.a.Clash(c.b), c.want)
		}
	}
}

func TestChannelsOnOffer(t *testing.T) {
	reported := []Allowed{{5180, false, 23}, {5500, true, 26}, {5720, true, 26}, {5745, false, math.Inf(1)}}
	for _, c := range []struct {
		name, country string
		band          model.Band
		widthMHz      int
		outdoor       bool
		listed        []int
		reported      []Allowed
		want          []int
	}{
		{name: "2.4 GHz", band: 2.4, widthMHz: 20, want: []int{1, 6, 11}},
		{name: "no country", band: 5, widthMHz: 20, want: []int{36, 40, 44, 48, 52, 56, 60, 64}},
		{name: "6 GHz", band: 6, widthMHz: 20, want: []int{5, 21, 37, 53, 69, 85}},
		{name: "wide", country: "US", band: 5, widthMHz: 80, want: []int{36, 52, 100, 116, 149}},
		{name: "outdoors", country: "DE", band: 5, widthMHz: 80, outdoor: true, want: []int{100, 116, 149}},
		{name: "listed", band: 2.4, widthMHz: 20, listed: []int{1, 13}, want: []int{1, 13}},
		{name: "listed, and banned", country: "US", band: 2.4, widthMHz: 20, listed: []int{1, 13}, want: []int{1}},
		{name: "whole blocks of a list", band: 5, widthMHz: 40, listed: []int{36, 40, 44, 52}, want: []int{36}},
		{name: "reported, less 144", band: 5, widthMHz: 20, reported: reported, want: []int{36, 100, 149}},
		{name: "listed and reported", band: 5, widthMHz: 20, listed: []int{40, 144}, reported: reported, want: []int{144}},
	} {
		rules := RulesFor(&model.Site{Country: c.country, Channels: map[model.Band][]int{c.band: c.listed}}, c.band, c.outdoor, c.reported)
		var got []int
		for _, channel := range rules.Channels(c.widthMHz, false) {
			got = append(got, model.ChannelOf(float64(channel.PrimaryMHz)))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestABlockHasTheTermsOfItsStrictestChannel(t *testing.T) {
	rules := RulesFor(&model.Site{Country: "DE"}, model.Band5GHz, false, nil)
	if c, allowed := rules.Terms(BlockOf(5180, 160)); !allowed || !c.Radar || c.LimitDBm != 20 {
		t.Errorf("36 to 64: %+v, allowed %v", c, allowed)
	}
}
