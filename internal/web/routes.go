package web

import (
	"net/http"
	"path/filepath"
	"strings"

	"github.com/apscout/apscout/internal/fleet/join"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/web/walk"
)

const (
	// sitesInTransfer is how many sites of the largest size may be on their way in, and how many out.
	sitesInTransfer = 2
	// pointsAtOnce is how many phones may be measured at the same time.
	pointsAtOnce = 4
)

// Mount adds the page's routes. Those under /web/ are the page's own, and may change with it.
func Mount(router *server.Router, config Config) {
	limits := config.Limits
	newQueue := func(atOnce int) *server.Queue { return server.NewQueue(atOnce, sitesInTransfer*limits.SiteBytes) }
	a := &app{Config: config, heavy: newQueue(1), routes: router.Unguarded()}
	a.removeLeftovers()
	mountAssets(router)

	// Whatever reads a site, a survey or a picture goes here, and takes turns.
	for _, route := range []struct {
		pattern  string
		maxBytes int64
		answer   answer
	}{
		{"GET /web/site", 0, a.readSite},
		{"PUT /web/site", limits.SiteBytes, a.saveSite},
		{"POST /web/preview", limits.SiteBytes, a.preview},
		{"POST /web/outline", limits.SiteBytes, a.outline},
		{"POST /web/try", limits.SiteBytes, a.try},
		{"POST /web/pictures", limits.PictureBytes, a.holdPicture},
		{"POST /web/walls", server.DefaultBodyBytes, a.suggestWalls},
		{"POST /web/picture/review", limits.SiteBytes, a.reviewPicture},
		{"POST /web/plan", 0, a.requestPlan},
		{"GET /web/walk", 0, a.readWalk},
		{"POST /web/walk/remove", server.DefaultBodyBytes, a.removePoints},
		{"POST /web/walk/file", limits.SurveyBytes, a.withUpload(memoryToParse, a.loadSurvey)},
	} {
		router.HandleUpload(route.pattern, route.maxBytes, a.heavily(asJSON(route.answer)))
	}
	router.Handle("GET /web/openintent.zip", a.heavily(a.serveOpenIntent))

	// These pass a large file on to another process, one at a time.
	files := newQueue(1)
	for pattern, answer := range map[string]answer{"POST /web/pdf": a.renderPDF, "POST /web/layers": a.listLayers, "POST /web/import": a.importFile} {
		router.HandleUpload(pattern, limits.ImportBytes, files.Stream(a.sparingly(asJSON(answer))))
	}

	// These wait on radios and peers, which must not hold up the rest.
	router.Handle("GET /web/network", newQueue(1).Handle(a.sparingly(asJSON(a.network))))
	router.Handle("POST /web/walk/points", newQueue(pointsAtOnce).Handle(asJSON(a.addPoint)))

	// These take little memory.
	for pattern, answer := range map[string]answer{
		"GET /web/state":          a.state,
		"GET /web/countries":      listCountries,
		"GET /web/agents":         a.listAgents,
		"POST /web/agents":        a.listAgents,
		"POST " + join.PeersPath:  a.joinAgent,
		"POST " + join.ForgetPath: a.forgetAgent,
		"POST " + pairingPath:     a.offerPairing,
		"DELETE " + pairingPath:   a.closeToPhones,
		"GET /web/ping":           func(*http.Request) (any, error) { return true, nil },
	} {
		router.Handle(pattern, asJSON(answer))
	}
	router.Handle("GET /web/picture", a.servePicture)
	router.Handle("GET /web/walk.csv", a.serveWalk)
	router.HandleOpen("POST /pair", a.pair)
}

// removeLeftovers clears away the writes that a kill cut short.
func (a *app) removeLeftovers() {
	s := a.Settings()
	atomicfile.RemoveLeftoversOf(s.SitePath, s.SitePath+sitefile.BackupSuffix, s.WalkPath, s.WalkPath+walk.BackupSuffix, string(s.PeersFile))
	atomicfile.RemoveLeftovers(filepath.Dir(s.SitePath), func(name string) bool {
		return uploadedName.MatchString(name) && strings.HasPrefix(name, a.picturePrefix())
	})
}
