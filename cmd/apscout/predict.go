package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/cmd/internal/cli"
	"github.com/apscout/apscout/internal/formats/survey"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
)

type predictFlags struct {
	pointsPath string
	modelPath  string
}

func newPredictCommand() *cobra.Command {
	var f predictFlags
	cmd := &cobra.Command{
		Use:   "predict SITE --points CSV",
		Short: "Predict the signal at listed points",
		Long: `Print the rows of a CSV file with predicted_dbm and sigma_db added. It needs the
column ap, and either x_m and y_m or heard_by. Nine readings in ten should fall
within 1.645 sigma of the prediction. The site's fade margin is taken off.`,
		Example: `  apscout predict site.yaml --points desks.csv --model model.json`,
		Args:    exactArgs(1),
		RunE:    cli.Interruptible(func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }),
	}
	cmd.Flags().StringVar(&f.pointsPath, "points", "", "read the links to predict from this `CSV`")
	cmd.Flags().StringVar(&f.modelPath, "model", "", "use a `MODEL` that 'apscout calibrate' wrote, not table values")
	_ = cmd.MarkFlagRequired("points") // fails only for a flag that does not exist
	return cmd
}

func (f *predictFlags) run(cmd *cobra.Command, sitePath string) error {
	site, err := pipeline.LoadSite(sitePath)
	if err != nil {
		return err
	}
	var fitted *calibrate.Model
	if f.modelPath != "" {
		if fitted, err = pipeline.LoadModel(f.modelPath); err != nil {
			return err
		}
	}
	points, err := survey.LoadPoints(f.pointsPath, site)
	if err != nil {
		return err
	}
	predictions, warnings := fitted.Predict(site, points.Links)
	cli.Check(cmd, append(site.Doubts(), points.Checks...)...)
	cli.Warn(cmd, site.Warnings()...)
	cli.Warn(cmd, warnings...)

	var faults []calibrate.LeftOut
	for i, p := range predictions {
		predictions[i].SignalDBm -= site.Propagation.FadeMarginDB
		if p.Fault != "" {
			faults = append(faults, calibrate.LeftOut{Source: f.pointsPath, Line: points.Links[i].Line, Reason: p.Fault})
		}
	}
	if len(faults) > 0 && len(faults) == len(predictions) {
		return &model.InputError{File: f.pointsPath, Line: faults[0].Line, Cause: faults[0].Reason}
	}
	warnOfRows(cmd, faults, len(faults), "not predicted")
	return points.Write(cmd.OutOrStdout(), predictions)
}

// warnOfRows lists the first few of some rows that could not be used.
func warnOfRows(cmd *cobra.Command, rows []calibrate.LeftOut, count int, outcome string) {
	const shown = 20
	for _, row := range rows[:min(len(rows), shown)] {
		cli.Warn(cmd, fmt.Sprintf("%s (%s)", row, outcome))
	}
	if count > shown {
		cli.Warn(cmd, fmt.Sprintf("%d more rows were %s", count-shown, outcome))
	}
}
