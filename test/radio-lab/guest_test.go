//go:build linux

// Package lab tests the real binary on real nl80211. It runs only inside the
// radio lab's guest, on the network that network.sh describes.
package lab

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience outlasts the minute that a radar channel takes to open.
const patience = 90 * time.Second

// address gives the MAC of wlanN.
func address(n int) string { return fmt.Sprintf("02:00:00:00:%02x:00", n) }

func needLab(t *testing.T) {
	t.Helper()
	if _, err := os.Stat("/sys/module/mac80211_hwsim"); err != nil || os.Getenv("RADIO_LAB") == "" {
		t.Skip("runs in the radio lab: make test-radio")
	}
}

// shell prepares a script that may use helpers.sh.
func shell(script string) *exec.Cmd { return exec.Command("sh", "-ec", ". /helpers.sh; "+script) }

// asNobody takes away root, and gives only the capabilities named.
func asNobody(cmd *exec.Cmd, capabilities ...uintptr) *exec.Cmd {
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}, AmbientCaps: capabilities}
	return cmd
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

func sh(t *testing.T, script string) string {
	t.Helper()
	return output(t, shell(script))
}

// iw runs iw, and gives the number that the pattern's group matches in its output.
func iw(t *testing.T, args, pattern string) (float64, error) {
	t.Helper()
	out := output(t, exec.Command("iw", strings.Fields(args)...))
	match := regexp.MustCompile("(?s)" + pattern).FindStringSubmatch(out)
	if match == nil {
		return 0, fmt.Errorf("iw %s has no %s:\n%s", args, pattern, out)
	}
	return strconv.ParseFloat(match[1], 64)
}

// eventually repeats a check until it passes.
func eventually(t *testing.T, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; {
		began := time.Now()
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
		// Planning runs at the lowest priority, so it needs the guest's one processor to be idle.
		time.Sleep(max(300*time.Millisecond, 3*time.Since(began)))
	}
}

// A process runs in the background until its test ends, with its output in a file.
type process struct {
	cmd *exec.Cmd
	log string
}

func start(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	log, err := os.CreateTemp(t.TempDir(), "log")
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	p := &process{cmd, log.Name()}
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%s wrote:\n%s", cmd, p.written())
		}
	})
	return p
}

func (p *process) written() string {
	text, _ := os.ReadFile(p.log)
	return string(text)
}

// lastScan outlasts a scan that the kernel is still making for a process that has ended.
const lastScan = 500 * time.Millisecond

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	_ = p.cmd.Wait()
	time.Sleep(lastScan)
}

func (p *process) stop(t *testing.T) {
	t.Helper()
	_ = p.cmd.Process.Signal(syscall.SIGTERM)
	if err := p.cmd.Wait(); err != nil {
		t.Fatalf("stopping: %v", err)
	}
	time.Sleep(lastScan)
}

// newDir gives a directory that any user may write in.
func newDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "lab")
	if err == nil {
		err = os.Chmod(dir, 0o777)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}
