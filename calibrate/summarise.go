package calibrate

import (
	"math"
	"slices"

	"github.com/apscout/apscout/model"
)

const (
	maxSample = 400
	// maxRefitted is how many links the error after fitting is measured on.
	maxRefitted = 1500
)

// summarise fills in the summary, all but its advice.
func (t *tested) summarise(m *Model) {
	s, table := &m.Summary, t.table()
	heard := filter(t.links, func(l *link) bool { return l.heard })
	var before average
	for _, l := range heard {
		before.add(l.levelDBm - table.levelDBm(l))
	}
	s.RMSEBeforeDB = rounded(before.rms())
	shown := t.try(t.uncertainty, evenly(heard, maxRefitted))
	afterDB, _ := t.errorsDB(shown)
	s.RMSEAfterDB = rounded(afterDB)
	if len(t.places) > 0 {
		shown = t.places
		heldOutDB, _ := t.errorsDB(shown)
		s.RMSEHeldOutDB = new(rounded(heldOutDB))
		sortTrials(shown)
	}
	for _, trial := range evenly(shown, maxSample) {
		s.Sample = append(s.Sample, t.compare(trial.link, &table, trial.predictedDBm))
	}

	s.Materials, s.Walls, s.Radios, s.InvisibleObstacles = []MaterialFit{}, []WallFit{}, []RadioFit{}, []InvisibleObstacle{}
	for band, count := range t.linksByBand() {
		if count > 0 || t.planned(band) {
			s.Bands = append(s.Bands, t.describeBand(m.learnt, band, count))
			t.describeParts(s, band)
			t.describeRadios(s, m.learnt, band)
		}
	}
	for _, d := range t.standingDiscs() {
		s.InvisibleObstacles = append(s.InvisibleObstacles, t.describeDisc(&d))
	}
}

func (p *problem) linksByBand() (counts [bands]int) {
	for _, l := range p.links {
		if l.heard {
			counts[l.band] += l.rows
		}
	}
	return counts
}

func (p *problem) planned(band int) bool {
	return p.site.Band == bandAt(band) || slices.ContainsFunc(p.site.Zones, func(z model.Zone) bool { return z.Band == bandAt(band) })
}

// newAPSigmaDB is the RMS sigma of new APs spread over the zones, within what they would serve.
func (p *predictor) newAPSigmaDB() float64 {
	const tried, mountM, servedDB = 12, 2.7, 90
	var sigma average
	spots := wantedSpots(p.site)
	for _, from := range evenly(spots, tried) {
		from.at.HeightM = mountM
		f := p.From(model.Transmitter{Position: from.at, Band: p.site.Band, FrequencyMHz: p.site.Band.MHz()}).(*field)
		for _, to := range spots {
			if f.pathDB(to.at, servedDB) <= servedDB {
				sigma.add(f.SigmaDB(to.at))
			}
		}
	}
	if sigma.count == 0 {
		return p.Spread.sigmaDB(doubt{band: bandIndex(p.site.Band), residual: p.Spread.Kernel.Variance(), unsurveyed: 1})
	}
	return sigma.rms()
}

func (p *problem) compare(l *link, table *state, predictedDBm float64) Comparison {
	c := Comparison{
		AP: p.nodes[l.from].name, From: p.nodes[l.from].position.Point, To: l.at.Point, Floor: p.site.Floors[l.at.Floor].Name,
		Band: bandAt(l.band), MeasuredDBm: rounded(l.levelDBm), TableDBm: rounded(table.levelDBm(l)), PredictedDBm: rounded(predictedDBm),
	}
	if l.to != surveyed {
		c.HeardBy = p.nodes[l.to].name
	}
	return c
}

func estimate(table, fitted, sigma float64) Estimate {
	return Estimate{rounded(table), rounded(fitted), rounded(sigma)}
}

// sigmaOf is the standard deviation of a sum of unknowns. Any that do not exist are left out.
func (f *fit) sigmaOf(keys ...key) float64 {
	sum := make([]float64, len(f.keys))
	for _, k := range keys {
		if i, ok := f.index[k]; ok {
			sum[i] = 1
		}
	}
	return math.Sqrt(f.factor.Quadratic(sum))
}

func (t *tested) describeBand(l *learnt, band, links int) BandFit {
	return BandFit{
		Band: bandAt(band), Links: links,
		Exponent: estimate(t.site.Propagation.Exponent, t.laws[band].Exponent, t.sigmaOf(keyOf(roleExponent, 0, 0), keyOf(roleBandExponent, 0, band))),
		OffsetDB: estimate(0, l.Bands[band].ClientDB+min(0, l.GuessedPowerDB),
			t.sigmaOf(keyOf(roleOffset, 0, 0), keyOf(roleBandOffset, 0, band), keyOf(roleClient, 0, 0))),
	}
}

// absorption gives what one part takes from a path that crosses nothing else.
// An unseen part that has its table value is shown as the site file gives it.
func (t *tested) absorption(material, band int, s scaling, links int) Absorption {
	table := t.building.tables[material]
	a := Absorption{Material: t.building.materials[material], Band: bandAt(band), Links: links, PerMetre: table.LossDBPerM[band] > 0}
	tableDB, law := table.LossDB[band], t.laws[band]
	if a.PerMetre {
		tableDB = table.LossDBPerM[band]
	}
	if a.PerMetre || s.Scale[band] == 1 {
		law.Bypass = 0
	}
	lossDB := tableDB * s.Scale[band]
	a.LossDB = estimate(tableDB, law.absorbed(lossDB), law.slope(lossDB)*lossDB*s.Sigma[band])
	return a
}

func (t *tested) describeParts(s *Summary, band int) {
	for i, part := range t.building.parts {
		s.Walls = append(s.Walls, WallFit{
			Part: part.kind, Floor: t.site.Floors[part.floor].Name, Index: part.index, Name: part.name,
			Absorption: t.absorption(part.material, band, t.uncertainty.parts[i], t.crossedBy[i]),
		})
	}
	for m := range t.building.materials {
		links := 0
		for _, l := range t.links {
			if slices.ContainsFunc(l.path.crossings, func(c crossing) bool { return c.tableDB >= grazeDB && t.building.parts[c.part].material == m }) {
				links += l.rows
			}
		}
		typical := t.uncertainty.typical[m]
		if links == 0 || t.beliefs.caution >= wallsOnly {
			typical = tableScaling()
		}
		s.Materials = append(s.Materials, MaterialFit{t.absorption(m, band, typical, links)})
	}
}

func (t *tested) describeRadios(s *Summary, l *learnt, band int) {
	// A radio's offset trades against the shared one, so its sigma is that of its difference from the rest.
	sigmaDB := func(links int) float64 {
		return math.Sqrt(1 / (1/max(t.uncertainty.Radio, pinnedVariance) + float64(min(links, 20))/(2*t.kernel.Variance())))
	}
	for _, n := range l.Nodes {
		if r := n.Radios[band]; r.Links > 0 {
			s.Radios = append(s.Radios, RadioFit{n.Name, n.Kind, bandAt(band), estimate(0, r.SendDB, sigmaDB(r.Links)), r.Links})
		}
	}
	links := map[string]int{}
	for _, link := range t.links {
		if link.band == band && link.heard {
			links[link.device] += link.rows
		}
	}
	for _, name := range t.devices {
		if links[name] > 0 {
			s.Radios = append(s.Radios, RadioFit{name, "device", bandAt(band), estimate(0, l.DevicesDB[name][band], sigmaDB(links[name])), links[name]})
		}
	}
}
