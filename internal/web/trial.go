package web

import (
	"encoding/json"
	"math"
	"net/http"
	"slices"

	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/internal/web/layers"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

const (
	maxTriedAPs = 2000
	// Judging takes about this much memory, and this much more for each cell.
	tryBytes, tryBytesPerCell = 4 << 20, 100
)

// A trial is a report's suggestions, as the user has rearranged them.
type trial struct {
	APs []solver.NewAP `json:"aps"`
	// Moves are by the name of an installed AP. One with no destination is removed.
	Moves map[string]*solver.Destination `json:"moves"`
	// Channels are the report's.
	Channels []plannedChannel `json:"channels"`
}

// A plannedChannel is the part of a [solver.Channel] that the map needs.
type plannedChannel struct {
	AP           string     `json:"ap"`
	New          bool       `json:"new,omitempty"`
	Band         model.Band `json:"band"`
	FrequencyMHz float64    `json:"frequency_mhz"`
	WidthMHz     int        `json:"width_mhz"`
	Now          *int       `json:"now,omitempty"`
}

func (t *trial) check() error {
	const mostHeightM, mostDeg, mostDBm = 1000, 360, 100
	beyond := func(most float64, values ...*float64) bool {
		return slices.ContainsFunc(values, func(v *float64) bool { return v != nil && math.Abs(*v) > most })
	}
	wrong := len(t.APs)+len(t.Moves) > maxTriedAPs
	for _, ap := range t.APs {
		wrong = wrong || beyond(maxCoordinateM, &ap.At.X, &ap.At.Y) || beyond(mostHeightM, &ap.HeightM) ||
			beyond(mostDeg, ap.AzimuthDeg, ap.TiltDeg) || beyond(mostDBm, ap.TxPowerDBm)
	}
	for _, to := range t.Moves {
		wrong = wrong || to != nil && (beyond(maxCoordinateM, &to.At.X, &to.At.Y) || beyond(mostHeightM, &to.HeightM) || beyond(mostDeg, to.AzimuthDeg))
	}
	if wrong {
		return refuse("a suggested access point is out of range: put the suggestions back")
	}
	return nil
}

// radios lists the site's APs and the trial's, in the band planned for. It leaves out any that no longer fit the site.
func (t *trial) radios(site *model.Site) (radios []layers.Radio) {
	for _, ap := range site.APs {
		name := ap.Name
		if to, moves := t.Moves[name]; moves && to == nil {
			continue
		} else if moves {
			floor, _ := site.FloorIndex(to.Floor)
			// What was learnt under its name belongs to its old place.
			ap.Name, ap.Position = "", model.Position{Point: to.At, Floor: max(floor, 0), HeightM: to.HeightM}
			if to.AzimuthDeg != nil {
				ap.AzimuthDeg = *to.AzimuthDeg
			}
		}
		if tx, serves := ap.Transmitter(site.Band); serves {
			block := t.blockOf(name, false, site.Band, blockOf(&ap, site.Band))
			radios = append(radios, layers.Radio{Radio: coverage.Radio{Transmitter: tx, Hardware: ap.Hardware}, Name: name, Block: block})
		}
	}
	for _, ap := range t.APs {
		tx, fits := ap.Transmitter(site, site.Band)
		if hardware, serves := hardwareOf(site, ap).InBand(site.Band); fits && serves {
			radios = append(radios, layers.Radio{Radio: coverage.Radio{Transmitter: tx, Hardware: hardware}, Name: ap.Name, Block: t.blockOf(ap.Name, true, site.Band, nil)})
		}
	}
	return radios
}

func hardwareOf(site *model.Site, ap solver.NewAP) (h model.Hardware) {
	if i := slices.IndexFunc(site.Hardware, func(h model.Hardware) bool { return h.Name == ap.Hardware }); i >= 0 {
		h = site.Hardware[i]
	}
	return h
}

// blockOf is the report's choice for a radio, unless the user has since put it on another channel.
func (t *trial) blockOf(name string, isNew bool, band model.Band, now *spectrum.Block) *spectrum.Block {
	for _, c := range t.Channels {
		if c.AP == name && c.New == isNew && c.Band == band && (now == nil || c.Now != nil && *c.Now == model.ChannelOf(float64(now.PrimaryMHz))) {
			return new(spectrum.BlockOf(int(c.FrequencyMHz), spectrum.WidthWithin(c.WidthMHz)))
		}
	}
	return now
}

// An outlook is what to expect of a network, in the report's three figures.
type outlook struct {
	Cost     float64  `json:"cost"`
	Coverage float64  `json:"coverage"`
	Meets    bool     `json:"meets_requirements"`
	Chance   *float64 `json:"chance"`
}

func outlookOf(plan *solver.Plan) outlook {
	return outlook{plan.Cost, report.CoverageOf(plan), plan.MeetsRequirements, plan.Chance}
}

// A verdict is how a trial fares.
type verdict struct {
	outlook
	// Faults are sentences.
	Faults []string `json:"faults"`
	// Installed has each of the trial's new APs as a site file would list it.
	Installed []installedAP `json:"installed"`
}

type installedAP struct {
	Hardware   string           `json:"hardware"`
	At         model.Point      `json:"at"`
	HeightM    float64          `json:"height_m"`
	AzimuthDeg *float64         `json:"azimuth_deg,omitempty"`
	TiltDeg    *float64         `json:"tilt_deg,omitempty"`
	Wired      *bool            `json:"wired,omitempty"`
	Outdoor    bool             `json:"outdoor,omitempty"`
	Radios     []installedRadio `json:"radios,omitempty"`
}

type installedRadio struct {
	Band       model.Band `json:"band"`
	TxPowerDBm float64    `json:"tx_power_dbm"`
}

// try judges a trial on a drawing, saved or not, as the newest report judged its own plans.
func (a *app) try(r *http.Request) (any, error) {
	var request struct {
		Document json.RawMessage `json:"document"`
		Trial    trial           `json:"trial"`
	}
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	_, latest := a.latest.from(a.Planner)
	if latest == nil {
		return nil, refuse("there is no plan to try yet")
	}
	if err := request.Trial.check(); err != nil {
		return nil, err
	}
	drawn, err := a.parseDrawing(request.Document)
	if err != nil {
		return nil, err
	}
	a.lendTraffic(drawn)
	site, predictor := asPlanned(drawn, latest)
	needBytes := tryBytes + tryBytesPerCell*cellsOf(site)
	if needBytes > a.Limits.ProcessBytes/3*2 {
		return nil, refuse("this site is too large to try changes on this machine: use 'apscout serve' on a laptop")
	}
	if err := checkMemory("work out the chance", needBytes); err != nil {
		return nil, err
	}
	plan, faults, err := pipeline.Try(site, predictor, latest, request.Trial.APs, request.Trial.Moves)
	if err != nil {
		return nil, err
	}
	if drawn.Propagation.Model == model.ModelRaytrace {
		faults = append(faults, "These figures leave out reflections, which the report counts.")
	}
	v := verdict{outlook: outlookOf(&plan), Faults: append([]string{}, faults...), Installed: []installedAP{}}
	for _, ap := range plan.APs {
		v.Installed = append(v.Installed, asInstalled(site, ap))
	}
	return v, nil
}

// lendTraffic gives a drawing the traffic files that the saved site names. The page cannot have any other file read.
func (a *app) lendTraffic(drawn *model.Site) {
	if !slices.ContainsFunc(drawn.Floors, func(f model.Floor) bool { return f.TrafficFile != "" }) {
		return
	}
	saved, err := pipeline.LoadSite(a.Settings().SitePath)
	if err != nil {
		return // The next plan names the fault.
	}
	for i, floor := range drawn.Floors {
		if k := slices.IndexFunc(saved.Floors, func(f model.Floor) bool { return f.TrafficFile == floor.TrafficFile }); k >= 0 {
			drawn.Floors[i].Traffic = saved.Floors[k].Traffic
		}
	}
}

func cellsOf(site *model.Site) int64 {
	const refusedAnyway = 1e9
	cells := 0.0
	for _, zone := range site.Zones {
		cells += float64(len(zone.Points)) + zone.Polygon.AreaM2()/(site.CellM*site.CellM)
	}
	return int64(min(cells, refusedAnyway))
}

// asInstalled states all that makes a new AP differ from its type, so that adopting it changes no prediction.
func asInstalled(site *model.Site, ap solver.NewAP) installedAP {
	candidate := site.Candidates[slices.IndexFunc(site.Candidates, func(c model.Candidate) bool { return c.Name == ap.Candidate })]
	installed := installedAP{Hardware: ap.Hardware, At: ap.At, HeightM: ap.HeightM, AzimuthDeg: ap.AzimuthDeg, TiltDeg: ap.TiltDeg, Outdoor: candidate.Outdoor}
	if candidate.Wireless {
		installed.Wired = new(false)
	}
	lawful := hardwareOf(site, ap)
	stated, turnedDown := lawful, false
	stated.MaxEIRPdBm = nil
	for _, band := range model.Bands() {
		wanted := band != model.Band6GHz || slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return z.Band == band })
		full, fitted := stated.InBand(band)
		if _, allowed := lawful.InBand(band); wanted && allowed {
			tx, _ := ap.Transmitter(site, band)
			installed.Radios = append(installed.Radios, installedRadio{band, tx.TxPowerDBm})
			turnedDown = turnedDown || tx.TxPowerDBm < full.TxPowerDBm
		} else if wanted && fitted {
			turnedDown = true
		}
	}
	if !turnedDown {
		installed.Radios = nil
	}
	return installed
}
