package calibrate

import (
	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/model"
)

// Predictor applies the model to a site, which may have changed since the fit.
// The warnings say what no longer matches.
func (m *Model) Predictor(site *model.Site) (model.Predictor, []string) {
	if m == nil || m.learnt == nil {
		return site.Predictor(), nil
	}
	return m.learnt.match(site)
}

// From implements [model.Predictor].
func (p *predictor) From(tx model.Transmitter) model.Field {
	f := p.newField(tx)
	f.gainDB = p.Bands[f.band].ClientDB
	a, installed := p.byName[folded(tx.AP)]
	switch {
	case !installed || tx.AP == "":
		// Installed APs that are stronger than guessed say nothing of a new one
		// of known power. If they are weaker, that may be the building's doing.
		f.gainDB += min(0, p.GuessedPowerDB)
	case p.site.DistanceM(tx.Position, p.nodes[a.node].position) > samePlaceM:
		f.gainDB += p.sendDB(a.node, f.band, false) // tried somewhere else, it takes its power along and not its map
	default:
		f.gainDB += p.sendDB(a.node, f.band, false)
		f.follow(a.node)
	}
	return f
}

// sendDB is how much stronger a node is than the site says or, if reported is set, than it says itself.
func (p *predictor) sendDB(node, band int, reported bool) float64 {
	n, guessDB := &p.nodes[node], 0.0
	if n.powerGuessed(band) && !reported {
		guessDB = p.GuessedPowerDB
	}
	if p.known[node] == nil {
		return guessDB
	}
	r, powerDBm := &p.known[node].Radios[band], n.transmitter(p.site, band).TxPowerDBm
	switch unchanged := r.SitePowerDBm == powerDBm && r.Guessed == n.powerGuessed(band); {
	case reported:
		return r.SendDB
	case r.ReportedPowerDBm != nil && unchanged:
		return r.SendDB + *r.ReportedPowerDBm - powerDBm
	case r.ReportedPowerDBm == nil && r.Guessed && r.Links > 0:
		// Writing down a power that had been guessed does not change what was measured.
		return r.SendDB + p.GuessedPowerDB + r.SitePowerDBm - powerDBm
	}
	return r.SendDB + guessDB
}

// A field is the fitted loss from one transmitter.
type field struct {
	p      *predictor
	view   *view
	band   int
	law    law
	gainDB float64
	// Only a measured node has these.
	cursor     *krige.Cursor
	radioLinks int
	surveyed   bool    // it has a survey of its own, and borrows from no other
	mostDB     float64 // that its map adds anywhere

	borrowed [][]float64 // by floor, made on first use
	scratch  path
}

func (p *predictor) newField(tx model.Transmitter) *field {
	band := max(bandIndex(tx.Band), 0)
	return &field{p: p, view: p.engines[band]().from(tx.Position, tx.FrequencyMHz), band: band, law: p.Bands[band].law}
}

// follow makes the field use a node's residual map, if it has one.
func (f *field) follow(node int) {
	if known := f.p.known[node]; known != nil {
		residuals := known.residuals()
		f.cursor, f.mostDB, f.radioLinks = residuals.Cursor(mapNeighbours), residuals.Most(), known.links()
		f.surveyed = known.Surveyed
	}
}

// pathDB is the loss over distance and through all that is drawn or was found.
func (f *field) pathDB(to model.Position, limitDB float64) float64 {
	lossDB := f.view.lossDB(&f.law, to, limitDB)
	for i := 0; i < len(f.p.discs) && lossDB <= limitDB; i++ {
		d := &f.p.discs[i]
		lossDB += d.lossDB * discShare(f.p.site, d.floor, d.Disc, f.view.from, to)
	}
	return lossDB
}

// LossDB implements [model.Field].
func (f *field) LossDB(to model.Position, limitDB float64) float64 {
	gainDB := f.gainDB
	if places := f.p.floors[to.Floor].Places; places != nil {
		gainDB += places.read(f.places(to.Floor), to.Point)
	}
	return f.mappedDB(to, limitDB+gainDB) - gainDB
}

// mappedDB is pathDB with the transmitter's own map.
func (f *field) mappedDB(to model.Position, limitDB float64) float64 {
	lossDB := f.pathDB(to, limitDB+f.mostDB)
	if f.cursor == nil || lossDB > limitDB+f.mostDB {
		return lossDB - f.mostDB
	}
	residualDB, _ := f.cursor.Predict(f.spot(to))
	return lossDB - residualDB
}

func (f *field) spot(to model.Position) krige.Spot {
	f.view.trace(to, &f.scratch)
	return spotOf(f.p.site, f.view.from, to, f.band, &f.scratch)
}

// SigmaDB implements [model.Field].
func (f *field) SigmaDB(to model.Position) float64 { return f.p.Spread.sigmaDB(f.doubt(to)) }

func (f *field) doubt(to model.Position) doubt {
	f.view.trace(to, &f.scratch)
	d := doubt{
		band: f.band, radioLinks: f.radioLinks, unsurveyed: 1,
		parts: partsVariance(&f.law, &f.scratch, f.band, f.p.parts), residual: f.p.Spread.Kernel.Variance(),
	}
	if f.cursor != nil {
		_, d.residual = f.cursor.Predict(f.spot(to))
	}
	if places := f.p.floors[to.Floor].Places; places != nil {
		d.unsurveyed = max(0, 1-places.read(places.Known, to.Point))
	}
	return d
}
