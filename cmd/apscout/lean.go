//go:build lean

package main

import (
	"errors"

	"github.com/spf13/cobra"
)

func newImportCommand() *cobra.Command     { return leftOut("import") }
func newOpenIntentCommand() *cobra.Command { return leftOut("openintent") }
func newTraceCommand() *cobra.Command      { return leftOut("trace") }

// leftOut stands for a command that the build for MIPS routers has no room for.
func leftOut(name string) *cobra.Command {
	return &cobra.Command{
		Use: name, Short: "Not in this small build", DisableFlagParsing: true,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("the build for MIPS routers has no " + name + " command: run it on a laptop")
		},
	}
}
