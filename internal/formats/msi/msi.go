// Package msi reads an antenna's pattern in the Planet format, which most makers
// offer as an .msi or .pln file. Any error is a [*model.InputError].
package msi

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

const (
	maxFileBytes = 1 << 20
	// dipoleDBi turns dBd, the format's own unit, into dBi.
	dipoleDBi = 2.15
	// roundDB is the ripple within which an antenna sends all round, and need not be aimed.
	roundDB = 3
)

// A cut is the rows under HORIZONTAL or VERTICAL: angles, and how much weaker than the gain the antenna is there.
type cut struct {
	name           string
	line, promised int
	rows           []model.PatternPoint
}

type parser struct {
	name                 string
	line                 int
	horizontal, vertical cut
	current              *cut
	gainDBi              *float64
	pattern              model.Pattern
}

// Load reads a pattern file.
func Load(path string) (model.Antenna, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return model.Antenna{}, err
	}
	return parse(path, string(text))
}

func parse(name, text string) (model.Antenna, error) {
	p := &parser{name: name, horizontal: cut{name: "HORIZONTAL"}, vertical: cut{name: "VERTICAL"}}
	for line := range strings.Lines(text) {
		p.line++
		if fields := split(line); len(fields) > 0 {
			if err := p.readLine(fields); err != nil {
				return model.Antenna{}, err
			}
		}
	}
	p.line = 0
	if len(p.horizontal.rows)+len(p.vertical.rows) == 0 {
		return model.Antenna{}, p.fault("this is no MSI (Planet) pattern: it has no rows under HORIZONTAL or VERTICAL")
	}
	for _, c := range []cut{p.horizontal, p.vertical} {
		if p.line = c.line; len(c.rows) < c.promised {
			return model.Antenna{}, p.fault("%s promises %d rows, and has %d: the file may be cut short", c.name, c.promised, len(c.rows))
		}
	}
	return p.antenna(), nil
}

// split also takes a line as a spreadsheet saves it. A comma between digits alone may be a decimal mark.
func split(line string) []string {
	fields := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`;"=:`, r) })
	if len(fields) == 1 {
		fields = strings.Split(fields[0], ",")
	}
	for i := range fields {
		fields[i] = strings.Trim(fields[i], ",")
	}
	return slices.DeleteFunc(fields, func(field string) bool { return field == "" })
}

func (p *parser) fault(format string, args ...any) error {
	return &model.InputError{File: p.name, Line: p.line, Cause: fmt.Sprintf(format, args...)}
}

func (p *parser) readLine(fields []string) error {
	angleDeg, isRow := csvtable.ParseNumber(fields[0])
	switch key, value := strings.ToUpper(fields[0]), strings.ToLower(strings.Join(fields[1:], "")); {
	case key == p.horizontal.name:
		return p.open(&p.horizontal, value)
	case key == p.vertical.name:
		return p.open(&p.vertical, value)
	case key == "GAIN":
		return p.readGain(value)
	case key == "FREQUENCY":
		if frequency, ok := csvtable.ParseNumber(value); ok && frequency < 100 {
			p.pattern.FrequencyMHz = new(1000 * frequency)
		} else if ok {
			p.pattern.FrequencyMHz = &frequency
		}
	case isRow && p.current != nil:
		downDB, ok := csvtable.ParseNumber(value)
		if !ok || len(fields) != 2 || math.Abs(angleDeg) > 360 || math.Abs(downDB) > 1000 {
			return p.fault("want an angle and an attenuation, such as \"45 3.2\", not %.40q", strings.Join(fields, " "))
		}
		p.current.rows = append(p.current.rows, model.PatternPoint{AngleDeg: math.Mod(angleDeg+360, 360), DownDB: downDB})
	}
	return nil // Makers add keys of their own.
}

func (p *parser) open(c *cut, count string) error {
	if c.line != 0 {
		return p.fault("%s is given twice; the first is on line %d. Keep one pattern to a file", c.name, c.line)
	}
	promised, _ := csvtable.ParseNumber(count)
	c.line, c.promised, p.current = p.line, int(min(max(promised, 0), maxFileBytes)), c
	return nil
}

func (p *parser) readGain(value string) error {
	number, inDBi := strings.CutSuffix(value, "dbi")
	number, inDBd := strings.CutSuffix(number, "dbd")
	gain, ok := csvtable.ParseNumber(number)
	if !ok || gain < -30 || gain > 50 {
		return p.fault("want a gain such as \"GAIN 11.5 dBi\", not %.40q", value)
	}
	if p.gainDBi = &gain; !inDBi {
		gain += dipoleDBi
	}
	p.pattern.GainAssumed = !inDBi && !inDBd
	return nil
}

// span is the least and the most attenuation.
func (c *cut) span() (leastDB, mostDB float64) {
	leastDB, mostDB = math.Inf(1), math.Inf(-1)
	for _, row := range c.rows {
		leastDB, mostDB = min(leastDB, row.DownDB), max(mostDB, row.DownDB)
	}
	return leastDB, mostDB
}

// normalise makes the cut's strongest direction 0, and returns how far under the gain that was.
func (c *cut) normalise() (leastDB float64) {
	// Some converters write gains relative to the peak, which are never above zero.
	if leastDB, mostDB := c.span(); mostDB <= 0 && leastDB < 0 {
		for i := range c.rows {
			c.rows[i].DownDB *= -1
		}
	}
	leastDB, _ = c.span()
	for i := range c.rows {
		c.rows[i].DownDB -= leastDB
	}
	return leastDB
}

// antenna has a gain of NaN where the file gives none. The two cuts' losses are added, so a cut
// that misses the peak, as the level one of a tilted antenna does, must not count that twice.
func (p *parser) antenna() model.Antenna {
	gainDBi := *cmp.Or(p.gainDBi, new(math.NaN())) - min(max(min(p.horizontal.normalise(), p.vertical.normalise()), 0), roundDB)
	if _, rippleDB := p.horizontal.span(); rippleDB > roundDB {
		p.pattern.Horizontal = inOrder(p.horizontal.rows)
	} else if rippleDB > 0 {
		gainDBi -= rippleDB / 2
	}
	// Vertical angles run down from the horizon ahead, and on round behind the antenna, for which the level cut speaks.
	var ahead []model.PatternPoint
	for _, row := range p.vertical.rows {
		if row.AngleDeg = -math.Remainder(row.AngleDeg, 360); math.Abs(row.AngleDeg) <= 90 {
			ahead = append(ahead, row)
		}
	}
	p.pattern.Vertical = inOrder(ahead)
	return model.Antenna{GainDBi: gainDBi, Pattern: &p.pattern}
}

func inOrder(rows []model.PatternPoint) []model.PatternPoint {
	slices.SortStableFunc(rows, func(a, b model.PatternPoint) int { return cmp.Compare(a.AngleDeg, b.AngleDeg) })
	return slices.CompactFunc(rows, func(a, b model.PatternPoint) bool {
		return b.AngleDeg-a.AngleDeg < 1e-6 && a.AngleDeg-b.AngleDeg < 1e-6
	})
}
