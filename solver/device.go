package solver

import (
	"math"
	"slices"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/bitset"
)

// A placement is one new AP. It need not be among the job's choices.
type placement struct {
	candidate, hardware int // indexes into the site's lists
	at                  model.Position
	azimuthDeg          float64
	maxPowerDBm         float64 // for each of its radios; usually fullPower
	link                int     // 0 with a cable; else which of the site's backhaul links, from 1
}

// fullPower leaves a placement's radios as their hardware has them.
const fullPower = math.MaxFloat64

// A device is an AP, installed or new, as its radios.
type device struct {
	hardware *model.Hardware
	radios   []*model.Transmitter // by the job's bands; nil where it has none
	// slackDeg widens its beams to either side, for a bound. It is usually 0.
	slackDeg float64
}

// An installedAP is one that has a radio in a band planned for.
type installedAP struct {
	*model.AP
	device
	rows bitset.Sparse
}

// bandsOf lists the bands that a site's zones ask for.
func bandsOf(site *model.Site) []model.Band {
	return slices.DeleteFunc(model.Bands(), func(band model.Band) bool {
		return !slices.ContainsFunc(site.Zones, func(z model.Zone) bool { return z.Band == band })
	})
}

func (j *job) device(p placement) device {
	d := device{hardware: &j.site.Hardware[p.hardware], radios: make([]*model.Transmitter, len(j.bands))}
	for i, band := range j.bands {
		if _, ok := d.hardware.InBand(band); !ok {
			continue
		}
		tx := d.hardware.Transmitter(p.at, band, p.azimuthDeg)
		tx.TxPowerDBm = min(tx.TxPowerDBm, p.maxPowerDBm)
		if tiltDeg := j.site.Candidates[p.candidate].TiltDeg; tiltDeg != nil {
			tx.TiltDeg = *tiltDeg
		}
		d.radios[i] = &tx
	}
	return d
}

func (j *job) devices(aps []placement) []device {
	devices := make([]device, len(aps))
	for i, p := range aps {
		devices[i] = j.device(p)
	}
	return devices
}

func (j *job) installedDevice(ap *model.AP) device {
	d := device{hardware: &ap.Hardware, radios: make([]*model.Transmitter, len(j.bands))}
	for i, band := range j.bands {
		if tx, ok := ap.Transmitter(band); ok {
			d.radios[i] = &tx
		}
	}
	return d
}

// fieldsAt gives the losses from a new AP of any type, by the job's bands.
func (j *job) fieldsAt(at model.Position) []model.Field {
	fields := make([]model.Field, len(j.bands))
	for i, band := range j.bands {
		fields[i] = j.predictor.From(model.Hardware{}.Transmitter(at, band, 0))
	}
	return fields
}

// fieldsOf gives the losses from each of a device's radios.
func (j *job) fieldsOf(d device) []model.Field {
	fields := make([]model.Field, len(j.bands))
	for i, tx := range d.radios {
		if tx != nil {
			fields[i] = j.predictor.From(*tx)
		}
	}
	return fields
}

// peakEIRPdBm is the power that a radio sends in its strongest direction, or -Inf for no radio.
func peakEIRPdBm(tx *model.Transmitter) float64 {
	if tx == nil {
		return math.Inf(-1)
	}
	return tx.TxPowerDBm + tx.Antenna.GainDBi
}
