package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const manEnding = `.SH EXIT STATUS
0 on success, 1 on failure, and 2 on bad usage or input.
.SH FILES
.TP
.I /etc/apscout/agent.yaml
The settings of the systemd service.
.TP
.I /var/lib/apscout
Its site file, links, reports and token.
.SH SEE ALSO
The manual in
.IR /usr/share/doc/apscout .
`

// newManCommand writes the man page from the commands' own help, so the two
// cannot differ. Cobra's generator would link a Markdown parser into the router binary.
func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use: "man", Short: "Print the man page", Hidden: true, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var page strings.Builder
			root := cmd.Root()
			fmt.Fprintf(&page, ".TH APSCOUT 1 \"\" \"apscout %s\"\n.SH NAME\napscout \\- %s\n", version, roff(root.Short))
			fmt.Fprintf(&page, ".SH SYNOPSIS\n.B apscout\n.I command\n[flags]\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", roff(root.Long))
			for _, sub := range root.Commands() {
				if sub.IsAvailableCommand() {
					describeCommand(&page, sub)
				}
			}
			_, err := io.WriteString(cmd.OutOrStdout(), page.String()+manEnding)
			return err
		},
	}
}

func describeCommand(page *strings.Builder, cmd *cobra.Command) {
	fmt.Fprintf(page, ".SS apscout %s\n%s\n", roff(cmd.Use), roff(cmp.Or(cmd.Long, cmd.Short+".")))
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		if zero := map[string]bool{"": true, "0": true, "0s": true, "false": true, "[]": true}; !zero[flag.DefValue] {
			usage += " (default " + flag.DefValue + ")"
		}
		fmt.Fprintf(page, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff("--"+flag.Name), roff(value), roff(usage))
	})
	if cmd.Example != "" {
		fmt.Fprintf(page, ".PP\n.EX\n%s\n.EE\n", roff(cmd.Example))
	}
}

// roff keeps text from being read as markup.
func roff(text string) string {
	return strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n\n", "\n.PP\n", "\n.", "\n\\&.", "'", `\(aq`).Replace(strings.TrimRight(text, "\n"))
}
