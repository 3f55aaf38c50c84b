package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/agent"
)

const plannerName = "planner"

func newAgentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "agent",
		Short: "Run on an access point: measure, serve metrics, and report",
		Long: `The agent reads this machine's radios, keeps a summary of each link, and serves
them at /metrics and /api/v1/links. Given a site file, it also makes a report
soon after it starts and then on schedule. It needs no settings.

Each flag can also be a variable (APSCOUT_DATA_DIR) or a key in the --config
file (data-dir). Flags win, then variables. SIGHUP reloads.`,
		Example: `  apscout agent
  apscout agent --site site.yaml --listen 192.168.1.1:9841 --peer 192.168.1.2`,
		Args: cobra.NoArgs,
		RunE: runAgent,
	}
	agent.AddFlags(cmd.Flags())
	cmd.Flags().SortFlags = false
	cmd.AddCommand(&cobra.Command{
		Use: plannerName, Short: "Make one report for the agent that started it", Hidden: true, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return agent.Plan(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
		},
	})
	return cmd
}

func runAgent(cmd *cobra.Command, _ []string) error {
	config, err := loadAgentConfig(cmd)
	if err != nil {
		return err
	}
	// The daemon's live heap is about a megabyte, and by default Go lets it grow to four.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50)
	}
	// An upgrade may replace the file, while this name stays with the running program.
	self := "/proc/self/exe"
	if _, err := os.Stat(self); err != nil || runtime.GOOS != "linux" {
		if self, err = os.Executable(); err != nil {
			return err
		}
	}
	config.PlannerCommand = []string{self, cmd.Name(), plannerName}
	config.Reload = func() (agent.Config, error) { return loadAgentConfig(cmd) }
	config.Version = version
	return agent.Run(cmd.Context(), config)
}

func loadAgentConfig(cmd *cobra.Command) (agent.Config, error) {
	config, ignored, err := agent.LoadConfig(cmd.Flags())
	for _, name := range ignored {
		warn(cmd, name+" is not a setting, and has no effect")
	}
	return config, err
}
