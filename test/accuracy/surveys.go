package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/survey"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/test/accuracy/simulate"
)

var splits = []string{"fold_place", "fold_ap"}

// A realSite is a measured survey, with its folds and the errors of simple methods on them.
type realSite struct {
	site      *model.Site
	samples   []sample
	folds     map[string][]string           // by split, then row
	baselines map[string]map[string]float64 // by split, then method; nil where none came with the survey
}

func loadRealSite(folder string) (*realSite, error) {
	r := &realSite{folds: map[string][]string{}}
	var err error
	if r.site, err = pipeline.LoadSite(filepath.Join(folder, "site.yaml")); err != nil {
		return nil, err
	}
	path := filepath.Join(folder, "survey.csv")
	surveyed, err := survey.Load(path, r.site)
	if err != nil {
		return nil, err
	}
	rows := surveyed.Measurements
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, err
	}
	for _, split := range splits {
		column := slices.Index(records[0], split)
		if column < 0 || len(records) != len(rows)+1 {
			return nil, fmt.Errorf("%s does not give each row a %s", path, split)
		}
		for _, record := range records[1:] {
			r.folds[split] = append(r.folds[split], record[column])
		}
	}
	r.samples = samplesOf(r.site, rows)
	if text, err = os.ReadFile(filepath.Join(folder, "baseline.json")); errors.Is(err, fs.ErrNotExist) {
		return r, nil
	} else if err != nil {
		return nil, err
	}
	return r, json.Unmarshal(text, &r.baselines)
}

// partitions yields each of the first few folds of a split, after all the other rows.
func (r *realSite) partitions(split string, maxFolds int) iter.Seq2[[]sample, []sample] {
	folds := slices.Compact(slices.Sorted(slices.Values(r.folds[split])))
	return func(yield func(known, held []sample) bool) {
		for _, fold := range folds[:min(len(folds), maxFolds)] {
			var known, held []sample
			for i, s := range r.samples {
				if r.folds[split][i] == fold {
					held = append(held, s)
				} else {
					known = append(known, s)
				}
			}
			if !yield(known, held) {
				return
			}
		}
	}
}

func (r *realSite) score(split string, maxFolds int) (score simulate.Score, err error) {
	for known, held := range r.partitions(split, maxFolds) {
		if err := addErrors(&score, r.site, known, held); err != nil {
			return score, err
		}
	}
	return score, nil
}

// baselinesOf falls back on the simple methods, for a survey that came without baselines.
func (r *realSite) baselinesOf(split string) map[string]float64 {
	if r.baselines != nil {
		return r.baselines[split]
	}
	simple := simpleScores{}
	for known, held := range r.partitions(split, math.MaxInt) {
		simple.add(r.site, known, held)
	}
	return simple.rmseDB()
}

// addErrors calibrates on some samples and predicts others, whose levels it hides.
func addErrors(score *simulate.Score, site *model.Site, known, held []sample) error {
	var rows, asked []calibrate.Measurement
	for _, s := range known {
		rows = append(rows, s.Measurement)
	}
	for _, s := range held {
		s.RSSIdBm = nil
		asked = append(asked, s.Measurement)
	}
	fitted, err := fit(site, rows)
	if err != nil {
		return err
	}
	predictions, _ := fitted.Predict(site, asked)
	for i, p := range predictions {
		if p.Fault != "" {
			return fmt.Errorf("%s: line %d: %s", held[i].Source, held[i].Line, p.Fault)
		}
		score.Add(p.SignalDBm-*held[i].RSSIdBm, p.SigmaDB)
	}
	return nil
}

// realSites is empty, and says so, where the surveys are absent: they are not ours to hand out.
func (b *bench) realSites() (sites []*realSite, err error) {
	folders, _ := filepath.Glob(filepath.Join(b.surveys, "*"))
	for _, folder := range append(folders, b.extraSurvey) {
		if !exists(filepath.Join(folder, "survey.csv")) {
			continue
		}
		r, err := loadRealSite(folder)
		if err != nil {
			return nil, err
		}
		sites = append(sites, r)
	}
	if len(sites) == 0 {
		b.row("Real surveys: skipped, as %s holds none.", b.surveys)
	}
	return sites, nil
}

// raytrace compares the two indoor models. Tracing is slow, so a large survey gives one fold of each split.
func (b *bench) raytrace() error {
	const manyRows = 5000
	sites, err := b.realSites()
	if len(sites) == 0 {
		return err
	}
	b.row("Real surveys: RMSE on held-out rows, in dB")
	b.row("site\tsplit\trows held out\tmultiwall\traytrace")
	for _, r := range sites {
		folds := math.MaxInt
		if len(r.samples) > manyRows {
			folds = 1
		}
		for _, split := range splits {
			var scores [2]simulate.Score
			for i, name := range []string{model.ModelMultiwall, model.ModelRaytrace} {
				r.site.Propagation.Model = name
				if scores[i], err = r.score(split, folds); err != nil {
					return err
				}
			}
			b.row("%s\t%s\t%d\t%.2f\t%.2f", r.site.Name, split, scores[0].Count, scores[0].RMSEdB(), scores[1].RMSEdB())
		}
	}
	return nil
}

func (b *bench) realSurveys() error {
	sites, err := b.realSites()
	if len(sites) == 0 {
		return err
	}
	b.row("Real surveys: RMSE on held-out rows, in dB")
	b.row("site\tsplit\tlog-distance\tbest baseline\tapscout\tratio\tin 90%% interval")
	pooled := make([]simulate.Score, len(splits))
	var ratios []float64 // of the surveys that came with baselines
	for _, r := range sites {
		for i, split := range splits {
			score, err := r.score(split, math.MaxInt)
			if err != nil {
				return err
			}
			baselines := r.baselinesOf(split)
			bestDB := slices.Min(slices.Collect(maps.Values(baselines)))
			ratio := score.RMSEdB() / bestDB
			if r.baselines != nil {
				ratios = append(ratios, ratio)
			}
			pooled[i].Merge(score)
			b.row("%s\t%s\t%.2f\t%.2f\t%.2f\t%.3f\t%.1f%%",
				r.site.Name, split, baselines["log_distance"], bestDB, score.RMSEdB(), ratio, 100*score.InsideShare())
		}
	}
	if len(ratios) > 0 {
		mean, worst := stat.GeometricMean(ratios, nil), slices.Max(ratios)
		b.target(mean <= 0.89, "geometric mean of the ratios to the surveys' own baselines %.3f (0.89 or less)", mean)
		b.target(worst <= 1.05, "largest of those ratios %.3f (1.05 or less)", worst)
	}
	for i, split := range splits {
		share := pooled[i].InsideShare()
		b.target(share >= 0.85 && share <= 0.95, "the 90%% interval holds %.1f%% of %s (85%% to 95%%)", 100*share, split)
	}
	return nil
}
