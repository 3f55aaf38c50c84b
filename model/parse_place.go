package model

import (
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
	"github.com/apscout/apscout/internal/regdb"
)

// parseUse reads "use" and "outdoor", which otherwise stay as they are round the item.
func parseUse(o yamldoc.Object, use string, outdoor bool) (string, bool) {
	if v := o.Get("use"); v.Present() {
		// A hall on a site that says "outdoor: true" is in the open; an office on a campsite is not.
		stated := outdoor && use != useOutdoor
		use = Uses()[choose(v, Uses())]
		outdoor = stated || use == useOutdoor
	}
	return use, o.Get("outdoor").Bool(outdoor)
}

// goesOutdoors reports whether the site, a zone or a candidate says that it is outdoors.
func (p *siteParser) goesOutdoors(candidates yamldoc.Value) bool {
	return p.site.Outdoor || p.outdoorZones ||
		candidates.Any(func(v yamldoc.Value) bool { return v.Object(candidateKeys...).Get("outdoor").Bool(false) })
}

// otherCountryNames are what people write that is neither a country's code nor near its listed name.
var otherCountryNames = map[string]string{"uk": "GB", "united kingdom": "GB", "england": "GB", "usa": "US", "uae": "AE", "deutschland": "DE"}

func parseCountry(v yamldoc.Value) string {
	text := v.Text("")
	code, countries := strings.ToUpper(text), regdb.Countries()
	if text == "" || slices.ContainsFunc(countries, func(c regdb.Country) bool { return c.Code == code }) {
		return code
	}
	// Two letters are a mistyped code, and more are a name.
	spellings := make([]string, len(countries))
	for i, c := range countries {
		spellings[i] = c.Name
		if len(text) <= 2 {
			spellings[i] = c.Code
		}
	}
	nearest := slices.Index(spellings, yamldoc.Nearest(text, spellings))
	meant, ok := otherCountryNames[strings.ToLower(text)]
	if !ok && len(text) == 3 {
		meant = code[:2] // Most codes of three letters begin with that of two.
	}
	if i := slices.IndexFunc(countries, func(c regdb.Country) bool { return c.Code == meant }); i >= 0 {
		nearest = i
	}
	v.Fail("%.40q is not a country's two-letter code; did you mean %q, for %s?", text, countries[nearest].Code, countries[nearest].Name)
	return ""
}
