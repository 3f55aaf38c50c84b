package links

import (
	"bytes"
	"io"

	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/survey"
	"github.com/apscout/apscout/internal/textfile"
	"github.com/apscout/apscout/model"
)

const (
	// simulatedMark on a survey's first line carries the label through a file.
	simulatedMark  = "# simulated"
	maxSurveyBytes = 64 << 20
)

// WriteSurvey writes the evidence's measurements as a survey CSV.
func WriteSurvey(w io.Writer, site *model.Site, evidence pipeline.Evidence) error {
	if evidence.Simulated {
		if _, err := io.WriteString(w, simulatedMark+"\n"); err != nil {
			return err
		}
	}
	return survey.Write(w, site, evidence.Measurements)
}

// AddSurvey adds a survey file to the evidence. Any error is a [*model.InputError].
func AddSurvey(evidence *pipeline.Evidence, path string, site *model.Site) error {
	text, err := textfile.Read(path, maxSurveyBytes)
	if err != nil {
		return err
	}
	measurements, err := survey.Parse(path, text, site)
	if err != nil {
		return err
	}
	first, _, _ := bytes.Cut(text, []byte("\n"))
	evidence.Simulated = evidence.Simulated || bytes.Contains(bytes.ToLower(first), []byte(simulatedMark))
	evidence.Measurements = append(evidence.Measurements, measurements...)
	return nil
}
