// Command apscout measures a building's WiFi with the access points already in
// it, and says where to add more.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/model"
)

const (
	exitFailure  = 1
	exitBadInput = 2
)

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for a clean finish; a second one ends the process.
	context.AfterFunc(ctx, stop)

	// Cobra does not tell its own usage errors from a command's, except that they come first.
	started := false
	root := newRootCommand()
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "apscout:", err)
	if !started {
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitBadInput
	}
	if _, bad := errors.AsType[*model.InputError](err); bad {
		return exitBadInput
	}
	return exitFailure
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "apscout",
		Short: "Plan WiFi from what your access points already measure",
		Long: `apscout reads signal levels from the access points you own, learns what your
walls absorb, and says where to add APs and what each step up in cost buys.

New here? Run 'apscout demo', then 'apscout init' to describe your own site.`,
		Version:       version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newDemoCommand(),
		newInitCommand(),
		newStatusCommand(),
		newAgentCommand(),
		newServeCommand(),
		newExportCommand(),
		newImportCommand(),
		newOpenIntentCommand(),
		newCalibrateCommand(),
		newPredictCommand(),
		newPlanCommand(),
		newTraceCommand(),
		newVersionCommand(),
		newManCommand(),
	)
	return root
}

// exactArgs is [cobra.ExactArgs] with an error that shows what the arguments are.
func exactArgs(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != n {
			return fmt.Errorf("wrong number of arguments: want '%s'", cmd.UseLine())
		}
		return nil
	}
}

// warn tells the user of something that does not stop the command.
func warn(cmd *cobra.Command, messages ...string) {
	for _, message := range messages {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", message)
	}
}
