package web

import (
	"cmp"
	"context"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/apscout/apscout/collector"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/model"
)

const (
	// peersFreshFor keeps an open page from being a load on the other APs.
	peersFreshFor = 30 * time.Second
	peersWait     = 4 * time.Second
	maxListed     = 200
	shownHours    = 48
	// goneAfterSeconds is when a peer's client is taken to have left.
	goneAfterSeconds = 300
)

// A Machine is what an agent knows of its own radios.
type Machine struct {
	collector.Reading
	// BusyShare is by interface, where it is known.
	BusyShare map[string]float64
	// Links has each link's history.
	Links links.Set
	// Problems are sentences.
	Problems []string
}

type network struct {
	Simulated bool       `json:"simulated"`
	Problems  []string   `json:"problems"`
	Radios    []radioRow `json:"radios"`
	Clients   []heardRow `json:"clients"`
	Neighbors []heardRow `json:"neighbors"`
	Found     []foundAP  `json:"found"`
}

type radioRow struct {
	Agent        string   `json:"agent"`
	Interface    string   `json:"interface"`
	Address      string   `json:"address"`
	SSID         string   `json:"ssid,omitempty"`
	FrequencyMHz *int     `json:"frequency_mhz,omitempty"`
	Channel      int      `json:"channel,omitempty"`
	TxPowerDBm   *float64 `json:"tx_power_dbm,omitempty"`
	NoiseDBm     *float64 `json:"noise_dbm,omitempty"`
	BusyShare    *float64 `json:"busy_share,omitempty"`
	Clients      int      `json:"clients"`
}

type heardRow struct {
	links.Link
	Agent   string `json:"agent"`
	Channel int    `json:"channel,omitempty"`
	// NowDBm is the newest level of a client of this machine.
	NowDBm *float64 `json:"now_dbm,omitempty"`
	// HoursDBm is the link's history in a tenth of the bytes: the newest hour first, and nil for a gap.
	HoursDBm []*int `json:"hours_dbm,omitempty"`
}

func rowOf(link links.Link, agent string) heardRow {
	row := heardRow{Link: link, Agent: agent, Channel: channelOf(&link.FrequencyMHz)}
	for _, hour := range link.History {
		if hour.HoursAgo >= 0 && hour.HoursAgo < shownHours {
			row.HoursDBm = append(row.HoursDBm, make([]*int, max(hour.HoursAgo+1-len(row.HoursDBm), 0))...)
			row.HoursDBm[hour.HoursAgo] = new(int(math.Round(hour.RSSIdBm)))
		}
	}
	row.History = nil
	return row
}

func withHistory(peers []string) (asking []string) {
	for _, peer := range peers {
		if u, err := links.ParsePeer(peer); err == nil {
			u.RawQuery = "history=true"
			asking = append(asking, u.String())
		}
	}
	return asking
}

// machines gives this machine, and what it and its peers know, with the peers that are missing.
func (a *app) machines(ctx context.Context) (own Machine, sets []links.Set, problems []string) {
	remote := a.Settings().Remote
	if a.Radios == nil {
		remote.Peers = withHistory(remote.Peers) // A laptop has the memory for it.
	}
	remote.Prometheus, remote.Timeout = links.Prometheus{}, min(cmp.Or(remote.Timeout, peersWait), peersWait)
	sets, problems = a.peers.Gather(context.WithoutCancel(ctx), remote, peersFreshFor)
	if a.Radios != nil {
		own = a.Radios.Machine()
		// One list of peers often serves every AP, and so names this one too.
		sets = slices.DeleteFunc(slices.Clone(sets), func(set links.Set) bool {
			return len(set.Radios) > 0 && slices.ContainsFunc(own.Links.Radios, func(r links.Radio) bool { return r.Address == set.Radios[0].Address })
		})
		sets = slices.Insert(sets, 0, own.Links)
	}
	return own, sets, problems
}

func (a *app) network(r *http.Request) (any, error) {
	own, sets, problems := a.machines(r.Context())
	n := describe(own, sets)
	n.Problems = append(append([]string{}, own.Problems...), problems...)
	return n, nil
}

// describe lists what the agents know. The sets include the own machine's, if there is one.
func describe(own Machine, sets []links.Set) network {
	n := network{Radios: []radioRow{}, Clients: []heardRow{}, Neighbors: []heardRow{}}
	ssids, live := map[string]string{}, map[[2]string]collector.Station{}
	for _, set := range sets {
		for _, link := range set.Links {
			if link.Kind == links.KindNeighbor {
				ssids[link.Transmitter] = cmp.Or(link.SSID, ssids[link.Transmitter])
			}
		}
	}
	isOwn := map[string]bool{}
	for _, iface := range own.Interfaces {
		ssids[iface.MAC], isOwn[iface.MAC] = cmp.Or(iface.SSID.String(), ssids[iface.MAC]), true
		for _, station := range iface.Stations {
			live[[2]string{iface.MAC, station.MAC}] = station
		}
	}

	for _, set := range sets {
		n.Simulated = n.Simulated || set.Simulated
		clients := map[string]int{}
		for _, link := range set.Links {
			row := rowOf(link, set.Agent)
			switch station, here := live[[2]string{link.Receiver, link.Transmitter}]; {
			case link.Kind == links.KindReport: // No AP heard it.
			case link.Kind != links.KindClient:
				n.Neighbors = append(n.Neighbors, row)
			case here || !isOwn[link.Receiver] && link.AgeSeconds < goneAfterSeconds:
				row.NowDBm = station.SignalDBm
				n.Clients = append(n.Clients, row)
				clients[link.Receiver]++
			}
		}
		for _, r := range set.Radios {
			row := radioRow{
				Agent: set.Agent, Interface: r.Interface, Address: r.Address, SSID: ssids[r.Address], Clients: clients[r.Address],
				FrequencyMHz: r.FrequencyMHz, Channel: channelOf(r.FrequencyMHz), TxPowerDBm: r.TxPowerDBm, NoiseDBm: r.NoiseDBm,
			}
			if share, known := own.BusyShare[r.Interface]; known && isOwn[r.Address] {
				row.BusyShare = &share
			}
			n.Radios = append(n.Radios, row)
		}
	}
	for _, rows := range []*[]heardRow{&n.Clients, &n.Neighbors} {
		slices.SortStableFunc(*rows, func(a, b heardRow) int { return cmp.Compare(b.RSSIdBm, a.RSSIdBm) })
	}
	n.Found = findAPs(sets, n.Neighbors, ssids)
	// Where a list is cut, the weak clients and the strong neighbours are the ones that matter.
	n.Clients = n.Clients[max(len(n.Clients)-maxListed, 0):]
	n.Neighbors = n.Neighbors[:min(len(n.Neighbors), maxListed)]
	return n
}

// channelOf is 0, which JSON leaves out, for a radio that is down.
func channelOf(frequencyMHz *int) int {
	if frequencyMHz == nil {
		return 0
	}
	return model.ChannelOf(float64(*frequencyMHz))
}
