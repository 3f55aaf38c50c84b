package agent

import (
	"fmt"
	"html"
	"maps"
	"net/http"
	"slices"
)

const homeHead = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
:root { color-scheme: light dark }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 46rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; padding: .3rem 1rem .3rem 0; border-bottom: 1px solid #8884 }
.problem { border-left: 4px solid #d55e00; padding-left: .8rem }
</style>
`

// homePage shows the status in words, with a link to the report.
func (d *daemon) homePage(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	// line escapes everything but its format.
	line := func(format string, values ...any) {
		for i, value := range values {
			values[i] = html.EscapeString(fmt.Sprint(value))
		}
		fmt.Fprintf(w, format+"\n", values...)
	}
	s := d.status()
	fmt.Fprint(w, homeHead)
	line("<title>apscout on %[1]s</title><h1>apscout on %[1]s</h1>", s.Agent)
	if s.Simulated {
		line("<p>These radios are simulated.</p>")
	}
	for _, part := range slices.Sorted(maps.Keys(s.Problems)) {
		line(`<p class="problem"><b>%s:</b> %s</p>`, part, s.Problems[part])
	}

	line("<h2>Report</h2>")
	if r := s.Report; r != nil {
		line(`<p>%s</p><p><a href="api/v1/reports/latest/html">Open the report of %s</a></p>`, r.Headline(), r.GeneratedAt.Format("2 Jan 2006, 15:04 MST"))
	} else {
		line("<p>None: %s.</p>", d.whyNoReport())
	}

	if len(s.Interfaces) > 0 {
		line("<h2>Radios</h2><table><tr><th>Interface<th>Network<th>MHz<th>Stations<th>Scanning held back")
		for _, i := range s.Interfaces {
			frequency := "down"
			if i.FrequencyMHz != nil {
				frequency = fmt.Sprint(*i.FrequencyMHz)
			}
			line("<tr><td>%s<td>%s<td>%s<td>%s<td>%s", i.Name, i.SSID, frequency, i.Stations, i.ScanHeldBack)
		}
		line("</table>")
	}
	line(`<h2>Data</h2><p><a href="api/v1/links">Links (%s)</a> · <a href="api/v1/reports">Earlier reports</a> · <a href="metrics">Metrics</a></p>`, s.Store.Links)
}
