// Package store keeps a robust summary of each link in bbolt, without wearing
// out a router's flash.
//
// Each commit goes to a live file in RAM, which outlasts the process. Snapshots
// of it go to the data directory, as often as a daily budget allows.
//
// The store never reads the date, which on a router may be years out. Its clock
// is the time that the agent has run, carried from one start to the next.
//
// Snapshots replace the whole file, which also works on JFFS2, where bbolt itself cannot write. They
// are spread evenly over the day, so a larger database is saved less often. A clean stop saves once
// more, outside the budget. A damaged file is renamed *.damaged, and the store falls back in turn on
// the snapshot and the one before. With a full RAM disk it goes on taking snapshots, except on JFFS2.
package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/apscout/apscout/agent/internal/datadir"
)

// MinBytes is the smallest size cap.
const MinBytes = 64_000

const (
	liveName     = "live.db"
	buildingName = "building.db"
	snapshotName = "apscout.db"
	previousName = "apscout.db.previous"

	// maxGrowth is how many times its cap the live file may take before it is rewritten.
	maxGrowth = 3
)

// Limits bound what is kept and how often it is written. They may change while the store is open.
type Limits struct {
	// MaxBytes caps a snapshot. It is at least [MinBytes].
	MaxBytes int64
	// DailyBytes caps the writes to the data directory. It is at least [MinDailyBytes].
	DailyBytes int64
	// SnapshotInterval is the least time between snapshots.
	SnapshotInterval time.Duration
	// Retention is how long a link is kept after it was last heard.
	Retention time.Duration
	// Listed holds the site's addresses. No other client is ever written.
	Listed map[string]bool
}

// Options set up a [Store].
type Options struct {
	Limits
	// Simulated marks the readings of this run. The mark stays with the database.
	Simulated bool
	// Elapsed gives the time since some fixed moment. The default is the system's monotonic clock.
	Elapsed func() time.Duration
	Log     *slog.Logger
}

// A Store is safe for concurrent use. A disk that fails never stops it from
// taking readings and answering from memory.
type Store struct {
	dir *datadir.Dir
	log *slog.Logger
	now func() time.Duration

	// flashMu orders writes to the data directory, and liveMu those to the live
	// file. They are taken in that order, before mu, and no reader waits for them.
	flashMu, liveMu sync.Mutex
	// live is the live file as the last commit left it; nil where it may lack something.
	live fs.FileInfo
	// retryAt holds back the next write to a data directory that failed.
	retryAt time.Duration
	failure error

	mu     sync.Mutex
	header header
	table  *table
	radios map[address]*radio
	meter  meter
	// unsaved is set where the last snapshot lacks something.
	unsaved                 bool
	sizeBytes, writtenBytes int64
	setAside                int
}

// Stats describe a store.
type Stats struct {
	Links int
	// SizeBytes is the size of the last snapshot.
	SizeBytes int64
	// WrittenBytes went to the data directory since the store was opened.
	WrittenBytes int64
	// SnapshotAge is nil before the first snapshot.
	SnapshotAge *time.Duration
	// SnapshotSpacing is how far apart snapshots are at this size: what a power cut can lose.
	SnapshotSpacing time.Duration
	// SetAside counts the damaged files found at the start.
	SetAside int
}

