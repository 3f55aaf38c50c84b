package collector

import (
	"context"
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"
)

// A question is a command, and the interface that it is about.
type question struct {
	command uint8
	index   uint32
}

func questionOf(request genetlink.Message) question {
	q := question{command: request.Header.Command}
	if index := parseAttrs(request.Data).unsigned(unix.NL80211_ATTR_IFINDEX); index != nil {
		q.index = uint32(*index)
	}
	return q
}

// A kernel stands in for the far end of the socket, so tests decode bytes.
type kernel struct {
	mu       sync.Mutex
	replies  map[question][][]byte
	failures map[question]error
	requests []genetlink.Message
	open     int

	events chan genetlink.Message
	stuck  chan struct{} // if set, each request waits for it to close, whatever its deadline
	driver string
	phy    wifi.PHY
	lists  int
}

func newKernel() *kernel {
	return &kernel{
		replies: map[question][][]byte{}, failures: map[question]error{}, events: make(chan genetlink.Message, 8),
		driver: "mt7915e", phy: wifi.PHY{Name: "phy0", SoftwareIftypes: []wifi.InterfaceType{wifi.InterfaceTypeMonitor}},
	}
}

func (k *kernel) source(options Options) Source {
	dial := func() (*conn, error) {
		k.mu.Lock()
		defer k.mu.Unlock()
		k.open++
		family := genetlink.Family{Groups: []genetlink.MulticastGroup{{ID: 5, Name: unix.NL80211_MULTICAST_GROUP_SCAN}}}
		return &conn{socket: &fakeSocket{kernel: k, expired: make(chan struct{})}, family: family}, nil
	}
	list := func() (radioList, error) {
		k.lists++
		return radioList{phys: []*wifi.PHY{&k.phy}, country: "DE"}, nil
	}
	return newNL80211(options, dial, &radioCache{list: list, driver: func(string) string { return k.driver }})
}

