package collector

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"
)

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func text[T any](value *T) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprint(*value)
}

// The wanted values are those that iw printed at the top of the capture.
func TestCapturedRepliesDecodeAsIwShowsThem(t *testing.T) {
	var got []string
	for _, i := range capturedKernel(t).read(t) {
		got = append(got, fmt.Sprintf("%s %s %s [%s] %s/%s MHz power %s noise %s", i.Name, i.Mode, i.MAC, i.SSID,
			text(i.FrequencyMHz), text(i.WidthMHz), text(i.TxPowerDBm), text(i.NoiseDBm)))
		same(t, "problems", i.Problems, nil)
		if i.Mode == ModeClient {
			same(t, "its AP is a peer", i.Stations[0].Peer, true)
			continue
		}
		for _, s := range i.Stations {
			got = append(got, fmt.Sprintf("  station %s peer=%t %s", s.MAC, s.Peer, text(s.SignalDBm)))
			if *s.Connected > time.Minute || *s.Inactive > time.Minute || *s.RxPackets == 0 || *s.RxBytes < *s.RxPackets || *s.RxBytes > 1e6 ||
				*s.TxBitsPerSecond < 1e6 || *s.TxBitsPerSecond > 200e6 {
				t.Errorf("%s: implausible counters", s.MAC)
			}
		}
		for _, n := range i.Neighbors {
			got = append(got, fmt.Sprintf("  neighbor %s [%s] %d MHz %s", n.BSSID, n.SSID, n.FrequencyMHz, text(n.SignalDBm)))
			if n.Stamp == nil || n.Age > 30*time.Second {
				t.Errorf("%s: stamp %s, age %v", n.BSSID, text(n.Stamp), n.Age)
			}
		}
	}
	same(t, "reading", got, []string{
		"wlan0 ap 02:00:00:00:00:00 [lab-a] 2412/20 MHz power 10 noise -92",
		"  station 02:00:00:00:04:00 peer=false -43",
		"  station 02:00:00:00:07:00 peer=false -20",
		"  neighbor 02:00:00:00:01:00 [lab-b] 2437 MHz -45",
		`  neighbor 02:00:00:00:03:00 ["\x0a\x1b[2J<b>\xff\\ '] 2412 MHz -49`,
		"wlan1 ap 02:00:00:00:01:00 [lab-b] 2437/20 MHz power 5 noise -",
		"wlan1.sta1 ap-vlan 02:00:00:00:01:00 [] 2437/20 MHz power 5 noise -",
		"  station 02:00:00:00:05:00 peer=true -42",
		"wlan2 mesh 02:00:00:00:02:00 [] 2462/20 MHz power 3 noise -",
		"  station 02:00:00:00:06:00 peer=true -41",
		`wlan3 ap 02:00:00:00:03:00 ["\x0a\x1b[2J<b>\xff\\ '] 2412/20 MHz power 1 noise -`,
		"wlan7 client 02:00:00:00:07:00 [lab-a] 2412/20 MHz power 30 noise -",
	})
}

func TestCountersAndRatesPast32Bits(t *testing.T) {
	k := newKernel()
	k.addAP(1, nil)
	k.addStation(1, fields{
		unix.NL80211_STA_INFO_RX_BYTES:   uint32(3e9),
		unix.NL80211_STA_INFO_TX_BYTES:   uint32(7),
		unix.NL80211_STA_INFO_TX_BYTES64: uint64(5e12),
		unix.NL80211_STA_INFO_RX_PACKETS: uint32(4e9),
		unix.NL80211_STA_INFO_RX_BITRATE: fields{unix.NL80211_RATE_INFO_BITRATE: uint16(24019)},
		unix.NL80211_STA_INFO_TX_BITRATE: fields{unix.NL80211_RATE_INFO_BITRATE32: uint32(115294)},
	})
	same(t, "stations", k.read(t)[0].Stations, []Station{{
		MAC: "02:00:00:00:ab:09", RxBytes: new(uint64(3e9)), TxBytes: new(uint64(5e12)), RxPackets: new(uint64(4e9)),
		RxBitsPerSecond: new(uint64(2401.9e6)), TxBitsPerSecond: new(uint64(11529.4e6)),
	}})
}

