//go:build linux

package lab

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestOnJFFS2(t *testing.T) {
	needLab(t)
	sh(t, "mount_flash /flash")
	// A reboot leaves the flash and nothing else, which a new RAM directory stands for.
	boot := func(flags string) *process {
		sh(t, "umount /flash; mount -t jffs2 /dev/mtdblock0 /flash")
		return startAgent(t, agentCommand("--data-dir /flash/apscout --ram-dir "+newDir(t)+" --snapshot-interval 2s --flash-budget 10GB "+flags))
	}
	const saved = "apscout_store_snapshot_timestamp_seconds"

	agent := boot("--scan own-channel" + quickly)
	before := awaitLink(t, 6, 2, "peer", 3)
	time.Sleep(time.Second) // Timestamps may be whole seconds.
	awaitAtLeast(t, saved, float64(time.Now().Unix()+1))
	agent.kill()

	// At this interval it polls once, which cannot explain the count.
	agent = boot("--scan off --interval 1h")
	awaitLink(t, 6, 2, "peer", before.Count)
	agent.stop(t)

	// Random bytes, since JFFS2 compresses.
	sh(t, "dd if=/dev/urandom of=/tmp/noise bs=64k count=130; cat /tmp/noise >/flash/filler || true; cat /tmp/noise >/flash/more || true; rm /tmp/noise")
	agent = boot("--scan own-channel" + quickly)
	eventually(t, func() error {
		if !strings.Contains(agent.written(), "no space left") {
			return fmt.Errorf("the full flash is not reported")
		}
		return nil
	})
	awaitLink(t, 6, 2, "peer", before.Count+3)

	sh(t, "rm /flash/filler")
	awaitAtLeast(t, saved, float64(time.Now().Unix()+1))
	agent.stop(t)
}