func (k *kernel) read(t testing.TB) []Interface {
	t.Helper()
	reading, err := k.source(Options{}).Read(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return reading.Interfaces
}

func (k *kernel) asked(command uint8) []attrs {
	var all []attrs
	for _, request := range k.requests {
		if request.Header.Command == command {
			all = append(all, parseAttrs(request.Data))
		}
	}
	return all
}

type fakeSocket struct {
	*kernel
	expired chan struct{}
}

func (s *fakeSocket) Execute(request genetlink.Message, _ uint16, _ netlink.HeaderFlags) ([]genetlink.Message, error) {
	if s.stuck != nil {
		<-s.stuck
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests = append(s.requests, request)
	if err := s.failures[questionOf(request)]; err != nil {
		return nil, &netlink.OpError{Op: "receive", Err: err}
	}
	var messages []genetlink.Message
	for _, data := range s.replies[questionOf(request)] {
		messages = append(messages, genetlink.Message{Data: data})
	}
	return messages, nil
}

func (s *fakeSocket) Receive() ([]genetlink.Message, []netlink.Message, error) {
	select {
	case event := <-s.events:
		return []genetlink.Message{event}, nil, nil
	case <-s.expired:
		return nil, nil, os.ErrDeadlineExceeded
	}
}

func (s *fakeSocket) JoinGroup(uint32) error { return nil }

func (s *fakeSocket) SetDeadline(time.Time) error {
	close(s.expired)
	return nil
}

func (s *fakeSocket) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open--
	return nil
}

// fields are attributes to encode. A value's Go type gives its width.
type fields map[uint16]any

func (f fields) encode() []byte {
	var list []netlink.Attribute
	for kind, value := range f {
		var data []byte
		switch v := value.(type) {
		case fields:
			data = v.encode()
		case string:
			data = []byte(v)
		case net.HardwareAddr:
			data = v
		default:
			var err error
			if data, err = binary.Append(nil, binary.NativeEndian, v); err != nil {
				panic(err)
			}
		}
		list = append(list, netlink.Attribute{Type: kind, Data: data})
	}
	slices.SortFunc(list, func(a, b netlink.Attribute) int { return int(a.Type) - int(b.Type) })
	data, err := netlink.MarshalAttributes(list)
	if err != nil {
		panic(err)
	}
	return data
}

func (f fields) with(more fields) fields {
	for kind, value := range more {
		if f[kind] = value; value == nil {
			delete(f, kind)
		}
	}
	return f
}

func mac(last byte) net.HardwareAddr { return net.HardwareAddr{2, 0, 0, 0, 0xab, last} }

func (k *kernel) add(command uint8, index uint32, reply fields) {
	k.replies[question{command, index}] = append(k.replies[question{command, index}], reply.encode())
}

// addAP adds wlanN on 2412 MHz, with index N and address mac(N). In changes, nil removes.
func (k *kernel) addAP(index uint32, changes fields) {
	k.add(unix.NL80211_CMD_GET_INTERFACE, 0, fields{
		unix.NL80211_ATTR_IFINDEX:    index,
		unix.NL80211_ATTR_IFNAME:     fmt.Sprintf("wlan%d\x00", index),
		unix.NL80211_ATTR_WIPHY:      uint32(0),
		unix.NL80211_ATTR_IFTYPE:     uint32(unix.NL80211_IFTYPE_AP),
		unix.NL80211_ATTR_MAC:        mac(byte(index)),
		unix.NL80211_ATTR_WIPHY_FREQ: uint32(2412),
	}.with(changes))
}

func (k *kernel) addStation(index uint32, info fields) {
	k.add(unix.NL80211_CMD_GET_STATION, index, fields{unix.NL80211_ATTR_MAC: mac(9), unix.NL80211_ATTR_STA_INFO: info})
}

func (k *kernel) addNeighbor(index uint32, last byte, changes fields) {
	k.add(unix.NL80211_CMD_GET_SCAN, index, fields{unix.NL80211_ATTR_BSS: fields{
		unix.NL80211_BSS_BSSID:      mac(last),
		unix.NL80211_BSS_FREQUENCY:  uint32(2437),
		unix.NL80211_BSS_SIGNAL_MBM: int32(-6100),
	}.with(changes)})
}

func (k *kernel) addSurvey(index, frequencyMHz uint32, info fields) {
	k.add(unix.NL80211_CMD_GET_SURVEY, index, fields{
		unix.NL80211_ATTR_SURVEY_INFO: fields{unix.NL80211_SURVEY_INFO_FREQUENCY: frequencyMHz}.with(info),
	})
}

// capturedKernel replays what Linux answered in the radio lab.
func capturedKernel(t testing.TB) *kernel {
	t.Helper()
	text, err := os.ReadFile("testdata/lab.netlink")
	if err != nil {
		t.Fatal(err)
	}
	k := newKernel()
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "reply") {
			continue
		}
		var (
			q    question
			data []byte
		)
		if _, err := fmt.Sscanf(line, "reply %d %d %x", &q.command, &q.index, &data); err != nil {
			t.Fatal(err)
		}
		k.replies[q] = append(k.replies[q], toNative(data, replyLayout))
	}
	return k
}

// A layout names the attributes that are not plain numbers: nested lists, and
// strings of bytes, which have a nil layout.
type layout map[uint16]layout

var replyLayout = layout{
	unix.NL80211_ATTR_IFNAME: nil, unix.NL80211_ATTR_SSID: nil, unix.NL80211_ATTR_IE: nil,
	unix.NL80211_ATTR_STA_INFO:    {unix.NL80211_STA_INFO_TX_BITRATE: {}, unix.NL80211_STA_INFO_RX_BITRATE: {}},
	unix.NL80211_ATTR_BSS:         {unix.NL80211_BSS_INFORMATION_ELEMENTS: nil, unix.NL80211_BSS_BEACON_IES: nil},
	unix.NL80211_ATTR_SURVEY_INFO: {},
}

// toNative rewrites little-endian attributes as this machine's kernel would send them.
func toNative(data []byte, known layout) []byte {
	out := slices.Clone(data)
	bigEndian := binary.NativeEndian.Uint16([]byte{0, 1}) == 1
	for rest := out; bigEndian && len(rest) >= 4; {
		length, kind := int(binary.LittleEndian.Uint16(rest)), binary.LittleEndian.Uint16(rest[2:])
		slices.Reverse(rest[:2])
		slices.Reverse(rest[2:4])
		body := rest[4:length]
		if inner, special := known[kind&^netlink.Nested]; inner != nil {
			copy(body, toNative(body, inner))
		} else if !special && slices.Contains([]int{2, 4, 8}, len(body)) {
			slices.Reverse(body)
		}
		rest = rest[min((length+3)&^3, len(rest)):]
	}
	return out
}
