package main

import (
	"github.com/spf13/cobra"

	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/survey"
	"github.com/apscout/apscout/model"
)

// sources are the flags that say where measurements come from.
type sources struct {
	surveys []string
}

func (s *sources) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&s.surveys, "survey", nil, "read measurements from a survey `CSV`; may be repeated")
}

// given reports whether the user named any source.
func (s *sources) given() bool { return len(s.surveys) > 0 }

func (s *sources) gather(_ *cobra.Command, site *model.Site) (pipeline.Evidence, error) {
	var evidence pipeline.Evidence
	for _, path := range s.surveys {
		measurements, err := survey.Load(path, site)
		if err != nil {
			return evidence, err
		}
		evidence.Measurements = append(evidence.Measurements, measurements...)
	}
	return evidence, nil
}
