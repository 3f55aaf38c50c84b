package main

import "github.com/spf13/cobra"

func newPredictCommand() *cobra.Command { return &cobra.Command{Use: "predict"} }
