package pipeline

import (
	"cmp"
	"slices"

	"github.com/apscout/apscout/internal/clients"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// reportedOf keeps what [AsPlanned] needs of the radios. The site is as its file has it, and planned is what became of it.
func reportedOf(site, planned *model.Site, radios []Radio) *report.Reported {
	if len(radios) == 0 {
		return nil
	}
	reported := &report.Reported{}
	if site.Country == "" {
		reported.Country = planned.Country
	}
	for _, radio := range radios {
		band, _ := model.BandOf(radio.FrequencyMHz)
		r := report.ReportedRadio{AP: radio.AP, FrequencyMHz: radio.FrequencyMHz, WidthMHz: radio.WidthMHz, TxPowerDBm: radio.TxPowerDBm}
		if stated := radioOf(site, radio.AP, band); stated != nil {
			r.Stated = report.StatedRadio{FrequencyMHz: stated.FrequencyMHz, WidthMHz: stated.WidthMHz, TxPowerDBm: stated.TxPowerDBm}
		}
		if noiseDBm, measured := planned.MeasuredNoiseDBm[band]; measured {
			r.NoiseDBm = &noiseDBm
		}
		reported.Radios = append(reported.Radios, r)
	}
	return reported
}

// AsPlanned gives a site, which may have been edited since, all that a report knew beside
// its file: the calibration, the radios' own settings, and the doubts of real clients.
// A setting that has been edited stands. The report may be nil, or decoded from its JSON.
func AsPlanned(site *model.Site, r *report.Report) (*model.Site, model.Predictor) {
	r = cmp.Or(r, &report.Report{})
	reported, located := cmp.Or(r.Reported, &report.Reported{}), *site
	located.Country = cmp.Or(site.Country, reported.Country)
	planned, _ := located.Completed()
	planned.APs, planned.MeasuredNoiseDBm = slices.Clone(planned.APs), map[model.Band]float64{}
	for _, radio := range reported.Radios {
		band, _ := model.BandOf(radio.FrequencyMHz)
		now := cmp.Or(radioOf(site, radio.AP, band), &model.Radio{})
		useReportedSetting(planned, Radio{
			RadioReport: solver.RadioReport{AP: radio.AP, FrequencyMHz: *unlessEdited(&radio.FrequencyMHz, radio.Stated.FrequencyMHz, now.FrequencyMHz)},
			TxPowerDBm:  unlessEdited(radio.TxPowerDBm, radio.Stated.TxPowerDBm, now.TxPowerDBm),
		})
		if set := radioOf(planned, radio.AP, band); set != nil {
			set.WidthMHz = cmp.Or(unlessEdited(radio.WidthMHz, radio.Stated.WidthMHz, now.WidthMHz), now.WidthMHz)
		}
		if radio.NoiseDBm != nil {
			planned.MeasuredNoiseDBm[band] = *radio.NoiseDBm
		}
	}
	predictor, _ := r.Model.Predictor(planned) // The next report says what no longer matches.
	return planned, clients.Doubting(predictor, planned, r.Contradictions)
}

// unlessEdited is the reported value, or the site's where that has been set anew.
func unlessEdited[T comparable](reported, then, now *T) *T {
	if now != nil && (then == nil || *then != *now) {
		return now
	}
	return reported
}

func radioOf(site *model.Site, name string, band model.Band) *model.Radio {
	if i := slices.IndexFunc(site.APs, func(ap model.AP) bool { return ap.Name == name }); i >= 0 {
		radios := site.APs[i].Radios
		if k := slices.IndexFunc(radios, func(r model.Radio) bool { return r.Band == band }); k >= 0 {
			return &radios[k]
		}
	}
	return nil
}

// Try is [solver.Result.Try] for a site and a predictor from [AsPlanned], with the load that the report had measured.
func Try(site *model.Site, predictor model.Predictor, r *report.Report, added []solver.NewAP, moved map[string]*solver.Destination) (solver.Plan, []string, error) {
	if r.Checkup != nil {
		clients.UseMeasuredLoad(site, predictor, r.Checkup)
	}
	return r.Try(site, predictor, added, moved)
}
