package main

import "github.com/spf13/cobra"

func newCalibrateCommand() *cobra.Command { return &cobra.Command{Use: "calibrate"} }
