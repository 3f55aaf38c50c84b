package reports

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime/debug"
	"strings"
	"time"

	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/internal/memory"
)

const (
	// maxAutoMemoryBytes caps the limit that is chosen from free memory.
	maxAutoMemoryBytes = 1 << 30
	// hangMargin is what a job may take beyond its time limit, to ask other
	// machines and to draw its maps, before it is taken to have hung.
	hangMargin = 20 * time.Minute
)

// A reply is what the planning process prints.
type reply struct {
	Outcome Outcome
	Error   string
}

// Serve is the planning process: it reads one job and writes the outcome. It ends
// early if its input closes, which is how it learns that the agent was killed.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var job Job
	if err := json.NewDecoder(in).Decode(&job); err != nil {
		return fmt.Errorf("read a planning job: %w", err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, in)
		cancel()
	}()

	// The garbage collector gets room to work before the agent steps in.
	debug.SetMemoryLimit(job.MemoryBytes * 7 / 8)
	// A thread that was being born when the agent lowered the rest has kept the old priority.
	lowerPriority(os.Getpid())

	done := make(chan reply, 1)
	go func() {
		outcome, err := Execute(ctx, job)
		r := reply{Outcome: outcome}
		if err != nil {
			r.Error = err.Error()
		}
		done <- r
	}()
	select {
	case r := <-done:
		return json.NewEncoder(out).Encode(r)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// spawn does a job in a process of its own, which command starts and which calls [Serve].
func spawn(ctx context.Context, command []string, job Job) (Outcome, error) {
	if job.MemoryBytes == 0 {
		job.MemoryBytes = maxAutoMemoryBytes
		if free, ok := memory.Available(); ok {
			job.MemoryBytes = min(max(free/4*3, daemon.MinReportMemoryBytes), maxAutoMemoryBytes)
		}
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	limit := job.TimeLimit + hangMargin
	defer time.AfterFunc(limit, func() { stop(fmt.Errorf("planning was stopped after %v", limit)) }).Stop()

	var stdout, stderr headBuffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second
	if command[0] == "/proc/self/exe" {
		cmd.Args[0] = os.Args[0] // What ps shows.
	}
	isolate(cmd)
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return Outcome{}, fmt.Errorf("start the planning process: %w", err)
	}
	lowerPriority(cmd.Process.Pid)
	go func() {
		if exceedsMemory(ctx, cmd.Process.Pid, job.MemoryBytes) {
			stop(fmt.Errorf("planning needs more than its %d MiB of memory: raise report-memory or the site's cell_m, or plan on another machine", job.MemoryBytes>>20))
		}
	}()
	// The job holds tokens, so it goes by a pipe. If that breaks, Wait says why.
	_ = json.NewEncoder(stdin).Encode(job)

	var r reply
	switch err := cmd.Wait(); {
	case err != nil && ctx.Err() != nil:
		return Outcome{}, context.Cause(ctx)
	case err != nil:
		first, _, _ := strings.Cut(strings.TrimSpace(stderr.text.String()), "\n")
		return Outcome{}, fmt.Errorf("the planning process failed (%w): %.300s", err, cmp.Or(first, "the system may have run out of memory"))
	case json.Unmarshal(stdout.text.Bytes(), &r) != nil:
		return Outcome{}, errors.New("the planning process gave no result")
	case r.Error != "":
		return r.Outcome, errors.New(r.Error)
	}
	return r.Outcome, nil
}

// A headBuffer keeps the start of what is written to it.
type headBuffer struct{ text bytes.Buffer }

func (h *headBuffer) Write(data []byte) (int, error) {
	const limit = 64 << 10
	h.text.Write(data[:min(len(data), limit-h.text.Len())])
	return len(data), nil
}
