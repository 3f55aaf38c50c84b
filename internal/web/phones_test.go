package web

import (
	"fmt"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/apscout/apscout/internal/fleet/server"
)

// withPhones gives a rig whose listener for phones is on loopback too, and what that says.
func withPhones(t *testing.T) (*rig, *PhoneListener, chan string) {
	said := make(chan string, 10)
	phones := NewPhoneListener(t.Context(), func(sentence string) { said <- sentence })
	phones.addresses = func() []netip.Addr { return []netip.Addr{netip.MustParseAddr("127.0.0.1")} }
	t.Cleanup(phones.close)
	r := newRig(t, room)
	r.Listen, r.router = "127.0.0.1:0", server.NewRouter(func() server.Access { return r.Access })
	Mount(r.router, Config{Settings: func() Settings { return r.Settings }, Limits: RouterLimits, Planner: &r.planner, Phones: phones})
	return r, phones, said
}

type phone struct{ http.Client }

func newPhone() *phone {
	return &phone{http.Client{Jar: must(cookiejar.New(nil)), Transport: &http.Transport{DisableKeepAlives: true}}}
}

// status sends a request to where an offer is, with pairs of header and value.
func (p *phone) status(o offer, route, body string, headers ...string) int {
	method, path, _ := strings.Cut(route, " ")
	request := must(http.NewRequest(method, strings.TrimSuffix(o.Address, "/pair")+path, strings.NewReader(body)))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	reply, err := p.Do(request)
	if err != nil {
		panic(err)
	}
	defer reply.Body.Close()
	return reply.StatusCode
}

func (p *phone) signIn(o offer) int {
	return p.status(o, "POST /pair", fmt.Sprintf(`{"code": %q}`, o.Code))
}

func TestPhonesAreLetInOnlyOnceAskedForAndUntilStopped(t *testing.T) {
	r, _, said := withPhones(t)
	local := object{"base": "http://127.0.0.1:9842/", "host": "0.0.0.0"}
	r.send("POST /web/pairing", local)
	r.send("POST /web/pairing", local, "Authorization", "Bearer secret", "Sec-Fetch-Site", "cross-site")
	if s := ask[state](r, "GET /web/state", nil); s.Phones != "" || len(said) > 0 {
		t.Fatalf("a stranger or another site's page opened %q", s.Phones)
	}

	o, p := ask[offer](r, "POST /web/pairing", local), newPhone()
	address := ask[state](r, "GET /web/state", nil).Phones
	if !strings.HasPrefix(address, "127.0.0.1:") || o.Address != "http://"+address+"/pair" || !strings.Contains(<-said, address) {
		t.Fatalf("listening on %q, and offering %q", address, o.Address)
	}
	for i, step := range [][2]int{
		{p.status(o, "GET /web/site", ""), http.StatusUnauthorized}, // though it comes from this machine
		{p.status(o, "GET /web/site", "", "Authorization", "Bearer secret"), http.StatusUnauthorized},
		{p.status(o, "GET /pair", ""), http.StatusOK},
		{p.status(o, "GET /pair", "", "Host", "rebound.example"), http.StatusMisdirectedRequest},
		{p.signIn(o), http.StatusOK},
		{newPhone().signIn(o), http.StatusForbidden},
		{p.status(o, "GET /", ""), http.StatusOK},
		{p.status(o, "GET /web/site", ""), http.StatusOK},
		{p.status(o, "POST /web/plan", "", "Origin", "http://other.example"), http.StatusForbidden},
		{p.status(o, "POST /web/pairing", "{}"), http.StatusForbidden},
		{p.status(o, "DELETE /web/pairing", ""), http.StatusForbidden},
	} {
		if step[0] != step[1] {
			t.Errorf("step %d: got %d, want %d", i, step[0], step[1])
		}
	}
	if second := ask[offer](r, "POST /web/pairing", local); newPhone().signIn(second) != http.StatusOK || p.status(o, "GET /web/site", "") != http.StatusOK {
		t.Error("a second phone did not join the first")
	}

	ask[bool](r, "DELETE /web/pairing", nil)
	freed, err := net.Listen("tcp", address)
	if err != nil || !strings.Contains(<-said, "closed") || ask[state](r, "GET /web/state", nil).Phones != "" {
		t.Fatalf("it is still open: %v", err)
	}
	freed.Close()
	if code := p.status(ask[offer](r, "POST /web/pairing", local), "GET /web/site", ""); code != http.StatusUnauthorized {
		t.Errorf("a phone from before it was closed: %d", code)
	}
}

func TestAListenerThatNoPhoneUsesClosesItself(t *testing.T) {
	r, phones, said := withPhones(t)
	phones.unusedFor = time.Millisecond
	ask[offer](r, "POST /web/pairing", object{})
	if <-said; !strings.Contains(<-said, "closed") || phones.address() != "" {
		t.Error("it is still open")
	}
	phones.addresses = func() []netip.Addr { return nil }
	r.refused("POST /web/pairing", object{}, http.StatusBadRequest, "no private network")
}

func TestTheAddressForPhonesIsOnTheLocalNetwork(t *testing.T) {
	on := func(name, address string, flags net.Flags) interfaceAddress {
		return interfaceAddress{name, flags, netip.MustParseAddr(address)}
	}
	const up = net.FlagRunning
	got := fmt.Sprint(forPhones([]interfaceAddress{
		on("lo", "127.0.0.1", up|net.FlagLoopback), on("docker0", "172.17.0.1", up), on("wg0", "10.9.0.2", up|net.FlagPointToPoint),
		on("eth0", "10.0.0.7", up), on("eth1", "192.0.2.7", up), on("eth2", "10.1.0.7", net.FlagUp),
		on("wlp3s0", "fd00::7", up), on("wlp3s0", "fe80::7", up), on("wlp3s0", "192.168.1.7", up),
	}))
	if want := "[192.168.1.7 10.0.0.7 fd00::7 172.17.0.1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