// Open loads the newest sound copy of the database, and sets damaged ones aside.
// It refuses a database from a newer apscout, and leaves that as it is.
func Open(dir *datadir.Dir, options Options) (*Store, error) {
	s := &Store{dir: dir, log: cmp.Or(options.Log, slog.New(slog.DiscardHandler))}
	live, err := dir.Live()
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	found, err := load(dir.Path, live)
	if err != nil {
		return nil, err
	}
	for path, cause := range found.damaged {
		s.setAside++
		s.log.Warn("set a damaged database file aside", "as", path+".damaged", "err", errors.Join(cause, os.Rename(path, path+".damaged")))
	}

	elapsed := options.Elapsed
	if elapsed == nil {
		start := time.Now()
		elapsed = func() time.Duration { return time.Since(start) }
	}
	offset := found.header.clock - elapsed()
	s.now = func() time.Duration { return offset + elapsed() }
	s.header, s.table = found.header, newTable(found.series)
	s.meter = found.meter
	s.meter.simulated, s.meter.observedAt = options.Simulated, s.now()
	s.unsaved = found.path != filepath.Join(dir.Path, snapshotName)
	s.header.simulated = s.header.simulated || options.Simulated
	// The live file may speak of a snapshot that a kill cut short.
	s.header.snapshotAt = nil
	if info, err := os.Stat(filepath.Join(dir.Path, snapshotName)); err == nil && found.snapshot != nil {
		s.sizeBytes, s.header.snapshotAt = info.Size(), found.snapshot.snapshotAt
	}
	s.Configure(options.Limits)
	_ = os.Remove(filepath.Join(dir.Path, buildingName))
	datadir.RemoveLeftovers(filepath.Join(dir.Path, filesName))
	return s, nil
}

// Configure applies new limits.
func (s *Store) Configure(limits Limits) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.table.configure(s.now(), limits)
}

// Commit makes every reading so far outlast the process.
func (s *Store) Commit() error {
	s.liveMu.Lock()
	defer s.liveMu.Unlock()
	if err := s.commit(); err != nil {
		return fmt.Errorf("commit readings to RAM: %w", err)
	}
	return nil
}

func (s *Store) commit() error {
	live, err := s.dir.Live()
	if err != nil {
		return err
	}
	path := filepath.Join(live, liveName)
	left := s.live
	s.live = nil
	info, err := os.Stat(path)
	untouched := err == nil && left != nil && info.Size() == left.Size() && info.ModTime().Equal(left.ModTime())
	if !untouched || info.Size() > maxGrowth*s.limits().MaxBytes || updateFile(path, s.records(false)) != nil {
		// Memory holds everything, so whatever became of the file, a new one mends it.
		building := filepath.Join(live, buildingName)
		if err = createFile(building, s.records(true)); err == nil {
			err = os.Rename(building, path)
		}
		if err != nil {
			_ = os.Remove(building)
			return err
		}
	}
	s.live, err = os.Stat(path)
	return err
}

// records starts a commit: it gives the header, and what changed or everything.
func (s *Store) records(all bool) []record {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.table.expire(s.now())
	s.unsaved = s.unsaved || s.table.changed() || s.meter.dirty
	s.header.commits++
	s.header.clock, s.header.series = s.now(), len(s.table.kept)
	used := s.meter.records(all)
	s.table.reservedBytes = int64(s.meter.bytes)
	return slices.Concat([]record{s.header.encode()}, s.table.records(all), used)
}

func (s *Store) limits() Limits {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.table.limits
}

// Stats returns at once.
func (s *Store) Stats() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := Stats{
		Links: len(s.table.clients), SizeBytes: s.sizeBytes, WrittenBytes: s.writtenBytes,
		SnapshotSpacing: s.table.limits.spacing(s.sizeBytes), SetAside: s.setAside,
	}
	for k := range s.table.kept {
		if linkKinds[k.kind] != "" {
			stats.Links++
		}
	}
	if s.header.snapshotAt != nil {
		stats.SnapshotAge = new(s.now() - *s.header.snapshotAt)
	}
	return stats
}

// Close saves everything, whatever the budget. What cannot be saved stays in RAM for the next start.
func (s *Store) Close() error {
	s.flashMu.Lock()
	defer s.flashMu.Unlock()
	_ = s.Commit() // It matters only if the snapshot fails too.
	err := s.snapshot(true)
	if live, liveErr := s.dir.Live(); err == nil && liveErr == nil {
		_ = os.Remove(filepath.Join(live, liveName))
	}
	return errors.Join(err, s.flushFiles(true))
}
