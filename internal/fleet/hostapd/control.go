// Package hostapd asks WiFi clients what they hear, with 802.11k beacon requests
// through hostapd's control socket. It changes none of hostapd's settings.
//
// A client is asked to listen, or failing that to probe, and never for old results. An AP that it
// leaves out of its answer is not taken as unheard.
package hostapd

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"net"
	"path/filepath"
	"strings"
	"time"
)

// DefaultDir is where OpenWrt and Debian keep the control sockets.
const DefaultDir = "/var/run/hostapd"

const (
	commandTimeout  = time.Second
	maxMessageBytes = 4096
)

// Why a client cannot be asked, or gave nothing.
var (
	ErrNoSocket    = errors.New("hostapd has no control socket for this network")
	ErrNoAccess    = errors.New("apscout may not use hostapd's control socket")
	ErrNoAnswer    = errors.New("hostapd does not answer")
	ErrOff         = errors.New("802.11k is off on this access point")
	ErrUnsupported = errors.New("802.11k is off on this access point, or this device does not offer it")
	ErrNoReport    = errors.New("this device gave no usable 802.11k report")
)

// Control says where a machine's hostapd is. The zero Control has none.
type Control struct {
	// Dir holds a socket for each interface.
	Dir string
	// Configs are patterns for hostapd's configuration files.
	Configs []string
}

// At is this machine's hostapd, with its sockets in dir.
func At(dir string) Control {
	return Control{Dir: dir, Configs: []string{"/var/run/hostapd-*.conf", "/etc/hostapd/*.conf"}}
}

// A session is a connection to one interface's socket.
type session struct {
	conn *net.UnixConn
	// events came while a command waited for its reply.
	events []string
}

// deviceOf drops the number from the name of one link of a WiFi 7 interface.
func deviceOf(iface string) string {
	device, _, _ := strings.Cut(iface, ":")
	return device
}

func (c Control) dial(iface string) (*session, error) {
	if c.Dir == "" {
		return nil, ErrNoSocket
	}
	// Replies come to an abstract address. A file would be out of reach of OpenWrt's
	// hostapd, which is not root, and hidden by the private /tmp that systemd gives us.
	own := &net.UnixAddr{Name: "@apscout-" + rand.Text()}
	conn, err := net.DialUnix("unixgram", own, &net.UnixAddr{Name: filepath.Join(c.Dir, deviceOf(iface))})
	switch {
	case errors.Is(err, fs.ErrPermission):
		return nil, ErrNoAccess
	case err != nil:
		return nil, ErrNoSocket
	}
	return &session{conn: conn}, nil
}

func (s *session) read() (string, error) {
	message := make([]byte, maxMessageBytes)
	n, err := s.conn.Read(message)
	return strings.TrimSpace(string(message[:n])), err
}

func (s *session) command(text string) (reply string, err error) {
	_ = s.conn.SetDeadline(time.Now().Add(commandTimeout))
	if _, err := s.conn.Write([]byte(text)); err != nil {
		return "", ErrNoAnswer
	}
	for {
		if reply, err = s.read(); err != nil {
			return "", ErrNoAnswer
		}
		if !strings.HasPrefix(reply, "<") {
			return reply, nil
		}
		s.events = append(s.events, reply)
	}
}

// event waits for the next one, until a time or the context's deadline.
func (s *session) event(ctx context.Context, until time.Time) (event string, ok bool) {
	if len(s.events) > 0 {
		event, s.events = s.events[0], s.events[1:]
		return event, true
	}
	if deadline, bounded := ctx.Deadline(); bounded && deadline.Before(until) {
		until = deadline
	}
	_ = s.conn.SetDeadline(until)
	event, err := s.read()
	return event, err == nil
}