func TestStationSignal(t *testing.T) {
	const signal, average = unix.NL80211_STA_INFO_SIGNAL, unix.NL80211_STA_INFO_SIGNAL_AVG
	for name, c := range map[string]struct {
		info     fields
		want     string
		rejected int
	}{
		"absent":                 {fields{}, "-", 0},
		"zero with an average":   {fields{signal: int8(0), average: int8(-95)}, "-", 0},
		"positive":               {fields{signal: int8(75), average: int8(-40)}, "-", 1},
		"placeholder":            {fields{signal: int8(-128)}, "-", 0},
		"only an average":        {fields{average: int8(-58)}, "-58", 0},
		"of the wrong length":    {fields{signal: ""}, "-", 0},
		"with an unused antenna": {fields{signal: int8(-50), unix.NL80211_STA_INFO_CHAIN_SIGNAL: fields{0: int8(-50), 1: int8(-95)}}, "-50", 0},
		"with an impossible ack": {fields{signal: int8(-50), unix.NL80211_STA_INFO_ACK_SIGNAL: int8(20)}, "-50", 1},
	} {
		t.Run(name, func(t *testing.T) {
			k := newKernel()
			k.addAP(1, nil)
			k.addStation(1, c.info)
			iface, rejected := k.read(t)[0], 0
			for _, p := range iface.Problems {
				rejected += p.Rejected
			}
			same(t, "level", text(iface.Stations[0].LevelDBm()), c.want)
			same(t, "rejected", rejected, c.rejected)
			same(t, "failed", iface.Failed(PartStations), false)
		})
	}
}

func TestNeighborsWithOddBeacons(t *testing.T) {
	const elements = unix.NL80211_BSS_INFORMATION_ELEMENTS
	k := newKernel()
	k.addAP(1, nil)
	k.addNeighbor(1, 1, fields{elements: "\x00\x03one\xdd\x40short"})
	k.addNeighbor(1, 2, fields{elements: "\x00\x40short"})
	k.addNeighbor(1, 3, fields{unix.NL80211_BSS_SIGNAL_MBM: nil, unix.NL80211_BSS_SIGNAL_UNSPEC: uint8(70)})
	k.addNeighbor(1, 4, fields{elements: "\x00\x03\x00\x00\x00"})
	k.addNeighbor(1, 5, fields{elements: "\x00\x02\xff\xfe"})
	k.addNeighbor(1, 6, fields{elements: "\x00\x00\x72\x04mesh"})
	k.addNeighbor(1, 7, fields{unix.NL80211_BSS_SIGNAL_MBM: int32(-8000), unix.NL80211_BSS_SEEN_MS_AGO: uint32(9000)})
	k.addNeighbor(1, 7, fields{unix.NL80211_BSS_SIGNAL_MBM: int32(-7050), unix.NL80211_BSS_SEEN_MS_AGO: uint32(10)})
	k.addNeighbor(1, 8, fields{unix.NL80211_BSS_FREQUENCY: nil})

	iface := k.read(t)[0]
	var got []string
	for _, n := range iface.Neighbors {
		got = append(got, fmt.Sprintf("%s [%s] %d %s", n.BSSID[15:], n.SSID, n.FrequencyMHz, text(n.SignalDBm)))
	}
	same(t, "neighbors", got, []string{
		"01 [one] 2437 -61", "02 [] 2437 -61", "03 [] 2437 -", "04 [] 2437 -61", `05 [\xff\xfe] 2437 -61`, "06 [mesh] 2437 -61", "07 [] 2437 -70.5",
	})
	same(t, "rejected", iface.Problems[0].Rejected, 1)
}

