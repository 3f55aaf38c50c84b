package collector

import (
	"context"
	"encoding/binary"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mdlayher/genetlink"
	"golang.org/x/sys/unix"
)

func scanEvent(command uint8, index, frequencyMHz uint32) genetlink.Message {
	return genetlink.Message{
		Header: genetlink.Header{Command: command},
		Data:   fields{unix.NL80211_ATTR_IFINDEX: index, unix.NL80211_ATTR_SCAN_FREQUENCIES: fields{0: frequencyMHz}}.encode(),
	}
}

func TestScanAsksToListenOnOneFrequency(t *testing.T) {
	for features, wantFlags := range map[uint32]uint64{
		unix.NL80211_FEATURE_SCAN_FLUSH:        unix.NL80211_SCAN_FLAG_AP,
		unix.NL80211_FEATURE_LOW_PRIORITY_SCAN: unix.NL80211_SCAN_FLAG_AP | unix.NL80211_SCAN_FLAG_LOW_PRIORITY,
	} {
		k := newKernel()
		k.phy.Extra = map[uint16][]byte{unix.NL80211_ATTR_FEATURE_FLAGS: binary.NativeEndian.AppendUint32(nil, features)}
		k.addAP(1, nil)
		k.events <- scanEvent(unix.NL80211_CMD_NEW_SCAN_RESULTS, 1, 2437)
		same(t, "error", k.source(Options{}).Scan(t.Context(), "wlan1", 2437), nil)

		request := k.asked(unix.NL80211_CMD_TRIGGER_SCAN)[0]
		frequencies := request.nested(unix.NL80211_ATTR_SCAN_FREQUENCIES)
		same(t, "one frequency", len(frequencies) == 1 && frequencies.is(0, 2437), true)
		same(t, "flags", request.unsigned(unix.NL80211_ATTR_SCAN_FLAGS), &wantFlags)
		same(t, "probes", request.has(unix.NL80211_ATTR_SCAN_SSIDS), false)
		same(t, "sockets left open", k.open, 0)
	}
}

func TestScanRefusals(t *testing.T) {
	for errno, want := range map[unix.Errno]error{unix.EPERM: ErrPermission, unix.EBUSY: ErrBusy, unix.EOPNOTSUPP: ErrUnsupported, unix.EINVAL: unix.EINVAL} {
		k := newKernel()
		k.addAP(1, nil)
		k.failures[question{unix.NL80211_CMD_TRIGGER_SCAN, 1}] = errno
		if err := k.source(Options{}).Scan(t.Context(), "wlan1", 2437); !errors.Is(err, want) || k.open != 0 {
			t.Errorf("%v: got %v with %d sockets open, want %v", errno, err, k.open, want)
		}
	}

	k := newKernel()
	k.addAP(1, nil)
	k.events <- scanEvent(unix.NL80211_CMD_SCAN_ABORTED, 1, 2437)
	if err := k.source(Options{}).Scan(t.Context(), "wlan1", 2437); !errors.Is(err, ErrBusy) {
		t.Errorf("an aborted scan: got %v", err)
	}
	err := k.source(Options{}).Scan(t.Context(), "wlan9", 2437)
	same(t, "error", err.Error(), "scan 2437 MHz from wlan9: there is no such WiFi interface")
}

func TestScanIgnoresOtherScansAndWakesWhenCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		k := newKernel()
		k.addAP(1, nil)
		k.events <- scanEvent(unix.NL80211_CMD_TRIGGER_SCAN, 1, 2437)
		k.events <- scanEvent(unix.NL80211_CMD_NEW_SCAN_RESULTS, 2, 2437)
		k.events <- scanEvent(unix.NL80211_CMD_NEW_SCAN_RESULTS, 1, 2412)
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		if err := k.source(Options{}).Scan(ctx, "wlan1", 2437); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want it to wait until cancelled", err)
		}
		synctest.Wait()
		same(t, "sockets left open", k.open, 0)
	})
}
