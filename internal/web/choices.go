package web

import (
	"maps"
	"slices"

	"github.com/apscout/apscout/internal/catalogue"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
)

// Choices are what the page's fields offer for one site, and what their blanks stand for.
type Choices struct {
	Materials []material `json:"materials"`
	// Hardware is for sale. An installed AP may also be one of the Devices.
	Hardware []hardware    `json:"hardware"`
	Devices  []device      `json:"devices"`
	Bands    []bandChoices `json:"bands"`
	// AssumedCost is that of installing an AP anywhere, where the site leaves it to the planner.
	AssumedCost *float64 `json:"assumed_install_cost"`
}

type material struct {
	Name       string  `json:"name"`
	LossDB     float64 `json:"loss_db"`
	LossDBPerM float64 `json:"loss_db_per_m"`
}

type hardware struct {
	Name string  `json:"name"`
	Cost float64 `json:"cost"`
}

type device struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

type bandChoices struct {
	Band model.Band `json:"band"`
	// Channels are those that the country allows, or all where it is not known.
	Channels []channelChoice `json:"channels"`
	// Radios has what each installed AP is counted with; nil where it does not serve the band.
	Radios []*radioInUse `json:"radios"`
}

type channelChoice struct {
	Number int     `json:"number"`
	MHz    float64 `json:"mhz"`
}

type radioInUse struct {
	TxPowerDBm float64 `json:"tx_power_dbm"`
	Channel    int     `json:"channel,omitempty"`
}

// choicesOf takes a site as it is drawn, and as it is planned.
func choicesOf(drawn, site *model.Site) *Choices {
	c := &Choices{Hardware: []hardware{}}
	for _, name := range slices.Sorted(maps.Keys(site.Materials)) {
		m := site.Materials[name]
		c.Materials = append(c.Materials, material{name, m.LossDB.In(site.Band), m.LossDBPerM.In(site.Band)})
	}
	for _, h := range site.Hardware {
		c.Hardware = append(c.Hardware, hardware{h.Name, h.Cost})
	}
	for _, d := range catalogue.Devices() {
		c.Devices = append(c.Devices, device{d.ID, d.Name})
	}
	for _, band := range model.Bands() {
		c.Bands = append(c.Bands, choicesIn(site, band))
	}
	if assumed := site.Candidates[len(drawn.Candidates):]; len(assumed) > 0 {
		c.AssumedCost = &assumed[0].Cost
	}
	return c
}

func choicesIn(site *model.Site, band model.Band) bandChoices {
	const lastChannel = 233
	c := bandChoices{Band: band, Channels: []channelChoice{}, Radios: make([]*radioInUse, len(site.APs))}
	law := spectrum.RulesFor(&model.Site{Country: site.Country}, band, false, nil)
	for number := 1; number <= lastChannel; number++ {
		if mhz, exists := band.ChannelMHz(number); exists && !law.Forbids(spectrum.BlockOf(int(mhz), spectrum.NarrowestMHz)) {
			c.Channels = append(c.Channels, channelChoice{number, mhz})
		}
	}
	for i := range site.APs {
		if tx, serves := site.APs[i].Transmitter(band); serves {
			c.Radios[i] = &radioInUse{TxPowerDBm: tx.TxPowerDBm}
			if block := blockOf(&site.APs[i], band); block != nil {
				c.Radios[i].Channel = model.ChannelOf(float64(block.PrimaryMHz))
			}
		}
	}
	return c
}

// blockOf is nil where an AP's channel is not known. A width that is not is taken to be the widest, as the planner does.
func blockOf(ap *model.AP, band model.Band) *spectrum.Block {
	i := slices.IndexFunc(ap.Radios, func(r model.Radio) bool { return r.Band == band })
	if i < 0 || ap.Radios[i].FrequencyMHz == nil {
		return nil
	}
	hardware, _ := ap.Hardware.InBand(band)
	widthMHz := spectrum.WidestMHz(hardware, band)
	if stated := ap.Radios[i].WidthMHz; stated != nil {
		widthMHz = spectrum.WidthWithin(*stated)
	}
	return new(spectrum.BlockOf(int(*ap.Radios[i].FrequencyMHz), widthMHz))
}