func TestNeighborsAreListedOnceForEachRadioAndBand(t *testing.T) {
	k := newKernel()
	k.addAP(1, nil)
	k.addAP(2, nil)
	k.addAP(3, fields{unix.NL80211_ATTR_WIPHY_FREQ: uint32(5955)})
	for index := range uint32(3) {
		// Both of these are "channel 1".
		k.addNeighbor(index+1, 8, fields{unix.NL80211_BSS_FREQUENCY: uint32(2412)})
		k.addNeighbor(index+1, 9, fields{unix.NL80211_BSS_FREQUENCY: uint32(5955)})
	}
	var got []string
	interfaces := k.read(t)
	for _, iface := range interfaces {
		for _, n := range iface.Neighbors {
			got = append(got, fmt.Sprint(iface.Name, " ", n.FrequencyMHz))
		}
	}
	same(t, "neighbors", got, []string{"wlan1 2412", "wlan3 5955"})
	listeners := Reading{interfaces}.Listeners()
	same(t, "listeners", listeners, []Interface{interfaces[0], interfaces[2]})
	same(t, "surveys of one radio", len(k.asked(unix.NL80211_CMD_GET_SURVEY)), 1)
}

func TestSurvey(t *testing.T) {
	const noise, active, busy = unix.NL80211_SURVEY_INFO_NOISE, unix.NL80211_SURVEY_INFO_TIME, unix.NL80211_SURVEY_INFO_TIME_BUSY
	for name, c := range map[string]struct {
		info     fields
		noiseDBm string
		airtime  *Airtime
		problems int
	}{
		"not flagged in use":   {fields{noise: int8(-89), active: uint64(900), busy: uint64(90)}, "-89", &Airtime{900 * time.Millisecond, 90 * time.Millisecond}, 0},
		"no noise figure":      {fields{active: uint64(900)}, "-", nil, 0},
		"noise of zero":        {fields{noise: int8(0)}, "-", nil, 0},
		"impossible noise":     {fields{noise: int8(12)}, "-", nil, 1},
		"busy time underflows": {fields{noise: int8(-89), active: uint64(900), busy: uint64(1<<64 - 40)}, "-89", nil, 1},
		"busier than active":   {fields{active: uint64(900), busy: uint64(901)}, "-", nil, 1},
	} {
		t.Run(name, func(t *testing.T) {
			k := newKernel()
			k.addAP(1, nil)
			k.addSurvey(1, 2412, c.info)
			k.addSurvey(1, 2437, fields{noise: int8(-70), unix.NL80211_SURVEY_INFO_IN_USE: ""})
			iface := k.read(t)[0]
			same(t, "noise", text(iface.NoiseDBm), c.noiseDBm)
			same(t, "airtime", iface.Airtime, c.airtime)
			same(t, "problems", len(iface.Problems), c.problems)
		})
	}
}

func TestSurveyIsNotAskedOfDriversThatRetune(t *testing.T) {
	for _, c := range []struct {
		driver               string
		softMAC, force, asks bool
	}{{"brcmfmac", false, false, false}, {"brcmfmac", false, true, true}, {"", false, false, false}, {"", true, false, true}, {"mwifiex", false, false, true}} {
		k := newKernel()
		k.addAP(1, nil)
		if k.driver = c.driver; !c.softMAC {
			k.phy.SoftwareIftypes = nil
		}
		reading, err := k.source(Options{ForceSurvey: c.force}).Read(t.Context())
		if asked := len(k.asked(unix.NL80211_CMD_GET_SURVEY)) > 0; err != nil || asked != c.asks || reading.Interfaces[0].SurveySkipped == asked {
			t.Errorf("%+v: asked %t, error %v", c, asked, err)
		}
	}
}

func TestErrorsStayWithTheirInterface(t *testing.T) {
	k := newKernel()
	for index := range uint32(4) {
		k.addAP(index+1, fields{unix.NL80211_ATTR_WIPHY: index})
		k.addStation(index+1, fields{})
	}
	k.addAP(5, fields{unix.NL80211_ATTR_IFINDEX: "\x01"}) // makes the library panic
	k.failures[question{unix.NL80211_CMD_GET_STATION, 1}] = unix.EIO
	k.failures[question{unix.NL80211_CMD_GET_STATION, 2}] = unix.ENETDOWN
	k.failures[question{unix.NL80211_CMD_GET_SURVEY, 3}] = unix.EOPNOTSUPP

	var got []string
	for _, iface := range k.read(t) {
		got = append(got, fmt.Sprint(iface.Name, " ", len(iface.Stations), " ", iface.Problems))
	}
	same(t, "reading", got, []string{"wlan1 0 [{stations 0 read stations: input/output error}]", "wlan2 0 []", "wlan3 1 []", "wlan4 1 []"})
}

