package web

import (
	"net/http"
	"strconv"

	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/model"
)

type outlined struct {
	// Outlines are the floor's buildings, largest first. There are none where its walls enclose nothing.
	Outlines []model.Polygon `json:"outlines"`
}

// outline follows the walls of one floor of a drawing, saved or not. The floor is given by its index.
func (a *app) outline(r *http.Request) (any, error) {
	var request editedSite
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	site, err := sitefile.Parse(a.Settings().SitePath, request.Document)
	if err != nil {
		return nil, err
	}
	floor, err := strconv.Atoi(r.URL.Query().Get("floor"))
	if err != nil || floor < 0 || floor >= len(site.Floors) {
		return nil, refuse("the site has no such floor: reload the page")
	}
	return outlined{append([]model.Polygon{}, site.Outline(floor)...)}, nil
}
