//go:build linux

package lab

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func scans(iface, result string) string {
	return fmt.Sprintf(`apscout_scans_total{interface=%q,result=%q}`, iface, result)
}

// The kernel's own events say where each radio went.
func TestScanModesAsTheKernelSeesThem(t *testing.T) {
	needLab(t)
	home := map[string]string{"wlan0": "2412", "wlan1": "2437", "wlan2": "2462", "wlan3": "2412"}
	finished := regexp.MustCompile(`(wlan\d) \(phy #\d+\): scan (?:finished|aborted): ([\d ]+)`)
	for _, c := range []struct {
		name, flag, until string
		count             float64
		leave             string // the interfaces that leave their channels
	}{
		{"off", "--scan off", "apscout_polls_total", 5, ""},
		{"own-channel", "--scan own-channel", scans("wlan3", "done"), 2, ""},
		// The others have an active client, a WDS peer and a mesh peer.
		{"default", "", scans("wlan3", "done"), 5, "wlan3"},
		{"always", "--scan always", scans("wlan3", "done"), 3, "wlan0 wlan1 wlan2 wlan3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			events := start(t, exec.Command("iw", "event"))
			agent := startAgent(t, agentCommand(c.flag+" --data-dir "+newDir(t)+quickly))
			awaitAtLeast(t, c.until, c.count)
			agent.stop(t)

			scanned, left := map[string]bool{}, map[string]bool{}
			for _, event := range finished.FindAllStringSubmatch(events.written(), -1) {
				iface, frequencies := event[1], strings.Fields(event[2])
				if len(frequencies) != 1 {
					t.Errorf("one request for %v", frequencies)
				}
				scanned[iface], left[iface] = true, left[iface] || frequencies[0] != home[iface]
			}
			for iface := range home {
				if scanned[iface] != (c.name != "off") || left[iface] != strings.Contains(c.leave, iface) {
					t.Errorf("%s: scanned %t, left its channel %t", iface, scanned[iface], left[iface])
				}
			}
			if strings.Contains(events.written(), "del station") {
				t.Error("a station was dropped")
			}
		})
	}
}

func TestWithoutCapNetAdminEverythingElseWorks(t *testing.T) {
	needLab(t)
	text := output(t, asNobody(exec.Command("apscout", "status", "--scan")))
	if !strings.Contains(text, "lacks CAP_NET_ADMIN") || !strings.Contains(text, address(4)+"  -43 dBm") {
		t.Errorf("status says:\n%s", text)
	}

	flags := "--scan own-channel --interval 500ms --scan-interval 500ms --data-dir "
	agent := startAgent(t, asNobody(agentCommand(flags+newDir(t))))
	awaitAtLeast(t, scans("wlan0", "failed"), 3)
	awaitAtLeast(t, `apscout_tx_power_dbm{interface="wlan0"}`, 10)
	awaitLink(t, 6, 2, "peer", 2)
	agent.stop(t)
	if lines := strings.Count(agent.written(), "wlan0 scanning: scanning needs root or CAP_NET_ADMIN"); lines != 1 {
		t.Errorf("logged %d times", lines)
	}

	// That one capability is all that it takes.
	agent = startAgent(t, asNobody(agentCommand(flags+newDir(t)), unix.CAP_NET_ADMIN))
	awaitAtLeast(t, scans("wlan0", "done"), 1)
	agent.stop(t)
}

func TestARadarChannelRefusesScansAndStatusSaysWhy(t *testing.T) {
	needLab(t)
	eventually(t, func() error {
		if text := sh(t, "on wlan8 apscout status --scan"); !strings.Contains(text, "must watch for radar") {
			return fmt.Errorf("status says:\n%s", text)
		}
		return nil
	})
}
