package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// scrapesAtOnce bounds the memory that anyone who can reach /metrics can make the agent use.
const scrapesAtOnce = 4

// Handler serves /metrics. A bad metric costs only itself. Replies are not
// compressed, since gzip takes a megabyte of memory for each.
func Handler(config Config) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(&exporter{config})
	serve := promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError, DisableCompression: true})

	turns := make(chan struct{}, scrapesAtOnce)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case turns <- struct{}{}:
			defer func() { <-turns }()
			serve.ServeHTTP(w, r)
		case <-r.Context().Done():
			http.Error(w, "too many scrapes at once", http.StatusServiceUnavailable)
		}
	})
}
