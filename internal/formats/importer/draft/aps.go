package draft

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/model"
)

// A hardware is a type of installed AP.
type hardware struct {
	Name   string
	Radios []Radio // one for each band, with only what belongs to the type
}

func (f *finisher) finishAPs() error {
	names, typeNames := Names{}, Names{}
	// A type of the same name would take a built-in one off the market.
	for _, h := range emptySite().Hardware {
		typeNames.Claim(h.Name, "")
	}
	types, addresses := map[string]string{}, map[string]bool{}
	for _, floor := range f.Floors {
		floor.APs = slices.DeleteFunc(floor.APs, func(ap AP) bool {
			lost := !ap.At.Within(maxCoordinateM - reachM)
			if lost {
				f.LeftOut.Name("APs in an impossible place", ap.Name)
			}
			return lost
		})
		f.APCount += len(floor.APs)
		if f.APCount > maxAPs {
			return fmt.Errorf("it has more than %d APs", maxAPs)
		}
		for i := range floor.APs {
			ap := &floor.APs[i]
			own := Clean(ap.Name)
			ap.Name = names.Claim(own, "AP")
			if ap.Name != own {
				f.Assumed.Name("APs with no name of their own are numbered", ap.Name)
			}
			ap.HeightM = f.inRange(ap.HeightM, 0, 1000, "AP heights", ap.Name)
			if ap.HeightM == nil {
				f.Assumed.Name("APs with no stated height hang at the usual one", ap.Name)
			}
			slices.SortStableFunc(ap.Radios, func(a, b Radio) int { return cmp.Compare(a.Band, b.Band) })
			for k := range ap.Radios {
				f.finishRadio(ap, &ap.Radios[k], addresses)
			}
			ap.Aim = f.aim(ap)
			if h, known := hardwareOf(ap); known {
				key, _ := json.Marshal(h) // It fails only for an infinite gain, which no antenna has.
				if types[string(key)] == "" {
					h.Name = typeNames.Claim(h.Name, "imported AP")
					types[string(key)] = h.Name
					f.Hardware = append(f.Hardware, h)
				}
				ap.Hardware = types[string(key)]
			}
		}
	}
	if slices.ContainsFunc(model.Bands(), f.hasRadioIn) && !f.hasRadioIn(f.Band) {
		f.Assumed.Say("The plan is for %s GHz, in which no AP has a radio.", f.Band).Offer(remedy.ChooseBand)
	}
	return nil
}

// PlannedBand is the band asked for, or else 5 GHz unless the radios use only others.
func (s *Site) PlannedBand() model.Band {
	preferred := []model.Band{model.Band5GHz, model.Band2GHz, model.Band6GHz}
	return cmp.Or(s.Options.Band, preferred[max(0, slices.IndexFunc(preferred, s.hasRadioIn))])
}

func (s *Site) hasRadioIn(band model.Band) bool {
	for _, floor := range s.Floors {
		for _, ap := range floor.APs {
			if slices.ContainsFunc(ap.Radios, func(r Radio) bool { return r.Band == band }) {
				return true
			}
		}
	}
	return false
}

func (f *finisher) finishRadio(ap *AP, r *Radio, addresses map[string]bool) {
	r.TxPowerDBm = f.inRange(r.TxPowerDBm, -40, 70, "transmit powers", ap.Name)
	if r.FrequencyMHz != nil {
		r.FrequencyMHz = new(math.Round(*r.FrequencyMHz))
		if band, _ := model.BandOf(*r.FrequencyMHz); band != r.Band {
			f.LeftOut.Name("Impossible channels", ap.Name)
			r.FrequencyMHz = nil
		}
	}
	if r.Antenna != nil && f.inRange(&r.Antenna.GainDBi, -30, 50, "antenna gains", ap.Name) == nil {
		r.Antenna = nil
	}
	var bssids []string
	for _, text := range r.BSSIDs {
		if mac, err := model.ParseMAC(text); err == nil && !addresses[mac] {
			bssids = append(bssids, mac)
			addresses[mac] = true
		}
	}
	r.BSSIDs = bssids
}

// hardwareOf reports false where the file says nothing of an AP's hardware.
func hardwareOf(ap *AP) (h hardware, known bool) {
	h.Name = Clean(ap.Model)
	for i, r := range ap.Radios {
		if i > 0 && r.Band == ap.Radios[i-1].Band {
			continue
		}
		radio := Radio{Band: r.Band, Generation: r.Generation, Antenna: r.Antenna}
		if slices.Contains([]int{20, 40, 80, 160, 320}, r.WidthMHz) {
			widestMHz := map[int]int{0: 160, 4: 40, 5: 160, 6: 160, 7: 320}[r.Generation]
			radio.WidthMHz = min(r.WidthMHz, widestMHz)
		}
		h.Radios = append(h.Radios, radio)
		known = known || radio.Generation != 0 || radio.WidthMHz != 0 || radio.Antenna != nil
	}
	return h, known
}

// aim is the direction of an AP's antenna, which in a site is one for all its radios.
func (f *finisher) aim(ap *AP) *Aim {
	aimed := slices.DeleteFunc(slices.Clone(ap.Radios), func(r Radio) bool { return !r.Antenna.directional() })
	if len(aimed) == 0 {
		return nil
	}
	chosen := aimed[max(0, slices.IndexFunc(aimed, func(r Radio) bool { return r.Band == f.Band }))]
	if slices.ContainsFunc(aimed, func(r Radio) bool { return math.Abs(math.Remainder(r.AzimuthDeg-chosen.AzimuthDeg, 360)) > 5 }) {
		f.LeftOut.Name("All but one direction of APs whose antennas point several ways", ap.Name)
	}
	azimuthDeg, tiltDeg := math.Mod(chosen.AzimuthDeg, 360), math.Remainder(chosen.TiltDeg, 360)
	if math.Abs(tiltDeg) > 90 { // Tilted past the vertical, it faces the other way.
		azimuthDeg, tiltDeg = azimuthDeg+180, math.Copysign(180, tiltDeg)-tiltDeg
	}
	return &Aim{math.Mod(azimuthDeg+360, 360), tiltDeg}
}
