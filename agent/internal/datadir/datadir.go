// Package datadir finds and guards the agent's two directories: one that lasts,
// which may be on flash, and one in RAM for whatever changes often.
package datadir

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/model"
)

// pointerName is the file in the lasting directory that names the one in RAM.
const pointerName = "ram-dir"

// lockWait lets a restart overlap the end of the agent before it.
const lockWait = time.Second

var errLocked = errors.New("another apscout agent is using it")

// A Dir is a pair of directories that one agent holds.
type Dir struct {
	// Path lasts. It may be full or read-only.
	Path string
	// InRAM is false where the system offered no RAM for [Dir.Live].
	InRAM bool

	live  string
	locks []io.Closer
}

// Default is the data directory of an agent that was given none.
func Default() string { return defaultFor(os.Geteuid()) }

func defaultFor(user int) string {
	if dir, _, _ := strings.Cut(os.Getenv("STATE_DIRECTORY"), ":"); dir != "" {
		return dir // systemd's
	}
	if runtime.GOOS != "linux" {
		if dir, err := os.UserConfigDir(); err == nil {
			return filepath.Join(dir, "apscout")
		}
	} else if user == 0 {
		if _, err := os.Stat("/etc/openwrt_release"); err == nil {
			return "/etc/apscout/data" // /var is RAM there.
		}
		return "/var/lib/apscout"
	}
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "apscout")
	}
	if home, err := os.UserHomeDir(); err == nil && writable(home) {
		return filepath.Join(home, ".local", "state", "apscout")
	}
	return tempDefault()
}

// tempDefault is the default for a user such as nobody.
func tempDefault() string {
	return filepath.Join(os.TempDir(), fmt.Sprintf("apscout-%d", os.Geteuid()))
}

// Open makes both directories and locks them. An empty ramDir is chosen for the
// system. A full or read-only disk is no error, since the agent can run in RAM.
func Open(path, ramDir string) (*Dir, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, fmt.Errorf("find the data directory: %w", err)
	}
	d := &Dir{Path: path}
	if path == tempDefault() {
		err = makePrivate(path)
	} else {
		err = os.MkdirAll(path, 0o700)
	}
	if err != nil && !outOfRoom(err) {
		return nil, unusable(path, err)
	}
	if err == nil {
		if err := d.lock(path); err != nil {
			return nil, err
		}
	}
	if err := d.openLive(ramDir); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func outOfRoom(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EROFS)
}

func unusable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &model.InputError{File: path, Cause: "cannot keep data there: " + err.Error()}
}

func (d *Dir) lock(path string) error {
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		lock, err := tryLock(path)
		switch {
		case err == nil:
			d.locks = append(d.locks, lock)
			return nil
		case !errors.Is(err, errLocked):
			return unusable(path, err)
		case time.Since(start) > lockWait:
			return fmt.Errorf("open %s: %w", d.Path, err)
		}
	}
}

func (d *Dir) openLive(ramDir string) error {
	parents := []string{ramDir}
	if ramDir == "" {
		parents = append(ramDirs(), os.TempDir())
	}
	name := fmt.Sprintf("apscout-%d-%.6x", os.Geteuid(), sha256.Sum256([]byte(d.Path)))
	var err error
	for _, parent := range parents {
		if d.live, err = filepath.Abs(filepath.Join(parent, name)); err == nil {
			if err = makePrivate(d.live); err == nil {
				break
			}
		}
	}
	if err != nil {
		return unusable(cmp.Or(ramDir, d.live), err)
	}
	d.InRAM = inRAM(d.live)
	if err := d.lock(d.live); err != nil {
		return err
	}

	entries, _ := os.ReadDir(d.Path)
	RemoveLeftovers(d.Path)
	if err := d.Prepare(); err != nil {
		if errors.Is(err, fs.ErrPermission) {
			return unusable(d.Path, fs.ErrPermission)
		}
	} else if len(entries) == 0 {
		// Whoever emptied the data directory wants a fresh start.
		stale, _ := os.ReadDir(d.live)
		for _, entry := range stale {
			_ = os.RemoveAll(filepath.Join(d.live, entry.Name()))
		}
	}
	return nil
}

// Prepare makes the lasting directory ready for a write. It costs the flash
// nothing once it has succeeded.
func (d *Dir) Prepare() error {
	if live, _ := LiveOf(d.Path); live == d.live {
		return nil
	}
	if err := os.MkdirAll(d.Path, 0o700); err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(d.Path, pointerName), 0o600, []byte(d.live+"\n"))
}

// Live returns the directory in RAM, and makes it again if a cleaner removed it.
func (d *Dir) Live() (string, error) { return d.live, makePrivate(d.live) }

// LiveOf names the directory in RAM that belongs to a data directory.
func LiveOf(path string) (string, bool) {
	text, err := os.ReadFile(filepath.Join(path, pointerName))
	live := strings.TrimSpace(string(text))
	return live, err == nil && filepath.IsAbs(live)
}

// RemoveLeftovers removes the temporary files of writes that a kill cut short.
func RemoveLeftovers(dir string) {
	atomicfile.RemoveLeftovers(dir, func(name string) bool {
		return name == "apscout.db" || name == "token" || name == pointerName || strings.HasSuffix(name, ".gz")
	})
}

// Close unlocks the directories, and removes the one in RAM if it is empty.
func (d *Dir) Close() {
	_ = os.Remove(d.live)
	for _, lock := range d.locks {
		_ = lock.Close()
	}
}
