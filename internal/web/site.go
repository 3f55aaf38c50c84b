package web

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/regdb"
	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
)

// A state is what the page asks for every few seconds.
type state struct {
	File     string `json:"file"`
	Revision string `json:"revision"`
	// Agent is empty where the server has no radios.
	Agent string `json:"agent"`
	// Locates is set where someone can be asked for a phone's signal.
	Locates bool `json:"locates"`
	// Phones is where a [PhoneListener] is open.
	Phones string    `json:"phones,omitempty"`
	Limits Limits    `json:"limits"`
	Scale  []level   `json:"scale"`
	Plan   planState `json:"plan"`
}

type level struct {
	MinDBm  *float64 `json:"min_dbm"` // nil for the last
	Name    string   `json:"name"`
	GoodFor string   `json:"good_for"`
	Colour  string   `json:"colour"`
}

func (a *app) state(*http.Request) (any, error) {
	settings := a.Settings()
	revision, err := sitefile.RevisionOf(settings.SitePath)
	if err != nil {
		return nil, err
	}
	s := state{File: settings.SitePath, Revision: revision, Locates: a.canLocate(), Phones: a.Phones.address(), Limits: a.Limits, Plan: a.planState(settings)}
	if a.Radios != nil {
		s.Agent = a.Radios.Name()
	}
	scale := coverage.Scale()
	for i, l := range scale {
		s.Scale = append(s.Scale, level{nil, l.Name, l.GoodFor, l.Colour})
		if i < len(scale)-1 {
			s.Scale[i].MinDBm = &l.MinDBm
		}
	}
	return s, nil
}

type siteBody struct {
	Revision string            `json:"revision"`
	Document sitefile.Document `json:"document"`
	// Problem says why the file cannot be edited here.
	Problem string `json:"problem,omitempty"`
	// Notes say what else a save did.
	Notes []string `json:"notes,omitempty"`
}

// An editedSite is a [siteBody] on its way back. Its document stays text, which takes a tenth of the memory.
type editedSite struct {
	Revision string          `json:"revision"`
	Document json.RawMessage `json:"document"`
}

func (a *app) readSite(*http.Request) (any, error) {
	file, err := sitefile.Read(a.Settings().SitePath)
	if err != nil {
		return nil, err
	}
	body := siteBody{Revision: file.Revision}
	if file.Exceeds(a.Limits.SiteBytes) {
		body.Problem = fmt.Sprintf("%s is over the %d kB that this machine edits: use 'apscout serve' on a laptop", file.Path, a.Limits.SiteBytes>>10)
	} else if body.Document, err = file.Document(); err != nil {
		body.Problem = err.Error()
	}
	return body, nil
}

// ReadSite gives a site as it is on disk, with nothing in it where there is no file.
func ReadSite(path string) (*model.Site, error) {
	file, err := sitefile.Read(path)
	if err != nil {
		return nil, err
	}
	return file.Site()
}

func (a *app) saveSite(r *http.Request) (any, error) {
	var body editedSite
	if err := decode(r, &body); err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(body.Document, []byte("{")) {
		return nil, refuse("the request holds no site")
	}
	a.files.Lock()
	defer a.files.Unlock()
	settings := a.Settings()
	file, err := sitefile.Read(settings.SitePath)
	if err != nil {
		return nil, err
	}
	if file.Revision != body.Revision {
		return nil, sitefile.ErrChanged
	}
	old, err := file.Site()
	if err != nil {
		return nil, err
	}
	edited, err := sitefile.Parse(file.Path, body.Document)
	if err != nil {
		return nil, err
	}
	text, err := a.edit(r.Context(), file, body.Document)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(file.Path), 0o755); err != nil {
		return nil, err
	}
	earlier := picturesOf(file.Path + sitefile.BackupSuffix)
	undo, err := a.storePictures(old, edited, earlier)
	if err != nil {
		return nil, err
	}
	saved, err := file.Save(text)
	if err != nil {
		undo()
		return nil, err
	}
	reply := siteBody{Revision: saved.Revision}
	if saved.Revision != file.Revision {
		reply.Notes = followWalk(settings.WalkPath, old, edited)
		a.dropPictures(earlier, old, edited)
		if a.Saved != nil {
			a.Saved()
		}
	}
	return reply, nil
}

// edit gives the text to save. Comparing two sites takes many times their size, so a large one is a job.
func (a *app) edit(ctx context.Context, file *sitefile.File, document []byte) ([]byte, error) {
	const largeBytes, growth = 128 << 10, 20
	old, err := file.Text()
	if err != nil {
		return nil, err
	}
	if len(old)+len(document) < largeBytes {
		return sitefile.Edit(file.Path, old, document)
	}
	both := slices.Concat(old, document)
	return doJob[[]byte](ctx, a, fileJob{Kind: editing, Name: file.Path, OldBytes: len(old)}, both, growth*int64(len(both)))
}

// followWalk cannot fail the save, which has happened, so it only says what went wrong.
func followWalk(path string, old, edited *model.Site) []string {
	log, err := walk.Open(path, old)
	if err != nil {
		if _, err := walk.Open(path, edited); err == nil {
			return nil
		}
		return []string{fmt.Sprintf("The survey could not be read (%v).", err)}
	}
	before := len(log.Rows)
	if err := log.Follow(edited); err != nil {
		return []string{fmt.Sprintf("The survey's points could not be moved with the map (%v).", err)}
	}
	if len(log.Rows) < before {
		return []string{fmt.Sprintf("The survey points of the removed floor are now only in %s.", path+walk.BackupSuffix)}
	}
	return nil
}

func listCountries(*http.Request) (any, error) {
	type country struct {
		Code string `json:"code"`
		Name string `json:"name"`
	}
	var countries []country
	for _, c := range regdb.Countries() {
		countries = append(countries, country{c.Code, c.Name})
	}
	return countries, nil
}
