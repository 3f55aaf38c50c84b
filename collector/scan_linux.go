package collector

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

// scan listens on one frequency. It sends no probe, so it adds no traffic and
// hears hidden networks too. wifi.Client.Scan cannot serve: it sweeps every
// channel, and lacks the flag that lets an AP scan.
func (s *nl80211) scan(ctx context.Context, c *conn, name string, frequencyMHz int) error {
	devices, err := listDevices(c)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(devices, func(d *device) bool {
		return slices.ContainsFunc(d.interfaces(), func(iface *Interface) bool { return iface.Name == name })
	})
	if i < 0 {
		return errors.New("there is no such WiFi interface")
	}
	d := devices[i]

	var flags uint32
	if d.Mode == ModeAP {
		flags |= unix.NL80211_SCAN_FLAG_AP
	}
	// Drivers without this feature refuse the whole request.
	if s.radios.describe(devices)[d.phy].lowPriorityScan {
		flags |= unix.NL80211_SCAN_FLAG_LOW_PRIORITY
	}

	// Subscribe first, or a quick scan could end unseen.
	events, err := s.subscribe()
	if err != nil {
		return err
	}
	defer events.close()
	defer events.interruptWith(ctx)()

	_, err = c.execute(unix.NL80211_CMD_TRIGGER_SCAN, netlink.Acknowledge, func(e *netlink.AttributeEncoder) {
		e.Uint32(unix.NL80211_ATTR_IFINDEX, d.index)
		e.Uint32(unix.NL80211_ATTR_SCAN_FLAGS, flags)
		e.Nested(unix.NL80211_ATTR_SCAN_FREQUENCIES, func(list *netlink.AttributeEncoder) error {
			list.Uint32(0, uint32(frequencyMHz))
			return nil
		})
	})
	switch {
	case err == nil:
		return awaitScan(events, d.index, frequencyMHz)
	case errors.Is(err, unix.EPERM), errors.Is(err, unix.EACCES):
		return ErrPermission
	case errors.Is(err, unix.EBUSY), errors.Is(err, unix.EAGAIN):
		return ErrBusy
	case errors.Is(err, unix.EOPNOTSUPP):
		return ErrUnsupported
	case errors.Is(err, unix.EINVAL):
		return fmt.Errorf("the radio may not use that frequency: %w", err)
	}
	return err
}

// subscribe opens a connection that receives scan events.
func (s *nl80211) subscribe() (*conn, error) {
	events, err := s.dial()
	if err != nil {
		return nil, err
	}
	err = ErrUnsupported
	groups := events.family.Groups
	if i := slices.IndexFunc(groups, func(g genetlink.MulticastGroup) bool { return g.Name == unix.NL80211_MULTICAST_GROUP_SCAN }); i >= 0 {
		err = events.socket.JoinGroup(groups[i].ID)
	}
	if err != nil {
		events.close()
		return nil, fmt.Errorf("subscribe to scan events: %w", err)
	}
	return events, nil
}

// awaitScan waits for our scan's end among those of other interfaces and programs.
func awaitScan(events *conn, index uint32, frequencyMHz int) error {
	for {
		messages, _, err := events.socket.Receive()
		if err != nil {
			return fmt.Errorf("wait for the scan: %w", err)
		}
		for _, message := range messages {
			fields := parseAttrs(message.Data)
			scanned := fields.nested(unix.NL80211_ATTR_SCAN_FREQUENCIES)
			if !fields.is(unix.NL80211_ATTR_IFINDEX, uint64(index)) || (len(scanned) > 0 && !scanned.is(0, uint64(frequencyMHz))) {
				continue
			}
			switch message.Header.Command {
			case unix.NL80211_CMD_NEW_SCAN_RESULTS:
				return nil
			case unix.NL80211_CMD_SCAN_ABORTED:
				return fmt.Errorf("the scan was cut short: %w", ErrBusy)
			}
		}
	}
}
