package web

import (
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/fleet/hostapd"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/locate"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
)

func (a *app) canLocate() bool { return a.Radios != nil || len(a.Settings().Remote.Peers) > 0 }

// reportedSuffix ends the device's name in the rows that a phone reported. Its
// receiver and its transmitter are off by different amounts, so each gets an offset.
const reportedSuffix = "-11k"

func (a *app) finder(site *model.Site) locate.Finder {
	settings := a.Settings()
	f := locate.Finder{Remote: settings.Remote, Hostapd: settings.Hostapd, Relays: locate.RelaysOf(site), Gap: locate.DefaultGap}
	if a.Radios != nil {
		f.Agent, f.Read = a.Radios.Name(), a.Radios.Read
	}
	return f
}

// A measurement is what one tap brought.
type measurement struct {
	uplink *locate.Sighting
	// levels are what the phone reported. Where it gave none, unreported says why.
	levels     []hostapd.Level
	unreported string
	sets       []links.Set
}

// measure reads the signal of whoever made the request and asks it what it hears, or says why it cannot.
func (a *app) measure(r *http.Request, p pointRequest) (m measurement, problem string) {
	site, err := inTurn(a, r, func() (*model.Site, error) { return ReadSite(a.Settings().SitePath) })
	if err != nil {
		return m, err.Error()
	}
	sets := make(chan []links.Set, 1)
	go func() {
		_, known, _ := a.machines(r.Context())
		sets <- known
	}()
	from, _ := netip.ParseAddrPort(r.RemoteAddr)
	finder := a.finder(site)
	uplink, failures := finder.Find(r.Context(), from.Addr())
	if uplink == nil {
		return m, whyUnheard(from.Addr(), len(a.Settings().Remote.Peers) > 0, failures)
	}
	m = measurement{uplink: uplink, sets: <-sets}
	floor, known := site.FloorIndex(p.Floor)
	if _, placed := apOf(site, uplink); !known || !placed {
		return m, "" // The point will be refused.
	}
	if m.levels, err = finder.Hears(r.Context(), uplink, links.Frequencies(site, m.sets, site.ClientAt(floor, *p.At))); err != nil {
		m.unreported = err.Error()
	}
	return m, ""
}

// rows has the AP's own reading only where the phone did not report that path, which would then count twice.
func (m measurement) rows(site *model.Site, at model.Position) ([]calibrate.Measurement, error) {
	s := m.uplink
	ap, ok := apOf(site, s)
	if !ok {
		return nil, refuse("you are connected to %.40q (%s), which is not on the saved map: place it there first", s.Agent, s.BSSID)
	}
	rows := walk.Heard(site, at, m.sets, m.levels)
	for i := range rows {
		rows[i].Device = reportedSuffix
	}
	own := slices.DeleteFunc(slices.Clone(m.levels), func(l hostapd.Level) bool { return l.BSSID != s.BSSID })
	if walk.Heard(site, at, m.sets, own) != nil {
		return rows, nil
	}
	row := walk.Uplink(site, at, ap, s.FrequencyMHz, s.RSSIdBm)
	row.SpreadDB, row.Count = &s.SpreadDB, s.Count
	return append(rows, row), nil
}

func whyUnheard(from netip.Addr, hasPeers bool, failures []links.Failure) string {
	switch {
	case from.IsLoopback():
		return "This request came from the server itself, or through a proxy or a tunnel. Open the page directly, on a phone that is on your WiFi."
	case len(failures) > 0:
		return fmt.Sprintf("No access point that answered hears this device. %s could not be asked: %v.", failures[0].Source, failures[0].Err)
	case hasPeers:
		return "None of your agents hears this device. Check that it is on your WiFi with no VPN, and that the access point it uses is among the peers."
	}
	return "This access point does not hear this device. Check that it is on your WiFi with no VPN. " +
		"If it has moved to another access point, run the agent there too and add it on the Status page."
}

func addressesOf(ap *model.AP) (addresses []string) {
	for _, radio := range ap.Radios {
		addresses = append(addresses, radio.BSSIDs...)
	}
	return addresses
}

// apOf names the AP of a sighting: by the address that heard, by the one AP that
// lists another address of that machine, or by the machine's name.
func apOf(site *model.Site, s *locate.Sighting) (string, bool) {
	var related, named []string
	for i, ap := range site.APs {
		switch own := addressesOf(&site.APs[i]); {
		case slices.Contains(own, s.BSSID):
			return s.BSSID, true
		case slices.ContainsFunc(own, func(address string) bool { return slices.Contains(s.Addresses, address) }):
			related = append(related, ap.Name)
		case len(own) == 0 && strings.EqualFold(ap.Name, s.Agent):
			named = append(named, ap.Name)
		}
	}
	if len(related) == 0 {
		related = named
	}
	if len(related) != 1 {
		return "", false
	}
	return related[0], true
}
