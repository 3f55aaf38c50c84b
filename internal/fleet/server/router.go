// Package server is apscout's HTTP front: who may ask, and within what limits.
// It knows nothing of what is served.
package server

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"github.com/apscout/apscout/internal/fleet/signed"
)

// DefaultBodyBytes is enough for any request that is not an upload.
const DefaultBodyBytes = 64 << 10

const tooLargeCause = "the request is too large"

// A Router is an [http.ServeMux] on which a route needs the token unless it is
// added as open. It refuses writes from other sites' pages on every route.
type Router struct {
	access func() Access
	mux    *http.ServeMux
	// open holds the patterns that check access for themselves.
	open map[string]bool
	// forPeers holds the patterns that also take a signed request.
	forPeers map[string]bool
	verifier signed.Verifier
	csrf     *http.CrossOriginProtection
}

// NewRouter returns a router that asks access at each request.
func NewRouter(access func() Access) *Router {
	return &Router{access: access, mux: http.NewServeMux(), open: map[string]bool{}, forPeers: map[string]bool{}, csrf: http.NewCrossOriginProtection()}
}

// Handle adds a route that needs the token.
func (rt *Router) Handle(pattern string, handler http.HandlerFunc) {
	rt.HandleUpload(pattern, DefaultBodyBytes, handler)
}

// HandleUpload is [Router.Handle] with another limit on the request's body.
func (rt *Router) HandleUpload(pattern string, maxBytes int64, handler http.HandlerFunc) {
	rt.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		if r.ContentLength > maxBytes {
			Fail(w, http.StatusRequestEntityTooLarge, tooLargeCause)
			return
		}
		http.MaxBytesHandler(handler, maxBytes).ServeHTTP(w, r)
	})
}

// HandlePeer adds a route that needs the token, or the key of a machine that has joined this one.
func (rt *Router) HandlePeer(pattern string, handler http.HandlerFunc) {
	rt.forPeers[pattern] = true
	rt.Handle(pattern, handler)
}

// Unguarded serves the routes to anyone, for a listener that has its own guard.
func (rt *Router) Unguarded() http.Handler { return rt.mux }

// HandleOpen adds a route for anyone.
func (rt *Router) HandleOpen(pattern string, handler http.HandlerFunc) {
	rt.open[pattern] = true
	rt.Handle(pattern, handler)
}

// HandleMetrics adds a route that is open unless there is a metrics token.
func (rt *Router) HandleMetrics(pattern string, handler http.Handler) {
	rt.HandleOpen(pattern, func(w http.ResponseWriter, r *http.Request) {
		access := rt.access()
		access.RequireToken = true // Whoever sets a credential expects it to be asked for.
		if access.MetricsToken == "" || access.require(w, r, access.MetricsToken, access.Token) {
			handler.ServeHTTP(w, r)
		}
	})
}

func (rt *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("X-Content-Type-Options", "nosniff")
	if _, pattern := rt.mux.Handler(r); !rt.open[pattern] {
		header.Set("Cache-Control", "no-store")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("X-Frame-Options", "SAMEORIGIN")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		// A page that needs more replaces this.
		header.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'self'")
		if !rt.admit(w, r, pattern) {
			return
		}
	}
	// A browser sends a remembered password, and is local, whichever page told it to ask.
	if rt.csrf.Check(r) != nil {
		Fail(w, http.StatusForbidden, "a page from another site may not change anything here")
		return
	}
	rt.mux.ServeHTTP(w, r)
}

// admit answers a request that may not pass.
func (rt *Router) admit(w http.ResponseWriter, r *http.Request, pattern string) bool {
	access := rt.access()
	if !rt.forPeers[pattern] || !signed.Claims(r) {
		return access.require(w, r, access.Token)
	}
	body, _ := io.ReadAll(io.LimitReader(r.Body, DefaultBodyBytes)) // A part of a body fails its signature.
	r.Body = io.NopCloser(bytes.NewReader(body))
	if rt.verifier.Verify(access.Token, r, body) {
		return true
	}
	w.Header().Set(signed.NonceHeader, rt.verifier.Nonce())
	Fail(w, http.StatusUnauthorized, "sign the request and this nonce with a key from joining")
	return false
}

// Reply sends a value as JSON.
func Reply(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // It fails only if the client has gone.
}

// Fail sends {"error": cause}.
func Fail(w http.ResponseWriter, status int, cause string) {
	Reply(w, status, map[string]string{"error": cause})
}

// AcceptsGzip reports whether the client takes a compressed reply.
func AcceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(r.Header.Get("Accept-Encoding"), ",") {
		if strings.TrimSpace(coding) == "gzip" {
			return true
		}
	}
	return false
}
