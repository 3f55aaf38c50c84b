// Package cli is what apscout and apscout-agent share of their command lines.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

const (
	exitFailure  = 1
	exitBadInput = 2
)

// Run executes a program's command line, and returns its exit status.
func Run(root *cobra.Command) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for a clean finish; a second one ends the process.
	context.AfterFunc(ctx, stop)

	// Cobra does not tell its own usage errors from a command's, except that they come first.
	started := false
	root.Version, root.SilenceErrors, root.SilenceUsage = Version, true, true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintln(os.Stderr, root.Name()+":", printable(err.Error()))
	if !started {
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitBadInput
	}
	if _, bad := errors.AsType[*model.InputError](err); bad {
		return exitBadInput
	}
	return exitFailure
}

// Interruptible makes a command that has no partial result end as soon as it is interrupted.
func Interruptible(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		_, err := deadline.Await(cmd.Context(), func() (struct{}, error) { return struct{}{}, run(cmd, args) })
		return err
	}
}

// SpareMemory suits the garbage collector to a router. By default Go lets the heap
// grow to twice what is in use, and to four megabytes where the agent needs one.
func SpareMemory() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50)
	}
}

// Warn tells the user of something that does not stop the command.
func Warn(cmd *cobra.Command, messages ...string) {
	for _, message := range messages {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", printable(message))
	}
}

// Check tells the user of doubts about an input that probably change the advice. Scripts look for its prefix.
func Check(cmd *cobra.Command, doubts ...string) {
	for _, doubt := range doubts {
		fmt.Fprintln(cmd.ErrOrStderr(), "Check:", words.Clean(doubt))
	}
}

// printable keeps a message's lines, and takes out whatever else in a user's text a terminal would obey.
func printable(message string) string {
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = words.Clean(line)
	}
	return strings.Join(lines, "\n")
}

// PrintJSON writes a value to standard output, indented.
func PrintJSON(cmd *cobra.Command, value any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
