package pipeline

import (
	"math"
	"regexp"
	"strings"

	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/internal/memory"
	"github.com/apscout/apscout/model"
)

const maxTrafficBytes = 32 << 20

var trafficLayout = csvtable.Layout{
	Required: []string{"x_m", "y_m", "mbps"},
	StandIns: map[string][]string{"x_m": {"x"}, "y_m": {"y"}, "mbps": {"demand_mbps", "traffic_mbps"}},
	Example:  "x_m,y_m,mbps",
	MaxRows:  500_000,
}

func loadTraffic(path string) ([]model.Traffic, error) {
	text, err := textfile.Read(path, maxTrafficBytes)
	if err != nil {
		return nil, err
	}
	defer memory.Within(memory.ReadingBytes)()
	return parseTraffic(path, text)
}

// parseTraffic reads a grid of demand, a row for each point. A blank demand is none,
// but a file of blanks is a mistake.
func parseTraffic(name string, text []byte) ([]model.Traffic, error) {
	table, err := csvtable.Open(name, text, trafficLayout)
	if err != nil {
		return nil, err
	}
	var traffic []model.Traffic
	var marks numberMarks
	stated := false
	err = table.Each(func(row *csvtable.Row) {
		x, y, mbps := row.Number("x_m"), row.Number("y_m"), row.Number("mbps")
		stated = stated || mbps != nil
		marks.see(row)
		switch {
		case x == nil || y == nil:
			row.Fail("x_m and y_m are both needed")
		case !(math.Hypot(*x, *y) < 2e7):
			row.Fail("(%g, %g) is not on any map", *x, *y)
		case mbps == nil || *mbps == 0:
		case !(*mbps > 0 && *mbps <= 1e8):
			row.Fail("mbps: %g is not a possible demand", *mbps)
		default:
			traffic = append(traffic, model.Traffic{At: model.Point{X: *x, Y: *y}, Mbps: *mbps})
		}
	})
	if err == nil && !stated {
		return nil, &model.InputError{File: name, Cause: "no row gives mbps: fill it in, or take the floor's traffic key out of the site file"}
	}
	if line, cell := marks.ambiguous(); err == nil && cell != "" {
		return nil, table.Fault(line, "mbps: %q may be read two ways: leave out the mark between thousands, or give more or fewer decimals", cell)
	}
	return traffic, err
}

// numberMarks finds a demand such as "1,200" that the rest of its file does not show to have decimals.
type numberMarks struct {
	decimalPoint, decimalComma bool
	// The first demand that may have its thousands grouped by a point, and by a comma.
	byPoint, byComma placedCell
}

type placedCell struct {
	line int
	text string
}

var mayGroupThousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

func (m *numberMarks) see(row *csvtable.Row) {
	for _, column := range trafficLayout.Required {
		cell := row.Text(column)
		mark := strings.LastIndexAny(cell, ".,")
		if mark < 0 {
			continue
		}
		decimal, first := &m.decimalPoint, &m.byPoint
		if cell[mark] == ',' {
			decimal, first = &m.decimalComma, &m.byComma
		}
		if len(cell)-mark != len(",000") || !mayGroupThousands.MatchString(cell) {
			*decimal = true
		} else if column == "mbps" && first.text == "" {
			*first = placedCell{row.Line, cell}
		}
	}
}

func (m *numberMarks) ambiguous() (line int, cell string) {
	switch {
	case !m.decimalComma:
		return m.byComma.line, m.byComma.text
	case !m.decimalPoint:
		return m.byPoint.line, m.byPoint.text
	}
	return 0, ""
}
