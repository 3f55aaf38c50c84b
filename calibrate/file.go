package calibrate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/apscout/apscout/model"
)

const (
	fileFormat  = "apscout-model"
	fileVersion = 1
)

// A Model is what calibration learnt about a site. Its JSON is the model file.
// It is safe for concurrent use.
type Model struct {
	Summary Summary
	learnt  *learnt
}

type file struct {
	Format  string  `json:"format"`
	Version int     `json:"version"`
	Summary Summary `json:"summary"`
	Fit     *learnt `json:"fit"`
}

// MarshalJSON implements [json.Marshaler].
func (m Model) MarshalJSON() ([]byte, error) {
	return json.Marshal(file{fileFormat, fileVersion, m.Summary, m.learnt})
}

// UnmarshalJSON implements [json.Unmarshaler], with the checks of [ParseModel].
func (m *Model) UnmarshalJSON(data []byte) error {
	parsed, err := ParseModel("", data)
	if err == nil {
		*m = *parsed
	}
	return err
}

// ParseModel reads a model file. Any error is a [*model.InputError].
func ParseModel(name string, data []byte) (*Model, error) {
	fault := func(offset int64, format string, args ...any) error {
		bad := &model.InputError{File: name, Cause: fmt.Sprintf(format, args...)}
		if offset > 0 {
			bad.Line = 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n"))
		}
		return bad
	}
	// A value of the wrong type does not stop decoding, so the version is known even in a file of another shape.
	var f file
	err := json.Unmarshal(data, &f)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fault(syntax.Offset, "not a model file, or one that was cut short: %v", err)
	}
	switch {
	case f.Format != fileFormat:
		return nil, fault(0, "not a model file: 'apscout calibrate --out' writes one")
	case f.Version > fileVersion:
		return nil, fault(0, "the model file has version %d, and this apscout reads up to %d: upgrade it, or calibrate again", f.Version, fileVersion)
	case err == nil && (f.Version < 1 || f.Fit == nil):
		err = errors.New("it has no version or no fit")
	case err == nil:
		err = f.Fit.check()
	}
	if err != nil {
		return nil, fault(0, "the model file is damaged, so calibrate again: %v", err)
	}
	return &Model{f.Summary, f.Fit}, nil
}

// A checker keeps the first value that is out of range.
type checker struct{ err error }

func (c *checker) within(what string, lowest, highest float64, values ...float64) {
	for _, v := range values {
		if c.err == nil && !(v >= lowest && v <= highest) {
			c.err = fmt.Errorf("%s is %g", what, v)
		}
	}
}

// These limits are far beyond any fit. They keep a damaged file from giving NaN.
const anyDB, anyM, anyVariance = 1e4, 1e8, 1e9

func (l *learnt) check() error {
	var c checker
	for _, b := range l.Bands {
		c.within("an exponent", 0.01, 100, b.Exponent)
		c.within("near_m2", 0, anyM, b.NearM2)
		c.within("bypass", 0, 0.99, b.Bypass)
		c.within("an offset", -anyDB, anyDB, b.ClientDB, b.BetweenAPsDB, l.GuessedPowerDB)
	}
	c.within("the borrowed share", 0, 2, l.Borrowed)
	s := &l.Spread
	c.within("a variance", 1e-6, anyVariance, s.Kernel[:]...)
	c.within("a variance", 0, anyVariance, append(append([]float64{s.Radio, s.Place}, s.Client[:]...), s.BetweenAPs[:]...)...)
	c.within("a factor on sigma", 0.01, 100, s.New, s.Installed)
	for _, m := range l.Materials {
		c.scaling(m.scaling)
	}
	for _, offsets := range l.DevicesDB {
		c.within("an offset", -anyDB, anyDB, offsets[:]...)
	}
	for i := range l.Floors {
		c.floor(&l.Floors[i], len(l.Nodes))
	}
	for i := range l.Nodes {
		c.node(&l.Nodes[i], len(l.Floors))
	}
	return c.err
}

func (c *checker) scaling(s scaling) {
	c.within("a wall's scale", 0, 1e4, s.Scale[:]...)
	c.within("a wall's sigma", 0, 100, s.Sigma[:]...)
}

func (c *checker) floor(f *learntFloor, nodes int) {
	for _, s := range f.Parts {
		c.scaling(s)
	}
	for _, d := range f.Discs {
		c.within("an obstacle's place", -anyM, anyM, d.At.X, d.At.Y)
		c.within("an obstacle's radius", 0.01, anyM, d.RadiusM)
		c.within("an obstacle's loss", 0, anyDB, d.LossDB)
	}
	if m := f.Places; m != nil {
		c.within("a map's step", 0.01, anyM, m.StepM)
		c.within("a map's width", 1, float64(len(m.GainDB)), float64(m.Columns))
		c.within("a map's gain", -anyDB, anyDB, m.GainDB...)
		c.within("a map's known share", 0, 1.01, m.Known...)
		for _, l := range m.Loans {
			c.within("a loan's point", 0, float64(len(m.GainDB)-1), l[loanPoint])
			c.within("a loan's AP", 0, float64(nodes-1), l[loanNode])
			c.within("a loan's level", -anyDB, anyDB, l[loanDB])
			c.within("a loan's weight", 0, 1, l[loanWeight])
		}
	}
}

func (c *checker) node(n *learntNode, floors int) {
	c.within("a floor's number", 0, float64(floors-1), float64(n.Floor))
	for _, r := range n.Radios {
		c.within("a count of links", 0, math.MaxInt32/4, float64(r.Links))
		c.within("a radio's offset or power", -anyDB, anyDB, r.SendDB, r.HearDB, r.SitePowerDBm, valueOr(r.ReportedPowerDBm, 0))
	}
	for _, r := range n.Readings {
		c.within("a reading's floor", 0, float64(floors-1), r[readingFloor])
		c.within("a reading's place", -anyM, anyM, r[readingX], r[readingY], r[readingHeight])
		c.within("a reading's band", 0, bands-1, r[readingBand])
		c.within("a reading's loss", -anyM, anyM, r[readingLoss])
		c.within("a reading's scale", 1, anyM, r[readingScale])
		c.within("a reading's variance", 0, anyVariance, r[readingExtra])
	}
}