func TestVLANsAreClientsUnlessFourAddress(t *testing.T) {
	k := newKernel()
	k.addAP(1, nil)
	for fourAddress := range uint8(2) {
		index := uint32(2 + fourAddress)
		k.addAP(index, fields{
			unix.NL80211_ATTR_IFTYPE: uint32(unix.NL80211_IFTYPE_AP_VLAN), unix.NL80211_ATTR_4ADDR: fourAddress,
			unix.NL80211_ATTR_MAC: mac(1), unix.NL80211_ATTR_WIPHY_FREQ: nil,
		})
		k.addStation(index, fields{})
	}
	got := k.read(t)
	same(t, "peers", []bool{got[1].Stations[0].Peer, got[2].Stations[0].Peer}, []bool{false, true})
	same(t, "the AP's frequency", text(got[2].FrequencyMHz), "2412")
}

func TestMultiLinkInterface(t *testing.T) {
	link := func(id uint8, frequencyMHz uint32) fields {
		return fields{
			unix.NL80211_ATTR_MLO_LINK_ID: id, unix.NL80211_ATTR_MAC: mac(0x10 + id),
			unix.NL80211_ATTR_WIPHY_FREQ: frequencyMHz, unix.NL80211_ATTR_WIPHY_TX_POWER_LEVEL: int32(2000),
		}
	}
	k := newKernel()
	k.addAP(1, fields{unix.NL80211_ATTR_WIPHY_FREQ: nil, unix.NL80211_ATTR_MLO_LINKS: fields{1: link(0, 5180), 2: link(1, 6115)}})
	k.addAP(2, fields{unix.NL80211_ATTR_WIPHY_FREQ: nil, unix.NL80211_ATTR_MLO_LINKS: fields{1: link(2, 2437)}})
	k.addNeighbor(1, 7, fields{unix.NL80211_BSS_FREQUENCY: uint32(6195)})
	k.add(unix.NL80211_CMD_GET_STATION, 1, fields{
		unix.NL80211_ATTR_MAC: mac(9), unix.NL80211_ATTR_STA_INFO: fields{unix.NL80211_STA_INFO_SIGNAL: int8(-50)},
		unix.NL80211_ATTR_MLO_LINKS: fields{1: fields{
			unix.NL80211_ATTR_MLO_LINK_ID: uint8(1), unix.NL80211_ATTR_MAC: mac(0x99),
			unix.NL80211_ATTR_STA_INFO: fields{unix.NL80211_STA_INFO_SIGNAL: int8(-66)},
		}},
	})

	var got []string
	for _, i := range k.read(t) {
		line := fmt.Sprintf("%s %s %s %s heard %d", i.Name, i.MAC[15:], text(i.FrequencyMHz), text(i.TxPowerDBm), len(i.Neighbors))
		for _, s := range i.Stations {
			line += fmt.Sprintf(", %s at %s", s.MAC[15:], text(s.SignalDBm))
		}
		got = append(got, line)
	}
	same(t, "reading", got, []string{
		"wlan1 01 - - heard 0, 09 at -50", "wlan1:0 10 5180 20 heard 0", "wlan1:1 11 6115 20 heard 1, 09 at -66", "wlan2 12 2437 20 heard 0",
	})
}

func TestImpossibleTransmitPowerIsLeftOut(t *testing.T) {
	k := newKernel()
	k.addAP(1, fields{unix.NL80211_ATTR_WIPHY_TX_POWER_LEVEL: int32(25500)})
	iface := k.read(t)[0]
	same(t, "power", iface.TxPowerDBm, nil)
	same(t, "problems", iface.Problems, []Problem{{PartTxPower, 1, "the driver reported a transmit power of +255 dBm, which was left out"}})
}

