// Package web is the web page: status, the site's editor, the walk survey and
// the way to a report. The agent and `apscout serve` both mount it. The page holds
// no radio model: it sends its drawing here and is told what to colour.
package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/netip"
	"sync"

	"github.com/apscout/apscout/collector"
	"github.com/apscout/apscout/internal/fleet/hostapd"
	"github.com/apscout/apscout/internal/fleet/join"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/formats/jsonsize"
	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
)

// Config joins the page to the program that serves it.
type Config struct {
	// Settings is asked at each request, since an agent's may be reloaded.
	Settings func() Settings
	Limits   Limits
	Planner  Planner
	// Radios is nil where there are none to read.
	Radios Radios
	// Phones, if set, is opened when the page asks for a phone that could not otherwise reach it.
	Phones *PhoneListener
	// Confine, if set, runs a process that is given a job for [ReadFileJob], and returns what it prints.
	Confine func(ctx context.Context, job io.Reader) ([]byte, error)
	// Saved, if set, is called after the site file has been written.
	Saved func()
	// PeersChanged, if set, is called after an agent has been joined or forgotten.
	PeersChanged func()
}

// Settings say where things are.
type Settings struct {
	// SitePath and WalkPath need not exist yet.
	SitePath, WalkPath string
	// Listen is the server's own address, as host:port.
	Listen string
	Access server.Access
	// Remote includes the agents of PeersFile.
	Remote    links.Remote
	PeersFile join.File
	// BrowseFrom, if set, is the address on whose networks agents are looked for without being asked. Loopback has none.
	BrowseFrom netip.Addr
	// Hostapd is this machine's.
	Hostapd hostapd.Control
}

// Radios are this machine's.
type Radios interface {
	// Read reads them now.
	Read(context.Context) (collector.Reading, error)
	// Name is the machine's.
	Name() string
	// Machine returns at once with what is known.
	Machine() Machine
}

// Limits bound what the page may ask of the machine.
type Limits struct {
	SiteBytes    int64 `json:"site_bytes"`
	PictureBytes int64 `json:"picture_bytes"`
	// PicturePx is the most on a picture's longer side. The page shrinks a larger one.
	PicturePx   int   `json:"picture_px"`
	ImportBytes int64 `json:"import_bytes"`
	SurveyBytes int64 `json:"survey_bytes"`
	// HeldBytes bounds the pictures that wait in memory for a save.
	HeldBytes int64 `json:"-"`
	// ProcessBytes is what the garbage collector aims for during heavy work. The program's own code comes on top.
	ProcessBytes int64 `json:"-"`
	// RenderBytes bounds the memory of the program that draws a PDF.
	RenderBytes int64 `json:"-"`
}

// RouterLimits suit a machine with little flash and memory.
var RouterLimits = Limits{
	SiteBytes: 512 << 10, PictureBytes: 512 << 10, PicturePx: 2000, ImportBytes: 8 << 20, SurveyBytes: 512 << 10, HeldBytes: 6 << 20,
	ProcessBytes: 21 << 20,
	RenderBytes:  64 << 20,
}

// LaptopLimits suit a machine with room to spare.
var LaptopLimits = Limits{
	SiteBytes: model.MaxSiteBytes, PictureBytes: 8 << 20, PicturePx: 3200, ImportBytes: 128 << 20, SurveyBytes: 16 << 20, HeldBytes: 256 << 20,
	ProcessBytes: math.MaxInt64,
	RenderBytes:  1 << 30,
}

type app struct {
	Config
	// files is held to change the site file, the walk or the peers.
	files sync.Mutex
	// places are those of one revision of the site file, and are guarded by files.
	places         walk.Places
	placesRevision string
	// heavy lets one job at a time have the memory and the processor.
	heavy *server.Queue
	// routes are the whole server's, with no guard.
	routes http.Handler

	pictures pictureCache
	traced   tracing
	rate     sampleRate
	latest   reportCache
	peers    links.Cache
	found    foundCache
	pairing  server.Code
}

var errWalkChanged = errors.New("the survey has just been changed by someone else: try again")

// An answer gives what to send as JSON.
type answer = func(*http.Request) (any, error)

func asJSON(answer answer) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if value, err := answer(r); err != nil {
			fail(w, err)
		} else {
			server.Reply(w, http.StatusOK, value)
		}
	}
}

func fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if _, ok := errors.AsType[*model.InputError](err); ok {
		status = http.StatusBadRequest
	} else if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		status = http.StatusRequestEntityTooLarge
	} else if errors.Is(err, errWalkChanged) || errors.Is(err, sitefile.ErrChanged) {
		status = http.StatusConflict
	}
	server.Fail(w, status, err.Error())
}

func refuse(format string, args ...any) error {
	return &model.InputError{Cause: fmt.Sprintf(format, args...)}
}

func decode(r *http.Request, into any) error {
	body, err := server.Body(r)
	if err != nil {
		return err
	}
	// A drawing of walls takes some fifteen times the bytes of its text.
	switch err := jsonsize.Unmarshal(body, into, 3<<20+20*int64(len(body))); {
	case errors.Is(err, jsonsize.ErrTooLarge):
		return refuse("the request holds too many values for its size")
	case err != nil:
		return refuse("the request is not one that this page makes: reload it")
	}
	return nil
}
