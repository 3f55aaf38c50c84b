package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/apscout/apscout/internal/manual"
)

func flagLine(f *pflag.Flag) string {
	value, usage := pflag.UnquoteUsage(f)
	// The data directory depends on who asks.
	if !slices.Contains([]string{"", "false", "0", "0s", "[]"}, f.DefValue) && f.Name != "data-dir" {
		usage += " (default " + f.DefValue + ")"
	}
	return fmt.Sprintf("- `%s`: %s\n", strings.TrimSpace("--"+f.Name+" "+value), strings.ReplaceAll(usage, "*", `\*`))
}

func flagLines(cmd *cobra.Command) (lines []string) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			lines = append(lines, flagLine(f))
		}
	})
	return lines
}

func TestReferenceListsEveryCommand(t *testing.T) {
	remote := &cobra.Command{}
	new(sources).addRemoteFlags(remote)
	shared := flagLines(remote)
	isShared := func(line string) bool { return slices.Contains(shared, line) }

	var text strings.Builder
	for _, cmd := range newRootCommand().Commands() {
		if cmd.Hidden {
			continue
		}
		lines, more := flagLines(cmd), ""
		if own := slices.DeleteFunc(slices.Clone(lines), isShared); len(own) == len(lines)-len(shared) {
			lines, more = own, " It also takes the [remote sources](#remote-sources)."
		}
		fmt.Fprintf(&text, "### %s\n\n%s.%s\n\n", cmd.Use, cmd.Short, more)
		if len(lines) > 0 {
			fmt.Fprintln(&text, strings.Join(lines, ""))
		}
	}
	manual.Holds(t, "commands.md", "commands", text.String()+"### Remote sources\n\n"+strings.Join(shared, ""))
}
