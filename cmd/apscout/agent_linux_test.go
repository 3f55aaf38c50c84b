package main

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The program itself: its planning process, its signals, and the commands that ask it for links.
func TestAgentProcess(t *testing.T) {
	dir := t.TempDir()
	command := func(args ...string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "apscout", args...)
		cmd.Dir = dir
		return cmd
	}
	for name, text := range map[string]string{
		"site.yaml":  "cell_m: 2\nzones: [{polygon: [[0, 0], [10, 0], [10, 10], [0, 10]]}]\n",
		"agent.yaml": "listen: 127.0.0.1:0\ndata-dir: data\nram-dir: ram\nsite: site.yaml\nscan: off\ninterval: 100ms\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	agent := command("agent", "--config", "agent.yaml")
	stderr, _ := agent.StderrPipe()
	if err := agent.Start(); err != nil {
		t.Skipf("this test binary cannot start itself, as under an emulator: %v", err)
	}
	defer time.AfterFunc(3*time.Minute, func() { _ = agent.Process.Kill() }).Stop()
	log := bufio.NewScanner(stderr)
	await := func(pattern string) string {
		t.Helper()
		for log.Scan() {
			if match := regexp.MustCompile(pattern).FindString(log.Text()); match != "" {
				return match
			}
			t.Log(log.Text())
		}
		t.Fatalf("the log never said %s", pattern)
		return ""
	}
	url := await(`http://\S+`)
	await(`made a report.* id=1`)
	reply, err := http.Get(url + "/api/v1/reports/latest")
	if err != nil {
		t.Fatal(err)
	}
	defer reply.Body.Close()
	if body, _ := io.ReadAll(reply.Body); !bytes.Contains(body, []byte(`"front"`)) {
		t.Errorf("the report: %s", body)
	}

	config, _ := os.OpenFile(filepath.Join(dir, "agent.yaml"), os.O_APPEND|os.O_WRONLY, 0)
	_, _ = config.WriteString("require-token: true\n")
	_ = config.Close()
	_ = agent.Process.Signal(syscall.SIGHUP)
	await(`made a report.* id=2`)
	for _, c := range []struct {
		args    string
		missing bool
	}{
		{"plan site.yaml --json --agent " + url, true},
		{"plan site.yaml --json --token-file data/token --agent " + url, false},
		{"export --config agent.yaml", false},
	} {
		out, err := command(strings.Fields(c.args)...).CombinedOutput()
		if err != nil || strings.Contains(string(out), url+" are missing") != c.missing {
			t.Errorf("%s: %v\n%s", c.args, err, out)
		}
	}

	_ = agent.Process.Signal(syscall.SIGTERM)
	await(`stopped`)
	if err := agent.Wait(); err != nil {
		t.Error(err)
	}
}
