// Package reports makes the agent's reports: when, in which process, and who is told.
package reports

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/evidence"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A Job is all that one report is made from. It goes to the planning process as JSON.
type Job struct {
	// SiteText is the site file as it last read well; pictures are found from SitePath.
	SitePath string
	SiteText []byte
	Surveys  []string
	Own      links.Set
	Remote   links.Remote
	// Notes are added to the report's own.
	Notes []string

	Budget, Confidence *float64
	Chance             float64
	// TimeLimit bounds calibration and search. The best found by then is the report.
	TimeLimit time.Duration
	// MemoryBytes bounds the planning process; 0 chooses from what is free.
	MemoryBytes int64

	// OnlyBeyond, if set, asks for a report only where there is more evidence than in this outcome.
	OnlyBeyond *Outcome
	// Dir holds the previous report's parts, and gets the new one's.
	Dir string
}

// An Outcome is what the daemon needs to know of a job.
type Outcome struct {
	// Made is false where the evidence had not grown.
	Made bool
	// Measurements counts the links that agents heard, and Missing the sources that gave none.
	Measurements, Missing int
	// Warnings are for the log.
	Warnings []string
}

func (o Outcome) hasMoreThan(earlier *Outcome) bool {
	return earlier == nil || o.Measurements > earlier.Measurements || o.Missing < earlier.Missing
}

// Execute does a job in this process.
func Execute(ctx context.Context, job Job) (Outcome, error) {
	site, err := pipeline.ParseSite(job.SitePath, job.SiteText)
	if err != nil {
		return Outcome{}, err
	}
	measured, outcome, err := job.gather(ctx, site)
	if err != nil || !outcome.hasMoreThan(job.OnlyBeyond) {
		return outcome, err
	}
	now := levelsOf(measured.Measurements)
	var earlier levels
	if json.Unmarshal(job.earlier(archive.PartLevels), &earlier) == nil {
		earlier.fill(measured.Measurements)
	}
	for _, path := range job.Surveys {
		if err := evidence.AddSurvey(&measured, path, site); err != nil {
			measured.Checks = append(measured.Checks, fmt.Sprintf("A survey was left out (%v).", err))
			outcome.Warnings = append(outcome.Warnings, err.Error())
		}
	}

	previous, _ := calibrate.ParseModel(string(archive.PartModel), job.earlier(archive.PartModel))
	limited, cancel := context.WithTimeout(ctx, job.TimeLimit)
	defer cancel()
	r, err := pipeline.Run(limited, pipeline.Request{
		Site: site, Evidence: measured, Previous: previous,
		Options: solver.Options{Seed: 1, Budget: job.Budget, Chance: job.Chance, Confidence: job.Confidence, MemoryLimitBytes: job.MemoryBytes},
	})
	if err = errors.Join(ctx.Err(), err); err != nil {
		return outcome, err
	}
	r.GeneratedAt, r.ForBrowser = new(time.Now().UTC().Truncate(time.Second)), true
	if before := new(report.Report); json.Unmarshal(job.earlier(archive.PartJSON), before) == nil {
		r.Changes = changes(before, r)
	}
	outcome.Made = true
	return outcome, job.write(r, now, &outcome)
}

func (job Job) gather(ctx context.Context, site *model.Site) (pipeline.Evidence, Outcome, error) {
	sets, failures, err := job.Remote.Gather(ctx, site)
	job.Own.Source = "this agent"
	sets = append([]links.Set{job.Own}, sets...)
	measured := evidence.FromLinks(site, sets)
	measured.Checkup = checkup.Judge(sets, site, links.Notes(failures))
	measured.Notes = append(append(job.Notes, links.Notes(failures)...), measured.Notes...)
	outcome := Outcome{Measurements: evidence.Heard(measured), Missing: len(failures), Warnings: links.Notes(failures)}
	return measured, outcome, errors.Join(ctx.Err(), err)
}

func (job Job) write(r *report.Report, now levels, outcome *Outcome) error {
	asJSON := func(value any) func(io.Writer) error {
		return func(w io.Writer) error { return json.NewEncoder(w).Encode(value) }
	}
	if err := job.writePart(archive.PartJSON, r.WriteJSON); err != nil {
		return err
	}
	// The recommendation stands without these, as when RAM has no room for the page.
	err := job.writePart(archive.PartHTML, r.WriteHTML)
	if r.Model != nil {
		err = errors.Join(err, job.writePart(archive.PartModel, asJSON(r.Model)), job.writePart(archive.PartLevels, asJSON(now)))
	}
	if err != nil {
		outcome.Warnings = append(outcome.Warnings, err.Error())
	}
	return nil
}

func (job Job) writePart(part archive.Part, fill func(io.Writer) error) error {
	return atomicfile.Write(filepath.Join(job.Dir, string(part)), 0o600, func(w io.Writer) error {
		packed := gzip.NewWriter(w)
		return errors.Join(fill(packed), packed.Close())
	})
}

// earlier gives nil for a part that is absent or damaged: a report can do without.
func (job Job) earlier(part archive.Part) []byte {
	file, err := os.Open(filepath.Join(job.Dir, archive.EarlierPrefix+string(part)))
	if err != nil {
		return nil
	}
	defer file.Close()
	data, _ := archive.Unpack(file, archive.MaxPartBytes)
	return data
}
