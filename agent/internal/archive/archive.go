// Package archive keeps the agent's reports in its store.
package archive

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/apscout/apscout/agent/internal/store"
)

// maxHistoryBytes bounds the older reports together, however many may be kept.
const maxHistoryBytes = 500_000

// An Archive holds the JSON of the last few reports, and every part of the newest.
type Archive struct {
	store *store.Store

	mu sync.Mutex
	// summaries has the newest first.
	summaries []Summary
	lastID    int
}

// Open lists the reports in a store, and removes any that are damaged.
func Open(s *store.Store) *Archive {
	a := &Archive{store: s}
	for name := range s.FileSizes() {
		id, part := parseName(name)
		a.lastID = max(a.lastID, id)
		if part != PartJSON {
			continue
		}
		if summary, err := a.summarize(id); err == nil {
			summary.inherited = true
			a.summaries = append(a.summaries, summary)
		} else if !errors.Is(err, fs.ErrPermission) {
			s.RemoveFile(name)
		}
	}
	slices.SortFunc(a.summaries, func(x, y Summary) int { return y.ID - x.ID })
	return a
}

func fileName(id int, part Part) string { return fmt.Sprintf("%06d-%s", id, part) }

// parseName gives an empty part for a file that is not a report's.
func parseName(name string) (id int, part Part) {
	number, rest, _ := strings.Cut(name, "-")
	id, err := strconv.Atoi(number)
	if err != nil || !slices.Contains([]Part{PartJSON, PartHTML, PartModel, PartLevels}, Part(rest)) {
		return 0, ""
	}
	return id, Part(rest)
}

// List has the newest report first. The caller must not change it.
func (a *Archive) List() []Summary {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.summaries
}

// Latest returns the newest report, or nil.
func (a *Archive) Latest() *Summary {
	if list := a.List(); len(list) > 0 {
		return &list[0]
	}
	return nil
}

// Open gives a part of a report, packed with gzip.
func (a *Archive) Open(id int, part Part) (*os.File, error) {
	return a.store.OpenFile(fileName(id, part))
}

// Read gives a part of a report, unpacked.
func (a *Archive) Read(id int, part Part, maxBytes int64) ([]byte, error) {
	file, err := a.Open(id, part)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Unpack(file, maxBytes)
}

func (a *Archive) summarize(id int) (Summary, error) {
	data, err := a.Read(id, PartJSON, MaxPartBytes)
	if err != nil {
		return Summary{}, err
	}
	var r struct {
		Summary
		Recommended int
		Front       []struct {
			Cost, Coverage float64
			Meets          bool `json:"meets_requirements"`
			Chance         *float64
			APs            []struct{}
		}
	}
	if err := json.Unmarshal(data, &r); err != nil {
		return Summary{}, err
	}
	if r.Recommended < 0 || r.Recommended >= len(r.Front) {
		return Summary{}, errors.New("it recommends no plan")
	}
	s, plan := r.Summary, r.Front[r.Recommended]
	s.ID, s.addedAt, s.Coverage = id, time.Now(), r.Front[0].Coverage
	s.RecommendedCoverage, s.RecommendedCost, s.RecommendedAPs, s.MeetsRequirements = plan.Coverage, plan.Cost, len(plan.APs), plan.Meets
	s.Chance = plan.Chance
	return s, nil
}

// newest gives the last report that has each part. The last model outlives an
// uncalibrated report, so that an outage does not lose what was promised.
func (a *Archive) newest() map[Part]int {
	ids := map[Part]int{}
	for name := range a.store.FileSizes() {
		if id, part := parseName(name); part != "" {
			ids[part] = max(ids[part], id)
		}
	}
	return ids
}

// Prepare makes a job's directory, with what the job needs of earlier reports.
func (a *Archive) Prepare() (dir string, err error) {
	if dir, err = a.store.Scratch(); err != nil {
		return "", err
	}
	for part, id := range a.newest() {
		if part != PartHTML {
			_ = a.copyOut(id, part, filepath.Join(dir, EarlierPrefix+string(part))) // A report can do without.
		}
	}
	return dir, nil
}

func (a *Archive) copyOut(id int, part Part, path string) error {
	from, err := a.Open(id, part)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// Add takes a finished job's parts, and then drops what is past keeping.
func (a *Archive) Add(dir string, missingSources, keep int) (Summary, error) {
	a.lastID++
	// The JSON is last, since it is what makes a report exist.
	for _, part := range []Part{PartHTML, PartModel, PartLevels, PartJSON} {
		err := a.store.Adopt(filepath.Join(dir, string(part)), fileName(a.lastID, part))
		if err != nil && (part == PartJSON || !errors.Is(err, fs.ErrNotExist)) {
			return Summary{}, err
		}
	}
	summary, err := a.summarize(a.lastID)
	if err != nil {
		return Summary{}, err
	}
	summary.MissingSources = missingSources

	sizes, newest := a.store.FileSizes(), a.newest()
	kept, bytes := []Summary{summary}, int64(0)
	for _, older := range a.List() {
		bytes += sizes[fileName(older.ID, PartJSON)]
		if len(kept) < keep && bytes <= maxHistoryBytes {
			kept = append(kept, older)
		}
	}
	a.mu.Lock()
	a.summaries = kept
	a.mu.Unlock()
	for name := range sizes {
		id, part := parseName(name)
		oldestKept := newest[part]
		if part == PartJSON {
			oldestKept = kept[len(kept)-1].ID
		}
		if id < oldestKept {
			a.store.RemoveFile(name)
		}
	}
	return summary, nil
}
