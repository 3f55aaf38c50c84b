package model

import (
	"fmt"
	"math"
	"slices"
)

// eachAntenna lets visit change the antenna of every radio that the site has or may buy.
// It is told the band in which the antenna is used.
func (s *Site) eachAntenna(visit func(hardware string, band Band, a *Antenna)) {
	each := func(h *Hardware) {
		visit(h.Name, s.Band, &h.Antenna)
		for _, band := range Bands() {
			if radio, ok := h.Radios[band]; ok {
				// Only a change is written, since other readers may share the map.
				if visit(h.Name, band, &radio.Antenna); radio.Antenna != h.Radios[band].Antenna {
					h.Radios[band] = radio
				}
			}
		}
	}
	for i := range s.Hardware {
		each(&s.Hardware[i])
	}
	for i := range s.APs {
		each(&s.APs[i].Hardware)
	}
}

// PatternFiles lists the pattern files that the site's hardware names, each once.
func (s *Site) PatternFiles() []string {
	var files []string
	s.eachAntenna(func(_ string, _ Band, a *Antenna) {
		if a.PatternFile != "" {
			files = append(files, a.PatternFile)
		}
	})
	slices.Sort(files)
	return slices.Compact(files)
}

// LoadPatterns gives each antenna that names a pattern file what read finds in it, since [ParseSite]
// reads no files. read is asked once for each name, and gives a gain of NaN where the file has none.
func (s *Site) LoadPatterns(read func(file string) (Antenna, error)) (err error) {
	files := map[string]Antenna{}
	s.eachAntenna(func(hardware string, _ Band, a *Antenna) {
		if a.PatternFile == "" || err != nil {
			return
		}
		found, known := files[a.PatternFile]
		if !known {
			if found, err = read(a.PatternFile); err != nil {
				return
			}
			files[a.PatternFile] = found
		}
		if a.GainFromFile && math.IsNaN(found.GainDBi) {
			err = &InputError{File: s.File, Cause: fmt.Sprintf("%.80q states no gain: give hardware %.40q a gain_dbi", a.PatternFile, hardware)}
			return
		}
		if a.Pattern = found.Pattern; a.GainFromFile {
			a.GainDBi = found.GainDBi
		}
	})
	return err
}

// patternWarnings says what was assumed of pattern files.
func (s *Site) patternWarnings() []string {
	var warnings []string
	add := func(format string, args ...any) {
		if warning := fmt.Sprintf(format, args...); !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	s.eachAntenna(func(hardware string, band Band, a *Antenna) {
		if a.Pattern == nil {
			return
		}
		if a.GainFromFile && a.Pattern.GainAssumed {
			add("%q gives its gain without a unit, which in that format means dBd: it is taken as %.3g dBi. If the data sheet differs, give gain_dbi.", a.PatternFile, a.GainDBi)
		}
		planned := band == s.Band || slices.ContainsFunc(s.Zones, func(z Zone) bool { return z.Band == band })
		if measuredMHz := a.Pattern.FrequencyMHz; planned && measuredMHz != nil && math.Abs(*measuredMHz/band.MHz()-1) > 0.25 {
			add("%q was measured at %g MHz, and hardware %q uses it at %s GHz, where the antenna may differ.", a.PatternFile, *measuredMHz, hardware, band)
		}
	})
	return warnings
}
