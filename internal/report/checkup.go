package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/clients"
	"github.com/apscout/apscout/internal/fleet/usage"
	"github.com/apscout/apscout/internal/report/words"
)

// WriteCheckupHTML writes a check-up as one page that needs no other file.
func WriteCheckupHTML(w io.Writer, result *checkup.Result) error {
	page := struct {
		*checkup.Result
		Rows []usageRow
	}{Result: result}
	for _, radio := range result.Radios {
		page.Rows = append(page.Rows, usageRowOf(radio))
	}
	out := bufio.NewWriter(w)
	if err := templates().ExecuteTemplate(lineCleaner{out}, "checkup_page.html", page); err != nil {
		return fmt.Errorf("write page: %w", err)
	}
	return out.Flush()
}

// A usageRow is a radio's week, with the shares of its use at a good, a fair and a weak signal.
type usageRow struct {
	checkup.Radio
	Hours, Mbps      float64
	Good, Fair, Weak float64
}

func usageRowOf(radio checkup.Radio) usageRow {
	const goodDBm = -65
	row := usageRow{Radio: radio}
	if radio.Week == nil {
		return row
	}
	total := float64(radio.Week.TotalInUseSeconds())
	row.Hours, row.Mbps = total/3600, float64(radio.Week.PeakBytesPerSecond)*8/1e6
	for bin, seconds := range radio.Week.InUseSeconds {
		switch share := float64(seconds) / max(total, 1); {
		case usage.BinDBm(bin) >= goodDBm:
			row.Good += share
		case usage.BinDBm(bin) >= usage.WeakDBm:
			row.Fair += share
		default:
			row.Weak += share
		}
	}
	return row
}

// CheckupAlarms gives what the check-up found to mend, but for what the answer deals
// with: the weak clients that it leads with, and the channels that it changes.
func (r *Report) CheckupAlarms() []checkup.Finding {
	if r.Checkup == nil {
		return nil
	}
	return filter(r.Checkup.Alarms(), func(f checkup.Finding) bool {
		switch f.Kind {
		case checkup.WeakClients:
			return !slices.ContainsFunc(r.Contradictions, func(c clients.Contradiction) bool { return checkup.Shown(c.AP) == f.AP })
		case checkup.SharedChannel:
			return !r.RetunesIn(f.Band)
		}
		return true
	})
}

func (r *Report) checkupTexts() (texts []string) {
	for _, f := range r.CheckupAlarms() {
		texts = append(texts, f.Text)
	}
	return texts
}

const contradicted = "Real clients contradict the map."

// contradictionText says where real clients are weaker than the map allows, if they are. Past limit APs it gives only names.
func (r *Report) contradictionText(limit int) string {
	if len(r.Contradictions) == 0 {
		return ""
	}
	var texts, others []string
	for i, c := range r.Contradictions {
		if i < limit {
			texts = append(texts, c.Text)
		} else {
			others = append(others, c.AP)
		}
	}
	if len(others) > 0 {
		texts = append(texts, "The same goes for "+words.List(others, maxNamed)+".")
	}
	return strings.Join(texts, " ") + " A wall or a zone may be missing, or an AP shut in: a walk survey would show where. The figures below allow for it."
}
