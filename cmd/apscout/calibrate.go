package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/cmd/internal/cli"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/report/fittext"
	"github.com/apscout/apscout/model"
)

type calibrateFlags struct {
	sources      sources
	outPath      string
	previousPath string
	asJSON       bool
}

func newCalibrateCommand() *cobra.Command {
	var f calibrateFlags
	cmd := &cobra.Command{
		Use:   "calibrate SITE --out MODEL",
		Short: "Learn from measurements what the walls really absorb",
		Long: `Fit the site's walls, floors and radios to measured signal levels, look for
obstacles that are not drawn, and write a model for 'plan' and 'predict'.`,
		Example: `  apscout calibrate site.yaml --agent http://127.0.0.1:9841 --out model.json
  apscout calibrate site.yaml --survey walk.csv --out model.json`,
		Args: exactArgs(1),
		RunE: cli.Interruptible(func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }),
	}
	f.sources.addFlags(cmd)
	cmd.Flags().StringVar(&f.outPath, "out", "", "write the fitted `MODEL` to this file")
	cmd.Flags().StringVar(&f.previousPath, "previous", "", "compare newly installed APs with what this earlier `MODEL` promised")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print JSON instead of a summary")
	_ = cmd.MarkFlagRequired("out") // fails only for a flag that does not exist
	return cmd
}

func (f *calibrateFlags) run(cmd *cobra.Command, sitePath string) error {
	if !f.sources.given() {
		return &model.InputError{Cause: "nothing to calibrate from: give --survey, --agent or --prometheus"}
	}
	if err := refuseToReplace("--out", f.outPath, slices.Concat([]string{sitePath}, f.sources.surveys)); err != nil {
		return err
	}
	site, err := pipeline.LoadSite(sitePath)
	if err != nil {
		return err
	}
	var options calibrate.Options
	if f.previousPath != "" {
		if options.Previous, err = pipeline.LoadModel(f.previousPath); err != nil {
			return err
		}
	}
	evidence, err := f.sources.gather(cmd, site)
	if err != nil {
		return err
	}
	cli.Check(cmd, slices.Concat(site.Doubts(), evidence.Checks)...)
	cli.Warn(cmd, slices.Concat(site.Warnings(), evidence.Notes)...)

	if len(evidence.Measurements) == 0 {
		return f.sources.errNothing(site)
	}
	fitted, err := calibrate.Fit(cmd.Context(), site, evidence.Measurements, options)
	if errors.Is(err, calibrate.ErrNoLinks) {
		return &model.InputError{Cause: err.Error()}
	} else if err != nil {
		return fmt.Errorf("calibrate: %w", err)
	}
	warnOfRows(cmd, fitted.Summary.LeftOut, fitted.Summary.LeftOutCount, "left out")
	if err := atomicfile.Write(f.outPath, 0o644, func(w io.Writer) error { return json.NewEncoder(w).Encode(fitted) }); err != nil {
		return err
	}
	if f.asJSON {
		return cli.PrintJSON(cmd, fitted.Summary)
	}
	defer fmt.Fprintln(cmd.ErrOrStderr(), "Model:", f.outPath)
	return fittext.Write(cmd.OutOrStdout(), site, &fitted.Summary)
}

// refuseToReplace keeps a slip in an output flag from destroying an input.
func refuseToReplace(flag, outPath string, inputs []string) error {
	out, _ := os.Stat(outPath)
	for _, path := range inputs {
		if in, err := os.Stat(path); err == nil && out != nil && out.Mode().IsRegular() && os.SameFile(in, out) {
			return &model.InputError{File: flag, Cause: path + " is an input: name another file"}
		}
	}
	return nil
}
