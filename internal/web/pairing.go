package web

import (
	"cmp"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"rsc.io/qr"

	"github.com/apscout/apscout/internal/fleet/server"
)

const (
	pairingPath = "/web/pairing"
	// codeLength makes a guess hopeless: there are 2^40 codes, and five tries. The code
	// stands in for the token, which so never appears on a screen or in an address.
	codeLength = 8
)

// An offer is how a phone signs in. It is empty where none could reach this server.
type offer struct {
	Code string `json:"code,omitempty"`
	// Address is the page on which to type the code. The QR code holds both.
	Address string `json:"address,omitempty"`
	// QR has a row of the square in each string, with "#" for dark.
	QR []string `json:"qr,omitempty"`
	// Host is the one of Hosts that the address is on. The page may ask for another.
	Host  string   `json:"host,omitempty"`
	Hosts []string `json:"hosts,omitempty"`
}

func (a *app) offerPairing(r *http.Request) (any, error) {
	var request struct {
		// Base is the page's own address, which behind a proxy only the browser knows.
		Base string `json:"base"`
		Host string `json:"host"`
	}
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	var o offer
	bases := reachableAt(request.Base, a.Settings().Listen, r.TLS != nil)
	if len(bases) == 0 && a.Phones != nil {
		return a.openToPhones(request.Host)
	} else if len(bases) == 0 {
		return o, nil
	}
	for _, base := range bases {
		o.Hosts = append(o.Hosts, base.Hostname())
	}
	return o.at(bases[max(0, slices.Index(o.Hosts, request.Host))], a.pairing.Renew(codeLength))
}

// openToPhones listens on the host that is asked for, or else where it already does, or else on the likeliest.
func (a *app) openToPhones(host string) (o offer, _ error) {
	addresses := a.Phones.addresses()
	if len(addresses) == 0 {
		return o, refuse("this computer is on no private network, so a phone cannot reach it: join it to your WiFi")
	}
	for _, address := range addresses {
		o.Hosts = append(o.Hosts, address.String())
	}
	open, _ := netip.ParseAddrPort(a.Phones.address())
	chosen := addresses[max(0, slices.Index(o.Hosts, cmp.Or(host, open.Addr().String())))]
	own, _ := netip.ParseAddrPort(a.Settings().Listen)
	address, code, err := a.Phones.listen(chosen, own.Port(), a.routes, a.Limits.ImportBytes)
	if err != nil {
		return o, err
	}
	return o.at(&url.URL{Scheme: "http", Host: address.String(), Path: "/"}, code)
}

func (a *app) closeToPhones(*http.Request) (any, error) {
	if a.Phones != nil {
		a.Phones.close()
	}
	return true, nil
}

// at completes the offer for one address of the page.
func (o offer) at(base *url.URL, code string) (offer, error) {
	o.Code, o.Host, o.Address = code, base.Hostname(), base.JoinPath("pair").String()
	square, err := qr.Encode(o.Address+"#"+code, qr.M)
	if err != nil {
		return o, refuse("the page's address is too long for a QR code")
	}
	for y := range square.Size {
		row := []byte(strings.Repeat(" ", square.Size))
		for x := range row {
			if square.Black(x, y) {
				row[x] = '#'
			}
		}
		o.QR = append(o.QR, string(row))
	}
	return o, nil
}

// reachableAt lists the addresses at which a phone might reach this server: the
// browser's own unless that is local, or else those that the server listens on.
func reachableAt(base, listen string, secure bool) (bases []*url.URL) {
	if u, err := url.Parse(base); err == nil && u.Host != "" && !server.IsLoopback(u.Hostname()) {
		return []*url.URL{{Scheme: u.Scheme, Host: u.Host, Path: u.Path}}
	}
	for _, address := range server.Reachable(listen) {
		u := &url.URL{Scheme: "http", Host: address, Path: "/"}
		bases = append(bases, u)
		if secure {
			u.Scheme = "https"
		}
	}
	return bases
}

func (a *app) pair(w http.ResponseWriter, r *http.Request) {
	signIn(w, r, &a.pairing, a.Settings().Access)
}

// signIn trades the code for a cookie, and reports whether it was right.
func signIn(w http.ResponseWriter, r *http.Request, code *server.Code, access server.Access) bool {
	var request struct{ Code string }
	_ = decode(r, &request) // Anything else is a wrong code.
	_, ok := code.Redeem(func(code string) bool {
		return subtle.ConstantTimeCompare([]byte(server.TypedCode(request.Code)), []byte(code)) == 1
	})
	if !ok {
		server.Fail(w, http.StatusForbidden, "that code is wrong, used or too old: ask for a new one on the computer")
		return false
	}
	http.SetCookie(w, access.Cookie(r.TLS != nil))
	server.Reply(w, http.StatusOK, true)
	return true
}