func TestInterfacesAreListedAtEachReadAndChannelsSeldom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		k := newKernel()
		k.phy.BandAttributes = []wifi.BandAttributes{{FrequencyAttributes: []wifi.FrequencyAttrs{
			{Frequency: 2412, MaxTxPower: 20}, {Frequency: 2484, Disabled: true}, {Frequency: 5260, RadarDetection: true, NoIR: true},
		}}}
		source := k.source(Options{})
		read := func() []Interface {
			reading, err := source.Read(t.Context())
			same(t, "error", err, nil)
			return reading.Interfaces
		}
		k.addAP(1, nil)
		same(t, "channels", read()[0].Channels, []Channel{{FrequencyMHz: 2412, MaxTxPowerDBm: new(20.0)}, {FrequencyMHz: 5260, Radar: true, ListenOnly: true}})
		k.addAP(2, fields{unix.NL80211_ATTR_WIPHY_FREQ: uint32(5260)})
		same(t, "on a radar channel", read()[1].OnRadarChannel(), true)
		same(t, "lists", k.lists, 1)
		time.Sleep(radioCacheAge)
		read()
		same(t, "lists, later", k.lists, 2)
		k.addAP(3, fields{unix.NL80211_ATTR_WIPHY_FREQ: uint32(2484)})
		read()
		same(t, "lists, after a change of country", k.lists, 3)
		same(t, "sockets left open", k.open, 0)
	})
}

func TestAHungDriverCostsOneSocketAndNoWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		k := newKernel()
		k.addAP(1, nil)
		k.stuck = make(chan struct{})
		source := k.source(Options{})
		for range 50 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			if _, err := source.Read(ctx); !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "driver") {
				t.Fatalf("got %v, want the deadline and its cause", err)
			}
			cancel()
		}
		synctest.Wait()
		same(t, "open sockets", k.open, 1)

		close(k.stuck)
		reading, err := source.Read(t.Context())
		if err != nil || len(reading.Interfaces) != 1 || k.open != 0 {
			t.Errorf("once it answers: %d interfaces, %d sockets, error %v", len(reading.Interfaces), k.open, err)
		}
		same(t, "close", source.Close(), nil)
		if _, err := source.Read(t.Context()); !errors.Is(err, os.ErrClosed) {
			t.Errorf("after Close: %v", err)
		}
	})
}

// FuzzRead gives each kind of reply any bytes. What comes out must be possible.
func FuzzRead(f *testing.F) {
	lab := capturedKernel(f).replies
	const wlan0 = 2
	for _, iface := range lab[question{unix.NL80211_CMD_GET_INTERFACE, 0}] {
		f.Add(iface, lab[question{unix.NL80211_CMD_GET_STATION, wlan0}][0], lab[question{unix.NL80211_CMD_GET_SCAN, wlan0}][0],
			lab[question{unix.NL80211_CMD_GET_SURVEY, wlan0}][0])
	}
	f.Fuzz(func(t *testing.T, iface, station, neighbor, survey []byte) {
		k := newKernel()
		k.replies = map[question][][]byte{
			{unix.NL80211_CMD_GET_INTERFACE, 0}: {iface}, {unix.NL80211_CMD_GET_STATION, wlan0}: {station},
			{unix.NL80211_CMD_GET_SCAN, wlan0}: {neighbor}, {unix.NL80211_CMD_GET_SURVEY, wlan0}: {survey},
		}
		for _, i := range k.read(t) {
			levels := []*float64{i.NoiseDBm}
			for _, s := range i.Stations {
				levels = append(levels, s.SignalDBm, s.AverageSignalDBm, s.AckSignalDBm)
			}
			for _, n := range i.Neighbors {
				if levels = append(levels, n.SignalDBm); len(n.BSSID) != 17 || n.FrequencyMHz <= 0 || n.Age < 0 || len(n.SSID) > 32 {
					t.Errorf("impossible neighbour %+v", n)
				}
			}
			if i.Name == "" || slices.ContainsFunc(levels, func(dBm *float64) bool { return dBm != nil && (*dBm >= 0 || *dBm < -120) }) {
				t.Errorf("impossible interface %+v", i)
			}
		}
	})
}
