package agent

import (
	"compress/gzip"
	"io"
	"net/http"
	"strconv"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/report"
)

func (p *planner) mountReports(router *server.Router) {
	router.Handle("GET /api/v1/reports", func(w http.ResponseWriter, _ *http.Request) {
		server.Reply(w, http.StatusOK, map[string]any{"reports": append([]archive.Summary{}, p.reporter.Archive.List()...)})
	})
	router.Handle("POST /api/v1/reports", p.requestReport)
	router.Handle("GET /api/v1/reports/{id}", p.reportPart(archive.PartJSON, "application/json"))
	router.Handle("GET /api/v1/reports/{id}/model", p.reportPart(archive.PartModel, "application/json"))
	router.Handle("GET /api/v1/reports/{id}/html", p.reportPart(archive.PartHTML, "text/html; charset=utf-8"))
}

func (p *planner) requestReport(w http.ResponseWriter, _ *http.Request) {
	if p.daemon.State().SiteFile == nil {
		server.Fail(w, http.StatusConflict, p.whyNoReport())
		return
	}
	p.reporter.Request()
	server.Reply(w, http.StatusAccepted, map[string]bool{"planning": true})
}

func (p *planner) whyNoReport() string {
	if p.daemon.State().SiteFile == nil {
		return "the agent has no site file: draw one on the web page, or name one in the site setting"
	}
	if problem, failed := p.daemon.Health.Problems()[daemon.PartReport]; failed {
		return "planning failed: " + problem
	}
	return "the first report is not ready yet"
}

func (p *planner) reportPart(part archive.Part, contentType string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		id, _ := strconv.Atoi(r.PathValue("id"))
		if r.PathValue("id") == "latest" {
			latest := p.reporter.Archive.Latest()
			if latest == nil {
				server.Fail(w, http.StatusNotFound, p.whyNoReport())
				return
			}
			id = latest.ID
		}
		file, err := p.reporter.Archive.Open(id, part)
		if err != nil {
			server.Fail(w, http.StatusNotFound, "that is not kept: only the newest report has a page, and only a calibrated one a model")
			return
		}
		defer file.Close()

		var body io.Reader = file
		if server.AcceptsGzip(r) {
			w.Header().Set("Content-Encoding", "gzip")
		} else if body, err = gzip.NewReader(file); err != nil {
			server.Fail(w, http.StatusInternalServerError, "the stored report is damaged")
			return
		}
		w.Header().Set("Content-Type", contentType)
		w.Header().Set("Content-Security-Policy", report.ContentSecurityPolicy())
		if _, err := io.Copy(w, body); err != nil {
			panic(http.ErrAbortHandler) // Half a report must not look like a whole one.
		}
	}
}
