//go:build lean

package web

import "net/http"

// A lean build is for MIPS routers, which have neither the flash nor the speed for these jobs.
func refuseHeavyJob(job string) (any, error) {
	return nil, refuse("this router is too small to %s: draw here by hand, or run 'apscout serve' on a laptop", job)
}

func (a *app) listLayers(*http.Request) (any, error)   { return refuseHeavyJob("import files") }
func (a *app) importFile(*http.Request) (any, error)   { return refuseHeavyJob("import files") }
func (a *app) suggestWalls(*http.Request) (any, error) { return refuseHeavyJob("find walls") }

const canExport = false

func (a *app) serveOpenIntent(w http.ResponseWriter, r *http.Request) { http.NotFound(w, r) }
