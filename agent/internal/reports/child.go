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
	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/internal/memory"
	"github.com/apscout/apscout/internal/web"
)

const (
	// maxAutoMemoryBytes caps the limit that is chosen from free memory.
	maxAutoMemoryBytes = 1 << 30
	// hangMargin is what a job may take beyond its time limit, to ask other
	// machines and to draw its maps, before it is taken to have hung.
	hangMargin = 20 * time.Minute
	// These bound what is kept of what the process prints. The page gets pictures, in base 64.
	maxOutputBytes, maxPageReplyBytes = 64 << 10, 6 << 20
)

// A reply is what the planning process prints.
type reply struct {
	Outcome Outcome
	Error   string
}

// An order is the first thing that the process reads: a planning job, or word that a job of the web page's follows.
type order struct {
	Job
	ForPage bool `json:",omitempty"`
}

// Serve is the planning process: it reads one job and writes the outcome. It ends
// early if its input closes, which is how it learns that the agent was killed.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var o order
	decoder := json.NewDecoder(in)
	err := decoder.Decode(&o)
	run := o.execute
	if err == nil && o.ForPage {
		run, err = web.ReadFileJob(io.MultiReader(decoder.Buffered(), in))
	}
	if err != nil {
		return fmt.Errorf("read a planning job: %w", err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, in)
		cancel()
	}()

	// The garbage collector gets room to work before the agent steps in.
	debug.SetMemoryLimit(o.MemoryBytes * 7 / 8)
	// A thread that was being born when the agent lowered the rest has kept the old priority.
	lowerPriority(os.Getpid())

	_, err = deadline.Await(ctx, func() (struct{}, error) { return struct{}{}, run(ctx, out) })
	return err
}

func (job Job) execute(ctx context.Context, out io.Writer) error {
	outcome, err := Execute(ctx, job)
	r := reply{Outcome: outcome}
	if err != nil {
		r.Error = err.Error()
	}
	return json.NewEncoder(out).Encode(r)
}

func autoMemoryBytes() int64 {
	if free, ok := memory.Available(); ok {
		return min(max(free/4*3, daemon.MinReportMemoryBytes), maxAutoMemoryBytes)
	}
	return maxAutoMemoryBytes
}

// spawn does a job in a process of its own, which command starts and which calls [Serve].
func spawn(ctx context.Context, command []string, job Job) (Outcome, error) {
	job.MemoryBytes = cmp.Or(job.MemoryBytes, autoMemoryBytes())
	limit := job.TimeLimit + hangMargin
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("planning was stopped after %v", limit))
	defer cancel()

	stdout := headBuffer{limit: maxOutputBytes}
	var r reply
	switch err := confine(ctx, command, order{Job: job}, strings.NewReader(""), &stdout); {
	case errors.Is(err, memory.ErrExceeded):
		return Outcome{}, fmt.Errorf("planning needs more than its %d MiB of memory: raise report-memory or the site's cell_m, or plan on another machine", job.MemoryBytes>>20)
	case err != nil:
		return Outcome{}, err
	case json.Unmarshal(stdout.text.Bytes(), &r) != nil:
		return Outcome{}, errors.New("the planning process gave no result")
	case r.Error != "":
		return r.Outcome, errors.New(r.Error)
	}
	return r.Outcome, nil
}

// PageJobs gives a [web.Config.Confine] that uses the planning process, or nil where there is no command to start one.
func PageJobs(command []string) func(context.Context, io.Reader) ([]byte, error) {
	if len(command) == 0 {
		return nil
	}
	return func(ctx context.Context, job io.Reader) ([]byte, error) {
		stdout := headBuffer{limit: maxPageReplyBytes}
		err := confine(ctx, command, order{Job{MemoryBytes: autoMemoryBytes()}, true}, job, &stdout)
		if stdout.text.Len() == stdout.limit {
			return nil, memory.ErrExceeded
		}
		return stdout.text.Bytes(), err
	}
}

// confine runs the planning process at the lowest priority, and stops it if it takes more memory than its order allows.
func confine(ctx context.Context, command []string, o order, more io.Reader, stdout io.Writer) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	stderr := headBuffer{limit: maxOutputBytes}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = stdout, &stderr, time.Second
	if command[0] == "/proc/self/exe" {
		cmd.Args[0] = os.Args[0] // What ps shows.
	}
	isolate(cmd)
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return fmt.Errorf("start the planning process: %w", err)
	}
	lowerPriority(cmd.Process.Pid)
	go func() {
		if exceedsMemory(ctx, cmd.Process.Pid, o.MemoryBytes) {
			stop(memory.ErrExceeded)
		}
	}()
	// The job holds tokens, so it goes by a pipe. If that breaks, Wait says why.
	_ = json.NewEncoder(stdin).Encode(o)
	if _, err := io.Copy(stdin, more); err != nil {
		_ = stdin.Close() // It would wait for the rest.
	}

	switch err := cmd.Wait(); {
	case err != nil && ctx.Err() != nil:
		return context.Cause(ctx)
	case err != nil:
		first, _, _ := strings.Cut(strings.TrimSpace(stderr.text.String()), "\n")
		return fmt.Errorf("the planning process failed (%w): %.300s", err, cmp.Or(first, "the system may have run out of memory"))
	}
	return nil
}

// A headBuffer keeps the start of what is written to it.
type headBuffer struct {
	text  bytes.Buffer
	limit int
}

func (h *headBuffer) Write(data []byte) (int, error) {
	h.text.Write(data[:min(len(data), h.limit-h.text.Len())])
	return len(data), nil
}
