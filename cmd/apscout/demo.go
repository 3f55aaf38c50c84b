package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/cmd/apscout/internal/demo"
	"github.com/apscout/apscout/cmd/internal/cli"
	"github.com/apscout/apscout/internal/report"
)

func newDemoCommand() *cobra.Command {
	var dir, agentProgram, listen string
	var serve, details bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the whole job on a simulated building",
		Long: `Run the real agent on simulated radios, in a building whose walls differ from
the table and which holds an obstacle that nobody drew. No real radio is touched.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			fmt.Fprintln(cmd.ErrOrStderr(), "Measuring, calibrating and planning a simulated building...")
			result, err := demo.Run(cmd.Context(), dir, agentProgram)
			if err != nil {
				return err
			}
			cli.Check(cmd, result.Report.Checks...)
			closing := []string{
				result.Hidden,
				fmt.Sprintf("Try: cd %s && apscout plan %s --survey %s --budget 300", dir, filepath.Base(result.SitePath), filepath.Base(result.SurveyPath)),
				"Report: " + result.HTMLPath,
			}
			if details {
				closing = slices.Insert(closing, 0, "")
				err = result.Report.WriteDetails(cmd.OutOrStdout())
			} else {
				err = result.Report.WriteBrief(cmd.OutOrStdout(), report.ScreenLines-1-len(closing))
			}
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(closing, "\n"))
			}
			if err != nil || !serve && !cmd.Flags().Changed("listen") {
				return err
			}
			return demo.Serve(cmd.Context(), listen, func(url string) {
				fmt.Fprintf(cmd.OutOrStdout(), "\nThe simulated agent is running. Open %s in a browser, or try\n  apscout checkup --agent %[1]s\nCtrl-C stops it.\n", url)
			})
		},
	}
	cmd.Flags().StringVar(&dir, "out", "apscout-demo", "write the report, the site file and the readings to `DIR`")
	cmd.Flags().StringVar(&agentProgram, "agent-program", "", "measure with this apscout-agent `PROGRAM`, not in this process")
	cmd.Flags().BoolVar(&details, "details", false, detailsUsage)
	cmd.Flags().BoolVar(&serve, "serve", false, "then leave a simulated agent running, to look at its live pages")
	cmd.Flags().StringVar(&listen, "listen", "127.0.0.1:9843", "serve those pages on this `ADDR`")
	return cmd
}
