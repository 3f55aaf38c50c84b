package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/cmd/internal/cli"
	"github.com/apscout/apscout/internal/deadline"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

const detailsUsage = "print all that is behind the answer: the lines to paste, other plans, the calibration and the notes"

// pageAfterInterrupt is the time for writing the page after Ctrl-C.
const pageAfterInterrupt = 300 * time.Millisecond

type planFlags struct {
	sources    sources
	modelPath  string
	reportPath string
	asJSON     bool
	details    bool
	timeLimit  time.Duration
	budget     float64
	count      int
	confidence float64
	options    solver.Options
}

func newPlanCommand() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan SITE",
		Short: "Say where to add APs, and what each step up in cost buys",
		Example: `  apscout plan site.yaml --report report.html
  apscout plan site.yaml --agent http://127.0.0.1:9841 --budget 500`,
		Args: exactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.sources.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.modelPath, "model", "", "use a `MODEL` that 'apscout calibrate' wrote")
	flags.StringVar(&f.reportPath, "report", "", "also write the report with its maps to `FILE.html`")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON instead of text")
	flags.BoolVar(&f.details, "details", false, detailsUsage)
	flags.StringVar(&f.options.Method, "method", solver.Methods()[0], "search by the method of this `NAME`: "+strings.Join(solver.Methods(), ", "))
	flags.StringVar(&f.options.Objective, "objective", solver.Objectives()[0], "improve the objective of this `NAME`: "+strings.Join(solver.Objectives(), ", "))
	flags.Float64Var(&f.budget, "budget", 0, "spend at most this `COST`")
	flags.IntVar(&f.count, "count", 0, "add at most `N` APs")
	flags.BoolVar(&f.options.Cheapest, "cheapest", false, "look only for the cheapest plan that meets every requirement")
	flags.BoolVar(&f.options.Greenfield, "greenfield", false, "plan as if no AP were installed")
	flags.Float64Var(&f.options.Chance, "chance", solver.DefaultChance, "recommend the cheapest plan with this `CHANCE` of working in the real building; 0 is the cheapest on paper")
	flags.Float64Var(&f.confidence, "confidence", 0, "plan with a margin, so that each covered spot has this `CHANCE` of working, such as 0.9")
	flags.DurationVar(&f.timeLimit, "time-limit", 0, "finish within this long, such as 10s, with the best found")
	flags.Uint64Var(&f.options.Seed, "seed", 1, "start the random search from seed `N`")
	return cmd
}

func (f *planFlags) run(cmd *cobra.Command, sitePath string) error {
	cli.SpareMemory()
	interrupt := cmd.Context()
	var pageDue *time.Time
	if cmd.Flags().Changed("time-limit") {
		if f.timeLimit <= 0 {
			return &model.InputError{File: "--time-limit", Cause: fmt.Sprintf("%v leaves no time: give a length such as 10s or 2m", f.timeLimit)}
		}
		ctx, cancel := context.WithTimeout(cmd.Context(), f.timeToPlan())
		defer cancel()
		cmd.SetContext(ctx)
		f.options.UntilDeadline = true
		pageDue = new(time.Now().Add(f.timeLimit * 97 / 100)) // The rest is for saving the page.
	}
	if err := refuseToReplace("--report", f.reportPath, append([]string{sitePath, f.modelPath}, f.sources.surveys...)); err != nil {
		return err
	}
	request, err := deadline.Await(interrupt, func() (pipeline.Request, error) { return f.request(cmd, sitePath) })
	if err != nil {
		return err
	}
	progress := newProgress(cmd.ErrOrStderr())
	request.Options.Progress = progress.show
	r, err := pipeline.Run(cmd.Context(), request)
	progress.clear()
	if bad, ok := errors.AsType[*solver.OptionError](err); ok {
		return &model.InputError{File: "--" + bad.Option, Cause: bad.Cause}
	} else if err != nil {
		return err
	}

	cli.Check(cmd, r.Checks...)
	write := r.WriteText
	switch {
	case f.asJSON:
		write = r.WriteJSON
		cli.Warn(cmd, r.Notes...)
	case f.details:
		write = r.WriteDetails
	}
	if err := write(cmd.OutOrStdout()); err != nil || f.reportPath == "" {
		return err
	}
	r.Deadline = pageDue
	if interrupt.Err() != nil {
		r.Deadline = new(time.Now().Add(pageAfterInterrupt))
	}
	if err := atomicfile.Write(f.reportPath, 0o644, r.WriteHTML); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "Report:", f.reportPath)
	return nil
}

// timeToPlan is the time limit less what writing the output takes.
func (f *planFlags) timeToPlan() time.Duration {
	writing := min(f.timeLimit/5, 250*time.Millisecond) + f.timeLimit/50
	if f.reportPath != "" {
		writing += f.timeLimit * 15 / 100
	}
	return f.timeLimit - min(writing, f.timeLimit/2)
}

func (f *planFlags) request(cmd *cobra.Command, sitePath string) (pipeline.Request, error) {
	request := pipeline.Request{Options: f.options}
	if cmd.Flags().Changed("budget") {
		request.Options.Budget = &f.budget
	}
	if cmd.Flags().Changed("count") {
		request.Options.Count = &f.count
	}
	if cmd.Flags().Changed("confidence") {
		request.Options.Confidence = &f.confidence
	}
	if f.modelPath != "" && f.sources.given() {
		return request, &model.InputError{File: "--model", Cause: "give a model or measurements to fit one from, not both"}
	}

	var err error
	if request.Site, err = pipeline.LoadSite(sitePath); err != nil {
		return request, err
	}
	if f.modelPath != "" {
		request.Model, err = pipeline.LoadModel(f.modelPath)
	} else {
		request.Evidence, err = f.sources.gather(cmd, request.Site)
	}
	if f.sources.given() && len(request.Evidence.Measurements) == 0 {
		request.Evidence.Notes = append(request.Evidence.Notes, "Calibration was not possible: "+f.sources.whyNothing(request.Site)+".")
	}
	return request, err
}
