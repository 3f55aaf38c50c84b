package web

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/apscout/apscout/internal/fleet/server"
)

// unusedFor is how long a listener stays open for a phone that never signs in. Its code lasts no longer.
const unusedFor = 10 * time.Minute

// A PhoneListener lets phones reach a server that otherwise listens on loopback
// alone. It listens only from when the page asks, and on one address.
type PhoneListener struct {
	ctx context.Context
	say func(sentence string)
	// addresses lists those that it may listen on, the likeliest first.
	addresses func() []netip.Addr
	unusedFor time.Duration

	mu   sync.Mutex
	open *phoneSession
}

// A phoneSession is one spell of listening. Its token is its own, so that closing signs every phone out.
type phoneSession struct {
	address netip.AddrPort
	access  server.Access
	code    server.Code
	unused  *time.Timer
	stop    func()
}

// NewPhoneListener returns one that is closed. It tells say whenever it opens or closes, and closes when the context ends.
func NewPhoneListener(ctx context.Context, say func(sentence string)) *PhoneListener {
	return &PhoneListener{ctx: ctx, say: say, addresses: privateAddresses, unusedFor: unusedFor}
}

// address is empty while it is closed, and for a nil listener.
func (l *PhoneListener) address() string {
	if l == nil {
		return ""
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil {
		return ""
	}
	return l.open.address.String()
}

// listen serves the routes on one of the addresses, and on some port if that is free. It gives a new code to sign in with.
func (l *PhoneListener) listen(host netip.Addr, port uint16, routes http.Handler, maxBytes int64) (address netip.AddrPort, code string, _ error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil || l.open.address.Addr() != host {
		listener, err := net.Listen("tcp", netip.AddrPortFrom(host, port).String())
		if err != nil {
			listener, err = net.Listen("tcp", netip.AddrPortFrom(host, 0).String())
		}
		if err != nil {
			return address, "", err
		}
		l.end(l.open)
		l.open = l.serve(listener, routes, maxBytes)
		l.say(fmt.Sprintf("Phones can now reach http://%s/, and sign in with the page's one-time code.", l.open.address))
	} else if l.open.unused.Stop() {
		l.open.unused.Reset(l.unusedFor)
	}
	return l.open.address, l.open.code.Renew(codeLength), nil
}

func (l *PhoneListener) serve(listener net.Listener, routes http.Handler, maxBytes int64) *phoneSession {
	bound := listener.Addr().(*net.TCPAddr).AddrPort()
	s := &phoneSession{address: netip.AddrPortFrom(bound.Addr().Unmap(), bound.Port()), access: server.Access{Token: rand.Text(), RequireToken: true}}
	s.unused = time.AfterFunc(l.unusedFor, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.end(s)
	})
	ctx, cancel := context.WithCancel(l.ctx)
	ended := make(chan struct{})
	s.stop = func() { cancel(); <-ended }
	go func() {
		defer close(ended)
		defer listener.Close()
		_ = server.Serve(ctx, listener, s.guard(routes, maxBytes), nil, slog.New(slog.DiscardHandler)) // The phone shows a failure.
	}()
	return s
}

// guard lets through only phones that have signed in, and only to the address itself, which no rebound domain is.
func (s *phoneSession) guard(routes http.Handler, maxBytes int64) http.Handler {
	router := server.NewRouter(func() server.Access { return s.access })
	mountAssets(router)
	router.HandleOpen("POST /pair", func(w http.ResponseWriter, r *http.Request) {
		if signIn(w, r, &s.code, s.access) {
			s.unused.Stop()
		}
	})
	router.Handle(pairingPath, func(w http.ResponseWriter, _ *http.Request) {
		server.Fail(w, http.StatusForbidden, "only the computer that runs apscout can let phones in, or stop them")
	})
	router.HandleUpload("/", maxBytes, routes.ServeHTTP)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A browser leaves out port 80.
		if own := s.address.String(); r.Host != own && r.Host+":80" != own {
			server.Fail(w, http.StatusMisdirectedRequest, "open the address that the computer shows")
			return
		}
		router.ServeHTTP(w, r)
	})
}

func (l *PhoneListener) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.end(l.open)
}

// end stops a session, if it is the open one. The caller holds the lock.
func (l *PhoneListener) end(s *phoneSession) {
	if s == nil || s != l.open {
		return
	}
	l.open = nil
	s.unused.Stop()
	s.stop()
	l.say(fmt.Sprintf("http://%s/ is closed, and its phones are signed out.", s.address))
}

// privateAddresses lists this machine's addresses on private networks.
func privateAddresses() []netip.Addr {
	var all []interfaceAddress
	interfaces, _ := net.Interfaces() // With none, the user is told that there is no network.
	for _, iface := range interfaces {
		addresses, _ := iface.Addrs()
		for _, address := range addresses {
			if prefix, err := netip.ParsePrefix(address.String()); err == nil {
				all = append(all, interfaceAddress{iface.Name, iface.Flags, prefix.Addr()})
			}
		}
	}
	return forPhones(all)
}

type interfaceAddress struct {
	name  string
	flags net.Flags
	addr  netip.Addr
}

// forPhones keeps the private addresses that are not a tunnel's. It puts the networks of virtual machines
// last, IPv4 before IPv6, which is hard to type, and WiFi before a cable.
func forPhones(all []interfaceAddress) (addresses []netip.Addr) {
	rank := func(a interfaceAddress) (rank int) {
		named := func(prefixes ...string) bool {
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(strings.ToLower(a.name), prefix) })
		}
		if named("docker", "podman", "br-", "bridge", "veth", "virbr", "vmnet", "vmware", "vboxnet", "virtualbox", "lxc", "lxd", "cni", "tap", "zt") {
			rank += 4
		}
		if a.addr.Is6() {
			rank += 2
		}
		if !named("wl", "wi-fi") {
			rank++
		}
		return rank
	}
	slices.SortStableFunc(all, func(a, b interfaceAddress) int { return rank(a) - rank(b) })
	for _, a := range all {
		if a.flags&(net.FlagRunning|net.FlagLoopback|net.FlagPointToPoint) == net.FlagRunning && a.addr.IsPrivate() {
			addresses = append(addresses, a.addr)
		}
	}
	return addresses
}
