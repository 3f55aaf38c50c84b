package daemon

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"strconv"

	"github.com/apscout/apscout/agent/internal/metrics"
	"github.com/apscout/apscout/agent/internal/stations"
	"github.com/apscout/apscout/collector"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/join"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/locate"
	"github.com/apscout/apscout/internal/fleet/server"
)

// replyBufferBytes bounds the replies of one route that are being sent.
const replyBufferBytes = 1 << 20

// routes lists what every agent serves. A route needs the token unless it says otherwise.
func (d *Daemon) routes() *server.Router {
	router := server.NewRouter(func() server.Access { return d.State().Access })
	router.HandleOpen("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "ok\n")
	})
	router.HandleMetrics("GET /metrics", metrics.Handler(d.metrics))
	// The check-up may wait on peers, which may be waiting on this agent's links. So each has its own queue.
	router.HandlePeer("GET "+links.Path, server.NewQueue(1, replyBufferBytes).Handle(func(w http.ResponseWriter, r *http.Request) {
		history, _ := strconv.ParseBool(r.URL.Query().Get("history"))
		server.Reply(w, http.StatusOK, d.Links(history))
	}))
	router.Handle("GET "+checkup.Path, server.NewQueue(1, replyBufferBytes).Handle(func(w http.ResponseWriter, r *http.Request) {
		server.Reply(w, http.StatusOK, d.Checkup(r.Context()))
	}))
	router.Handle("GET /api/v1/status", func(w http.ResponseWriter, _ *http.Request) {
		server.Reply(w, http.StatusOK, d.Status())
	})
	router.HandlePeer("POST "+locate.Path, func(w http.ResponseWriter, r *http.Request) { d.finder().ServeHTTP(w, r) })
	router.HandlePeer("POST "+locate.ReportPath, func(w http.ResponseWriter, r *http.Request) { d.finder().ServeReport(w, r) })
	router.HandlePeer("POST "+stations.Path, d.Stations.ServeHTTP)
	router.Handle("POST "+join.InvitePath, d.invite)
	router.HandleOpen("POST "+join.Path, d.admit)
	return router
}

// ReadRadios reads them now. It goes through the poller, so that a driver is never asked twice at once.
func (d *Daemon) ReadRadios(ctx context.Context) (collector.Reading, error) {
	snapshot, err := d.Poller.Refresh(ctx)
	return snapshot.Reading, cmp.Or(err, snapshot.Err)
}
