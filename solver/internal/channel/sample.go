package channel

import (
	"math"

	"github.com/apscout/apscout/internal/fixed"
	"github.com/apscout/apscout/internal/spectrum"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/lists"
)

const (
	// deferSpreadDB blurs the level at which radios wait for each other, since no prediction is exact.
	deferSpreadDB = 4
	// silentSpreads is how far from it a radio is never waited for.
	silentSpreads = -5
	// silentLossDB is more path loss than any WiFi radio is heard through.
	silentLossDB = 145
	// ownShare is the weight of the radios' own places, so that one that serves no cell still counts.
	ownShare = 0.05
)

// A level is a signal in sixteenths of a dBm, so that the loops over cells need no floating point.
type level int16

const levelBits = 4

func levelOf(dBm float64) level {
	const mostDB = 500
	return level(min(max(fixed.From(dBm), -mostDB*fixed.One), mostDB*fixed.One).Floor(levelBits))
}

// contention is the chance that a radio heard at a level is waited for.
func contention(l level) fixed.Number {
	spreads := (fixed.Number(l)*(fixed.One>>levelBits) - spectrum.DeferDBm*fixed.One) / deferSpreadDB
	if spreads < silentSpreads*fixed.One {
		return 0
	}
	return logistic.At(spreads)
}

var logistic = fixed.NewCurve(func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }, silentSpreads)

// A Sample is an even choice of a site's zone cells. It remembers the paths
// from each radio, since the plans of a front share most of their APs.
type Sample struct {
	site      *model.Site
	predictor model.Predictor
	cells     []cell
	gains     map[model.Transmitter][]level // at 0 dBm
	crowds    map[*spectrum.Report]crowd
	heard     map[listening]hearing
}

type cell struct {
	at     model.Position
	zone   *model.Zone
	weight fixed.Number // they add up to 1
}

// NewSample picks about the given number of cells, and at least one of each zone.
func NewSample(site *model.Site, predictor model.Predictor, cells int) *Sample {
	s := &Sample{
		site: site, predictor: predictor,
		gains: map[model.Transmitter][]level{}, crowds: map[*spectrum.Report]crowd{}, heard: map[listening]hearing{},
	}
	zoneCells := make([][]model.Point, len(site.Zones))
	all, weight := 0, 0.0
	for i := range site.Zones {
		zoneCells[i] = site.Zones[i].Cells(site.CellM)
		all += len(zoneCells[i])
		weight += site.Zones[i].Weight * float64(len(zoneCells[i]))
	}
	for i, points := range zoneCells {
		z := &site.Zones[i]
		n := min(len(points), 1+int(float64(len(points))*float64(cells)/float64(all)))
		cellWeight := fixed.From(z.Weight * float64(len(points)) / float64(max(n, 1)) / max(weight, 1e-12))
		for k := range n {
			// A golden-ratio step within each stride keeps the picks from lining up in columns.
			_, within := math.Modf(float64(k) * math.Phi)
			first, next := int64(k)*int64(len(points))/int64(n), int64(k+1)*int64(len(points))/int64(n)
			p := points[first+int64(within*float64(next-first))]
			s.cells = append(s.cells, cell{site.ClientAt(z.Floor, p), z, cellWeight})
		}
	}
	return s
}

// signals is a radio's level at each cell.
func (s *Sample) signals(tx model.Transmitter) []level {
	power := levelOf(tx.TxPowerDBm)
	tx.TxPowerDBm = 0
	gains, known := s.gains[tx]
	if !known {
		field := s.predictor.From(tx)
		gains = lists.Map(s.cells, func(c cell) level {
			return levelOf(s.site.GainDBi(&tx, c.at) + s.site.Client.GainDBi - field.LossDB(c.at, silentLossDB))
		})
		s.gains[tx] = gains
	}
	return lists.Map(gains, func(gain level) level { return gain + power })
}
